"""Read, run, report and save."""

from __future__ import annotations

import io
import math
import os
import sys
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import emvrp
from emvrp import Comparison, Fuel, InfeasibleError, InputError, Interrupted, LimitError, Problem, Solution
from emvrp._report._cells import printable
from emvrp._report._summary import Units, units_of
from emvrp._report._text import as_text
from emvrp.cli._arguments import KM_PER_UNIT, LIMITS, READING, parser
from emvrp.cli._progress import progress_bar
from emvrp.io import _formats
from emvrp.io._read import read_with_units
from emvrp.io._write import check_output

Options = dict[str, Any]

_FUEL_FIGURES = ("fuel_empty", "fuel_full", "payload")


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0; 1 infeasible; 2 bad input or past a limit; 130 after Ctrl-C."""
    options = vars(parser().parse_args(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.filterwarnings("ignore", "Glyph")
            warnings.showwarning = lambda message, *_, **__: _say(f"note: {message}")
            return _run(options)
    except (InputError, LimitError, InfeasibleError, MemoryError) as error:
        _say("out of memory" if isinstance(error, MemoryError) else str(error))
        return 1 if isinstance(error, InfeasibleError) else 2
    except KeyboardInterrupt:
        _say("interrupted")
        return 130


def _say(message: str) -> None:
    print(f"emvrp: {printable(message)}", file=sys.stderr)


def _picked(options: Options, names: Iterable[str]) -> Options:
    return {name: options[name] for name in names if name in options}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _fuel(options: Options, distance_unit: str) -> Fuel | None:
    if not _picked(options, (*_FUEL_FIGURES, "fuel_unit", "co2_factor")):
        return None
    if missing := [_flag(name) for name in _FUEL_FIGURES if name not in options]:
        raise InputError(f"the fuel figures also need {' and '.join(missing)}")
    if "vehicle_weight" in options:
        raise InputError("give --vehicle-weight or the fuel figures, not both: the figures fix the weight")
    per = 100 / KM_PER_UNIT.get(distance_unit, 1)
    figures = [options[name] for name in _FUEL_FIGURES]
    return Fuel(*figures, unit=options.get("fuel_unit", "litres"), per=per, co2_factor=options.get("co2_factor"))


def _read(options: Options) -> tuple[Problem, Fuel | None, Units]:
    fuel = _fuel(options, "km")
    weight = {"vehicle_weight": fuel.vehicle_weight} if fuel else {}
    problem, stops = read_with_units(options["file"], **_picked(options, READING), **weight)
    known = units_of(problem).distance or stops.distance_unit
    unit = options.get("distance_unit", known)
    if known and unit != known:
        raise InputError(f"--distance-unit is {unit}, but these distances are in {known}")
    if fuel and not unit:
        _say("note: distances are taken as km; if they are not, use --distance-unit")
    pickups = 0 if problem.pickups is None else problem.pickups
    overloaded = fuel and problem.demands.clip(min=pickups).sum() > fuel.payload * (1 + 1e-12)
    unlimited = all(terms.capacity == math.inf for terms in problem._compiled.types)
    if fuel and overloaded and unlimited and "capacity" not in options:
        _say("note: the load is more than the payload, so the payload is taken as each route's capacity")
        problem = (
            read_with_units(options["file"], **_picked(options, READING), **weight, capacity=fuel.payload)[0]
            if problem.fleet
            else problem.replace(capacity=fuel.payload)
        )
    return problem, _fuel(options, unit), Units(stops.load_unit, unit or ("km" if fuel else ""))


def _check_outputs(options: Options, problem: Problem) -> None:
    for path in options.get("output", []):
        check_output(path, problem)
        for source in _picked(options, ("file", "distances")).values():
            if Path(path).exists() and Path(path).samefile(source):
                raise InputError(f"{path}: -o would overwrite an input file")


def _routes(options: Options, name: str, problem: Problem) -> list[list[int]]:
    return emvrp.read_routes(options[name], problem)


def _compute(options: Options, problem: Problem) -> Solution:
    command = options["command"]
    if command == "check":
        return emvrp.evaluate(problem, _routes(options, "routes", problem))
    if command == "ptas":
        names = ("epsilon", "portals", "crossings", "table_size", "shifts", "memory_limit")
        return emvrp.ptas.solve(problem, **_picked(options, (*names, *LIMITS)))
    limits = _picked(options, ("epsilon", "iterations", *LIMITS))
    with progress_bar(options.get("time_limit")) as progress:
        if command == "reorder":
            return emvrp.reorder(problem, _routes(options, "routes", problem), progress=progress, **limits)
        initial = _routes(options, "initial", problem) if "initial" in options else None
        return emvrp.solve(problem, initial=initial, progress=progress, **limits)


def _run(options: Options) -> int:
    problem, fuel, units = _read(options)
    _check_outputs(options, problem)
    baseline = _routes(options, "compare", problem) if options.get("compare", "shortest") != "shortest" else None
    if options["command"] == "reorder" and "compare" not in options:
        baseline = _routes(options, "routes", problem)
    status = 0
    try:
        solution = _compute(options, problem)
    except Interrupted as interrupt:
        if interrupt.result is None:
            raise
        solution, status = interrupt.result, 130
    status = max(status, _save(options, solution, fuel), 0 if solution.feasible else 1)
    comparison = None
    try:
        if baseline is not None or ("compare" in options and status != 130):
            comparison = emvrp.compare(solution, baseline, fuel=fuel, **_picked(options, LIMITS))
    except KeyboardInterrupt:
        status = 130
    try:
        print(_report(options, solution, comparison, fuel, units), end="", flush=True)
    except BrokenPipeError:  # the reader has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def _save(options: Options, solution: Solution, fuel: Fuel | None) -> int:
    status = 0
    for path in options.get("output", []):
        try:
            emvrp.write(path, solution, fuel=fuel)
        except InputError as error:
            _say(str(error))
            status = 2
    if status:
        rescue = Path(tempfile.mkdtemp(prefix="emvrp-"), "plan.json")
        emvrp.write(rescue, solution, fuel=fuel)
        _say(f"the plan is saved in {rescue}")
    return status


def _report(
    options: Options, solution: Solution, comparison: Comparison | None, fuel: Fuel | None, units: Units
) -> str:
    if options.get("json"):
        fields = _formats.fields(solution, fuel)
        if comparison:
            fields["comparison"] = {"saving": comparison.saving, **_formats.totals(comparison.baseline, fuel)}
        return _formats.as_json(fields)
    lines = [as_text(solution, fuel, units)]
    if isinstance(solution, emvrp.Result):
        wanted = options.get("epsilon") if options["command"] == "solve" else None
        if wanted is not None and solution.status == "feasible":
            lines.append(f"The gap of {100 * wanted:g}% that was asked for is not proven; more time may prove it.")
        lines.append(
            f"{'Interrupted after' if solution.stop_reason == 'interrupted' else 'Took'} {solution.runtime:.2f} s."
        )
    if isinstance(solution, emvrp.ptas.PtasResult):
        lines += ["", *_scheme_lines(solution)]
    if comparison:
        lines += ["", repr(comparison)]
    return "\n".join(lines) + "\n"


def _scheme_lines(result: emvrp.ptas.PtasResult) -> list[str]:
    table = "the complete table" if result.table_size is None else f"at most {result.table_size} entries a square"
    lines = [
        f"Ran m = {result.portals}, r = {result.crossings} and {table}.",
        f"The best of {result.shifts_run} shifts was {result.shift}.",
    ]
    if result.shifts_without_tour:
        lines.append(f"{result.shifts_without_tour} of the shifts have no light tour.")
    if result.shortcut:
        lines.append("The vehicle is heavy enough for Theorem 3.2, so the table looked for the shortest tour.")
    if result.guarantee is not None:
        return [*lines, f"These meet the theorem, which promises 1 + {result.guarantee:g}."]
    theorem = result.parameters
    return [
        *lines,
        f"The theorem needs m = {theorem.m}, r = {theorem.r} and every entry, so it promises nothing for this run.",
    ]

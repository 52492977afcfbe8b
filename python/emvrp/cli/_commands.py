"""One run of the command: read the problem, compute a plan, save it and print it."""

from __future__ import annotations

import itertools
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import emvrp
from emvrp import Comparison, Fuel, InfeasibleError, InputError, Interrupted, LimitError, Problem, Roads, Solution
from emvrp._read import account
from emvrp._read.cells import text
from emvrp._read.cells.workbook import open_workbook
from emvrp._read.notes import Notes, quoted
from emvrp._read.plans.matcher import Matcher
from emvrp._read.plans.read import read_plan
from emvrp._read.plans.workbook import saved_totals
from emvrp._read.read import SIDE_FILES, read_problem
from emvrp._read.vehicles import per_100_km
from emvrp._report.formatting import printable
from emvrp._report.progress_bar import progress_bar, showing_progress
from emvrp._run.progress import Progress
from emvrp._solution import Routes
from emvrp._solver.solve import solve_with_extra_proof
from emvrp._solver.tuning import EXTRA_PROOF_SECONDS
from emvrp._write.print_columns import chosen_titles
from emvrp._write.template import write_template
from emvrp._write.write import MAP_SUFFIXES, check_format, check_path, suffix_of
from emvrp.cli import _keywords, _output, _saving
from emvrp.cli._arguments import SHORTEST, Options, parse
from emvrp.cli._keywords import RUN_KEYWORDS, SCHEME_KEYWORDS, picked
from emvrp.cli._numbering import numbered_by_vehicle_and_time
from emvrp.cli._streams import ExitStatus, StandardOutput, cause_of, print_to_stderr, say

_EXPECTED_ERRORS = (InputError, InfeasibleError, LimitError, MemoryError, OSError)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command ``emvrp``, which prints to standard output and standard error.

    Parameters
    ----------
    arguments : sequence of str, optional
        The words after ``emvrp``. By default they are those of ``sys.argv``.

    Returns
    -------
    int
        The exit status. It is 0 for success, and 1 if there is no feasible plan or the checked routes break a rule.
        It is 2 for bad input, a limit that is passed, or a failure of input or output, and 130 after Ctrl-C.

    Raises
    ------
    SystemExit
        After ``--help`` or ``--version``, or if the words cannot be parsed.

    Examples
    --------
    >>> import pathlib
    >>> from emvrp.cli import main
    >>> _ = pathlib.Path("stops.csv").write_text("x,y,demand\\n0,0,0\\n4,0,10\\n4,3,80\\n")
    >>> main(["solve", "stops.csv", "--vehicle-weight", "20", "--json"])  # doctest: +ELLIPSIS
    {"format": "emvrp", ... "cost": 720.0, ... "routes": [[2, 1]], ...}
    0
    """
    options = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        if options["command"] == "template":
            return int(_write_template(options["file"]))
        command = _Command(options)
        with warnings.catch_warnings(), showing_progress():
            # The library's warnings become the command's notes, except for matplotlib's about missing glyphs.
            warnings.simplefilter("default", UserWarning)
            warnings.filterwarnings("ignore", "Glyph")
            warnings.showwarning = lambda message, *_, **__: command.notes.doubt(str(message))
            try:
                status = command.run()
            finally:
                command.say_new_doubts()  # One of them may explain a failure.
    except _EXPECTED_ERRORS as error:
        say(cause_of(error))
        status = ExitStatus.INFEASIBLE if isinstance(error, InfeasibleError) else ExitStatus.ERROR
    except KeyboardInterrupt:
        say("interrupted")
        status = ExitStatus.INTERRUPTED
    return int(status)


def _write_template(path: str) -> ExitStatus:
    write_template(path)
    stdout = StandardOutput()
    stdout.print([f"Wrote {printable(path)}. Replace its example rows with your own, and give it to emvrp solve."])
    return ExitStatus.ERROR if stdout.has_failed else ExitStatus.SUCCESS


class _Command:
    """Until there is a plan, any error ends the command. After that, an error only raises its exit status."""

    def __init__(self, options: Options) -> None:
        self.notes = Notes()
        self._options = options
        self._name = options["command"]
        self._output_paths = options.get("output", [])
        self._stdout = StandardOutput()
        self._status = ExitStatus.SUCCESS
        self._doubts_said = 0
        self._is_input_described = False

    def run(self) -> ExitStatus:
        options = self._options
        roads = _keywords.roads(options)
        self._check_paths()
        fuel = _keywords.fuel(options)
        keywords = _keywords.for_read(options) | {"roads": roads}
        problem = read_problem(options["file"], keywords, _keywords.for_vehicle_type(options, fuel), self.notes)
        if fuel:
            fuel = _fuel_to_report(fuel, problem)
        self._check_outputs(problem, roads)
        given = self._read_given_routes(problem)
        planned_totals = _planned_totals(options["routes"]) if self._name == "check" else {}

        solution = self._solve(problem, given)

        # Given routes are priced at once. The shortest take a search, so the plan is saved before that starts.
        baseline = self._baseline(given)
        comparison = None if baseline is None else self._compare(solution, baseline, fuel)
        write_keywords = picked(options, ("print_columns",)) | {"fuel": fuel, "roads": roads}
        outputs = _saving.Outputs(self._output_paths, solution, write_keywords)
        saving_status = outputs.save(comparison)
        self._raise_status(saving_status)
        is_unsaved = saving_status != ExitStatus.SUCCESS and not _saving.save_in_temporary_folder(solution, fuel)
        wants_shortest = baseline is None and "compare" in options and self._status != ExitStatus.INTERRUPTED
        if wants_shortest and (comparison := self._compare(solution, None, fuel)):
            self._raise_status(outputs.add_comparison(comparison))

        if options.get("json"):
            lines = [_output.as_json(solution, comparison, fuel)]
        else:
            lines = _output.report(options, solution, comparison, fuel)
            if is_unsaved:
                lines += _output.whole_plan(solution)
            lines += _output.changes(solution, fuel, planned_totals)
            lines += _output.further_notes(solution, self.notes.doubts)
        self._stdout.print(lines)
        if self._stdout.has_failed:
            self._raise_status(ExitStatus.ERROR)
            if not self._output_paths:
                _saving.save_in_temporary_folder(solution, fuel)
        return self._status

    def say_new_doubts(self) -> None:
        for doubt in self.notes.doubts[self._doubts_said :]:
            say(f"note: {doubt}")
        self._doubts_said = len(self.notes.doubts)

    def _raise_status(self, status: ExitStatus) -> None:
        self._status = max(self._status, status)

    def _check_paths(self) -> None:
        """Check the files to write before reading the problem, which can take long."""
        for path in self._output_paths:
            check_path(path)
        written = [("-o", path) for path in self._output_paths]
        for saved in ("distances", "columns"):
            if saved_path := self._options.get(f"save_{saved}"):
                if os.path.realpath(saved_path) in map(os.path.realpath, self._output_paths):
                    raise InputError(f"{saved_path}: -o would overwrite the saved {saved}")
                written.append((f"--save-{saved}", saved_path))
        inputs = picked(self._options, ("file", "roads", "elevation", *SIDE_FILES)).values()
        input_files = [path for path in inputs if path and os.path.exists(path)]
        for (flag, path), input_file in itertools.product(written, input_files):
            if os.path.exists(path) and os.path.samefile(path, input_file):
                raise InputError(f"{path}: {flag} would overwrite an input file")

    def _check_outputs(self, problem: Problem, roads: Roads | None) -> None:
        """Check that each format can show this problem before solving it, which can take long."""
        for path in self._output_paths:
            check_format(path, problem)
        chosen_titles(problem, self._options.get("print_columns"))
        if roads and picked(self._options, ("distances", "distances_sheet")):
            self.notes.state("Distances", "the roads only draw the plan")
            if any(suffix_of(path) in MAP_SUFFIXES for path in self._output_paths):
                roads._require_drawable(problem)

    def _read_given_routes(self, problem: Problem) -> dict[str, Routes]:
        """Return the routes of each option that names a file of them."""
        paths = picked(self._options, ("routes", "initial", "compare"))
        if paths.get("compare") == SHORTEST:
            del paths["compare"]
        return {
            option: self._read_initial(path, problem)
            if option == "initial"
            else emvrp.read_routes(path, problem, encoding=self._encoding_of(path))
            for option, path in paths.items()
        }

    def _encoding_of(self, path: str) -> str | None:
        """The flag is for the orders, which may hold today's routes too. Our own plans are always in UTF-8."""
        return self._options.get("encoding") if path == self._options["file"] else None

    def _read_initial(self, path: str, problem: Problem) -> Routes:
        """The orders may have changed since this plan was made."""
        matcher = Matcher(problem, drops_unknown=True)
        routes = read_plan(path, matcher, self._encoding_of(path))
        if matcher.dropped:
            self.notes.doubt(f"these stops of the initial routes are gone, and left out: {quoted(matcher.dropped)}")
        if violations := emvrp.evaluate(problem, routes).violations:
            self.notes.doubt(f"the initial routes break a rule, so they are only a start: {violations[0]}")
        return routes

    def _describe_input(self) -> None:
        """Say once what the reader understood, and what it doubts."""
        if self._is_input_described:
            return
        self._is_input_described = True
        if lines := account.lines(self.notes):
            print_lines = print_to_stderr if self._options.get("json") else self._stdout.print
            print_lines([*map(printable, lines), ""])
        self.say_new_doubts()

    def _solve(self, problem: Problem, given: dict[str, Routes]) -> Solution:
        # A person sees the description at once. For a program it waits until the run is under way, so that a run
        # which is refused prints nothing on standard output.
        if self._stdout.is_terminal:
            self._describe_input()
        try:
            solution = self._call_library(problem, given)
        except Interrupted as interrupt:
            if interrupt.result is None:
                raise
            solution = interrupt.result
            self._raise_status(ExitStatus.INTERRUPTED)
        if self._name == "solve":  # The other commands keep the numbers of the routes that they were given.
            solution = numbered_by_vehicle_and_time(solution)
        self._describe_input()
        if solution.skipped and not solution.routes:
            self.notes.doubt(
                "no stop is served, since each costs less to skip: are those costs in the unit of the energy's?"
            )
        if not solution.feasible:
            self._raise_status(ExitStatus.INFEASIBLE)
        return solution

    def _call_library(self, problem: Problem, given: dict[str, Routes]) -> Solution:
        if self._name == "check":
            return emvrp.evaluate(problem, given["routes"])
        if self._name == "ptas":
            return emvrp.ptas.solve(problem, **picked(self._options, (*SCHEME_KEYWORDS, *RUN_KEYWORDS)))
        keywords = picked(self._options, ("epsilon", "iterations", "prove", *RUN_KEYWORDS))
        time_limit = keywords.get("time_limit")
        with progress_bar() as draw_bar:

            def show(progress: Progress) -> None:
                self._describe_input()
                draw_bar(progress.elapsed / time_limit if time_limit else None, _output.progress_caption(progress))

            if self._name == "reorder":
                return emvrp.reorder(problem, given["routes"], progress=show, **keywords)
            return solve_with_extra_proof(
                problem, EXTRA_PROOF_SECONDS, initial=given.get("initial"), progress=show, **keywords
            )

    def _baseline(self, given: dict[str, Routes]) -> Routes | None:
        """Return the given routes to compare with. Without `--compare`, `reorder` compares with its own."""
        if "compare" not in self._options and self._name == "reorder":
            return given["routes"]
        return given.get("compare")

    def _compare(self, solution: Solution, baseline: Routes | None, fuel: Fuel | None) -> Comparison | None:
        """Compare with these routes, or else with the shortest. No failure of that may cost the plan."""
        try:
            return emvrp.compare(solution, baseline, fuel=fuel, **picked(self._options, RUN_KEYWORDS))
        except Exception as error:
            say(f"the plan could not be compared: {cause_of(error)}")
            self._raise_status(ExitStatus.ERROR)
        except KeyboardInterrupt:
            self._raise_status(ExitStatus.INTERRUPTED)
        return None


def _fuel_to_report(of_flags: Fuel, problem: Problem) -> Fuel | None:
    """A sheet of vehicles may have added a mass to the flags' figures for each type, and hills depend on that."""
    own_fuels = {vehicle.fuel for vehicle in problem.fleet or () if vehicle.fuel}
    if len(own_fuels) == 1:
        return own_fuels.pop()
    return None if problem.hills is not None else per_100_km(of_flags, problem._metadata.distance_unit)


def _planned_totals(path: str) -> dict[str, float]:
    """Return the totals that our workbook had when it was written, or nothing if the file is no such workbook."""
    if not Path(path).is_file():  # A pipe cannot be read a second time.
        return {}
    workbook = open_workbook(text.read_bytes(path))
    return saved_totals(workbook) if workbook else {}

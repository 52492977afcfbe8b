"""What the suites share: the options, the rows that they measure, and the audit of every run."""

from __future__ import annotations

import math
import multiprocessing
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean
from typing import Any, TypeVar

import emvrp
from benchmarks import public_data
from benchmarks.cases import Case
from tests.oracles.evaluator import Evaluator

T = TypeVar("T")
Row = dict[str, Any]

# The relative error that the audit allows. It is wider than in the tests, since a sum may have a million terms.
_TOLERANCE = 1e-9
_BOUND_TOLERANCE = 1e-10


@dataclass
class Bench:
    """The options of the suite that is running, and what it has measured so far."""

    data: Path = field(default_factory=public_data.default_folder)  # The folder of the public sets.
    out: Path = Path("benchmark-results")
    seeds: list[int] = field(default_factory=lambda: [0])
    threads: int = 2
    time_scale: float = 1
    only: str = ""
    prints_rows: bool = False
    rows: list[Row] = field(default_factory=list)  # One for each case or run.
    summary: dict[str, float] = field(default_factory=dict)  # For a suite that has no section in benchmarks.report.

    def is_selected(self, name: str) -> bool:
        """Whether ``--only`` keeps this name."""
        return re.search(self.only, name) is not None

    def select(self, cases: Iterable[Case]) -> Iterator[Case]:
        """The cases that ``--only`` keeps."""
        return (case for case in cases if self.is_selected(case.name))

    def solve(self, case: Case, seconds: float | None = None, **options: Any) -> emvrp.Result:
        """Call ``emvrp.solve`` with the time limit scaled, and by default on the threads of ``--threads``."""
        options.setdefault("threads", self.threads)
        time_limit = None if seconds is None else seconds * self.time_scale
        return emvrp.solve(case.problem, time_limit=time_limit, **options)

    def add_row(self, row: Row) -> Row:
        """Add a row to the raw results, and return it. A cost or a time that was never reached is infinite."""
        self.rows.append(row)
        if self.prints_rows:
            cells = (f"{column}={format_cell(value)}" for column, value in row.items() if is_shown(value))
            print("  " + "  ".join(cells), file=sys.stderr, flush=True)
        return row

    def add_figure(self, label: str, value: float) -> None:
        """Add a figure to the suite's summary."""
        self.summary[label] = float(value)

    def summarise(self, label: str, statistic: Callable[[list[float]], float], values: Iterable[float]) -> None:
        """Add a statistic of the values to the summary, unless there are no values."""
        if values := list(values):
            self.add_figure(label, statistic(values))

    def save_record(self, name: str, result: emvrp.Result) -> None:
        """Save a plan that is cheaper than its reference value."""
        folder = self.out / "records"
        folder.mkdir(parents=True, exist_ok=True)
        emvrp.write(folder / f"{name}.sol", result)


def is_shown(value: Any) -> bool:
    """Whether a row's value is worth printing. A list, such as the points of a curve, is only kept."""
    return value is not None and not isinstance(value, list)


def format_cell(value: Any) -> str:
    """A row's value as it is printed.

    >>> [format_cell(value) for value in (12345.6, 123.4, 0.12345, -1e-9, True)]
    ['12,346', '123', '0.123', '0', 'yes']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    if abs(value) >= 100:
        return f"{value:.0f}"
    return f"{round(value, 6) + 0.0:.3g}"  # Adding zero turns -0.0 into 0.0.


def percent_above(cost: float, reference: float) -> float:
    """By how many percent a cost exceeds a reference."""
    return 100 * (cost / reference - 1)


def above_reference(rows: Iterable[Row]) -> list[float]:
    """The percentages by which these runs exceed their reference values, rounded so that an equal cost gives 0."""
    return [round(row["above_%"], 7) for row in rows]


def audited_cost(problem: emvrp.Problem, routes: list[list[int]], vehicle_types: list[int] | None = None) -> float:
    """The cost of a plan by the tests' independent evaluator, which raises Violation if the plan breaks a rule."""
    return Evaluator(problem, tolerance=_TOLERANCE).check_plan(routes, vehicle_types)


def cost_in_better_direction(problem: emvrp.Problem, routes: list[list[int]]) -> float:
    """The audited cost with each route driven in its cheaper direction, which is fair to plans made for distance.

    >>> problem = emvrp.Problem([(0, 0), (3, 4), (6, 8)], vehicle_weight=1)
    >>> audited_cost(problem, [[2, 1]]), cost_in_better_direction(problem, [[2, 1]])
    (45.0, 35.0)
    """
    evaluator = Evaluator(problem, tolerance=_TOLERANCE)
    return evaluator.check_plan([min(route, route[::-1], key=evaluator.route_cost) for route in routes])


def audit(case: Case, result: emvrp.Result) -> Row:
    """Check a run, and return its row. A wrong cost, or a lower bound above a known plan, fails the benchmark.

    >>> from dataclasses import replace
    >>> case = Case("line", emvrp.Problem([(0, 0), (3, 4), (6, 8)], vehicle_weight=1))
    >>> result = emvrp.solve(case.problem)
    >>> audit(case, result)["cost"]
    35.0
    >>> audit(case, replace(result, cost=34.9))
    Traceback (most recent call last):
    AssertionError: line: the result says 34.9, but its routes cost 35.0
    >>> audit(replace(case, reference=34.9), result)
    Traceback (most recent call last):
    AssertionError: line: the bound 35.0 passes a known plan's 34.9
    """
    cost = audited_cost(case.problem, result.routes, result.vehicle_types)
    if abs(cost - result.cost) > _TOLERANCE * cost:
        raise AssertionError(f"{case.name}: the result says {result.cost}, but its routes cost {cost}")
    best_known = cost if case.reference is None else min(cost, case.reference)
    if result.lower_bound > best_known * (1 + _BOUND_TOLERANCE):
        raise AssertionError(f"{case.name}: the bound {result.lower_bound} passes a known plan's {best_known}")
    above = None if case.reference is None else percent_above(cost, case.reference)
    return {"case": case.name, "cost": cost, "above_%": above, "gap_%": 100 * result.gap, "seconds": result.runtime}


def process_pool(workers: int) -> ProcessPoolExecutor:
    """A pool of new interpreters, which inherit neither this process's memory nor its loaded libraries."""
    return ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))


def _call_and_measure(function: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    value = function(*arguments)
    status = Path("/proc/self/status")  # getrusage would count the parent's peak too.
    peak_kilobytes = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return value, int(peak_kilobytes[1]) / 1000 if peak_kilobytes else math.nan


def with_peak_memory(function: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """Call a function in a new process. Return its value and the process's peak memory in MB (NaN except on Linux)."""
    with process_pool(1) as pool:
        return pool.submit(_call_and_measure, function, *arguments).result()


def _solve_and_audit(case: Case, time_limit: float, threads: int) -> Row:
    return audit(case, emvrp.solve(case.problem, time_limit=time_limit, threads=threads))


def solve_in_new_process(bench: Bench, case: Case, seconds: float) -> Row:
    """Solve a large case, and return its audited row with the peak memory, which also becomes a figure."""
    row, megabytes = with_peak_memory(_solve_and_audit, case, seconds * bench.time_scale, bench.threads)
    bench.add_figure(f"MB, {case.name}", megabytes)
    return row | {"MB": megabytes}


def solve_with_each_seed(bench: Bench, cases: Iterable[Case], *, points_per_second: float) -> list[Row]:
    """Add and return a row for each case, with its means over the seeds. A run has at least one second."""
    rows = []
    for case in bench.select(cases):
        seconds = max(1, case.size / points_per_second)
        results = [bench.solve(case, seconds, seed=seed) for seed in bench.seeds]
        runs = [audit(case, result) for result in results]
        means = {column: mean(run[column] for run in runs) for column in runs[0] if column != "case"}
        rows.append(bench.add_row({"case": case.name, **means, "reference_is_optimal": case.is_optimal}))
        best = min(results, key=lambda result: result.cost)
        if case.reference and best.cost < case.reference * (1 - _TOLERANCE):
            bench.save_record(case.name.replace("/", "-w"), best)
    return rows

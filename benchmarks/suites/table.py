"""Suites that measure the paper's dynamic-programming table alone, through ``emvrp.ptas.solve``.

The paper's m is the number of portals on a side of a square, and its r is the number of crossings of a side.
"""

from __future__ import annotations

import itertools
import math
import time
from statistics import mean, median

import emvrp
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.suites.dict_table import DictTable
from benchmarks.harness import Bench, Row, audit, with_peak_memory
from benchmarks.suites.theorem import random_shifts
from emvrp import ptas


def _beta(ratio: float) -> float:
    return 1 + 1 / ratio


def budgeted(bench: Bench) -> None:
    """The budgeted table with guided shifts, against reference/single.csv.

    The cases of up to 101 points get 10 s, and those of 1,001 points get 60 s. Each is run at β = 2 and 11.
    """
    small, large = range(102), range(1001, 1002)
    settings = ((small, 10, 1, 1), (small, 10, 0.1, 3), (large, 60, 1, 7), (large, 60, 0.1, 12))
    candidates = list(bench.select(cases.single(bench.data)))
    for sizes, seconds, ratio, target in settings:
        matching = [case for case in candidates if case.size in sizes and case.ratio == ratio]
        rows = []
        for case, seed in itertools.product(matching, bench.seeds):
            result = ptas.solve(case.problem, time_limit=seconds * bench.time_scale, seed=seed, threads=bench.threads)
            rows.append(bench.add_row(audit(case, result) | {"shifts": result.shifts_run}))
        label = f"% above the reference, up to {sizes[-1]} points, {seconds} s, β = {_beta(ratio):g}"
        bench.summarise(label, mean, (row["above_%"] for row in rows), at_most=target)


def _time_narrow_table(stops: int, threads: int) -> Row:
    case = cases.generated(stops)
    repeats = 3 if stops < 50_000 else 1
    runs = [ptas.solve(case.problem, table_size=8, shifts=2, threads=threads) for _ in range(repeats)]
    return audit(case, min(runs, key=lambda result: result.runtime))


def scaling(bench: Bench) -> None:
    """The time and memory of a budgeted table with 8 entries and 2 shifts, for 1,000 to 100,000 stops.

    Each size runs in a new process. The two smaller sizes count with the quickest of three runs.
    """
    rows = {}
    for stops in (1000, 10_000, 100_000):
        row, megabytes = with_peak_memory(_time_narrow_table, stops, bench.threads)
        rows[stops] = bench.add_row(row | {"MB": megabytes})
    bench.add_figure("seconds for 10,000 stops", rows[10_000]["seconds"], at_most=5)
    bench.add_figure("MB for 10,000 stops", rows[10_000]["MB"], at_most=500)
    growth = (larger["seconds"] / smaller["seconds"] for smaller, larger in itertools.pairwise(rows.values()))
    bench.summarise("times the time for ten times the stops, worst", max, growth, at_most=13)


def complete(bench: Bench) -> None:
    """The complete table for 12 stops at m = 2 and r = 1, beside the same recurrence in Python dictionaries.

    Of eight fixed shifts, those that have a light tour are timed, the C++ table as the mean of 50 runs on one thread.
    The suite fails if the two tables give different costs.
    """
    repeats = 50
    problem = cases.generated(12).problem
    rounded = ptas.solve(problem, shifts=1).rounded
    points = [(x, y) for x, y in rounded.points.tolist()]
    demands = dict(zip(points, problem.demands.tolist(), strict=True))
    rows = []
    for step in range(1, 9):
        shift = (rounded.span * step // 9, rounded.span * (4 * step % 9) // 9)
        start = time.perf_counter()
        table = DictTable(demands, depot=points[0], vehicle_weight=problem.vehicle_weight, portals=2, crossings=1)
        expected = table.solve(rounded.span, shift)
        python_seconds = time.perf_counter() - start
        if expected == math.inf:
            continue
        result = ptas.solve(problem, table_size=None, portals=2, crossings=1, shifts=[shift] * repeats, threads=1)
        if not math.isclose(result.table_cost, expected * rounded.pitch):
            raise AssertionError(f"shift {shift}: the two tables disagree")
        seconds = result.runtime / repeats
        row = {"shift": shift, "entries": sum(result.table_sizes), "ms": 1000 * seconds}
        rows.append(bench.add_row(row | {"times_faster": python_seconds / seconds}))
    bench.summarise("seconds a shift, worst", max, (row["ms"] / 1000 for row in rows), at_most=2)
    bench.summarise("times the speed of Python, median", median, (row["times_faster"] for row in rows), at_least=100)


def _fill_complete_table(bench: Bench, case: Case, portals: int, crossings: int, seed: int) -> Row:
    largest_table, finished = 0, True
    start = time.perf_counter()
    try:
        result = ptas.solve(
            case.problem,
            table_size=None,
            portals=portals,
            crossings=crossings,
            shifts=random_shifts(seed, 1),
            time_limit=60 * bench.time_scale,
            memory_limit=2_000_000_000,
            threads=1,
        )
        largest_table = max(result.table_sizes)
    except emvrp.InfeasibleError:
        pass  # The table was finished, and shows that this shift has no light tour.
    except emvrp.LimitError:
        finished = False
    seconds = time.perf_counter() - start
    return {"case": case.name, "finished": finished, "seconds": seconds, "largest_table": largest_table}


def reach(bench: Bench) -> None:
    """How large a complete table can be filled in 60 s and 2 GB, on one thread.

    Each setting of the stops, m, r and β has eight uniform instances, with one random shift each.
    """
    settings = ((16, 2, 2, 1), (16, 2, 2, 0.1), (12, 4, 2, 1), (12, 4, 2, 0.1), (100, 8, 1, 1), (50, 2, 2, 20))
    for stops, portals, crossings, ratio in settings:
        selected = bench.select(cases.generated(stops, ratio=ratio, seed=seed) for seed in range(8))
        rows = [
            bench.add_row(_fill_complete_table(bench, case, portals, crossings, seed))
            for seed, case in enumerate(selected)
        ]
        setting = f"{stops} stops at ({portals}, {crossings}), β = {_beta(ratio):g}"
        bench.summarise(f"shifts of 8 finished, {setting}", sum, (row["finished"] for row in rows), at_least=5)
        bench.summarise(f"median seconds, {setting}", median, (row["seconds"] for row in rows))


def light_vehicle(bench: Bench) -> None:
    """The budgeted table at β = 11 with guided and with independent shifts, in 60 ms a point. It needs --data.

    The cases are those of reference/single.csv with 300 to 1,001 points. Independent shifts get a table of 400 entries.
    """
    light = [case for case in bench.select(cases.single(bench.data)) if case.ratio == 0.1 and 300 <= case.size <= 1001]
    for kind, target in (("guided", 2), ("independent", 5.7)):
        is_guided = kind == "guided"
        rows = []
        for case, seed in itertools.product(light, bench.seeds):
            result = ptas.solve(
                case.problem,
                shifts=None if is_guided else random_shifts(seed, 20_000),
                table_size="auto" if is_guided else 400,
                time_limit=0.06 * case.size * bench.time_scale,
                seed=seed,
                threads=bench.threads,
            )
            rows.append(bench.add_row(audit(case, result) | {"kind": kind, "shifts": result.shifts_run}))
        bench.summarise(f"% above the reference, {kind}", mean, (row["above_%"] for row in rows), at_most=target)

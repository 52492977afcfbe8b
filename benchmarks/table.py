"""The look-up table alone."""

from __future__ import annotations

import math
import time
from statistics import mean, median

import emvrp
from benchmarks import cases
from benchmarks.dict_table import DictTable
from benchmarks.harness import Bench, Row, audited, in_fresh_process, percent_above
from emvrp import ptas


def budgeted(bench: Bench) -> None:
    """The budgeted table against reference/single.csv."""
    assert bench.data
    for seconds, sizes, goals in ((10, range(102), (1, 3)), (60, range(1001, 1002), (7, 12))):
        for ratio, goal in zip((1, 0.1), goals, strict=True):
            rows = []
            for case in bench.chosen(cases.single(bench.data)):
                for seed in bench.seeds if case.size in sizes and case.ratio == ratio else []:
                    limit = seconds * bench.time_scale
                    result = ptas.solve(case.problem, time_limit=limit, seed=seed, threads=bench.threads)
                    rows.append(bench.add(**audited(case, result), shifts=result.shifts_run))
            what = f"% above the reference, up to {sizes[-1]} points, {seconds} s, β = {1 + 1 / ratio:g}"
            bench.target(what, (row["above_%"] for row in rows), mean, at_most=goal)


def _narrow(stops: int, threads: int) -> Row:
    case = cases.generated(stops)
    runs = [
        ptas.solve(case.problem, table_size=8, shifts=2, threads=threads) for _ in range(3 if stops < 50_000 else 1)
    ]
    return audited(case, min(runs, key=lambda result: result.runtime))


def scaling(bench: Bench) -> None:
    """A narrow budgeted table (8 entries, 2 shifts) at growing sizes."""
    rows = []
    for stops in (1000, 10_000, 100_000):
        row, peak = in_fresh_process(_narrow, stops, bench.threads)
        rows.append(bench.add(**row, MB=peak))
    bench.target("seconds for 10,000 stops", [rows[1]["seconds"]], max, at_most=5)
    bench.target("MB for 10,000 stops", [rows[1]["MB"]], max, at_most=500)
    growth = (rows[at + 1]["seconds"] / rows[at]["seconds"] for at in (0, 1))
    bench.target("times the time for ten times the stops, worst", growth, max, at_most=13)


def complete(bench: Bench) -> None:
    """The complete table at 12 stops, m = 2 and r = 1, beside the same recurrence in Python dictionaries."""
    problem = cases.generated(12).problem
    rounded = ptas.solve(problem, shifts=1).rounded
    points = [(x, y) for x, y in rounded.points.tolist()]
    rows = []
    for step in range(1, 9):
        shift = (rounded.span * step // 9, rounded.span * (4 * step % 9) // 9)
        start = time.perf_counter()
        demands = dict(zip(points, problem.demands.tolist(), strict=True))
        expected = DictTable(demands, points[0], problem.vehicle_weight, 2, 1).solve(rounded.span, shift)
        in_python = time.perf_counter() - start
        if expected == math.inf:
            continue
        result = ptas.solve(problem, table_size=None, portals=2, crossings=1, shifts=[shift] * 50, threads=1)
        if not math.isclose(result.table_cost, expected * rounded.pitch):
            raise AssertionError(f"shift {shift}: the two tables disagree")
        seconds = result.runtime / 50
        rows.append(
            bench.add(shift=shift, entries=sum(result.table_sizes), ms=1000 * seconds, times_faster=in_python / seconds)
        )
    bench.target("seconds a shift, worst", (row["ms"] / 1000 for row in rows), max, at_most=2)
    bench.target("times the speed of Python, median", (row["times_faster"] for row in rows), median, at_least=100)


def reach(bench: Bench) -> None:
    """How many stops the complete table takes in 60 s and 1 GiB, for each m and r. Best of up to 4 shifts."""
    for portals, crossings in ((1, 1), (2, 1), (3, 1), (4, 1), (8, 1), (1, 2), (2, 2), (1, 3)):
        for stops in (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256):
            problem = cases.generated(stops).problem
            row = {"m": portals, "r": crossings, "stops": stops}
            try:
                limit = 60 * bench.time_scale
                result = ptas.solve(
                    problem,
                    table_size=None,
                    portals=portals,
                    crossings=crossings,
                    shifts=4,
                    time_limit=limit,
                    threads=bench.threads,
                )
            except emvrp.InfeasibleError:
                bench.add(**row, outcome="no light tour")
                continue
            except emvrp.LimitError:
                bench.add(**row, outcome="past a limit")
                break
            best = emvrp.solve(problem, threads=bench.threads).cost
            above = {
                "path_above_%": percent_above(result.table_cost, best),
                "tour_above_%": percent_above(result.cost, best),
            }
            bench.add(**row, seconds=result.runtime, largest_table=max(result.table_sizes), **above)

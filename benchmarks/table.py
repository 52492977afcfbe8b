"""The look-up table alone."""

from __future__ import annotations

import itertools
import math
import time
from statistics import mean, median
from typing import Any

import emvrp
from benchmarks import cases
from benchmarks.dict_table import DictTable
from benchmarks.harness import Bench, Row, audited, in_fresh_process
from benchmarks.theorem import random_shifts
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
    """One shift of the complete table in 60 s and 2 GB, on one thread. Each shift has an instance of its own."""
    goals = ((16, 2, 2, 1), (16, 2, 2, 0.1), (12, 4, 2, 1), (12, 4, 2, 0.1), (100, 8, 1, 1), (50, 2, 2, 20))
    for stops, portals, crossings, ratio in goals:
        rows: list[Row] = []
        for case in bench.chosen(cases.generated(stops, ratio=ratio, seed=seed) for seed in range(8)):
            options: dict[str, Any] = {
                "portals": portals,
                "crossings": crossings,
                "shifts": random_shifts(len(rows), 1),
            }
            start, entries, finished = time.perf_counter(), 0, True
            try:
                limits: dict[str, Any] = {"time_limit": 60 * bench.time_scale, "memory_limit": 2e9, "threads": 1}
                entries = max(ptas.solve(case.problem, table_size=None, **options, **limits).table_sizes)
            except (emvrp.InfeasibleError, emvrp.LimitError) as error:
                finished = isinstance(error, emvrp.InfeasibleError)
            seconds = time.perf_counter() - start
            rows.append(bench.add(case=case.name, finished=finished, seconds=seconds, largest_table=entries))
        what = f"{stops} stops at ({portals}, {crossings}), β = {1 + 1 / ratio:g}"
        bench.target(f"shifts of 8 finished, {what}", (row["finished"] for row in rows), sum, at_least=5)
        bench.target(f"median seconds, {what}", (row["seconds"] for row in rows), median)


def light_vehicle(bench: Bench) -> None:
    """The budgeted table at β = 11 and 60 ms a stop, with guided and with independent shifts."""
    assert bench.data
    chosen = [case for case in bench.chosen(cases.single(bench.data)) if case.ratio == 0.1 and 300 <= case.size <= 1001]
    for kind, table_size, goal in (("guided", "auto", 2), ("independent", 400, 5.7)):
        rows = []
        for case, seed in itertools.product(chosen, bench.seeds):
            shifts = None if kind == "guided" else random_shifts(seed, 20_000)
            limit = 0.06 * case.size * bench.time_scale
            options: dict[str, Any] = {
                "shifts": shifts,
                "table_size": table_size,
                "seed": seed,
                "threads": bench.threads,
            }
            result = ptas.solve(case.problem, time_limit=limit, **options)
            rows.append(bench.add(**audited(case, result), kind=kind, shifts=result.shifts_run))
        bench.target(f"% above the reference, {kind}", (row["above_%"] for row in rows), mean, at_most=goal)

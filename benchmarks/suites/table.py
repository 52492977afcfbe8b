"""Suites that measure the paper's dynamic-programming table alone, through ``emvrp.ptas.solve``.

The paper's m is the number of portals on a side of a square, and its r is the number of crossings of a side.
"""

from __future__ import annotations

import itertools
import math
import time
from statistics import mean

import emvrp
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audit, percent_above, with_peak_memory
from benchmarks.suites.dict_table import DictTable
from benchmarks.suites.theorem import VEHICLES, proven_optimum, random_shifts
from emvrp import ptas


def _beta(ratio: float) -> float:
    return 1 + 1 / ratio


def _cheapest_light_tour(bench: Bench, case: Case, portals: int, crossings: int, seed: int) -> float:
    """The complete table's cost for the best of four random shifts. It is infinite if none has a light tour."""
    try:
        return ptas.solve(
            case.problem,
            table_size=None,
            portals=portals,
            crossings=crossings,
            shifts=random_shifts(seed, 4),
            threads=bench.threads,
        ).table_cost
    except emvrp.InfeasibleError:
        return math.inf


def quality(bench: Bench) -> None:
    """The complete table's tour against the optimum as m and r grow, for 10 stops at β = 2.

    Each of five uniform instances counts with the best of four random shifts. A tour's cost includes its detours
    through the portals.
    """
    for seed in range(5):
        for case in bench.select([cases.generated(10, seed=seed)]):
            optimum = proven_optimum(case.problem)
            for portals, crossings in itertools.product((1, 2, 4, 8), (1, 2, 4)):
                above = percent_above(_cheapest_light_tour(bench, case, portals, crossings, seed), optimum)
                bench.add_row({"case": case.name, "m": portals, "r": crossings, "above_%": above})


def budgeted(bench: Bench) -> None:
    """The budgeted table with guided shifts, against reference/single.csv.

    The cases of up to 101 points get 10 s, and those of 1,001 points get 60 s. Each is run at β = 2 and 11.
    """
    small, large = range(102), range(1001, 1002)
    candidates = list(bench.select(cases.single(bench.data)))
    for (sizes, seconds), ratio in itertools.product(((small, 10), (large, 60)), (1, 0.1)):
        matching = [case for case in candidates if case.size in sizes and case.ratio == ratio]
        limit = seconds * bench.time_scale
        for case, seed in itertools.product(matching, bench.seeds):
            result = ptas.solve(case.problem, time_limit=limit, seed=seed, threads=bench.threads)
            setting = {"points": case.size, "beta": _beta(ratio), "limit": limit}
            bench.add_row(audit(case, result) | setting | {"shifts": result.shifts_run})


def _time_narrow_table(stops: int, threads: int) -> Row:
    case = cases.generated(stops)
    repeats = 3 if stops < 50_000 else 1
    runs = [ptas.solve(case.problem, table_size=8, shifts=2, threads=threads) for _ in range(repeats)]
    return audit(case, min(runs, key=lambda result: result.runtime))


def scaling(bench: Bench) -> None:
    """The time and memory of a budgeted table with 8 entries and 2 shifts, for 1,000 to 100,000 stops.

    Each size runs in a new process. The two smaller sizes count with the quickest of three runs.
    """
    for stops in (1000, 10_000, 100_000):
        row, megabytes = with_peak_memory(_time_narrow_table, stops, bench.threads)
        bench.add_row(row | {"stops": stops, "MB": megabytes})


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
        times = {"seconds": result.runtime / repeats, "python_seconds": python_seconds}
        bench.add_row({"shift": list(shift), "entries": sum(result.table_sizes)} | times)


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

    Each setting of the stops, m, r and β has 4 to 100 uniform instances, with one random shift each.
    """
    settings = (
        (12, 4, 2, 1, 100),
        (12, 4, 2, 0.1, 100),
        (16, 2, 2, 1, 8),
        (16, 2, 2, 0.1, 8),
        (20, 8, 4, 1, 8),
        (100, 8, 1, 1, 4),
        (50, 2, 2, 20, 8),
    )
    for stops, portals, crossings, ratio, instances in settings:
        setting = {"stops": stops, "m": portals, "r": crossings, "beta": _beta(ratio)}
        for seed in range(instances):
            for case in bench.select([cases.generated(stops, ratio=ratio, seed=seed)]):
                bench.add_row(setting | _fill_complete_table(bench, case, portals, crossings, seed))


def _fill_and_check(problem: emvrp.Problem, portals: int, crossings: int, seed: int) -> Row:
    (shift,) = random_shifts(seed, 1)
    table = ptas.solve(
        problem, epsilon=0.5, table_size=None, portals=portals, crossings=crossings, shifts=[shift], threads=1
    )
    searched = ptas.light_tour(problem, epsilon=0.5, portals=portals, crossings=crossings, shift=shift)
    if not math.isclose(table.table_cost, searched.table_cost, rel_tol=1e-9, abs_tol=0):
        raise AssertionError(f"the table gives {table.table_cost}, but light_tour gives {searched.table_cost}")
    return {"m": portals, "r": crossings, "seconds": table.runtime, "largest_table": max(table.table_sizes)}


def at_large_parameters(bench: Bench) -> None:
    """The complete table for 6 stops at m = 16 and r = 12, and for 8 and 12 at the theorem's m and r for ε = 0.5.

    Each of three vehicle weights has eight uniform instances, with one random shift each, on one thread. The suite
    fails if a cost differs from that of ptas.light_tour.
    """
    for stops, ratio, seed in itertools.product((6, 8, 12), VEHICLES.values(), range(8)):
        for case in bench.select([cases.generated(stops, ratio=ratio, seed=seed)]):
            theorem = ptas.parameters(case.problem, 0.5)
            portals, crossings = (16, 12) if stops == 6 else (theorem.m, theorem.r)
            row = _fill_and_check(case.problem, portals, crossings, seed)
            bench.add_row({"case": case.name, "stops": stops} | row)


def light_vehicle(bench: Bench) -> None:
    """The budgeted table at β = 11 with guided and with independent shifts, in 60 ms a point.

    The cases are those of reference/single.csv with 300 to 1,001 points. Independent shifts get a table of 400 entries.
    """
    light = [case for case in bench.select(cases.single(bench.data)) if case.ratio == 0.1 and 300 <= case.size <= 1001]
    for kind in ("guided", "independent"):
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
        bench.summarise(f"% above the reference, {kind}", mean, (row["above_%"] for row in rows))

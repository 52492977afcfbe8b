"""Suites that measure the search for fleets of one vehicle type."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import numpy as np

import emvrp
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.harness import (
    Bench,
    above_reference,
    audit,
    cost_in_better_direction,
    percent_above,
    solve_in_new_process,
    solve_with_each_seed,
)

_DISTANCE_ONLY = 1e7  # A vehicle that weighs this many times its capacity makes the load negligible.


def _published(path: Path, ratio: float) -> Case:
    """A CVRPLIB instance whose reference is the energy of its shortest known plan."""
    problem = emvrp.read(path, vehicle_weight=1)
    assert problem.capacity is not None
    problem = problem.replace(vehicle_weight=ratio * problem.capacity)
    routes = emvrp.read_routes(path.with_suffix(".sol"), problem)
    return Case(path.stem, problem, cost_in_better_direction(problem, routes), ratio=ratio)


def _published_by_name(bench: Bench, names: list[str], ratio: float) -> Iterator[Case]:
    return bench.select(_published(cases.find_instance(bench.data, name), ratio) for name in names)


def fleet(bench: Bench) -> None:
    """Fleets against the reference values of reference/fleet.csv, in n/20 s.

    A run has at least 1 s, and each case counts with its mean over the seeds.
    """
    above = above_reference(solve_with_each_seed(bench, cases.fleet(bench.data), points_per_second=20))
    bench.summarise("% above the reference, mean", mean, above)
    bench.summarise("% above the reference, worst", max, above)


def distance(bench: Bench) -> None:
    """Every eleventh X instance by size against its shortest known plan, in n/20 s.

    The vehicle is so heavy that only the distance counts.
    """

    def size(path: Path) -> int:
        return int(path.stem.split("-")[1].removeprefix("n"))

    paths = sorted((bench.data / "cvrplib" / "X").glob("*.vrp"), key=size)
    candidates = (_published(path, _DISTANCE_ONLY) for path in paths[::11])
    above = above_reference(solve_with_each_seed(bench, candidates, points_per_second=20))
    bench.summarise(f"% above the published plans, mean of {len(above)}", mean, above)


def tight(bench: Bench) -> None:
    """Whether a default call finds a plan for the A and B sets with only the k vehicles of their names."""
    failures = []
    for path in sorted((bench.data / "cvrplib").glob("[AB]/*.vrp")):
        if not bench.is_selected(path.stem):
            continue
        case = Case(path.stem, emvrp.read(path, vehicle_weight=100, vehicles=int(path.stem.split("-k")[1])))
        try:
            bench.add_row(audit(case, bench.solve(case)))
            failures.append(False)
        except emvrp.InfeasibleError:
            bench.add_row({"case": case.name, "outcome": "no plan found"})
            failures.append(True)
    bench.summarise(f"without a plan, of {len(failures)}", sum, failures)


def flanders(bench: Bench) -> None:
    """Flanders2, with 30,000 stops and vehicles that weigh as much as their capacity, in 120 s.

    The reference is the energy of the shortest known plan, with each route driven in its better direction.
    """
    case = _published(cases.find_instance(bench.data, "Flanders2"), ratio=1)
    row = bench.add_row(solve_in_new_process(bench, case, 120))
    bench.add_figure("% above the energy of the shortest known plan", row["above_%"])


def large(bench: Bench) -> None:
    """Leuven1, Antwerp1 and Ghent1, with 3,000 to 10,000 stops, against their shortest known plans, in 120 s.

    The vehicle is so heavy that only the distance counts.
    """
    for case in _published_by_name(bench, ["Leuven1", "Antwerp1", "Ghent1"], _DISTANCE_ONLY):
        row = bench.add_row(solve_in_new_process(bench, case, 120))
        bench.add_figure(f"% above the best known, {case.name}", row["above_%"])


def more_time(bench: Bench) -> None:
    """Whether more time gives a better plan: three X instances in 0.4, 1.3 and 4 s.

    A vehicle weighs as much as its capacity. The reference is the energy of the shortest known plan, with each route
    driven in its better direction.
    """
    for case in _published_by_name(bench, ["X-n251-k28", "X-n401-k29", "X-n801-k40"], ratio=1):
        above_by_limit: dict[float, list[float]] = {0.4: [], 1.3: [], 4: []}
        for seed in bench.seeds:
            for seconds, above in above_by_limit.items():
                row = bench.add_row(audit(case, bench.solve(case, seconds, seed=seed)))
                above.append(row["above_%"])
        for seconds, above in above_by_limit.items():
            bench.summarise(f"{case.name}: % above the energy of the shortest known plan, {seconds} s", mean, above)
        no_gain = [long >= short for short, long in zip(above_by_limit[0.4], above_by_limit[4], strict=True)]
        label = f"{case.name}: seeds of {len(no_gain)} for which ten times the time gains nothing"
        bench.summarise(label, sum, no_gain)


def million(bench: Bench) -> None:
    """The proven gap and the peak memory for a million uniform stops, about 20 to a route, in 120 s."""
    row = bench.add_row(solve_in_new_process(bench, cases.generated(1_000_000, route_stops=20), 120))
    bench.add_figure("proven gap, %", row["gap_%"])


def reorder(bench: Bench) -> None:
    """The time that reorder takes for 1,000 routes of 25 stops, which are given in random order.

    Ten of the reordered routes are also compared with what solve finds for their stops in 2 s with epsilon=0.
    """
    case = cases.generated(25_000, route_stops=50)
    routes = np.arange(1, 25_001).reshape(1000, 25).tolist()
    result = emvrp.reorder(case.problem, routes, threads=bench.threads)
    above_solve = []
    for route in result.routes[:10]:
        solved = emvrp.solve(_as_tour(case.problem, route), epsilon=0, time_limit=2)
        above_solve.append(percent_above(emvrp.evaluate(case.problem, [route]).cost, solved.cost))
    bench.add_row(audit(case, result) | {"ten_routes_above_solve_%": mean(above_solve)})
    bench.add_figure("seconds", result.runtime)


def _as_tour(problem: emvrp.Problem, route: list[int]) -> emvrp.Problem:
    """The problem of one vehicle that serves only this route's stops."""
    assert problem.coords is not None
    rows = [0, *route]
    return emvrp.Problem(problem.coords[rows], problem.demands[rows], vehicle_weight=problem.vehicle_weight)

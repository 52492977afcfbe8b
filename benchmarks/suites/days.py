"""Suites with time windows, vehicle types, several depots and optional stops."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import mean
from typing import Any

import emvrp
from benchmarks import day_cases
from benchmarks.cases import Case
from benchmarks.harness import (
    Bench,
    Row,
    above_reference,
    audit,
    audited_cost,
    percent_above,
    process_pool,
    solve_in_new_process,
    with_peak_memory,
)
from benchmarks.peer_models import day as day_peers
from tests.oracles.benchmark_problems import day_with_listed_vehicles, long_route_with_windows

_PUBLISHED_ROUNDING = 0.005  # A value with two decimals may be this far from the cost of its plan.


def _run(bench: Bench, case: Case, seconds: float, **options: Any) -> Row:
    """Solve a case and return its row. A plan that is cheaper than the reference is saved."""
    try:
        result = bench.solve(case, seconds, **options)
    except emvrp.InfeasibleError:
        return {"case": case.name, "above_%": math.inf, "matched": False, "stops": case.stops}
    assert case.reference is not None
    if result.cost < case.reference * (1 - 1e-5) - _PUBLISHED_ROUNDING:
        bench.save_record(case.name.replace("/", "-"), result)
    is_matched = result.cost <= case.reference + _PUBLISHED_ROUNDING
    return audit(case, result) | {"matched": is_matched, "stops": case.stops}


def _run_each(
    bench: Bench, cases: Iterable[Case], *, seconds: float = 0, stops_per_second: float = math.inf
) -> list[Row]:
    """Add and return a row for each case and seed. The time limit is fixed, or proportional to the stops."""
    rows = []
    for case in bench.select(cases):
        for seed in bench.seeds:
            row = _run(bench, case, seconds + case.stops / stops_per_second, seed=seed)
            rows.append(bench.add_row(row | {"proven": case.is_optimal}))
    return rows


def plans(bench: Bench) -> None:
    """Whether evaluate finds each published plan in variants/ feasible, at its stated cost."""
    for folder in filter(bench.is_selected, (*day_cases.FOLDERS, "tsptw")):
        checked, wrong = 0, []
        for path in day_cases.paths(bench.data, folder):
            case = day_cases.distance_case(bench.data, path)
            assert case.reference is not None
            for plan_path in filter(Path.exists, (path.with_suffix(".sol"), path.with_suffix(".tour"))):
                plan = emvrp.evaluate(case.problem, emvrp.read_routes(plan_path, case.problem))
                checked += 1
                if not (plan.feasible and math.isclose(plan.cost, case.reference, rel_tol=1e-6)):
                    wrong.append(path.stem)
        bench.add_row({"folder": folder, "plans": checked, "wrong_plans": wrong})


def cumulative(bench: Bench) -> None:
    """The cumulative CVRP, which minimises the sum of arrival times, against reference/cumulative.csv, in n/10 s."""
    rows = _run_each(bench, day_cases.cumulative(bench.data), stops_per_second=10)
    missed = [not row["matched"] for row in rows if row["stops"] <= 100]
    bench.summarise(f"runs of up to 100 stops above the reference, of {len(missed)}", sum, missed)
    bench.summarise("% above the reference, mean", mean, above_reference(rows))


def repairmen(bench: Bench) -> None:
    """Travelling repairmen with profits, against reference/repairmen.csv, in n/10 s."""
    rows = _run_each(bench, day_cases.repairmen(bench.data), stops_per_second=10)
    missed = [not row["matched"] for row in rows if row["proven"]]
    bench.summarise(f"runs above a proven optimum, of {len(missed)}", sum, missed)
    bench.summarise("% above the reference, mean", mean, above_reference(rows))


def solomon(bench: Bench) -> None:
    """Solomon's 56 cases with time windows, against their shortest known plans, in 5 s."""
    rows = _run_each(bench, day_cases.solomon(bench.data), seconds=5)
    bench.summarise("% above the best known, mean", mean, above_reference(rows))


def tsptw(bench: Bench) -> None:
    """One vehicle with time windows, against reference/tsptw.csv, in n/20 s."""
    above = above_reference(_run_each(bench, day_cases.whole_set(bench.data, "tsptw"), stops_per_second=20))
    bench.summarise(f"runs without a plan, of {len(above)}", sum, map(math.isinf, above))
    bench.summarise("% above the best known, mean", mean, above)


def _long_route_cases() -> Iterator[Case]:
    for stops in (1000, 5000):
        for reach in (5, 50):
            problem, known_cost = long_route_with_windows(stops, reach)
            yield Case(f"long-route-{stops}/{reach}", problem, known_cost)


def long_routes(bench: Bench) -> None:
    """One vehicle with 1,000 or 5,000 stops and time windows, in n/200 s.

    The reference is a tour that was found without windows. Each window then spans up to 5 or 50 stops either side of
    its stop's place in that tour.
    """
    above = above_reference(_run_each(bench, _long_route_cases(), stops_per_second=200))
    bench.summarise(f"runs without a plan, of {len(above)}", sum, map(math.isinf, above))
    bench.summarise("% above the known tour, mean", mean, above)


def beside_pyvrp(bench: Bench) -> None:
    """PyVRP and emvrp on distance alone, on seven public sets of VRP variants, in n/20 s.

    Each set gives eight cases, evenly spaced by size. The solvers run at the same time, with one thread and one seed
    each. A case for which either has no plan is left out of both means.
    """
    with process_pool(1) as pool:
        for folder in day_cases.FOLDERS:
            for case in bench.select(day_cases.sample(bench.data, folder)):
                assert case.reference is not None
                seconds = case.stops / 20
                peer_run = pool.submit(day_peers.pyvrp, case.problem, seconds * bench.time_scale)
                row = _run(bench, case, seconds, seed=bench.seeds[0], threads=1)
                row["pyvrp_above_%"] = percent_above(_peer_cost(case, peer_run.result()), case.reference)
                bench.add_row({"set": folder} | row)


def _peer_cost(case: Case, plan: day_peers.Plan | None) -> float:
    return math.inf if plan is None else audited_cost(case.problem, plan.routes, plan.vehicle_types)


def brief(bench: Bench) -> None:
    """OR-Tools in 10 s against emvrp in 1 s, on a generated day of 200 stops with windows and three types.

    Both minimise the energy, on one thread.
    """
    _beside_ortools(bench, [day_cases.generated(200, types=3)])


def beside_ortools(bench: Bench) -> None:
    """OR-Tools in 10 s against emvrp in 1 s, on eight generated days of 100 to 1,000 stops.

    The days have time windows, and one or three vehicle types. Both solvers minimise the energy, on one thread.
    """
    cases = (day_cases.generated(stops, types=types) for stops in (100, 200, 500, 1000) for types in (1, 3))
    _beside_ortools(bench, cases)


def _beside_ortools(bench: Bench, cases: Iterable[Case]) -> None:
    for case in bench.select(cases):
        row = audit(case, bench.solve(case, 1, threads=1))
        peer_cost = _peer_cost(case, day_peers.ortools(case.problem, 10 * bench.time_scale))
        bench.add_row(row | {"stops": case.stops, "ortools_above_%": percent_above(peer_cost, row["cost"])})


def huge(bench: Bench) -> None:
    """The proven gap and the peak memory for 10,000 stops with windows and three types, in 60 s."""
    row = bench.add_row(solve_in_new_process(bench, day_cases.generated(10_000, types=3), 60))
    bench.add_figure("proven gap, %", row["gap_%"])


def _prove_with_types(stops: int, types: int, time_limit: float) -> Row:
    case = Case(f"listed-{stops}/{types}", day_with_listed_vehicles(stops, types))
    return audit(case, emvrp.solve(case.problem, epsilon=0, time_limit=time_limit, threads=1))


def many_types(bench: Bench) -> None:
    """The bound's peak memory when each vehicle is a type of its own, in 60 s with epsilon=0 on one thread."""
    for stops, types in ((60, 30), (100, 50), (250, 100)):
        row, megabytes = with_peak_memory(_prove_with_types, stops, types, 60 * bench.time_scale)
        bench.add_row(row | {"MB": megabytes})
        bench.add_figure(f"MB for {stops} stops and {types} types", megabytes)

"""Windows, vehicle types, depots and optional stops."""

from __future__ import annotations

import math
import multiprocessing
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from statistics import mean

import emvrp
from benchmarks import day_cases, day_peers
from benchmarks.audit import plan_cost
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audited, in_fresh_process, percent_above
from benchmarks.peers import installed
from benchmarks.tours import above, run_huge

_PUBLISHED_DIGITS = 0.005  # a value with two decimals may be this far below the plan that it stands for


def _run(bench: Bench, case: Case, seconds: float, seed: int, threads: int) -> Row:
    """A plan that beats the reference is kept."""
    try:
        result = emvrp.solve(case.problem, time_limit=seconds * bench.time_scale, seed=seed, threads=threads)
    except emvrp.InfeasibleError:
        return {"case": case.name, "above_%": math.inf, "matched": False, "stops": case.size - 1}
    assert case.reference is not None
    if result.cost < case.reference * (1 - 1e-5) - _PUBLISHED_DIGITS:
        (bench.out / "records").mkdir(parents=True, exist_ok=True)
        emvrp.write(bench.out / "records" / f"{case.name.replace('/', '-')}.sol", result)
    return audited(case, result) | {
        "matched": result.cost <= case.reference + _PUBLISHED_DIGITS,
        "stops": case.size - 1,
    }


def _searched(
    bench: Bench, chosen: Iterable[Case], *, stops_a_second: float = math.inf, seconds: float = 0
) -> list[Row]:
    return [
        bench.add(
            **_run(bench, case, seconds + (case.size - 1) / stops_a_second, seed, bench.threads), proven=case.proven
        )
        for case in bench.chosen(chosen)
        for seed in bench.seeds
    ]


def plans(bench: Bench) -> None:
    """Each published plan in variants/ must be feasible, at its stated cost."""
    assert bench.data
    wrong = []
    for folder in (*day_cases.FOLDERS, "tsptw"):
        for path in day_cases.paths(bench.data, folder):
            case = day_cases.by_distance(bench.data, path)
            for given in filter(lambda one: one.exists(), map(path.with_suffix, (".sol", ".tour"))):
                plan = emvrp.evaluate(case.problem, emvrp.read_routes(given, case.problem))
                wrong.append(not plan.feasible or not math.isclose(plan.cost, case.reference or 0, rel_tol=1e-6))
                if wrong[-1]:
                    bench.add(case=case.name, cost=plan.cost, stated=case.reference, violations=len(plan.violations))
    bench.target(f"plans that are infeasible or cost something else, of {len(wrong)}", wrong, sum, at_most=0)


def cumulative(bench: Bench) -> None:
    """The least sum of arrival times, against reference/cumulative.csv, in n/10 s."""
    assert bench.data
    rows = _searched(bench, day_cases.cumulative(bench.data), stops_a_second=10)
    missed = [not row["matched"] for row in rows if row["stops"] <= 100]
    bench.target(f"runs of up to 100 stops above the reference, of {len(missed)}", missed, sum, at_most=0)
    bench.target("% above the reference, mean", above(rows), mean, at_most=0.1)


def repairmen(bench: Bench) -> None:
    """Repairmen with profits, against reference/repairmen.csv, in n/10 s."""
    assert bench.data
    rows = _searched(bench, day_cases.repairmen(bench.data), stops_a_second=10)
    missed = [not row["matched"] for row in rows if row["proven"]]
    bench.target(f"runs above a proven optimum, of {len(missed)}", missed, sum, at_most=0)
    bench.target("% above the reference, mean", above(rows), mean, at_most=0.5)


def solomon(bench: Bench) -> None:
    """Solomon's 56 cases, in 5 s."""
    assert bench.data
    rows = _searched(bench, day_cases.solomon(bench.data), seconds=5)
    bench.target("% above the best known, mean", above(rows), mean, at_most=0.1)


def tsptw(bench: Bench) -> None:
    """One vehicle with windows, against reference/tsptw.csv, in n/20 s."""
    assert bench.data
    found = above(_searched(bench, day_cases.whole_set(bench.data, "tsptw"), stops_a_second=20))
    bench.target(f"runs without a plan, of {len(found)}", map(math.isinf, found), sum, at_most=0)
    bench.target("% above the best known, mean", found, mean, at_most=0.1)


def long_routes(bench: Bench) -> None:
    """One vehicle with up to 5,000 stops, and windows around a known tour, in n/200 s."""
    cases = (day_cases.long_route(stops, reach) for stops in (1000, 5000) for reach in (5, 50))
    found = above(_searched(bench, cases, stops_a_second=200))
    bench.target(f"runs without a plan, of {len(found)}", map(math.isinf, found), sum, at_most=0)
    bench.target("% above the known tour, mean", found, mean)


def beside_pyvrp(bench: Bench) -> None:
    """Distance alone, on eight cases of each set, in n/20 s. Both run at once, on one thread each."""
    assert bench.data
    if not installed(bench, ["PyVRP"]):
        return
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        for folder in day_cases.FOLDERS:
            rows = []
            for case in bench.chosen(day_cases.sample(bench.data, folder)):
                seconds = (case.size - 1) / 20
                peer = pool.submit(day_peers.pyvrp, case.problem, seconds * bench.time_scale)
                row = _run(bench, case, seconds, bench.seeds[0], 1)
                cost = plan_cost(case.problem, *plan) if (plan := peer.result()) else math.inf
                rows.append(bench.add(**row, **{"pyvrp_above_%": percent_above(cost, case.reference or 0)}))
            both = [row for row in rows if row["pyvrp_above_%"] < math.inf]
            if both:
                theirs = mean(row["pyvrp_above_%"] for row in both)
                bench.target(f"{folder}: PyVRP's % above the reference, mean of {len(both)}", [theirs], mean)
                bench.target(f"{folder}: ours", above(both), mean, at_most=theirs)


def brief(bench: Bench) -> None:
    """A generated day of 200 stops with windows and three types: OR-Tools for 10 s, and we for 1 s on one thread."""
    _beside_ortools(bench, [day_cases.generated(200, types=3)])


def beside_ortools(bench: Bench) -> None:
    """The same on eight days of 100 to 1,000 stops."""
    _beside_ortools(
        bench, (day_cases.generated(stops, types=types) for stops in (100, 200, 500, 1000) for types in (1, 3))
    )


def _beside_ortools(bench: Bench, chosen: Iterable[Case]) -> None:
    has_peer, margins = installed(bench, ["OR-Tools"]), []
    for case in bench.chosen(chosen):
        row = audited(case, emvrp.solve(case.problem, time_limit=bench.time_scale, threads=1))
        if has_peer:
            plan = day_peers.ortools(case.problem, 10 * bench.time_scale)
            margins.append(percent_above(plan_cost(case.problem, *plan), row["cost"]) if plan else math.inf)
            row["ortools_above_%"] = margins[-1]
        bench.add(**row)
    bench.target(f"OR-Tools' % above ours, least of {len(margins)}", margins, min, at_least=0)


def huge(bench: Bench) -> None:
    """10,000 stops with windows and three types, in 60 s."""
    case = day_cases.generated(10_000, types=3)
    row = bench.add(**run_huge(bench, case, 60))
    bench.target("seconds", [row["seconds"]], max, at_most=60.05 * bench.time_scale)


def _proof_with_types(stops: int, types: int, seconds: float) -> Row:
    case = day_cases.listed_vehicles(stops, types)
    return audited(case, emvrp.solve(case.problem, epsilon=0, time_limit=seconds, threads=1))


def many_types(bench: Bench) -> None:
    """The bound's memory where each vehicle is a type of its own, in 60 s with epsilon=0."""
    for stops, types in ((60, 30), (100, 50), (250, 100)):
        row, megabytes = in_fresh_process(_proof_with_types, stops, types, 60 * bench.time_scale)
        bench.add(**row, MB=megabytes)
        bench.target(f"MB for {stops} stops and {types} types", [megabytes], max, at_most=500)

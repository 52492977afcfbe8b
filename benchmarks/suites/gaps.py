"""Suites that measure the proven gap, and how often it is closed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from statistics import mean
from typing import Any

import emvrp
from benchmarks import cases, road_cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audit
from emvrp import _core
from emvrp._run.bound import linear_program
from tests.oracles.benchmark_problems import FLEET_RULES, TOUR_RULES, fleet_with_rule, tour_with_rule

# The arguments of cases.generated for each kind of problem.
_KINDS: dict[str, dict[str, Any]] = {
    "Tour, β = 2": {},
    "Tour, β = 11": {"ratio": 0.1},
    "Fleet, 10 stops a route": {"route_stops": 10},
    "Fleet, 40 stops a route": {"route_stops": 40},
}
_CLUSTERS = (0, 5)


def _of_kind(kind: str, stops: int, *, seeds: int) -> Iterator[Case]:
    """A uniform and a clustered case for each seed."""
    for seed in range(seeds):
        for clusters in _CLUSTERS:
            yield cases.generated(stops, clusters=clusters, seed=seed, **_KINDS[kind])


def _solve(bench: Bench, case: Case, seconds: float | None = None, **options: Any) -> Row:
    result = bench.solve(case, seconds, **options)
    return audit(case, result) | {"status": result.status}


def _solve_each(bench: Bench, candidates: Iterable[Case], seconds: float | None = None, **options: Any) -> list[Row]:
    return [bench.add_row(_solve(bench, case, seconds, **options)) for case in bench.select(candidates)]


def _add_mean_gap(bench: Bench, label: str, rows: list[Row]) -> None:
    bench.summarise(f"mean gap %, {label} ({len(rows)} cases)", mean, (row["gap_%"] for row in rows))


def _prove_optimal(bench: Bench, label: str, candidates: Iterable[Case]) -> None:
    """Give each case 60 s with epsilon=0, and report the share that is proven optimal."""
    rows = _solve_each(bench, candidates, 60, epsilon=0)
    percentages = (100 if row["status"] == "optimal" else 0 for row in rows)
    bench.summarise(f"% proven optimal, {label} ({len(rows)} cases)", mean, percentages)


def _solve_each_kind(bench: Bench, stops: int, *, seeds: int, seconds: float | None = None) -> None:
    """Add a row for each case of each kind. Its limit is None for a default call."""
    limit = None if seconds is None else seconds * bench.time_scale
    for kind in _KINDS:
        for case in bench.select(_of_kind(kind, stops, seeds=seeds)):
            bench.add_row({"kind": kind, "stops": stops, "limit": limit} | _solve(bench, case, seconds))


def generated(bench: Bench) -> None:
    """The proven gap of default calls with 30 and 100 stops.

    There are four kinds of problem: tours at β = 2 and 11, and fleets with about 10 and 40 stops a route, whose
    vehicles weigh as much as their capacity. Half of the cases are uniform, and half have five clusters.
    """
    _solve_each_kind(bench, 30, seeds=5)
    _solve_each_kind(bench, 100, seeds=2)


def sizes(bench: Bench) -> None:
    """The proven gap against the size, up to 100,000 stops, and against the time limit at 100 stops.

    The cases are those of the suite gaps. Each kind has ten cases up to 50 stops, eight at 100 and two at each larger
    size, all solved by a default call. Two cases of 100 stops are then solved with limits from 0.1 to 10 s.
    """
    for stops, seeds in {15: 5, 20: 5, 30: 5, 50: 5, 100: 4, 300: 1, 1000: 1, 10_000: 1, 100_000: 1}.items():
        _solve_each_kind(bench, stops, seeds=seeds)
    for seconds in (0.1, 0.3, 1, 3, 10):
        _solve_each_kind(bench, 100, seeds=1, seconds=seconds)


def _with_rule(rule: str, *, is_fleet: bool) -> Iterator[Case]:
    generate = fleet_with_rule if is_fleet else tour_with_rule
    for seed in (0, 1):
        for clusters in _CLUSTERS:
            plain = cases.generated(60, clusters=clusters, route_stops=10 if is_fleet else None, seed=seed)
            yield Case(f"{rule}-{plain.name}", generate(rule, 60, clusters=clusters, seed=seed))


def rules(bench: Bench) -> None:
    """The proven gap under each rule alone, with 60 stops and 10 s.

    Each rule has two uniform and two clustered cases. A fleet has about 10 stops a route.
    """
    for rule in FLEET_RULES:
        _add_mean_gap(bench, f"{rule}, fleet", _solve_each(bench, _with_rule(rule, is_fleet=True), 10))
    for rule in TOUR_RULES:
        _add_mean_gap(bench, f"{rule}, tour", _solve_each(bench, _with_rule(rule, is_fleet=False), 10))


def roads(bench: Bench) -> None:
    """The proven gap of default calls on road matrices of 100 stops.

    One vehicle and a fleet have eight cases each: two for the van and two for the lorry on each map.
    """
    for label, is_fleet in (("one vehicle", False), ("fleets", True)):
        candidates = (
            road_cases.on_roads(bench.data, region, vehicle, 100, is_fleet=is_fleet, seed=seed)
            for region in road_cases.MAPS
            for seed, vehicle in enumerate(("van", "lorry", "van", "lorry"))
        )
        _add_mean_gap(bench, label, _solve_each(bench, candidates))


def exact_tours(bench: Bench) -> None:
    """How many generated tours of 70 and 80 stops are proven optimal in 60 s with epsilon=0."""
    for kind, stops in (("Tour, β = 2", 80), ("Tour, β = 11", 70)):
        _prove_optimal(bench, f"{kind}, {stops} stops", _of_kind(kind, stops, seeds=5))


def beyond(bench: Bench) -> None:
    """How many generated tours and fleets of 100 to 120 stops are proven optimal in 60 s with epsilon=0."""
    for kind, stops in (("Tour, β = 2", 120), ("Tour, β = 11", 100), ("Fleet, 10 stops a route", 100)):
        _prove_optimal(bench, f"{kind}, {stops} stops", _of_kind(kind, stops, seeds=2))


def _small_public_fleets(bench: Bench, ratio: float) -> Iterator[Case]:
    for path in sorted(bench.data.glob("cvrplib/[ABE]/*.vrp")):
        problem = emvrp.read(path, vehicle_weight=1)
        if len(problem.demands) > 81:
            continue
        if problem.distances is None:
            problem = problem.replace(metric="euclidean")
        assert problem.capacity is not None
        problem = problem.replace(vehicle_weight=ratio * problem.capacity)
        reference = None
        if (plan_path := path.with_suffix(".sol")).exists():
            shortest = emvrp.evaluate(problem, emvrp.read_routes(plan_path, problem))
            reference = shortest.cost if shortest.feasible else None
        yield Case(f"{path.stem}/{ratio:g}", problem, reference)


def exact_fleets(bench: Bench) -> None:
    """How many fleets of the A, B and E sets, up to 80 stops, are proven optimal in 60 s with epsilon=0.

    Distances are unrounded, and a vehicle weighs 1 or 0.15 times its capacity. The reference is the energy of the
    shortest known plan.
    """
    for ratio in (1, 0.15):
        _prove_optimal(bench, f"weight {ratio:g} of the capacity", _small_public_fleets(bench, ratio))


def latency(bench: Bench) -> None:
    """How many of the known optima in reference/latency.csv are proven again in 60 s with epsilon=0."""
    _prove_optimal(bench, "latency", (case for case in cases.latency(bench.data) if case.is_optimal))


def single(bench: Bench) -> None:
    """The proven gap of the larger tours in reference/single.csv, at β = 2, in 60 s with epsilon=0."""
    large = (case for case in cases.single(bench.data) if case.size > 101 and case.ratio == 1)
    _add_mean_gap(bench, "200 to 1,001 points, β = 2, 60 s", _solve_each(bench, large, 60, epsilon=0))


def fleet(bench: Bench) -> None:
    """The proven gap of the fleets in reference/fleet.csv with epsilon=0, in 30 s for CMT and 60 s for X."""
    for family, seconds in (("CMT", 30), ("X", 60)):
        candidates = (case for case in cases.fleet(bench.data) if case.name.startswith(family))
        rows = _solve_each(bench, candidates, seconds, epsilon=0)
        _add_mean_gap(bench, f"{family}, {seconds} s", rows)


def kernel(bench: Bench) -> None:
    """The speed of each version of the Lagrangian bound's inner loop.

    Each does the same work on one thread, for a fleet of 600 stops. The suite fails unless all give the same bound.
    """
    case = cases.generated(600, route_stops=5)
    seconds, bounds = {}, set()
    for name, choice in _core.Kernel.__members__.items():
        control = _core.Control(1, None)
        prover = _core.BoundScheduler(
            case.problem._data.instance, linear_program, simple=False, held_karp=False, kernel=choice
        )
        prover.improve([], math.inf, 1.2, control)
        seconds[name] = control.elapsed
        bounds.add(prover.bound)
        bench.add_row({"case": case.name, "kernel": name, "seconds": seconds[name], "bound": prover.bound})
    if len(bounds) > 1 or 0 in bounds:
        raise AssertionError(f"the kernels give the bounds {bounds}")
    for name in ("portable", "fastest"):
        speed_up = seconds["scalar"] / seconds[name]
        bench.add_figure(f"times the scalar kernel's speed over the whole bound, {name}", speed_up)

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
from benchmarks.suites.roads import has_maps
from emvrp import _core
from emvrp._run.bound import linear_program
from tests.oracles.benchmark_problems import FLEET_RULES, TOUR_RULES, fleet_with_rule, tour_with_rule

# The arguments of cases.generated for each kind of problem.
_KINDS: dict[str, dict[str, Any]] = {
    "tour, β = 2": {},
    "tour, β = 11": {"ratio": 0.1},
    "fleet, 10 a route": {"route_stops": 10},
    "fleet, 40 a route": {"route_stops": 40},
}
# The targets for a default call's mean gap in percent, by the number of stops.
_TARGETS = {
    "tour, β = 2": {30: 3, 100: 3, 1000: 8, 100_000: 12},
    "tour, β = 11": {30: 8, 100: 8, 1000: 25, 100_000: 40},
    "fleet, 10 a route": {30: 3, 100: 3, 1000: 3, 100_000: 5},
    "fleet, 40 a route": {30: 3, 100: 3, 1000: 10, 100_000: 10},
}
_CLUSTERS = (0, 5)


def _of_kind(kind: str, stops: int, *, seeds: int) -> Iterator[Case]:
    """A uniform and a clustered case for each seed."""
    for seed in range(seeds):
        for clusters in _CLUSTERS:
            yield cases.generated(stops, clusters=clusters, seed=seed, **_KINDS[kind])


def _solve_each(bench: Bench, candidates: Iterable[Case], seconds: float | None = None, **options: Any) -> list[Row]:
    rows = []
    for case in bench.select(candidates):
        result = bench.solve(case, seconds, **options)
        rows.append(bench.add_row(audit(case, result) | {"status": result.status}))
    return rows


def _add_mean_gap(bench: Bench, label: str, rows: list[Row], *, at_most: float | None) -> None:
    bench.summarise(f"mean gap %, {label} ({len(rows)} cases)", mean, (row["gap_%"] for row in rows), at_most=at_most)


def _add_plot_point(bench: Bench, panel: str, kind: str, x: float, rows: list[Row]) -> None:
    if rows:
        bench.report.gaps.setdefault(panel, {}).setdefault(kind, []).append((x, mean(row["gap_%"] for row in rows)))


def _prove_optimal(bench: Bench, label: str, candidates: Iterable[Case], *, at_least: float | None = None) -> None:
    """Give each case 60 s with epsilon=0, and report the share that is proven optimal."""
    rows = _solve_each(bench, candidates, 60, epsilon=0)
    percentages = (100 if row["status"] == "optimal" else 0 for row in rows)
    bench.summarise(f"% proven optimal in 60 s, {label} ({len(rows)} cases)", mean, percentages, at_least=at_least)


def _default_calls(bench: Bench, seeds_by_size: dict[int, int]) -> None:
    for stops, seeds in seeds_by_size.items():
        for kind in _KINDS:
            rows = _solve_each(bench, _of_kind(kind, stops, seeds=seeds))
            _add_mean_gap(bench, f"{kind}, {stops:,} stops", rows, at_most=_TARGETS[kind].get(stops))
            _add_plot_point(bench, "stops, by default", kind, stops, rows)


def generated(bench: Bench) -> None:
    """The proven gap of default calls with 30 and 100 stops.

    There are four kinds of problem: tours at β = 2 and 11, and fleets with about 10 and 40 stops a route, whose
    vehicles weigh as much as their capacity. Half of the cases are uniform, and half have five clusters.
    """
    _default_calls(bench, {30: 5, 100: 2})


def sizes(bench: Bench) -> None:
    """The proven gap against the size, up to 100,000 stops, and against the time limit at 100 stops.

    The cases are those of the suite gaps. Each kind has ten cases up to 50 stops, eight at 100 and two at each larger
    size, all solved by a default call. Two cases of 100 stops are then solved with limits from 0.1 to 10 s.
    """
    _default_calls(bench, {15: 5, 20: 5, 30: 5, 50: 5, 100: 4, 200: 1, 300: 1, 1000: 1, 10_000: 1, 100_000: 1})
    for kind in _KINDS:
        for seconds in (0.1, 0.3, 1, 3, 10):
            rows = _solve_each(bench, _of_kind(kind, 100, seeds=1), seconds)
            _add_plot_point(bench, "seconds, at 100 stops", kind, seconds, rows)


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
        _add_mean_gap(bench, f"{rule}, fleet", _solve_each(bench, _with_rule(rule, is_fleet=True), 10), at_most=2)
    for rule in TOUR_RULES:
        _add_mean_gap(bench, f"{rule}, tour", _solve_each(bench, _with_rule(rule, is_fleet=False), 10), at_most=2)


def roads(bench: Bench) -> None:
    """The proven gap of default calls on road matrices of 100 stops.

    One vehicle and a fleet have eight cases each: two for the van and two for the lorry on each map.
    """
    if not has_maps(bench):
        return
    for label, is_fleet in (("one vehicle", False), ("fleets", True)):
        candidates = (
            road_cases.on_roads(bench.data, region, vehicle, 100, is_fleet=is_fleet, seed=seed)
            for region in road_cases.MAPS
            for seed, vehicle in enumerate(("van", "lorry", "van", "lorry"))
        )
        _add_mean_gap(bench, label, _solve_each(bench, candidates), at_most=5)


def exact_tours(bench: Bench) -> None:
    """How many generated tours of 70 and 80 stops are proven optimal in 60 s with epsilon=0."""
    for kind, stops in (("tour, β = 2", 80), ("tour, β = 11", 70)):
        _prove_optimal(bench, f"{kind}, {stops} stops", _of_kind(kind, stops, seeds=5), at_least=90)


def beyond(bench: Bench) -> None:
    """How many generated tours and fleets of 100 to 120 stops are proven optimal in 60 s with epsilon=0."""
    for kind, stops in (("tour, β = 2", 120), ("tour, β = 11", 100), ("fleet, 10 a route", 100)):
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
        _prove_optimal(bench, f"weight {ratio:g} of the capacity", _small_public_fleets(bench, ratio), at_least=90)


def latency(bench: Bench) -> None:
    """How many of the known optima in reference/latency.csv are proven again in 60 s with epsilon=0."""
    _prove_optimal(bench, "latency", (case for case in cases.latency(bench.data) if case.is_optimal))


def single(bench: Bench) -> None:
    """The proven gap of the larger tours in reference/single.csv, at β = 2, in 60 s with epsilon=0."""
    large = (case for case in cases.single(bench.data) if case.size > 101 and case.ratio == 1)
    _add_mean_gap(bench, "200 to 1,001 points, β = 2, 60 s", _solve_each(bench, large, 60, epsilon=0), at_most=4)


def fleet(bench: Bench) -> None:
    """The proven gap of the fleets in reference/fleet.csv with epsilon=0, in 30 s for CMT and 60 s for X."""
    for family, seconds, target in (("CMT", 30, 3), ("X", 60, 6)):
        candidates = (case for case in cases.fleet(bench.data) if case.name.startswith(family))
        rows = _solve_each(bench, candidates, seconds, epsilon=0)
        _add_mean_gap(bench, f"{family}, {seconds} s", rows, at_most=target)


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

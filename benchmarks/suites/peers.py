"""Suites that compare emvrp with other solvers, on distance alone and on energy."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import emvrp
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audit, cost_in_better_direction, percent_above, process_pool
from benchmarks.peer_models.plain import PEERS, Outcome, Peer, installed_peers

_SHORTEST_LIMIT = 0.005  # In seconds.
_CURVE_STEP = 1.25  # A curve keeps the last of the points whose times lie between two powers of this factor.


class _Run(NamedTuple):
    seconds: float
    cost: float


@dataclass
class _OurRuns:
    """Separate calls of solve for one case and seed, each made only once. A call counts with its whole runtime."""

    case: Case
    seed: int
    by_limit: dict[float, _Run] = field(default_factory=dict)

    def with_limit(self, limit: float) -> _Run:
        if limit not in self.by_limit:
            result = emvrp.solve(self.case.problem, time_limit=limit, seed=self.seed, threads=1)
            self.by_limit[limit] = _Run(result.runtime, audit(self.case, result)["cost"])
        return self.by_limit[limit]

    def seconds_to_reach(self, cost: float, max_limit: float) -> float:
        """The runtime of the first call that is as cheap, as the limit doubles. It is infinite if there is none."""
        limit = _SHORTEST_LIMIT
        while True:
            run = self.with_limit(min(limit, max_limit))
            if run.cost <= cost * (1 + 1e-9):
                return run.seconds
            if limit >= max_limit:
                return math.inf
            limit *= 2


def _instance_name(case: Case) -> str:
    return case.name.split("/")[0]


@dataclass
class _Comparison:
    """All runs of the peers and of emvrp on one instance.

    A peer counts with the time at which it first had its final cost, and not with its whole run:

    >>> case = cases.generated(8)
    >>> in_order = Outcome([list(range(1, 9))], seconds=10, found_at=0.25)
    >>> peers = {"Slow": Peer(lambda *_: in_order, module="")}
    >>> on_distance, on_energy, _ = _Comparison([case], peers, seeds=[0], seconds=10).run().rows
    >>> on_energy["times_sooner"] == 0.25 / on_energy["we_had_it_at"] > 0
    True

    On distance, its length is compared with the shortest tour that we find:

    >>> from tests.oracles.enumeration import optimum
    >>> shortest = optimum(case.problem.replace(demands=0 * case.problem.demands, vehicle_weight=1))
    >>> length = emvrp.evaluate(case.problem, in_order.routes).distance
    >>> math.isclose(on_distance["above_ours_%"], percent_above(length, shortest))
    True
    """

    cases: list[Case]  # The instance, with each of its vehicle weights.
    peers: dict[str, Peer]
    seeds: list[int]
    seconds: float  # The peers' time limit.
    rows: list[Row] = field(default_factory=list)

    @property
    def is_fleet(self) -> bool:
        return self.cases[0].problem.capacity is not None

    def run(self) -> _Comparison:
        """Fill in the rows. It returns itself, so that a worker process can send them back."""
        distance_case = self._distance_case()
        distance_runs = [_OurRuns(distance_case, seed) for seed in self.seeds]
        energy_runs = {case.name: [_OurRuns(case, seed) for seed in self.seeds] for case in self.cases}
        for name, peer in self.peers.items():
            if peer.prices_load:
                for case in self.cases:
                    self._compare_energy(name, energy_runs[case.name], self._run_peer(peer, case))
            elif peer.plans_fleets or not self.is_fleet:
                # The vehicle's weight means nothing to this peer, so one run serves for all the weights.
                outcomes = self._run_peer(peer, self.cases[0])
                self._compare_distance(name, distance_runs, outcomes)
                for case in self.cases:
                    self._compare_energy(name, energy_runs[case.name], outcomes)
        for case_name, (first_seed, *_) in energy_runs.items():
            curve = [list(run) for run in sorted(first_seed.by_limit.values())]
            self.rows.append({"objective": "our curve", "case": case_name, "curve": curve})
        return self

    def _distance_case(self) -> Case:
        problem = self.cases[0].problem
        vehicle = emvrp.VehicleType(1, load_factor=0, capacity=problem.capacity, count=None if self.is_fleet else 1)
        return Case(_instance_name(self.cases[0]), emvrp.Problem(problem.coords, problem.demands, fleet=[vehicle]))

    def _run_peer(self, peer: Peer, case: Case) -> list[Outcome]:
        """An outcome for each seed. A peer that takes no seed runs only once."""
        if peer.takes_seed:
            return [peer.run(case.problem, self.seconds, seed) for seed in self.seeds]
        return [peer.run(case.problem, self.seconds, self.seeds[0])] * len(self.seeds)

    def _row(self, name: str, objective: str, ours: _OurRuns, outcome: Outcome, our_limit: float) -> Row:
        cost = cost_in_better_direction(ours.case.problem, outcome.routes) if outcome.routes else math.inf
        return {
            "objective": objective,
            "kind": "fleets" if self.is_fleet else "tours",
            "case": ours.case.name,
            "seed": ours.seed,
            "peer": name,
            "its_cost": cost,
            "its_seconds": outcome.seconds,
            "our_limit": our_limit,
            "above_ours_%": percent_above(cost, ours.with_limit(our_limit).cost),
        }

    def _compare_distance(self, name: str, our_runs: list[_OurRuns], outcomes: list[Outcome]) -> None:
        for ours, outcome in zip(our_runs, outcomes, strict=True):
            self.rows.append(self._row(name, "distance", ours, outcome, our_limit=min(outcome.seconds, self.seconds)))

    def _compare_energy(self, name: str, our_runs: list[_OurRuns], outcomes: list[Outcome]) -> None:
        for ours, outcome in zip(our_runs, outcomes, strict=True):
            row = self._row(name, "energy", ours, outcome, our_limit=self.seconds / 10)
            if outcome.routes:
                our_seconds = ours.seconds_to_reach(row["its_cost"], max_limit=self.seconds)
                row["it_had_it_at"] = outcome.found_at
                row["we_had_it_at"] = our_seconds
                row["times_sooner"] = outcome.found_at / our_seconds
                if ours.seed == self.seeds[0]:
                    row["curve"] = _energy_curve(outcome, row["its_cost"])
            self.rows.append(row)


def _energy_curve(outcome: Outcome, final_cost: float) -> list[list[float]]:
    """A peer's [seconds, cost], thinned out and converted from its own scaled objective to our unit."""
    if not outcome.curve:
        return [[outcome.found_at, final_cost]]
    _, final_objective = outcome.curve[-1]
    kept = {math.floor(math.log(seconds, _CURVE_STEP)): (seconds, objective) for seconds, objective in outcome.curve}
    return [[seconds, objective * final_cost / final_objective] for seconds, objective in kept.values()]


def _compare(bench: Bench, candidates: Iterable[Case], *, seconds: float, seeds: list[int]) -> None:
    peers = installed_peers(PEERS)
    comparisons = [
        _Comparison(list(weighted), peers, seeds, seconds * bench.time_scale)
        for _, weighted in itertools.groupby(bench.select(candidates), key=_instance_name)
    ]
    # The largest go first, so that the workers finish at about the same time.
    comparisons.sort(key=lambda comparison: comparison.cases[0].size, reverse=True)
    with process_pool(bench.threads) as pool:
        for comparison in pool.map(_Comparison.run, comparisons):
            for row in comparison.rows:
                bench.add_row(row)


def generated(bench: Bench) -> None:
    """OR-Tools, PyVRP, VROOM and LKH on generated tours and fleets of 100 and 200 stops, in 3 s each.

    The method is that of the suite peers-public, with one seed.
    """
    tours = [cases.generated(100), cases.generated(200, ratio=0.1, clusters=8)]
    fleets = [cases.generated(100, clusters=5, route_stops=12), cases.generated(200, route_stops=12)]
    _compare(bench, [*tours, *fleets], seconds=3, seeds=[0])


def public(bench: Bench) -> None:
    """OR-Tools, PyVRP, VROOM and LKH on every reference case of 100 to 1,000 stops, in 10 s each.

    Every solver has one thread, and `--threads` instances are compared side by side. A clock starts once the model is
    built. Only PyVRP takes a seed, so the others run once.

    On distance alone, emvrp gets the peer's time limit, or the peer's own time if that is less.

    On energy, emvrp gets a tenth of the peer's limit. Only OR-Tools can price the load, so each of the other peers'
    shortest routes is driven in its better direction. We also compare how long each solver takes to reach the peer's
    final cost. VROOM and LKH report nothing before they end, so their whole run counts. Our time is that of a whole
    call of solve, at the first limit that gives a plan as cheap, when the limit doubles from 5 ms.
    """
    # Some instances are both a tour and a fleet, and need different names to be compared separately.
    fleets = [replace(case, name=case.name.replace("/", " fleet/")) for case in cases.fleet(bench.data)]
    large = (case for case in (*cases.single(bench.data), *fleets) if case.size > 100)
    _compare(bench, large, seconds=10, seeds=bench.seeds)

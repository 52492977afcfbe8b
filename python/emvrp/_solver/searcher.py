"""Chooses between the tour search and the fleet search, and starts it from the best plan so far."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from emvrp import _core
from emvrp._model.problem import Problem
from emvrp._run import work
from emvrp._run.core_routes import CoreRoutes
from emvrp._run.incumbent import Incumbent
from emvrp._solver import tuning
from emvrp._solver.big_m import avoids, find_big_m
from emvrp.ptas._tours import table_tours

_SEED_STRIDE = 0x9E3779B97F4A7C15  # 2^64 over the golden ratio, so that a run's searches get unrelated seeds

# A flattened problem lacks these rules, and does not tell its types apart by their legs.
_LOST_ON_FLAT_GROUND = {"max_distance", "max_energy", "profiles", "several_types"}


class Searcher:
    """Runs the searches of one call, and offers what they find to its incumbent."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._problem, self._run = best, best.problem, best.run
        self.initial: CoreRoutes = []  # the user's routes, which have every required stop but may break a rule
        self._stops = self._problem._data.stops
        self._instance = self._problem._data.instance
        self._is_one_tour = _core.TOUR_SUPPORT.models(self._instance)
        self._searches = 0

    def search(self, iterations: float) -> None:
        """Search without any legs of length big M, and then with them, unless the plan shows that none can pay."""
        if self._is_over:
            return
        if self._big_m < math.inf:
            with self._run.stage(1 if self._big_m_cannot_pay else tuning.WITHOUT_BIG_M_SHARE):
                self._search(self._without_big_m, iterations)
            if self._big_m_cannot_pay:
                if iterations == math.inf:  # The clock limits the run, so the rest of its time is used too.
                    self._search(self._without_big_m, iterations)
                return
            if avoids(self._best.solution, self._big_m):
                iterations *= tuning.WITH_BIG_M_WORK
            else:
                self._big_m = math.inf
        if "hills" in self._instance.features:
            iterations = self._search_flattened(iterations)
        self._search(self._instance, iterations)

    def _search_flattened(self, iterations: float) -> float:
        """Search on flat ground with longer legs, where that is much quicker. Return the work left for the hills."""
        loses_rules = self._instance.features & _LOST_ON_FLAT_GROUND
        if (loses_rules and "several_vehicles" in self._instance.features) or (flat := self._flattened) is None:
            return iterations
        is_one_tour = _core.TOUR_SUPPORT.models(flat)
        if loses_rules and not is_one_tour:
            return iterations
        best, seed = self._best, self._next_seed()
        with (
            self._run.stage(tuning.FLATTENED_SHARE),
            self._followed_budget(tuning.FLATTENED_SHARE * iterations, has_other_costs=True) as budget,
        ):
            if is_one_tour:
                routes = [
                    (0, _core.search_tour(flat, self._known_tours() or [_core.hilbert_order(flat)], budget, seed))
                ]
            else:
                routes = _core.search_fleet(flat, best.core_routes or self.initial, budget, seed)
        best.offer(routes)
        self.initial = routes or self.initial
        # A step in the hills takes time in proportion to the length of its route.
        route_stops = max(tuning.USUAL_ROUTE_STOPS, self._stops / max(len(routes), 1))
        return (1 - tuning.FLATTENED_SHARE) * iterations * tuning.USUAL_ROUTE_STOPS / route_stops

    @cached_property
    def _flattened(self) -> _core.Instance | None:
        return _core.flattened(self._instance, self._run.control)

    def _next_seed(self) -> int:
        self._searches += 1
        return (self._run.seed + (self._searches - 1) * _SEED_STRIDE) % 2**64

    def _known_tours(self) -> list[list[int]]:
        known = self._best.core_routes or self.initial
        return [[stop for _, route in known for stop in route]] if known else []

    def instant_plan(self) -> CoreRoutes:
        """Return routes along a space-filling curve, for a run that had no time to search."""
        return [(0, _core.hilbert_order(self._instance))] if self._is_one_tour else _core.curve_plan(self._instance)

    def diagnose(self) -> None:
        """Look for a plan that breaks few rules. Where none is feasible, it shows which stops are in the way."""
        budget = _core.Budget(self._run.control, tuning.DIAGNOSIS_ITERATIONS, 0)
        self._best.offer(_core.search_fleet(self._instance, [], budget, self._run.seed))

    @property
    def _is_over(self) -> bool:
        return self._best.is_good_enough or self._run.remaining <= work.wrap_up_seconds(self._problem)

    @cached_property
    def _big_m(self) -> float:
        return find_big_m(self._problem, self._run)

    @cached_property
    def _without_big_m(self) -> _core.Instance:
        return self._instance.without_legs_from(self._big_m)

    @property
    def _big_m_cannot_pay(self) -> bool:
        """Whether one such leg would cost an empty vehicle as much as the whole best plan."""
        return self._best.cost <= min(vehicle.empty_cost for vehicle in self._problem._data.types) * self._big_m

    def _search(self, instance: _core.Instance, iterations: float) -> None:
        best, run = self._best, self._run
        if self._is_over:
            return
        seed = self._next_seed()
        if not self._is_one_tour:
            with self._followed_budget(iterations) as budget:
                best.offer(_core.search_fleet(instance, best.core_routes or self.initial, budget, seed))
            return
        starts = self._known_tours()
        if self._searches == 1 or self._stops <= _core.MAX_GENETIC_STOPS:
            by_time = run.remaining * work.iterations_per_second(self._stops)
            affordable = by_time if iterations > tuning.ITERATIONS_BEYOND_TIME * by_time else iterations
            starts += start_tours(best, affordable, seed)
        with self._followed_budget(iterations) as budget:
            best.offer([(0, _core.search_tour(instance, starts or [_core.hilbert_order(instance)], budget, seed))])

    @contextmanager
    def _followed_budget(self, iterations: float, *, has_other_costs: bool = False) -> Iterator[_core.Budget]:
        """Yield a budget that ends once the wanted gap is proven, and whose plans are passed on as progress."""
        best = self._best
        target = -math.inf if has_other_costs else best.bound * (1 + best.wanted_gap)
        budget = _core.Budget(self._run.control, iterations, target)
        with best.tracker.following(self._problem, budget, has_other_costs=has_other_costs):
            yield budget


def start_tours(best: Incumbent, iterations: float, seed: int) -> list[list[int]]:
    """Return tours from the paper's table, as nodes, for a search of about this many iterations. There may be none."""
    problem, data = best.problem, best.problem._data
    if problem.fleet is not None or problem.load_factor != 1:
        if problem.distances is not None or len(problem._rows.depots) > 1:
            return []
        # The table knows only the paper's cost, so the type's prices are folded into the weights.
        vehicle = data.types[data.type_groups[0][0]]
        problem = Problem(
            problem.coords,
            metric=problem.metric,
            depot=problem.depot,
            vehicle_weight=vehicle.empty_cost,
            closed=vehicle.closed,
            demands=problem.demands * vehicle.load_cost,
            pickups=data.pickups * vehicle.load_cost,
        )
    only_best = data.stops > _core.MAX_GENETIC_STOPS
    table_work = iterations * (tuning.ONE_START_WORK if only_best else tuning.STARTS_WORK)

    def offer(tour: list[int]) -> None:
        best.offer([(0, data.node_of[tour].tolist())])

    tours = table_tours(
        problem, best.run, table_work, tuning.STARTS_SHARE, seed, only_best=only_best, on_improvement=offer
    )
    return [data.node_of[tour].tolist() for tour in tours]

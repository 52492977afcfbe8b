"""The legs of a set of routes as flat arrays, from which the cost is computed and the rules are checked."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp import _core
from emvrp._checks import Floats, Ints
from emvrp._evaluate.timetable import Timetable, timetable
from emvrp._model.problem import Problem
from emvrp._model.resolved_type import NOWHERE, ResolvedType
from emvrp._model.times import Times


class Legs:
    """The legs of all routes, one route after another.

    A route has a leg into each stop, and a last leg to its end depot. An open route has that last leg too, because
    its load must still fit after the last stop. But the leg is not driven, and it has no distance or duration.
    """

    def __init__(self, problem: Problem, routes: list[list[int]], vehicle_types: list[int]) -> None:
        self.problem = problem
        self.routes = routes

        # These arrays have an element for each route.
        self.vehicle_types = np.array(vehicle_types, dtype=np.int64)
        self.route_sizes = np.array([len(route) for route in routes], dtype=np.int64)
        self.last_legs = np.cumsum(self.route_sizes + 1) - 1
        self.first_legs = self.last_legs - self.route_sizes
        starts, ends = self.by_route("start"), self.by_route("end")

        self.stops = np.fromiter(itertools.chain.from_iterable(routes), np.int64, int(self.route_sizes.sum()))

        # These arrays have an element for each leg.
        self.route_of = np.repeat(np.arange(len(routes)), self.route_sizes + 1)
        self.origins = self._stops_with_depots(starts, at_legs=self.first_legs)
        self.destinations = self._stops_with_depots(np.where(ends == NOWHERE, starts, ends), at_legs=self.last_legs)
        self.is_driven = np.ones(len(self.route_of), bool)
        self.is_driven[self.last_legs] = ends != NOWHERE
        self._types = self.vehicle_types[self.route_of]
        lengths = problem._data.lengths(self.origins, self.destinations, self._types)
        self.distances: Floats = np.where(self.is_driven, lengths, 0)
        self.is_forbidden = np.isinf(self.distances)
        self.finite_distances: Floats = np.where(self.is_forbidden, 0, self.distances)
        self.loads = self.aboard(problem.demands, problem.pickups)

    def _stops_with_depots(self, depots: Ints, at_legs: Ints) -> Ints:
        rows = np.full(len(self.route_of), -1)
        rows[at_legs] = depots
        rows[rows < 0] = self.stops
        return rows

    def vehicle(self, route: int) -> ResolvedType:
        return self.problem._data.types[int(self.vehicle_types[route])]

    def by_route(self, field: str) -> NDArray[Any]:
        """Return a field of the vehicle type for each route."""
        return np.array([getattr(vehicle, field) for vehicle in self.problem._data.types])[self.vehicle_types]

    def by_leg(self, field: str) -> Any:
        """Return a field of the vehicle type for each leg, or one scalar if there is only one type."""
        types = self.problem._data.types
        return getattr(types[0], field) if len(types) == 1 else self.by_route(field)[self.route_of]

    def aboard(self, deliveries: Floats, pickups: Floats | None, limits: Floats | None = None) -> Floats:
        """Return the load on each leg: the deliveries that are still to come, and the pickups so far.

        If `limits` gives a limit for each vehicle type, the amounts are first rounded as in `rounded_for`.
        """

        def rounded(amounts: Floats) -> Floats:
            return amounts if limits is None else self.rounded_for(limits, amounts)

        loads = self.running_sums(rounded(deliveries[self.destinations]), backward=True)
        if pickups is None:
            return loads
        return loads + self.running_sums(rounded(pickups[self.origins]))

    def rounded_for(self, limits: Floats, amounts: Floats) -> Floats:
        """Round each leg's amount as the core does before it adds amounts up against that vehicle type's limit.

        Sums of the rounded amounts are exact in any order, so the core and we agree on whether a limit is kept.
        """
        if len(limits) == 1:
            return _core.Limit(limits[0]).quantise(amounts)
        rounded = amounts.copy()
        limit_of_leg = limits[self.vehicle_types][self.route_of]
        for limit in set(limits[self.vehicle_types].tolist()):
            rounded[limit_of_leg == limit] = _core.Limit(limit).quantise(amounts[limit_of_leg == limit])
        return rounded

    def running_sums(self, values: Floats, *, backward: bool = False) -> Floats:
        """Return the prefix sums (or, with `backward`, the suffix sums) of the legs' values within each route.

        This is a segmented scan by recursive doubling (Hillis and Steele, 1986). Differences of one cumulative sum
        would be simpler, but the rounding error of a heavy route would then leak into the light routes after it.
        """
        direction = -1 if backward else 1
        sums, route_of = values[::direction].copy(), self.route_of[::direction]
        if len(self.routes) <= 1:
            return np.cumsum(sums)[::direction]
        step = 1
        while (is_same_route := route_of[step:] == route_of[:-step]).any():
            sums[step:] += sums[:-step] * is_same_route
            step *= 2
        return sums[::direction]

    @cached_property
    def travel_times(self) -> Floats:
        """A leg that has no road takes no time."""
        times = self.problem._data.travel(self.origins, self.destinations, self._types)
        return np.where(self.is_driven & ~self.is_forbidden, times, 0)

    def nodes(self, part: slice) -> tuple[Ints, Ints]:
        """Return the origins and the destinations of some legs, as the core numbers them."""
        node_of = self.problem._data.node_of
        return node_of[self.origins[part]], np.where(self.is_driven[part], node_of[self.destinations[part]], NOWHERE)

    def timetables(self, times: Times, travel_times: Floats) -> Iterator[Timetable]:
        """Yield each route's timetable. An open route ends when its last service does, at a place with no window."""
        earliest = np.where(self.is_driven, times.earliest[self.destinations], -math.inf).tolist()
        latest = np.where(self.is_driven, times.latest[self.destinations], math.inf).tolist()
        service = times.service[self.origins].tolist()
        travel = travel_times.tolist()
        shift_starts = times.shift_start[self.vehicle_types].tolist()
        shift_ends = times.shift_end[self.vehicle_types].tolist()
        start_depots = self.origins[self.first_legs]
        depot_opens = times.earliest[start_depots].tolist()
        depot_closes = times.latest[start_depots].tolist()
        for route, legs in enumerate(self.slices()):
            yield timetable(
                [depot_opens[route], *earliest[legs]],
                [depot_closes[route], *latest[legs]],
                service[legs],
                travel[legs],
                (shift_starts[route], shift_ends[route]),
            )

    def of_route(self, route: int) -> slice:
        return slice(int(self.first_legs[route]), int(self.last_legs[route]) + 1)

    def slices(self) -> Iterator[slice]:
        """Yield, for each route, the slice of the legs that belong to it."""
        return map(slice, self.first_legs.tolist(), (self.last_legs + 1).tolist())


def with_depots(stops: list[int], vehicle: ResolvedType) -> list[int]:
    """Return the rows that a route visits: its start depot, its stops and, unless it is open, its end depot."""
    return [vehicle.start, *stops, vehicle.end] if vehicle.closed else [vehicle.start, *stops]

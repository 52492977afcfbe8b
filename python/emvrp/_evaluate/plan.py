"""The record of evaluated routes. The reports print it, and the public `Solution` derives from it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._evaluate import battery
from emvrp._evaluate.legs import Legs, with_depots
from emvrp._evaluate.optional_stops import skipped_rows
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem


class Leg(NamedTuple):
    """A drive from one row of the problem to the next on a route.

    Attributes
    ----------
    origin : int
        The row that the vehicle leaves.
    destination : int
        The row that it drives to.
    distance : float
        The length of the leg, or infinity if there is no road.
    load : float
        The weight aboard during the leg, without that of the vehicle.
    cost : float
        The leg's energy, at the price of the route's vehicle type. Fixed costs are not included. It is negative if a
        descent charges the battery.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (3, 4)], [0, 10], vehicle_weight=20)
    >>> emvrp.evaluate(problem, [[1]]).legs[0]
    Leg(origin=0, destination=1, distance=5.0, load=10.0, cost=150.0)
    """

    origin: int
    destination: int
    distance: float
    load: float
    cost: float


class Visit(NamedTuple):
    """The times at which a vehicle is at a stop or a depot.

    Attributes
    ----------
    row : int
        The row of the stop or depot.
    arrival : float
        When the vehicle arrives.
    start : float
        When its service starts. This is later than the arrival if it waits for the time window to open.
    departure : float
        When its service ends and it leaves.

    Examples
    --------
    >>> import emvrp
    >>> windows = [(0, 30), (5, 6), (14, 16)]
    >>> problem = emvrp.Problem([(0, 0), (3, 4), (6, 8)], vehicle_weight=20, time_windows=windows, service_times=2)
    >>> emvrp.evaluate(problem, [[1, 2]]).schedule[0][2]
    Visit(row=2, arrival=13.0, start=14.0, departure=16.0)
    """

    row: int
    arrival: float
    start: float
    departure: float


class LegColumns(NamedTuple):
    """The driven legs of all routes, with an array for each field of `Leg`."""

    origins: Ints
    destinations: Ints
    distances: Floats
    loads: Floats
    costs: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Routes with their cost and violations. `emvrp.Solution` documents the fields.

    Pickles store the fields under these names, so the names cannot change without a migration in `__setstate__`.
    """

    problem: Problem
    routes: list[list[int]]
    cost: float
    distance: float
    violations: list[str]
    _legs: LegColumns
    _visit_faults: int  # This many violations, at the head of the list, are of missing or repeated stops.
    vehicle_types: list[int] = field(kw_only=True)

    @property
    def feasible(self) -> bool:
        """Whether the routes keep every rule, that is, whether ``violations`` is empty."""
        return not self.violations

    @cached_property
    def legs(self) -> list[Leg]:
        """Every `Leg` that is driven, one route after another."""
        return list(map(Leg, *(column.tolist() for column in self._legs)))

    @cached_property
    def skipped(self) -> list[int]:
        """The rows of the optional stops that no route visits, in ascending order."""
        return list(map(int, skipped_rows(self.problem, self._legs.destinations)))

    @cached_property
    def schedule(self) -> list[list[Visit]]:
        """For each route, the `Visit` to its start depot, to each stop and, unless it is open, to its end depot.

        A vehicle delays its departure as far as that saves waiting on the way, and no further.
        """
        legs = Legs(self.problem, self.routes, self.vehicle_types)
        times = self.problem._data.times
        service = times.service.tolist()
        schedule = []
        for route, timetable in enumerate(legs.timetables(times, legs.travel_times)):
            rows = with_depots(self.routes[route], legs.vehicle(route))
            # An open route's timetable has one more place than it has rows, which is the moment that it ends.
            visits = zip(rows, timetable.arrivals, timetable.starts, strict=False)
            schedule.append([Visit(row, arrival, start, start + service[row]) for row, arrival, start in visits])
        return schedule

    @cached_property
    def _energies(self) -> Floats:
        """The energy of each driven leg, before any price."""
        legs = Legs(self.problem, self.routes, self.vehicle_types)
        return np.where(legs.is_forbidden, math.inf, battery.leg_energies(legs))[legs.is_driven]

    def _fuel_by_leg(self, fuel: Fuel) -> Floats:
        """Return what each driven leg would take of this fuel."""
        legs = Legs(self.problem, self.routes, self.vehicle_types)
        return battery.fuel_by_leg(legs, fuel)[legs.is_driven]

    @cached_property
    def _charges(self) -> list[battery.Charges | None]:
        """The charges along each route, or None if its type has no battery."""
        legs = Legs(self.problem, self.routes, self.vehicle_types)
        return [battery.charges(legs, route) for route in range(len(self.routes))]

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from before there were fleets has no vehicle types.
        vars(self).update({"vehicle_types": [0] * len(state["routes"])} | state)

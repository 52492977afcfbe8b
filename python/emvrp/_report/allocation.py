"""Shares each route's CO2e among its stops, as ISO 14083 and the GLEC Framework do for a delivery round.

A stop's share is that of its transport activity: the mass that is unloaded and loaded there, times its direct distance
from the depot. The distance that is driven would favour the stops that happen to come first.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emvrp._checks import Floats
from emvrp._model.fuel import Fuel
from emvrp._report.co2 import route_co2
from emvrp._report.visits import RouteRecord, VisitTable


class Allocation(NamedTuple):
    """The arrays have an element for each stop of the route."""

    route: RouteRecord
    direct_distances: Floats
    co2: Floats  # kg of CO2e, or NaN if the route's fuel is unknown

    def by_visit(self) -> list[float]:
        """Return the kg for each visit of the route. A depot has 0."""
        return [0.0, *self.co2.tolist(), *([0.0] if self.route.vehicle.closed else [])]


def allocations(table: VisitTable, fuel: Fuel | None) -> Iterator[Allocation]:
    """Yield one for each route, in the order of their numbers."""
    problem = table.problem
    handled = problem.demands + problem._data.pickups
    for route, stops in zip(table.routes, table.plan.routes, strict=True):
        distances = _direct_distances(table, route)
        total = route_co2(table, route, fuel)
        # An infinite or unknown total is that of every stop, whatever its share.
        co2 = total * _shares(handled[stops], distances) + 0.0 if math.isfinite(total) else np.full(len(stops), total)
        yield Allocation(route, distances, co2)


def co2_by_row(table: VisitTable, fuel: Fuel | None) -> Floats:
    """Return the kg of CO2e for each row. A stop that an infeasible plan visits twice gets both shares."""
    by_row = np.zeros(table.problem._size)
    for stops, allocation in zip(table.plan.routes, allocations(table, fuel), strict=True):
        np.add.at(by_row, stops, allocation.co2)
    return by_row


def _direct_distances(table: VisitTable, route: RouteRecord) -> Floats:
    """Where the type has no direct road from the depot, the way that the route takes to the stop stands in."""
    stops = np.array(table.plan.routes[route.number - 1])
    depots, types = np.full_like(stops, route.vehicle.start), np.full_like(stops, route.vehicle_type)
    direct = table.problem._data.lengths(depots, stops, types)
    return np.where(np.isinf(direct), np.cumsum([stop.distance for stop in route.stops]), direct)


def _shares(masses: Floats, distances: Floats) -> Floats:
    """Return fractions that add up to 1. If no stop has any activity, the first measure that is not all 0 decides."""
    measures = (masses * distances, distances, masses, np.ones(len(masses)))
    weights = next(measure for measure in measures if measure.any())
    return weights / math.fsum(weights)

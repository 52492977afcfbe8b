"""What happens on the road between the stops: a route's climb and its lowest charge, as figures and in words."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from emvrp._model.fuel import sum_in_order
from emvrp._report.formatting import format_distance, format_number, format_share, printable, truncated
from emvrp._report.visits import RouteRecord, VisitRecord, VisitTable

_MAX_NAME_LENGTH = 40
_SAME_PLACE = 1e-6  # km. Sums of a leg's pieces differ from its length by rounding.


class LowPoint(NamedTuple):
    """Where a route's charge is lowest."""

    charge: float
    distance: float  # from the start of the route
    visits: list[VisitRecord]  # the one there, or the two between which it lies


def climb(table: VisitTable, route: RouteRecord) -> float:
    """Return the whole metres that a route rises in all. The problem must have hills."""
    if route.distance == math.inf:
        return math.inf
    heights = table.along(route).heights
    assert heights is not None
    return float(np.diff(heights).clip(min=0).sum().round())


def low_point(table: VisitTable, route: RouteRecord) -> LowPoint:
    """The route must have a charge."""
    leg = min(route.legs, key=lambda leg: leg.lowest_charge)
    origin = route.visits[leg.order - 1]
    start = sum_in_order(visit.distance for visit in route.visits[: leg.order])
    end = distance = start + leg.distance  # On flat ground the charge only falls.
    if table.has_hills:
        along = table.along(route)
        assert along.charges is not None
        start, end = along.visit_km[origin.order : leg.order + 1].tolist()
        is_on_leg = (along.km >= start - _SAME_PLACE) & (along.km <= end + _SAME_PLACE)
        distance = float(along.km[is_on_leg][along.charges[is_on_leg].argmin()])
    is_at_origin, is_at_end = distance <= start + _SAME_PLACE, distance >= end - _SAME_PLACE
    if is_at_origin or is_at_end:
        return LowPoint(leg.lowest_charge, distance, [leg if is_at_end else origin])
    return LowPoint(leg.lowest_charge, distance, [origin, leg])


def format_level(route: RouteRecord, charge: float) -> str:
    """Return a charge in whole per cent of the battery, or "" if the route has no charge."""
    return format_share(route.share_of_battery(charge), decimals=0) if route.has_charge else ""


def format_charge(route: RouteRecord, charge: float) -> str:
    """Return words such as "54% (32.4 kWh)". A type with no fuel has only the share."""
    share = format_level(route, charge)
    if route.fuel is None:
        return share
    decimals = 1 if route.vehicle.battery >= 10 else 2
    return f"{share} ({format_number(round(charge, decimals))} {route.fuel.unit})"


def describe_battery(table: VisitTable, route: RouteRecord) -> list[str]:
    """Return sentences on the lowest charge and the reserve, or none if the route has no charge."""
    if not route.has_charge:
        return []
    low, reserve = low_point(table, route), route.vehicle.reserve
    charge, distance = format_charge(route, low.charge), format_distance(table.problem, low.distance)
    return [
        f"The charge is lowest {_place(low.visits)}, after {distance}: {charge}.",
        f"The reserve is {format_charge(route, reserve)}." if reserve else "There is no reserve.",
    ]


def _name(visit: VisitRecord) -> str:
    is_bare_number = visit.problem.names is None and visit.is_stop
    return f"stop {visit.name}" if is_bare_number else truncated(printable(visit.name), _MAX_NAME_LENGTH)


def _place(visits: list[VisitRecord]) -> str:
    names = list(map(_name, visits))
    if len(visits) == 2:
        return f"between {names[0]} and {names[1]}"
    if visits[0].is_stop:
        return f"at {names[0]}"
    return "at the start" if visits[0].order == 0 else "at the end"

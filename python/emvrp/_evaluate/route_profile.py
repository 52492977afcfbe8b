"""The height and the charge along a route, for its picture."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from emvrp._checks import Floats
from emvrp._evaluate.battery import charges
from emvrp._evaluate.legs import Legs
from emvrp._evaluate.plan import Plan
from emvrp._model.terrain import km_between


class RouteProfile(NamedTuple):
    """The first three have an entry for each point along the road. On flat ground, those are the visits."""

    km: Floats  # from the start, in the problem's unit of distance
    heights: Floats | None  # in metres, or None on flat ground
    charges: Floats | None  # None without a battery
    visit_km: Floats


def route_profile(plan: Plan, route: int) -> RouteProfile:
    """A leg that has no road has no length here."""
    vehicle_type = plan.vehicle_types[route]
    legs = Legs(plan.problem, [plan.routes[route]], [vehicle_type])
    distances, loads = legs.finite_distances[legs.is_driven], legs.loads[legs.is_driven]
    visit_km = np.concatenate([[0], np.cumsum(distances)])
    battery = charges(legs, 0)
    terrain = plan.problem._data.roads[vehicle_type].terrain
    if terrain is None:
        return RouteProfile(visit_km, None, np.array(battery.at_visits) if battery else None, visit_km)

    origins, destinations = legs.origins[legs.is_driven], legs.destinations[legs.is_driven]
    physics = plan.problem._data.hills_of(vehicle_type).physics
    km, heights = [visit_km[:1]], [terrain.heights[origins[:1]]]
    levels = [np.array(battery.at_visits[:1] if battery else [])]
    for leg, path in enumerate(terrain.paths(origins, destinations)):
        if len(path) < 2 or not distances[leg]:
            path = np.column_stack([np.zeros((2, 2)), terrain.heights[[origins[leg], destinations[leg]]]])
        steps = km_between(path[:-1], path[1:])
        shares = np.cumsum(steps) / steps.sum() if steps.any() else np.ones(len(steps))
        km.append(visit_km[leg] + shares * distances[leg])
        heights.append(path[1:, 2])
        if battery:
            pieces = physics.of_pieces(steps, np.diff(path[:, 2]), loads[leg])
            start, end = battery.at_visits[leg : leg + 2]
            along = _charges_along(start, pieces, legs.vehicle(0).battery)
            # The plan's own figures may be a little more cautious, and the picture must agree with them.
            levels.append(np.maximum(along + shares * (end - along[-1]), battery.lowest[leg]))
    return RouteProfile(
        np.concatenate(km), np.concatenate(heights), np.concatenate(levels) if battery else None, visit_km
    )


def _charges_along(start: float, energies: Floats, capacity: float) -> Floats:
    """Return the charge after each piece. Whatever would have passed the capacity so far has been spilled."""
    unlimited = start - np.cumsum(energies)
    return np.asarray(unlimited - np.maximum.accumulate(np.maximum(unlimited - capacity, 0)))

"""Follows the charge of each route's battery, and gives the energy of each leg with the hills."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from emvrp._checks import Floats
from emvrp._evaluate.legs import Legs
from emvrp._model.fuel import Fuel


class Discharge(NamedTuple):
    """The charge at a route's start less that at a later point. Each list has an entry for each leg."""

    at_ends: list[float]
    peaks: list[float]  # the most anywhere on the leg


class Charges(NamedTuple):
    """The charge of a route's battery, in the unit of its energy."""

    at_visits: list[float]  # at the start, and after each leg
    lowest: list[float]  # anywhere on each leg


def leg_energies(legs: Legs) -> Floats:
    """Return each leg's energy. What a full battery cannot take counts as used."""
    energies: Floats = (legs.by_leg("weight") + legs.by_leg("load_factor") * legs.loads) * legs.finite_distances
    if legs.problem.hills is not None:
        for route, part in enumerate(legs.slices()):
            if legs.vehicle(route).battery < math.inf:
                energies[part] = np.diff(discharge(legs, route).at_ends, prepend=0) + 0.0  # -0.0 becomes 0.0.
            else:
                energies[part] = _with_hills(legs, route, energies[part])
    return energies


def fuel_by_leg(legs: Legs, fuel: Fuel) -> Floats:
    """Return what each leg would take of this fuel, whatever the types of the routes are."""
    for_legs: Callable[..., Any] = fuel.for_leg  # Its arithmetic takes arrays too.
    energies: Floats = np.where(legs.is_forbidden, math.inf, for_legs(legs.finite_distances, legs.loads))
    if (fleet := legs.problem.fleet) is None or legs.problem.hills is None:
        return energies
    own_energies = np.where(legs.is_forbidden, math.inf, leg_energies(legs))
    for route, part in enumerate(legs.slices()):
        is_own = fleet[legs.vehicle_types[route]].fuel == fuel
        energies[part] = own_energies[part] if is_own else _with_hills(legs, route, energies[part], fuel)
    return energies


def _with_hills(legs: Legs, route: int, on_the_flat: Floats, fuel: Fuel | None = None) -> Floats:
    part = legs.of_route(route)
    hills = legs.problem._data.hills_of(int(legs.vehicle_types[route]), fuel)
    empty, per_load = hills.table.added(*legs.nodes(part)).T
    energies: Floats = on_the_flat + (empty + per_load * legs.loads[part])
    return energies if hills.physics.recovered else np.maximum(energies, 0)  # Rounding must not make fuel.


def discharge(legs: Legs, route: int) -> Discharge:
    """The energy is added up in the core's order, so that the two agree to the last digit."""
    return _on_the_flat(legs, route) if legs.problem.hills is None else _in_the_hills(legs, route)


def charges(legs: Legs, route: int) -> Charges | None:
    """Return None if the route's type has no battery."""
    vehicle = legs.vehicle(route)
    if vehicle.battery == math.inf:
        return None
    at_ends, peaks = discharge(legs, route)
    start, driven = vehicle.battery - vehicle.headroom, len(at_ends) - (not vehicle.closed)
    return Charges([start, *(start - used for used in at_ends[:driven])], [start - peak for peak in peaks[:driven]])


def _on_the_flat(legs: Legs, route: int) -> Discharge:
    part, vehicle = legs.of_route(route), legs.vehicle(route)
    distances = legs.finite_distances[part]
    at_ends: list[float] = np.cumsum((vehicle.weight + vehicle.load_factor * legs.loads[part]) * distances).tolist()

    # The total decides. A delivery is carried from the depot to its stop, and a pickup over every later leg.
    length = load_distance = collected = 0.0
    for distance, (delivery, pickup) in zip(distances.tolist(), _handled(legs, part), strict=True):
        length += distance
        load_distance = load_distance + delivery * length + collected * distance
        collected += pickup
    total = vehicle.load_factor * load_distance + vehicle.weight * length
    at_ends = [*(min(used, total) for used in at_ends[:-1]), total]
    return Discharge(at_ends, at_ends)


def _in_the_hills(legs: Legs, route: int) -> Discharge:
    """cpp/model/discharge.hpp explains the steps, and cpp/model/hill_table.hpp the swings."""
    part, vehicle = legs.of_route(route), legs.vehicle(route)
    table = legs.problem._data.hills_of(int(legs.vehicle_types[route])).table
    handled, nodes = _handled(legs, part), legs.nodes(part)
    load = used = 0.0
    for delivery, _ in handled:
        load += delivery
    when_full = -vehicle.headroom
    at_ends, peaks = [], []
    by_leg = legs.finite_distances[part].tolist(), table.added(*nodes).tolist(), table.swings(*nodes).tolist(), handled
    for distance, (empty, per_load), swing, (delivery, pickup) in zip(*by_leg, strict=True):
        energy = (vehicle.weight + vehicle.load_factor * load) * distance + (empty + per_load * load)
        gain, rebound, excess = (base + slope * load for base, slope in zip(swing[::2], swing[1::2], strict=True))
        start = max(used, when_full + gain)
        peaks.append(max(start, used + rebound, when_full + excess) + energy)
        used = max(start + energy, when_full)
        at_ends.append(used)
        load = load - delivery + pickup
    return Discharge(at_ends, peaks)


def _handled(legs: Legs, part: slice) -> list[tuple[float, float]]:
    """Return the delivery and the pickup at the end of each leg."""
    rows = legs.destinations[part]
    return list(zip(legs.problem.demands[rows].tolist(), legs.problem._data.pickups[rows].tolist(), strict=True))

"""Refuses stops that the roads do not serve. An engine would snap each to some road, however far, and say nothing."""

from __future__ import annotations

import math

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model.problem import Problem
from emvrp._read.matrices.saved_roads import NEAR_ROAD_KM
from emvrp._read.notes import listed
from emvrp._roads.engine import Engine

_DEFAULT_MAX_SNAP_KM = 0.5
_OFF_THE_MAP_KM = 10
_MAX_NAMED = 8  # stops in one message


def require_near(engine: Engine, problem: Problem, points: Floats, snap_km: Floats, max_snap: float | None) -> None:
    """Refuse the rows that are too far from the road that is used for them, and say why each is.

    Unless the caller sets `max_snap`, a row is also refused if a much nearer road was passed over as cut off.
    """
    limit = max_snap or _DEFAULT_MAX_SNAP_KM
    rows = np.flatnonzero(~(snap_km <= limit))  # The negation also finds NaN.
    if not rows.size and max_snap is None and (suspects := np.flatnonzero(snap_km > NEAR_ROAD_KM)).size:
        rows = suspects[engine.km_to_nearest_road(points[suspects]) < snap_km[suspects] - NEAR_ROAD_KM]
    if not rows.size:
        return

    named = rows[:_MAX_NAMED]
    nearest_km = engine.km_to_nearest_road(points[named])
    is_swapped = (nearest_km > _OFF_THE_MAP_KM) & (np.abs(points[named, 1]) <= 90)
    if is_swapped.any():  # These could be swapped. They are if the other way round puts them on the map.
        is_swapped[is_swapped] = engine.km_to_nearest_road(points[named[is_swapped], ::-1]) <= _OFF_THE_MAP_KM
    if is_swapped.all() and len(rows) == len(points):
        raise InputError(
            f"latitude and longitude are swapped: {problem._label(0)} and every other row are on the map only the "
            "other way round. The latitude comes first"
        )
    findings = []
    for row, nearest, swapped in zip(named.tolist(), nearest_km, is_swapped, strict=True):
        cause = "has its latitude and longitude swapped" if swapped else _cause(nearest, snap_km[row], limit)
        findings.append(f"{problem._label(row)} {cause}")
    if len(rows) > len(named):
        findings.append(f"{len(rows) - len(named):,} more are too far from a road")
    advice = "Check the coordinates and the map"
    if (farthest := snap_km[rows].max()) <= _OFF_THE_MAP_KM:
        enough = math.floor(10 * farthest + 1.05) / 10  # This is the next tenth of a km, with 5 m to spare.
        advice += f", or allow that many km to the road with --max-snap {enough:g}"
    raise InputError(f"{'; '.join(findings)}. {advice}")


def _cause(nearest_km: float, snap_km: float, limit: float) -> str:
    if math.isnan(snap_km):
        return "is on a street for which the vehicle is too large or too heavy, with no other near"
    if nearest_km == math.inf:
        return "is off the map"
    if nearest_km > max(limit, _OFF_THE_MAP_KM):
        return f"is off the map, {nearest_km:,.0f} km from its nearest road"
    if nearest_km > limit:
        return f"is {nearest_km:.2f} km from the nearest road that the vehicle may use"
    return f"is cut off: its nearest road does not join the others, which are {snap_km:.2f} km away"


def require_reachable(problem: Problem, from_depots: Floats, to_depots: Floats) -> None:
    """Refuse the stops that no vehicle can reach from its start and leave for its end, by these two matrices."""
    depots = problem._rows.depots
    is_served = np.zeros(problem._size, bool)
    is_served[depots] = True
    for vehicle in problem._data.types:
        if vehicle.max_vehicles:
            is_reached = np.isfinite(from_depots[depots.index(vehicle.start)])
            if vehicle.closed:
                is_reached &= np.isfinite(to_depots[:, depots.index(vehicle.end)])
            is_served |= is_reached
    unserved = np.flatnonzero(~is_served).tolist()
    if len(unserved) == problem._data.stops > 1:
        raise InputError(
            f"{listed(map(problem._label, depots))} {_is_or_are(depots)} cut off: no road that the vehicle may use "
            f"leads to any stop and back, such as {problem._label(unserved[0])}"
        )
    if unserved:
        raise InputError(
            f"{listed(map(problem._label, unserved), _MAX_NAMED)} {_is_or_are(unserved)} cut off: no road that the "
            "vehicle may use leads there from a depot and back. Move such a stop to a road that does, or leave it out"
        )


def _is_or_are(rows: list[int]) -> str:
    return "is" if len(rows) == 1 else "are"

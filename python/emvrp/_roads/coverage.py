"""Finds the rows that one profile's roads do not serve. An engine would snap each to some road, and say nothing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from emvrp._checks import Bools, Floats, Ints
from emvrp._errors import InputError
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._model.geography import within_180
from emvrp._model.problem import Problem
from emvrp._model.resolved_type import ResolvedType
from emvrp._read.notes import listed
from emvrp._read.road_tables import MAX_NAMED, NEAR_ROAD_KM
from emvrp._roads.engine import Engine

_DEFAULT_MAX_SNAP_KM = 0.5
_OFF_THE_MAP_KM = 10


def points_of(problem: Problem) -> Floats:
    """The problem's coordinates, to the six decimals that the engines keep."""
    if problem.coords is None:
        raise InputError("roads need the stops' latitudes and longitudes, and this problem has no coordinates")
    if problem.metric not in SPHERICAL_METRICS:
        raise InputError(
            "roads need latitudes and longitudes, but these coordinates are planar. If they are degrees, say so with "
            'metric="haversine" (--metric haversine)'
        )
    return within_180(problem).round(6)


def depots_of(types: Sequence[ResolvedType]) -> list[int]:
    return sorted({vehicle.start for vehicle in types} | {vehicle.end for vehicle in types if vehicle.closed})


class Coverage:
    """The rows that are served, as far as the checks have shown. A check raises if a `required` row fails it."""

    def __init__(self, engine: Engine, problem: Problem, required: Iterable[int], max_snap: float | None) -> None:
        self._engine, self._problem, self._points = engine, problem, points_of(problem)
        self._required, self._max_snap = list(required), max_snap
        self._limit = max_snap or _DEFAULT_MAX_SNAP_KM
        self._is_far, self._is_unreachable = np.zeros((2, problem._size), bool)
        self.snap_km: Floats = np.zeros(problem._size)

    @property
    def served(self) -> Bools:
        return ~(self._is_far | self._is_unreachable)

    @property
    def requires_all(self) -> bool:
        return len(self._required) == self._problem._size

    def check_near(self, snap_km: Floats) -> None:
        """Find the rows that are too far from the road that is used for them.

        Unless the caller sets `max_snap`, a row also fails if a much nearer road was passed over as cut off.
        """
        self.snap_km = snap_km
        self._is_far |= ~(snap_km <= self._limit)  # The negation also finds NaN.
        self.require(self._required)
        if self._max_snap is None and (suspects := np.flatnonzero(self.served & (snap_km > NEAR_ROAD_KM))).size:
            nearest_km = self._engine.km_to_nearest_road(self._points[suspects])
            self._is_far[suspects] = nearest_km < snap_km[suspects] - NEAR_ROAD_KM
            self.require(self._required)

    def check_reachable(self, types: Sequence[ResolvedType], from_depots: Floats, to_depots: Floats) -> None:
        """Find the stops that none of the types can reach from its start and leave for its end.

        Both matrices have a row for each of `depots_of` the types, and a column for each row of the problem.
        """
        problem, depots = self._problem, depots_of(types)
        is_reached = np.zeros(problem._size, bool)
        for vehicle in types:
            has_way = np.isfinite(from_depots[depots.index(vehicle.start)])
            if vehicle.closed:
                has_way &= np.isfinite(to_depots[depots.index(vehicle.end)])
            is_reached |= has_way
        stops = np.setdiff1d(np.flatnonzero(self.served), problem._rows.depots)
        if len(stops) > 1 and not is_reached[stops].any():
            raise InputError(
                f"{listed(map(problem._label, depots))} {_is_or_are(depots)} cut off: no road that the vehicle may use "
                f"leads to any stop and back, such as {problem._label(stops[0])}"
            )
        self._is_unreachable[stops] = ~is_reached[stops]
        self.require(self._required)

    def require(self, rows: list[int]) -> None:
        """Refuse those of the rows that are not served, and say why each is not."""
        if far := [row for row in rows if self._is_far[row]]:
            raise InputError(self._describe_far(np.array(far)))
        if unreachable := [row for row in rows if self._is_unreachable[row]]:
            raise InputError(
                f"{listed(map(self._problem._label, unreachable), MAX_NAMED)} {_is_or_are(unreachable)} cut off: no "
                "road that the vehicle may use leads there from a depot and back. Move such a stop to a road that "
                "does, or leave it out"
            )

    def _describe_far(self, rows: Ints) -> str:
        engine, points, label = self._engine, self._points, self._problem._label
        named = rows[:MAX_NAMED]
        nearest_km = engine.km_to_nearest_road(points[named])
        is_swapped = (nearest_km > _OFF_THE_MAP_KM) & (np.abs(points[named, 1]) <= 90)
        if is_swapped.any():  # These could be swapped. They are if the other way round puts them on the map.
            is_swapped[is_swapped] = engine.km_to_nearest_road(points[named[is_swapped], ::-1]) <= _OFF_THE_MAP_KM
        if is_swapped.all() and self._is_far.all():
            return (
                f"latitude and longitude are swapped: {label(0)} and every other row are on the map only the "
                "other way round. The latitude comes first"
            )
        findings = []
        for row, nearest, swapped in zip(named.tolist(), nearest_km, is_swapped, strict=True):
            cause = _cause(nearest, self.snap_km[row], self._limit)
            findings.append(f"{label(row)} {'has its latitude and longitude swapped' if swapped else cause}")
        if len(rows) > len(named):
            findings.append(f"{len(rows) - len(named):,} more are too far from a road")
        advice = "Check the coordinates and the map"
        if (farthest := self.snap_km[rows].max()) <= _OFF_THE_MAP_KM:
            enough = math.floor(10 * farthest + 1.05) / 10  # This is the next tenth of a km, with 5 m to spare.
            advice += f", or allow that many km to the road with --max-snap {enough:g}"
        return f"{'; '.join(findings)}. {advice}"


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


def _is_or_are(rows: list[int]) -> str:
    return "is" if len(rows) == 1 else "are"

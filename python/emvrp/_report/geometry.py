"""The lines along which a plan is drawn, for the plots, the web page and GeoJSON."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._evaluate.plan import Plan
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._model.geography import in_degrees

CREDIT = "© OpenStreetMap contributors"


class Street(NamedTuple):
    rank: int  # 0 for a main road, 1 for a lesser one, 2 for a lane
    points: Floats


@runtime_checkable
class StreetMap(Protocol):
    """What drawing needs of `emvrp.Roads`, which this package cannot import. Points are rows of (lat, lon)."""

    def _paths(self, solution: Any, /) -> list[Floats]:
        """Return the points along each leg of a Solution."""

    def _streets(self, around: Floats, /) -> list[Street]:
        """Return the streets near the points, for a background."""


class Geometry(NamedTuple):
    """Points as rows of (x, y) or (lon, lat). Longitudes may go past 180°, so that the plan stays in one piece."""

    places: Floats  # of the problem's rows
    legs: list[Floats]  # a line for each leg, one route after another
    streets: list[Street]


def geometry_of(plan: Plan, roads: StreetMap | None) -> Geometry:
    """The legs follow the streets if there are `roads`, and are straight otherwise. The problem needs coordinates."""
    problem = plan.problem
    if roads is not None and not isinstance(roads, StreetMap):
        raise InputError(f"roads must be an emvrp.Roads, not a {type(roads).__name__}")
    coords = in_degrees(problem)

    def unwrapped(points: Floats) -> Floats:
        """Put the longitude first, and within 180° of the depot's."""
        depot_longitude = coords[problem.depot, 1]
        latitudes, longitudes = points.T
        return np.column_stack([depot_longitude + (longitudes - depot_longitude + 180) % 360 - 180, latitudes])

    places = unwrapped(coords) if problem.metric in SPHERICAL_METRICS else coords
    if roads is None:
        ends = np.column_stack([plan._legs.origins, plan._legs.destinations])
        return Geometry(places, legs=list(places[ends]), streets=[])
    paths = roads._paths(plan)
    streets = roads._streets(np.concatenate([coords, *paths]))
    return Geometry(
        places,
        legs=list(map(unwrapped, paths)),
        streets=[Street(street.rank, unwrapped(street.points)) for street in streets],
    )


def without_repeats(line: Floats) -> Floats:
    """Drop each point that equals the one before it, but keep at least two points."""
    kept = line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]
    return kept if len(kept) > 1 else line[[0, -1]]

"""Asks any engine for a problem's matrices and for a plan's paths, and checks the answers."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp._evaluate.plan import Plan
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._model.geography import within_180
from emvrp._model.problem import Problem
from emvrp._read import globe
from emvrp._read.cells import units
from emvrp._read.matrices.matrix import Matrix
from emvrp._read.matrices.plausibility import require_non_negative
from emvrp._read.stops import Stops
from emvrp._report.geometry import without_repeats
from emvrp._roads import snapping
from emvrp._roads.blocks import Blocks
from emvrp._roads.engine import Engine, RoadMatrix

# A leg's path may differ from its distance by this share of its length plus this many km.
_TOLERATED_SHARE, _TOLERATED_KM = 0.1, 0.3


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


def matrix(engine: Engine, problem: Problem, max_snap: float | None) -> RoadMatrix:
    """Rows at the same place are asked for once."""
    points, depots, blocks = points_of(problem), problem._rows.depots, Blocks(engine)
    places, place_of_row = _distinct(points)
    snap_km = engine.snap(places)
    if snap_km is not None:
        snapping.require_near(engine, problem, points, snap_km[place_of_row], max_snap)
    if len(places) > engine.max_side:  # The legs of the depots reveal a bad stop before the long wait.
        from_depots, to_depots = blocks.matrix(points[depots], points), blocks.matrix(points, points[depots])
        snapping.require_near(engine, problem, points, from_depots.snap_km, max_snap)
        snapping.require_reachable(problem, from_depots.metres, to_depots.metres)
    between_places = blocks.matrix(places, places)
    if snap_km is None:
        snap_km = between_places.snap_km
        snapping.require_near(engine, problem, points, snap_km[place_of_row], max_snap)

    stops = Stops({"coords": points, "metric": "haversine"} | ({"names": problem.names} if problem.names else {}))

    def between_rows(values: Floats, unit: str) -> Floats:
        np.fill_diagonal(values, 0)
        if len(places) < len(points):
            values = values[np.ix_(place_of_row, place_of_row)]
        require_non_negative(Matrix(values, unit), stops)
        return values

    metres, seconds = between_rows(between_places.metres, "m"), between_rows(between_places.seconds, "s")
    snapping.require_reachable(problem, metres[depots], metres[:, depots])
    return RoadMatrix(metres, seconds, snap_km[place_of_row])


def require_drawable(engine: Engine, problem: Problem, max_snap: float | None) -> None:
    """Check that every stop is near a road, for a problem whose distances may come from elsewhere."""
    points = points_of(problem)
    snap_km = engine.snap(points)
    if snap_km is None:
        snap_km = Blocks(engine).matrix(points[[problem.depot]], points).snap_km
    snapping.require_near(engine, problem, points, snap_km, max_snap)


def paths(engine: Engine, plan: Plan, max_snap: float | None) -> list[Floats]:
    """The path of each leg. A leg that has no road is a straight line."""
    require_drawable(engine, plan.problem, max_snap)
    points, legs = points_of(plan.problem), plan._legs
    result = list(points[np.column_stack([legs.origins, legs.destinations])])
    with_road = np.flatnonzero(np.isfinite(legs.distances))
    routed = Blocks(engine).paths(points, legs.origins[with_road], legs.destinations[with_road])
    for leg, path in zip(with_road, routed, strict=True):
        result[leg] = without_repeats(path)
    return result


def disagreement(plan: Plan, paths: list[Floats]) -> str:
    """A warning if the paths do not fit the plan's distances, which are then of other roads or another vehicle."""
    problem, legs = plan.problem, plan._legs
    if problem.distances is None or not paths:
        return ""
    planned = legs.distances * units.KM_PER_UNIT[problem._metadata.distance_unit or "km"]
    drawn = np.array([globe.km_between(path[:-1], path[1:]).sum() for path in paths])
    excess = np.where(np.isfinite(planned), np.abs(drawn - planned), 0) - _TOLERATED_SHARE * drawn
    worst = excess.argmax()
    if excess[worst] <= _TOLERATED_KM:
        return ""
    origin, destination = problem._label(legs.origins[worst]), problem._label(legs.destinations[worst])
    return (
        f"the way from {origin} to {destination} is drawn {drawn[worst]:.1f} km long, but the plan counts "
        f"{planned[worst]:.1f} km: are its distances of these roads and this profile?"
    )


def _distinct(points: Floats) -> tuple[Floats, Ints]:
    """The distinct points in the order of their first appearance, and the index of each point among them."""
    index_of: dict[tuple[float, ...], int] = {}
    indices = [index_of.setdefault(tuple(point), len(index_of)) for point in points.tolist()]
    return np.array(list(index_of)), np.array(indices)

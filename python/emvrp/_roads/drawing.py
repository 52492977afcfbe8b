"""Finds the path of each leg of a plan, on the roads of its own vehicle."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from emvrp._checks import Bools, Floats, Ints
from emvrp._evaluate.plan import Plan
from emvrp._model.problem import Problem
from emvrp._read import globe
from emvrp._read.cells import units
from emvrp._read.road_tables import profile_keys
from emvrp._report.geometry import without_repeats
from emvrp._roads.blocks import Blocks
from emvrp._roads.coverage import Coverage, points_of
from emvrp._roads.engine import Engine
from emvrp._roads.profile import Profile

# A leg's path may differ from its distance by this share of its length plus this many km.
_TOLERATED_SHARE, _TOLERATED_KM = 0.1, 0.3


def require_drawable(
    problem: Problem, engines: Mapping[Profile, Engine], profiles: Sequence[Profile], max_snap: float | None
) -> None:
    """Check that each row which a type could visit is near its roads, for distances that come from elsewhere."""
    for profile, engine in engines.items():
        keys = {key for key, own in zip(profile_keys(problem), profiles, strict=True) if own == profile}
        has_legs = np.any([_has_legs(problem, key) for key in keys], axis=0)
        _require_near(engine, problem, np.flatnonzero(has_legs), max_snap)


def _has_legs(problem: Problem, key: str) -> Bools:
    """Return for each row whether a profile has a road to it from another."""
    distances = problem.profiles[key][0] if problem.profiles and key in problem.profiles else problem.distances
    return np.ones(problem._size, bool) if distances is None else np.isfinite(distances).sum(axis=0) > 1


def _require_near(engine: Engine, problem: Problem, rows: Ints, max_snap: float | None) -> None:
    if not rows.size:
        return
    points, snap_km = points_of(problem), np.zeros(problem._size)
    snapped = engine.snap(points[rows])
    snap_km[rows] = Blocks(engine).matrix(points[rows[:1]], points[rows]).snap_km if snapped is None else snapped
    Coverage(engine, problem, rows.tolist(), max_snap).check_near(snap_km)


def routed_paths(
    plan: Plan, engines: Mapping[Profile, Engine], profiles: Sequence[Profile], max_snap: float | None
) -> list[Floats]:
    """Ask the engines for the path of each leg. `profiles` has that of each type."""
    points, legs, paths = points_of(plan.problem), plan._legs, _straight_lines(plan)
    for profile, engine in engines.items():
        chosen = _legs_with_roads(plan, [index for index, own in enumerate(profiles) if own == profile])
        origins, destinations = legs.origins[chosen], legs.destinations[chosen]
        _require_near(engine, plan.problem, np.union1d(origins, destinations), max_snap)
        for leg, path in zip(chosen, Blocks(engine).paths(points, origins, destinations), strict=True):
            paths[leg] = without_repeats(path)
    return paths


def terrain_paths(plan: Plan) -> list[Floats]:
    """Return the paths whose energy was counted, for a problem with hills."""
    legs, paths = plan._legs, _straight_lines(plan)
    for index in set(plan.vehicle_types):
        terrain, chosen = plan.problem._data.roads[index].terrain, _legs_with_roads(plan, [index])
        assert terrain is not None
        for leg, path in zip(chosen, terrain.paths(legs.origins[chosen], legs.destinations[chosen]), strict=True):
            if len(path):
                paths[leg] = without_repeats(path[:, :2])
    return paths


def _straight_lines(plan: Plan) -> list[Floats]:
    """A leg that has no road keeps this line."""
    return list(points_of(plan.problem)[np.column_stack([plan._legs.origins, plan._legs.destinations])])


def _legs_with_roads(plan: Plan, types: list[int]) -> Ints:
    """Return the indices of the legs that these types drive, and that have a road."""
    routes = zip(plan.routes, plan.vehicle_types, strict=True)
    leg_counts = [len(route) + plan.problem._data.types[index].closed for route, index in routes]
    is_driven_by_them = np.repeat(np.isin(plan.vehicle_types, types), np.array(leg_counts, np.int64))
    return np.flatnonzero(is_driven_by_them & np.isfinite(plan._legs.distances))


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

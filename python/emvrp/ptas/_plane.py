"""Checks that a problem is the paper's, with one vehicle that only delivers, and puts its stops in a plane."""

from __future__ import annotations

import numpy as np

from emvrp import _checks
from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._model.geography import in_degrees
from emvrp._model.problem import DAY_KEYWORDS, Problem, require_problem

_KM_PER_DEGREE = 111.195
_SUPPORTED = {"open_routes"}
MIN_EPSILON = 1e-12


def require_papers_problem(problem: Problem) -> None:
    """Raise an InputError that names the first thing in the problem that the scheme does not cover."""
    require_problem(problem)
    if day_rules := [name for name in DAY_KEYWORDS if getattr(problem, name) is not None]:
        raise InputError(f"the paper's scheme does not cover {' or '.join(day_rules)}: use emvrp.solve")
    limits = [name for name in ("capacity", "max_distance") if getattr(problem, name) is not None]
    if (problem.vehicles or 1) > 1:
        limits.append("vehicles")
    if limits:
        raise InputError(
            f"the paper's scheme plans one vehicle with no limits, but this fleet problem has {' and '.join(limits)}: "
            f"use emvrp.solve, or set {limits[0]}=None (--{limits[0].replace('_', '-')} none)"
        )
    if problem.distances is not None:
        raise InputError("the paper's scheme needs coords, not a matrix of distances: use emvrp.solve")
    if problem._data.pickups.any():
        raise InputError("the paper's scheme has no pickups: use emvrp.solve")
    vehicle_weight(problem)
    if unsupported := problem._data.instance.features - _SUPPORTED:
        raise InputError(f"the paper's scheme does not cover {' or '.join(sorted(unsupported))}: use emvrp.solve")


def vehicle_weight(problem: Problem) -> float:
    """The weight of the problem's one vehicle. A problem with vehicle types has none, and is refused."""
    if problem.vehicle_weight is None:
        raise InputError("the paper's scheme has one vehicle, and does not cover a fleet: use emvrp.solve")
    if problem.load_factor != 1:
        raise InputError("the paper's scheme has no load_factor: multiply the demands by it, or use emvrp.solve")
    return problem.vehicle_weight


def checked_epsilon(epsilon: float) -> float:
    """The user's epsilon as a float. The paper's analysis needs it to be at most 1 (Eq. 14)."""
    epsilon = _checks.number("epsilon", epsilon, positive=True)
    if not MIN_EPSILON <= epsilon <= 1:
        raise InputError(f"the paper's epsilon must be from {MIN_EPSILON:g} to 1, not {epsilon:g}")
    return epsilon


def planar_coords(problem: Problem) -> Floats:
    """The coordinates. Latitudes and longitudes become km east and north of the depot (equirectangular projection)."""
    if problem.coords is None:
        raise InputError("the paper's scheme needs coords, and this problem has only distances")
    if problem.metric not in SPHERICAL_METRICS:
        return problem.coords
    degrees = in_degrees(problem)
    north, east = (degrees - degrees[problem.depot]).T
    east = (east + 180) % 360 - 180  # the shorter way round, also across the date line
    east = east * np.cos(np.radians(degrees[:, 0].mean()))
    return np.column_stack([east * _KM_PER_DEGREE, north * _KM_PER_DEGREE])

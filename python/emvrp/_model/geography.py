"""Problems whose coordinates are latitudes and longitudes."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Floats
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._model.problem import Problem


def is_on_the_globe(problem: Problem) -> bool:
    """Return whether the problem has coordinates, and they are latitudes and longitudes."""
    return problem.coords is not None and problem.metric in SPHERICAL_METRICS


def goes_straight(problem: Problem) -> bool:
    """Return whether the distances are straight lines between places on the Earth, and not streets."""
    return problem.distances is None and problem.metric in SPHERICAL_METRICS


def in_degrees(problem: Problem) -> Floats:
    """Return rows of (lat, lon) in decimal degrees. TSPLIB's metric `geo` writes them as degrees.minutes."""
    assert problem.coords is not None
    if problem.metric != "geo":
        return problem.coords
    degrees: Floats = np.trunc(problem.coords)
    return degrees + (problem.coords - degrees) * (5 / 3)


def within_180(problem: Problem) -> Floats:
    """Return the same as `in_degrees`, with longitudes from -180 to 180."""
    degrees = in_degrees(problem).copy()
    longitudes = degrees[:, 1]
    longitudes -= np.where(np.abs(longitudes) > 180, 360 * np.sign(longitudes), 0)
    return degrees

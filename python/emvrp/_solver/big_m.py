"""Finds a big M: a large number that a matrix has for "no road".

Such legs stay legal, but they would swamp the sums of a search. So a search first treats them as forbidden. Exact
methods and bounds always take them at their stated length.
"""

from __future__ import annotations

import math

from emvrp import _core
from emvrp._model.problem import Problem
from emvrp._run.clock import Run
from emvrp._solution import Solution
from emvrp._solver import tuning


def find_big_m(problem: Problem, run: Run) -> float:
    """Return the length from which legs are far longer than all others, and needless for reaching any stop.

    The result is infinite if there is no such length.
    """
    data = problem._data
    candidates = data.distances.big_m_candidates
    has_own_legs = data.instance.features & {"profiles", "hills"}  # Then one matrix cannot forbid a leg.
    if not candidates or has_own_legs or run.remaining < tuning.BIG_M_SECONDS * problem._size**2:
        return math.inf

    def farthest(depots: set[int], *, outward: bool) -> float:
        nodes = data.node_of[list(depots)].tolist()
        return max(_core.shortest_path_lengths(data.distances, data.stops, nodes, outward, run.control))

    needed = farthest({vehicle.start for vehicle in data.types}, outward=True)
    if ends := {vehicle.end for vehicle in data.types if vehicle.closed}:
        needed = max(needed, farthest(ends, outward=False))
    return next((length for length in candidates if length > needed), math.inf)


def avoids(solution: Solution | None, big_m: float) -> bool:
    """Return whether there is a solution, and all of its legs are shorter than `big_m`."""
    return solution is not None and bool(solution._legs.distances.max(initial=0) < big_m)

"""Rebuilds the output tour of Algorithm 2 from the core's trace, whose format is in cpp/ptas/dynamic_program.hpp.

In this module a place is a number: a site stands for itself, and portal p is -1 - p.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

import numpy as np

from emvrp import _core
from emvrp._model.problem import Problem
from emvrp._solution import Solution, evaluate
from emvrp.ptas._rounding import Sites

# A step has two flags, and above them the number of its part.
_REVERSED = 1
_ENDS_PORTION = 2
_FLAG_BITS = 2


def site_tour(trace: _core.Trace) -> list[int]:
    """The sites in the tour's order, the depot first. Leaving out the portals straightens the path (erratum 9)."""
    return [0, *(place for place in _places(trace) if place > 0)]


def straightened(problem: Problem, sites: Sites, tour: list[int]) -> tuple[Solution, bool]:
    """A tour of the sites as a solution of the user's problem, and whether that drives it backward."""
    route = sites.rows(tour)
    solution = evaluate(problem, [route])
    if sites.shortest:  # the table ignored the load, so the better direction is still to be chosen (erratum 3)
        reverse = evaluate(problem, [route[::-1]])
        if reverse.cost < solution.cost:
            return reverse, True
    return solution, False


def portal_path(result: _core.ShiftResult, sites: Sites) -> list[tuple[float, float, bool, list[int]]]:
    """The light tour through its portals, as the fields of each `Waypoint`."""
    path = []
    served = set()
    places = iter(_places(result.trace))
    for place in places:
        is_portal = place < 0
        if is_portal:
            next(places)  # the portal comes twice, since it ends one leaf's portion and starts the next
        grid_point = result.portal(-1 - place) if is_portal else sites.points[place]
        x, y = (sites.rounded.origin + sites.rounded.pitch * np.array(grid_point)).tolist()
        rows = [] if is_portal or place in served else sites.rows_at(place)
        served.add(place)
        path.append((x, y, is_portal, rows))
    return path


def _places(trace: _core.Trace) -> list[int]:
    """The places of all the leaves' portions, in the tour's order."""
    stack: list[list[list[int]]] = []  # the portions of each cell whose parent is still to come
    leaf_portions, steps = iter(trace.portions), iter(trace.steps)
    for is_leaf, size in zip(trace.is_leaf, trace.sizes, strict=True):
        if is_leaf:
            stack.append([_leaf_places(*portion) for portion in islice(leaf_portions, size)])
        else:
            right, left = stack.pop(), stack.pop()
            stack.append(_concatenate(left + right, islice(steps, size)))
    return [place for portion in stack[0] for place in portion]


def _leaf_places(first_portal: int, site: int, last_portal: int) -> list[int]:
    places = []
    if first_portal >= 0:
        places.append(-1 - first_portal)
    if site >= 0:
        places.append(site)
    if last_portal >= 0:
        places.append(-1 - last_portal)
    return places


def _concatenate(parts: list[list[int]], steps: Iterable[int]) -> list[list[int]]:
    portions = []
    portion: list[int] = []
    for step in steps:
        part = parts[step >> _FLAG_BITS]
        portion += reversed(part) if step & _REVERSED else part
        if step & _ENDS_PORTION:
            portions.append(portion)
            portion = []
    return portions

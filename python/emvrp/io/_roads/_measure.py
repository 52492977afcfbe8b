"""A problem's tables and a plan's paths, from any engine."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError, LimitError
from emvrp._problem import SPHERICAL_METRICS, Problem, within_180
from emvrp._report._ways import without_repeats
from emvrp._solution import Solution
from emvrp.io._roads import _refusals
from emvrp.io._roads._blocks import Blocks
from emvrp.io._roads._engine import Engine, Table

_MOST_ROWS = 10_000  # whose tables take 5 GB on their way into the core
_ROUNDING = 500  # metres or seconds: between two points of one street, OSRM can give a little less than nothing


def points_of(problem: Problem) -> Floats:
    """To the six decimals that the engines keep."""
    if problem.coords is None:
        raise InputError("roads need the stops' latitudes and longitudes, and this problem has no coordinates")
    if problem.metric not in SPHERICAL_METRICS:
        raise InputError(
            "roads need latitudes and longitudes, but these coordinates are planar. If they are degrees, say so with "
            'metric="haversine" (--metric haversine)'
        )
    return within_180(problem).round(6)


def require_size(problem: Problem) -> None:
    if problem._size > _MOST_ROWS:
        raise LimitError(f"a table of roads may have at most {_MOST_ROWS:,} rows, not {problem._size:,}")


def _distinct(points: Floats) -> tuple[Floats, Ints]:
    """In their first order, and the place of each row among them."""
    seen: dict[tuple[float, ...], int] = {}
    places = [seen.setdefault(tuple(point), len(seen)) for point in points.tolist()]
    return np.array(list(seen)), np.array(places)


def table(engine: Engine, problem: Problem, limit: float | None) -> Table:
    points, depots, blocks = points_of(problem), problem._places.depots, Blocks(engine)
    distinct, places = _distinct(points)

    def require_served(outward: Floats, homeward: Floats, moved: Floats) -> None:
        _refusals.require_near(engine, problem, points, moved[places], limit)
        _refusals.require_reached(problem, outward[:, places], homeward[places])

    if (surveyed := engine.survey(distinct)) is not None:
        _refusals.require_near(engine, problem, points, surveyed[places], limit)
    if len(distinct) > engine.side:  # so that a bad stop is named before the long wait
        outward = blocks.table(points[depots], distinct)
        require_served(outward.metres, blocks.table(distinct, points[depots]).metres, outward.moved)
    found = blocks.table(distinct, distinct)
    for values in found[:2]:
        np.fill_diagonal(values, 0)
        if not (least := values.min()) > -_ROUNDING:
            raise InputError(f"the table of {engine.described} holds {least:g}, which is no distance or time")
        if least < 0:
            values.clip(0, out=values)
    require_served(found.metres[places[depots]], found.metres[:, places[depots]], found.moved)
    metres, seconds = (
        values if len(distinct) == len(points) else values[np.ix_(places, places)] for values in found[:2]
    )
    return Table(metres, seconds, (found.moved if surveyed is None else surveyed)[places])


def paths(engine: Engine, solution: Solution, limit: float | None) -> list[Floats]:
    """Of each leg. One that has no road is a straight line."""
    problem, legs, blocks = solution.problem, solution._legs, Blocks(engine)
    points = points_of(problem)
    moved = engine.survey(points)
    moved = blocks.table(points[[problem.depot]], points).moved if moved is None else moved
    _refusals.require_near(engine, problem, points, moved, limit)
    found = list(points[np.column_stack([legs.origins, legs.destinations])])
    driven = np.flatnonzero(np.isfinite(legs.distances))
    for at, path in zip(driven, blocks.paths(points, legs.origins[driven], legs.destinations[driven]), strict=True):
        found[at] = without_repeats(path)
    return found

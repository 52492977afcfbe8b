"""Stops that the roads do not serve. An engine would move each to some road, however far, and say nothing."""

from __future__ import annotations

import math

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._problem import Problem
from emvrp.io._notes import Notes, listed
from emvrp.io._roads._engine import Engine

_FAR = 0.5  # km from the road, unless the caller sets a limit
_FAR_IF_CUT_OFF = 0.1  # likewise, from a stop's own road to one that leads anywhere
_OFF_THE_MAP = 10
_MOST_NAMED = 8


def require_near(engine: Engine, problem: Problem, points: Floats, moved: Floats, limit: float | None) -> None:
    """`moved` is the km from each row to the road that is used for it."""
    rows = np.flatnonzero(~(moved <= (_FAR_IF_CUT_OFF if limit is None else limit)))
    if not rows.size:
        return
    is_far = ~(moved[rows] <= (_FAR if limit is None else limit))
    asked = rows[is_far][:_MOST_NAMED] if is_far.any() else rows
    is_cut_off = engine.nearest(points[asked]) < moved[asked] - (_FAR_IF_CUT_OFF if limit is None else 0.01)
    refused = rows[is_far] if is_far.any() else rows[is_cut_off]
    if not refused.size:
        return
    named, cut_off = refused[:_MOST_NAMED].tolist(), set(asked[is_cut_off].tolist())
    swapped = _swapped(engine, points, [row for row in named if moved[row] > _OFF_THE_MAP], limit or _FAR)
    if len(swapped) == len(named) and len(refused) == len(points):
        raise InputError(
            f"latitude and longitude are swapped: {problem._label(0)} and every other row are on the map only the "
            "other way round. The latitude comes first"
        )
    faults = [f"{problem._label(row)} {_fault(moved[row], row in cut_off, row in swapped)}" for row in named]
    faults += [f"{len(refused) - len(named):,} more are too far from a road"] * (len(refused) > len(named))
    raise InputError(f"{'; '.join(faults)}. {_advice(moved[refused].max(), bool(swapped))}")


def _swapped(engine: Engine, points: Floats, rows: list[int], limit: float) -> set[int]:
    rows = [row for row in rows if abs(points[row, 1]) <= 90]
    found = engine.nearest(points[rows, ::-1]) if rows else np.empty(0)
    return {row for row, km in zip(rows, found, strict=True) if km <= max(limit, _OFF_THE_MAP)}


def _fault(km: float, is_cut_off: bool, is_swapped: bool) -> str:
    if is_swapped:
        return "has its latitude and longitude swapped"
    if not math.isfinite(km):
        return "is off the map"
    if km > _OFF_THE_MAP and not is_cut_off:
        return f"is off the map, {km:,.0f} km from its nearest road"
    if is_cut_off:
        return f"is cut off: its nearest road does not join the others, which are {km:.2f} km away"
    return f"is {km:.2f} km from the nearest road that the vehicle may use"


def _advice(farthest: float, any_swapped: bool) -> str:
    if any_swapped or not math.isfinite(farthest):
        return "Check the coordinates, and the map"
    enough = math.floor(10 * farthest + 1) / 10
    return f"Check the coordinates and the map, or allow that many km to the road with --max-snap {enough:g}"


def require_reached(problem: Problem, outward: Floats, homeward: Floats) -> None:
    """The tables are from each depot to every row, and back."""
    depots, served = problem._places.depots, np.zeros(problem._size, bool)
    for terms in (terms for terms in problem._compiled.types if terms.most):
        reached = np.isfinite(outward[depots.index(terms.start)])
        served |= reached & (np.isfinite(homeward[:, depots.index(terms.end)]) if terms.closed else True)
    served[depots] = False
    rows = sorted({*np.flatnonzero(~served).tolist()} - {*depots})
    if len(rows) > 1 and not served.any():
        raise InputError(
            f"{listed(map(problem._label, depots))} {_is(depots)} cut off: no road that the vehicle may use leads to "
            f"any stop and back, such as {problem._label(rows[0])}"
        )
    if rows:
        raise InputError(
            f"{listed(map(problem._label, rows), _MOST_NAMED)} {_is(rows)} cut off: no road that the vehicle may use "
            "leads there from a depot and back. Move such a stop to a road that does, or leave it out"
        )


def _is(rows: list[int]) -> str:
    return "is" if len(rows) == 1 else "are"


def doubt_far(problem: Problem, moved: Floats, notes: Notes) -> None:
    """Those that a raised limit lets through."""
    if rows := np.flatnonzero(moved > _FAR).tolist():
        named = (f"{problem._label(row)} ({moved[row]:.1f} km)" for row in rows)
        notes.doubt(f"the road is far from {listed(named)}, and that part of the way is not counted")

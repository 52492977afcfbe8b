"""A small SVG of the height and the charge along a route, for the web page. It holds only numbers and our own words."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._report.along_route import format_level, low_point
from emvrp._report.visits import RouteRecord, VisitTable

# The sizes are in the SVG's own units, which are about a pixel on a phone.
_WIDTH, _HEIGHT = 300, 96
_TOP, _BOTTOM = 16, 90  # The line of text stands above, and the marks of the stops below.
_MARGIN = 4  # which keeps a dot at either end whole
_BUCKETS = 60  # A line keeps two points in each.
_LEAST_RELIEF = 50  # metres. A smaller range is not stretched to look like mountains.


def route_chart(table: VisitTable, route: RouteRecord) -> str:
    """Return "" for a route that has neither hills nor a battery, or no length to draw."""
    if not (table.has_hills or route.has_charge) or not 0 < route.distance < math.inf:
        return ""
    along = table.along(route)
    across = (_WIDTH - 2 * _MARGIN) / (along.km[-1] or 1)
    x, stops_x = _MARGIN + across * along.km, _MARGIN + across * along.visit_km[1 : len(route.stops) + 1]
    parts, subjects = [], []
    if along.heights is not None:
        parts += _height_shapes(x, along.heights)
        subjects.append("height")
    if along.charges is not None:
        parts += _charge_shapes(route, x, along.charges, _MARGIN + across * low_point(table, route).distance)
        subjects.append("charge")
    marks = "".join(f"M{at} {_BOTTOM}V{_HEIGHT - 1}" for at in np.unique(np.rint(stops_x).astype(int)))
    parts.append(f'<path class="stops" d="M{_MARGIN} {_BOTTOM}H{_WIDTH - _MARGIN}{marks}"/>')
    label = f"The {' and the '.join(subjects)} along the route"
    return f'<svg class="chart" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{label}">{"".join(parts)}</svg>'


def _height_shapes(x: Floats, heights: Floats) -> list[str]:
    lowest, highest = float(heights.min()), float(heights.max())
    outline = _points(x, _y(heights, lowest, max(highest, lowest + _LEAST_RELIEF)))
    words = f"height {round(lowest):,} to {round(highest):,} m"
    return [
        f'<polygon class="ground" points="{_MARGIN},{_BOTTOM} {outline} {_WIDTH - _MARGIN},{_BOTTOM}"/>',
        f'<text x="{_WIDTH - _MARGIN}" y="11" text-anchor="end">{words}</text>',
    ]


def _charge_shapes(route: RouteRecord, x: Floats, charges: Floats, low_x: float) -> list[str]:
    floor = min(0.0, route.lowest_charge)  # An infeasible route falls below empty.
    y = partial(_y, bottom=floor, top=route.vehicle.battery)
    lowest, highest = format_level(route, route.lowest_charge), format_level(route, charges.max())
    return [
        f'<path class="reserve" d="M{_MARGIN} {y(route.vehicle.reserve):.1f}H{_WIDTH - _MARGIN}"/>',
        f'<polyline class="charge" points="{_points(x, y(charges))}"/>',
        f'<circle cx="{low_x:.0f}" cy="{y(route.lowest_charge):.1f}" r="3"/>',
        f'<text class="charge" x="{_MARGIN}" y="11">charge {lowest} to {highest}</text>',
    ]


def _y(values: Any, bottom: float, top: float) -> Any:
    """Scale a number or an array, so that `bottom` and `top` lie at the edges of the chart."""
    return _BOTTOM - (_BOTTOM - _TOP) * (values - bottom) / (top - bottom)


def _points(x: Floats, y: Floats) -> str:
    return " ".join(f"{x[index]:.0f},{y[index]:.1f}" for index in _extremes(x, y))


def _extremes(x: Floats, y: Floats) -> Ints:
    """Return the indices of both ends, and of the lowest and the highest point in each bucket of the width."""
    buckets = (x * (_BUCKETS / _WIDTH)).astype(int)
    by_bucket_and_y = np.lexsort((y, buckets))
    firsts = np.flatnonzero(np.diff(buckets[by_bucket_and_y], prepend=-1))
    lasts = np.append(firsts[1:], len(x)) - 1
    return np.unique(np.concatenate([[0, len(x) - 1], by_bucket_and_y[firsts], by_bucket_and_y[lasts]]))

"""The plan as a PNG or SVG picture: its routes, and below them any schedule and any hills."""

from __future__ import annotations

import io
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from emvrp import plot
from emvrp._report.geometry import StreetMap
from emvrp._report.visits import has_times
from emvrp._solution import Solution
from emvrp.plot._charge import CHARGE_HEIGHT
from emvrp.plot._schedule import schedule_height

_WIDTH, _MAP_HEIGHT = 9, 7.0  # inches
_DOTS_PER_INCH = 150


def render(solution: Solution, roads: StreetMap | None, file_format: str) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    problem = solution.problem
    top = plot.load if problem.coords is None else partial(plot.routes, roads=roads)
    plots: dict[Callable[..., Any], float] = {top: _MAP_HEIGHT}
    if solution.routes and has_times(problem):
        plots[plot.schedule] = schedule_height(solution)
    if solution.routes and problem.hills is not None and solution.distance < math.inf:
        plots[plot.charge] = CHARGE_HEIGHT
    heights = list(plots.values())
    figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
    panels = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)
    for draw, panel in zip(plots, panels.flat, strict=True):
        draw(solution, panel.add_subplot())
    out = io.BytesIO()
    undated = {"Date": None} if file_format == "svg" else {}
    # Names stay text, and do not become outlines. Without the salt, equal runs would get different ids.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "emvrp"}):
        figure.savefig(out, format=file_format, dpi=_DOTS_PER_INCH, metadata=undated)
    return out.getvalue()

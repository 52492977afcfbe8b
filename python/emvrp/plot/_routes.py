"""The two plots of a solution's routes: on a map, and as weight against distance. A route has one colour in both."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from emvrp._errors import InputError
from emvrp._evaluate.cost import has_prices
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._report.formatting import Money, format_number
from emvrp._report.geometry import CREDIT, Geometry, StreetMap, geometry_of
from emvrp._report.visits import VisitTable, name_of
from emvrp._solution import Solution
from emvrp.plot._legend import draw_legend, route_colour
from emvrp.plot._style import axes_or_new, label_text, marker_scale, name_style, with_warning_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LABELS = 40


def routes(solution: Solution, ax: Axes | None = None, *, roads: StreetMap | None = None) -> Axes:
    """Draw the routes on a map, each in its own colour, with wider lines where more is aboard.

    Skipped stops are crossed out, and a legend names the vehicles of a fleet. Up to 40 places are named.

    Parameters
    ----------
    solution : Solution
        The solution or result to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.
    roads : Roads, optional
        Makes the legs follow the streets. With a map file, the streets around the plan are drawn too.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the problem has no ``coords``. :func:`load` needs none.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import emvrp
    >>> result = emvrp.solve(emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20))
    >>> emvrp.plot.routes(result).figure.savefig("routes.png")
    """
    ax = axes_or_new(ax)
    from matplotlib.collections import LineCollection

    table, problem = VisitTable(solution), solution.problem
    if problem.coords is None:
        raise InputError("a map needs coords, and this problem has only distances: plot.load works without them")
    geometry = geometry_of(solution, roads)
    if problem.metric in SPHERICAL_METRICS:
        _draw_background(ax, geometry, has_streets=roads is not None)
    else:
        ax.set_aspect("equal", adjustable="datalim")

    scale, leg_lines = marker_scale(problem), iter(geometry.legs)
    max_load = max((route.max_load for route in table.routes), default=0) or 1
    for route in table.routes:
        lines = LineCollection(
            [next(leg_lines) for _ in route.legs],
            linewidths=[scale * (1 + 7 * leg.load / max_load) for leg in route.legs],
            colors=route_colour(solution, route),
            capstyle="round",
            joinstyle="round",
        )
        ax.add_collection(lines)

    places, depots = geometry.places, problem._rows.depots
    areas = scale**2 * (12 + 50 * problem.demands / (problem.demands.max() or 1))
    ax.scatter(places[:, 0], places[:, 1], s=areas, c="white", edgecolors="0.15", linewidths=scale, zorder=3)
    ax.plot(*places[depots].T, "s", color="black", markersize=9, zorder=4)
    if solution.skipped:
        ax.plot(*places[solution.skipped].T, "x", color="C3", markersize=8 * scale, zorder=4, label="skipped")
    named_rows = depots[:_MAX_LABELS]
    if len(places) <= _MAX_LABELS:
        named_rows += range(len(places))
    _draw_names(ax, solution, {row: (places[row, 0], places[row, 1]) for row in named_rows})
    ax.margins(0.08)
    name, total = ("Cost", Money(solution.cost)) if has_prices(problem) else ("Energy", solution.cost)
    hills = " with hills" if table.has_hills else ""
    ax.set_title(with_warning_count(f"{name} {format_number(total)}{hills}. Wider lines carry more", problem))
    draw_legend(ax, solution, table.routes)
    return ax


def load(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw the weight that is moved against the distance driven, one route after another.

    This is the diagram of Nagasaki and Takei's paper. Its area is the energy on flat ground. With hills, the title
    also gives the energy that they make of it.

    Parameters
    ----------
    solution : Solution
        The solution or result to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If a route drives a leg that has no road.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import emvrp
    >>> result = emvrp.solve(emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20))
    >>> emvrp.plot.load(result).get_title()
    'The area is the energy: 720'
    """
    ax = axes_or_new(ax)
    if solution.distance == math.inf:
        raise InputError("these routes use a forbidden leg, so they have no length to draw")
    table = VisitTable(solution)
    route_edges, area = [0.0], 0.0
    corners: dict[int, tuple[float, float]] = {}  # for each stop, the upper right of the step that leads to it
    for route in table.routes:
        edges = route_edges[-1] + np.cumsum([visit.distance for visit in route.visits])
        weights = [route.vehicle.weight + route.vehicle.load_factor * leg.load for leg in route.legs]
        ax.stairs(
            weights, edges, baseline=route.vehicle.weight, fill=True, color=route_colour(solution, route), alpha=0.75
        )
        corners |= {stop.row: (edges[stop.order], weights[stop.order - 1]) for stop in route.stops}
        route_edges.append(edges[-1])
        area += float(np.dot(weights, np.diff(edges)))
    _draw_names(ax, solution, corners if len(solution.legs) <= _MAX_LABELS else {}, rotation=45)
    if table.routes:
        empty_weights = [route.vehicle.weight for route in table.routes]
        ax.stairs(empty_weights, route_edges, fill=True, color="0.85", label="the vehicle itself")
    ax.margins(x=0.02, y=0.15)
    is_plain_weight = all(route.vehicle.load_factor == 1 for route in table.routes)
    ax.set(
        xlabel="distance driven",
        ylabel="vehicle weight + load" if is_plain_weight else "energy for a unit of distance",
        title=with_warning_count(_describe_area(table, area), solution.problem),
    )
    ax.set_ylim(bottom=0)
    draw_legend(ax, solution, table.routes, loc="lower left")
    return ax


def _describe_area(table: VisitTable, area: float) -> str:
    energy = format_number(sum(route.energy for route in table.routes))
    if table.has_hills:
        return f"The area is the energy on flat ground: {format_number(area)}. With hills it is {energy}"
    return f"The area is the energy: {energy}"


def _draw_background(ax: Axes, geometry: Geometry, *, has_streets: bool) -> None:
    """Set the axes up for longitudes and latitudes, in an equirectangular projection, and draw any streets."""
    from matplotlib.collections import LineCollection

    mean_latitude = math.radians(geometry.places[:, 1].mean())
    ax.set_aspect(1 / max(0.05, math.cos(mean_latitude)), adjustable="datalim")  # The cosine is 0 at the poles.
    ax.set(xlabel="longitude", ylabel="latitude")
    ax.ticklabel_format(useOffset=False)
    if has_streets:
        lines = [street.points for street in geometry.streets]
        widths = [1 - 0.3 * street.rank for street in geometry.streets]
        ax.add_collection(LineCollection(lines, linewidths=widths, colors="0.82", zorder=0.5), autolim=False)
        ax.text(0.995, 0.005, CREDIT, transform=ax.transAxes, ha="right", va="bottom", fontsize=7, color="0.3")


def _draw_names(ax: Axes, solution: Solution, points: dict[int, tuple[float, float]], rotation: int = 0) -> None:
    """Name each row at its point. If there is no room for all, the earlier ones are preferred."""
    from emvrp.plot._labels import LabelPlacer

    style: dict[str, Any] = name_style() | {"rotation": rotation, "textcoords": "offset points", "zorder": 6}
    style["bbox"] = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}  # It keeps a name clear of lines.
    labels = [
        ax.annotate(label_text(name_of(solution.problem, row)), point, xytext=(4, 4), **style)
        for row, point in points.items()
    ]
    ax.add_artist(LabelPlacer(labels))

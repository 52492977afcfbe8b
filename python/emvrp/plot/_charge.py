"""The plot of the height and the battery's charge along the routes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from emvrp import _checks
from emvrp._errors import InputError
from emvrp._report.along_route import low_point
from emvrp._report.formatting import distance_unit, format_share, with_unit
from emvrp._report.visits import RouteRecord, VisitTable
from emvrp._solution import Solution
from emvrp.plot._legend import draw_legend, route_colour
from emvrp.plot._style import axes_or_new, with_warning_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CHARGE_HEIGHT = 4.0  # inches

_MAX_MARKED_STOPS = 100


def charge(solution: Solution, ax: Axes | None = None, *, route: int | None = None) -> Axes:
    """Draw the battery's charge against the distance driven, over the height of the road, one route after another.

    Dots mark the stops, a triangle marks each route's lowest charge, and a dashed line is the reserve. A problem
    without hills shows only the charge, and a vehicle without ``max_energy`` only the height.

    Parameters
    ----------
    solution : Solution
        The solution or result to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.
    route : int, optional
        The index in ``solution.routes`` of the one route to draw. By default all are drawn.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. If there are both charges and heights, the heights are on a twin of them.

    Raises
    ------
    InputError
        If the problem has no hills and no route has a battery, if a route drives a leg that has no road, or if
        ``route`` does not exist.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import emvrp
    >>> van = emvrp.VehicleType(fuel=emvrp.Fuel(20, 30, 1000, unit="kWh"), max_energy=50, reserve=0.1)
    >>> result = emvrp.solve(emvrp.Problem([(0, 0), (40, 30)], [0, 1000], fleet=[van]))
    >>> emvrp.plot.charge(result).get_title()
    'The lowest charge is 50%'
    """
    table = VisitTable(solution)
    routes = _chosen_routes(table, route)
    with_battery = [record for record in routes if record.has_charge]
    if any(record.distance == math.inf for record in routes):
        raise InputError("these routes use a forbidden leg, so they have no length to draw")
    if not (table.has_hills or with_battery):
        raise InputError("plot.charge needs hills, or a route whose vehicle type has a max_energy")

    ax = axes_or_new(ax, height=CHARGE_HEIGHT)
    edges = np.cumsum([0, *(table.along(record).km[-1] for record in routes)]).tolist()
    starts = {record.number: start for record, start in zip(routes, edges, strict=False)}
    for edge in edges[1:-1]:
        ax.axvline(edge, color="0.6", linewidth=0.6)
    if table.has_hills:
        _draw_heights(_twin_behind(ax) if with_battery else ax, table, routes, starts)
    title = "The height of the road"
    if with_battery:
        _draw_charges(ax, table, with_battery, starts)
        lowest = min(record.share_of_battery(record.lowest_charge) for record in with_battery)
        title = f"The lowest charge is {format_share(lowest, decimals=0)}"
    ax.set_title(with_warning_count(title, solution.problem))
    ax.set_xlabel(with_unit("distance driven", distance_unit(solution.problem)), parse_math=False)
    ax.margins(x=0.02)
    draw_legend(ax, solution, routes, loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=4, frameon=False)
    return ax


def _chosen_routes(table: VisitTable, route: int | None) -> list[RouteRecord]:
    if route is None:
        return table.routes
    index = _checks.integer("route", route)
    if index >= len(table.routes):
        raise InputError(f"route must be an index below {len(table.routes)}, the number of routes, not {index}")
    return [table.routes[index]]


def _twin_behind(ax: Axes) -> Axes:
    """Return axes with a scale of their own on the right. A twin would otherwise cover the first axes."""
    twin = ax.twinx()
    twin.set_zorder(ax.get_zorder() - 1)
    ax.patch.set_visible(False)
    return twin


def _draw_heights(ax: Axes, table: VisitTable, routes: list[RouteRecord], starts: dict[int, float]) -> None:
    for route in routes:
        along = table.along(route)
        assert along.heights is not None
        colour = "0.6" if route.has_charge else route_colour(table.plan, route)  # Each route has one coloured line.
        ax.plot(starts[route.number] + along.km, along.heights, color=colour, linewidth=1)
    bottom, top = ax.get_ylim()
    for line in ax.lines[len(ax.lines) - len(routes) :]:
        ax.fill_between(line.get_xdata(), line.get_ydata(), bottom, color="0.9", linewidth=0)
    ax.set(ylim=(bottom, top), ylabel="height (m)")


def _draw_charges(ax: Axes, table: VisitTable, routes: list[RouteRecord], starts: dict[int, float]) -> None:
    marks_stops = sum(len(route.stops) for route in routes) <= _MAX_MARKED_STOPS
    for route in routes:
        along, colour = table.along(route), route_colour(table.plan, route)
        assert along.charges is not None
        start, percent = starts[route.number], 100 / route.vehicle.battery
        distances, charges = start + along.km, percent * along.charges
        ax.plot(distances, charges, color=colour, linewidth=1.8)
        if marks_stops:
            at_stops = [(start + along.visit_km[stop.order], percent * stop.charge) for stop in route.stops]
            ax.plot(*np.transpose(at_stops), "o", color=colour, markerfacecolor="white", markersize=4)
        is_named = route is routes[0]  # The legend names each kind of mark once.
        low = low_point(table, route)
        ax.plot(start + low.distance, percent * low.charge, "v", color="black", label="lowest" if is_named else None)
        reserve = [percent * route.vehicle.reserve] * 2
        ax.plot(distances[[0, -1]], reserve, "--", color="black", linewidth=0.8, label="reserve" if is_named else None)
    ax.set(ylim=(min(ax.get_ylim()[0], -3), 103), ylabel="charge (%)")

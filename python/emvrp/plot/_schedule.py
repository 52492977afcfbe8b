"""The Gantt chart of a solution's schedule."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model.metadata import clock
from emvrp._report.visits import RouteRecord, VisitTable
from emvrp._solution import Solution
from emvrp.plot._style import axes_or_new, label_text, name_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LINES = 70  # If a line for each stop would make more than this, each route gets only one line.
_WINDOW_BAND = 0.9  # the part of a route's one line that its stops' windows share


def schedule(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw the driving, waiting and service of each route over time, with the time windows behind them.

    Each route and each stop has a line, as long as that makes at most 70 lines. Beyond that, each route has one.

    Parameters
    ----------
    solution : Solution
        The solution or result to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made, whose height fits the lines.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the problem says nothing about time, such as ``time_windows`` or a ``speed``.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import emvrp
    >>> windows = [(8, 18), (9, 10), (14, 16)]
    >>> problem = emvrp.Problem([(0, 0), (40, 0), (40, 30)], vehicle_weight=20, time_windows=windows, speed=50)
    >>> emvrp.plot.schedule(emvrp.solve(problem)).figure.savefig("schedule.png")
    """
    table, problem = VisitTable(solution), solution.problem
    if not table.has_times:
        raise InputError("plot.schedule needs a problem with times, such as time_windows or a speed")
    ax = axes_or_new(ax, height=max(3, schedule_height(solution)))
    from emvrp.plot._labels import TickThinner

    by_stop = _line_count_by_stop(solution) <= _MAX_LINES
    names: list[str] = []  # of the lines, from the top
    first_lines = []  # of the routes
    routes = table.routes_by_vehicle
    for route in routes:
        first_lines.append(len(names))
        vehicle = f": {label_text(route.vehicle_label)}" if problem.fleet else ""
        names.append(f"Route {route.number}{vehicle}")
        if by_stop:
            names += [label_text(stop.name) for stop in route.stops]

    if times := list(filter(math.isfinite, table.all_times())):
        # The windows may reach far beyond the routes, so they must not set the limits.
        margin = 0.04 * (max(times) - min(times)) or 1
        ax.set_xlim(min(times) - margin, max(times) + margin)
        if problem.time_windows is not None:
            stops = [solution.routes[route.number - 1] for route in routes]
            _draw_windows(ax, stops, problem.time_windows, first_lines, by_stop)
    for route, first_line in zip(routes, first_lines, strict=True):
        _draw_route(ax, route, first_line, by_stop)

    ax.set_yticks(range(len(names)), names, **name_style())
    ax.add_artist(TickThinner())
    ax.set(xlabel="time", ylim=(len(names) - 0.4, -0.6))
    ax.tick_params("y", length=0)
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    if problem._metadata.in_hours:
        ax.locator_params("x", steps=[1, 2, 2.5, 5, 10])
        ax.xaxis.set_major_formatter(lambda hours, _: clock(hours))
    if names:
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, fontsize="small")
    return ax


def schedule_height(solution: Solution) -> float:
    """Return the height in inches that the chart needs."""
    line_count = _line_count_by_stop(solution)
    lines_height = 0.19 * line_count if line_count <= _MAX_LINES else min(12, 0.5 * len(solution.routes))
    return 1.2 + lines_height


def _line_count_by_stop(solution: Solution) -> int:
    return sum(len(route) + 1 for route in solution.routes)


def _draw_route(ax: Axes, route: RouteRecord, first_line: int, by_stop: bool) -> None:
    # A leg is on the line of the stop that it leads to, and the way back is on the last stop's.
    last_offset = len(route.stops) if by_stop else 0
    lines = np.array([first_line + min(visit.order, last_offset) for visit in route.visits])
    arrivals, starts, departures = np.array([(visit.arrival, visit.start, visit.departure) for visit in route.visits]).T

    def style(label: str) -> dict[str, Any]:
        return {"label": label if first_line == 0 else None, "zorder": 3}  # The legend names each kind of bar once.

    _draw_bars(ax, lines[1:], departures[:-1], arrivals[1:], height=0.2, color="C0", linewidth=0, **style("driving"))
    _draw_bars(ax, lines, arrivals, starts, height=0.3, color="C3", linewidth=0, **style("waiting"))
    _draw_bars(ax, lines, starts, departures, height=0.6, color="C1", linewidth=1, **style("service"))
    if by_stop and first_line > 0:
        ax.axhline(first_line - 0.5, color="0.6", linewidth=0.6)


def _draw_windows(
    ax: Axes, routes: list[list[int]], time_windows: Floats, first_lines: list[int], by_stop: bool
) -> None:
    lines = []
    for stops, first_line in zip(routes, first_lines, strict=True):
        positions = np.arange(len(stops))
        offsets = 1 + positions if by_stop else _WINDOW_BAND * ((positions + 0.5) / len(stops) - 0.5)
        lines.append(first_line + offsets)
    windows = time_windows[np.concatenate(routes)]
    is_limited = np.isfinite(windows).any(axis=1)
    opens, closes = windows[is_limited].clip(*ax.get_xlim()).T
    height = 0.8 if by_stop else _WINDOW_BAND / max(map(len, routes))
    _draw_bars(
        ax, np.concatenate(lines)[is_limited], opens, closes, height, color="#cfe8cf", linewidth=0, label="window"
    )


def _draw_bars(ax: Axes, lines: NDArray[Any], begins: Floats, ends: Floats, height: float, **style: Any) -> None:
    """Draw horizontal bars as one collection, which is far quicker than `barh`. Infinite ones are left out."""
    from matplotlib.collections import PolyCollection

    top, bottom = lines - height / 2, lines + height / 2
    bars = np.array([[begins, top], [ends, top], [ends, bottom], [begins, bottom]]).transpose(2, 0, 1)
    ax.add_collection(PolyCollection(list(bars[np.isfinite(bars).all(axis=(1, 2))]), **style))

"""The plots of how a result was found: the convergence of a run, and the quadtree of the approximation scheme."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from emvrp._errors import InputError
from emvrp._solution import Result
from emvrp.plot._style import axes_or_new, marker_scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emvrp.ptas import PtasResult

_MAX_PORTALS = 800  # Only those of the largest squares are drawn.


def convergence(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the best cost and the proven lower bound over the time of the run. The optimum lies between them.

    Parameters
    ----------
    result : Result
        The result whose ``history`` is drawn.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If ``result`` is not a :class:`~emvrp.Result`. A plain solution has no history.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import emvrp
    >>> result = emvrp.solve(emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20))
    >>> emvrp.plot.convergence(result).figure.savefig("convergence.png")
    """
    if not isinstance(result, Result):
        raise InputError("plot.convergence needs a Result")
    ax = axes_or_new(ax)
    seconds, costs, bounds = np.array([*result.history, (result.runtime, result.cost, result.lower_bound)]).T
    # Each line starts only once there is a plan, or a bound.
    costs[np.isinf(costs)] = np.nan
    bounds[np.isinf(bounds) | ((bounds == 0) & (costs > 0))] = np.nan
    ax.step(seconds, costs, where="post", marker=".", label="best cost")
    ax.step(seconds, bounds, where="post", marker=".", label="proven lower bound")
    ax.fill_between(seconds, bounds, costs, step="post", color="0.92")
    ax.set(xlabel="seconds", ylabel="energy", title="The optimum lies between the lines")
    ax.set_xlim(left=0)
    ax.legend()
    return ax


def quadtree(result: PtasResult, ax: Axes | None = None) -> Axes:
    """Draw the quadtree of the best shift, its portals, and the path that the look-up table found.

    Parameters
    ----------
    result : PtasResult
        A result of :func:`emvrp.ptas.solve` or :func:`emvrp.ptas.light_tour`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If ``result`` does not come from the approximation scheme.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
    >>> result = emvrp.ptas.solve(problem, table_size=None, portals=2, shifts=2)
    >>> emvrp.plot.quadtree(result).figure.savefig("quadtree.png")
    """
    if not hasattr(result, "quadtree"):
        raise InputError("plot.quadtree needs a result of ptas.solve")
    ax = axes_or_new(ax)
    scale = marker_scale(result.problem)
    _draw_dissection(ax, result)

    path = np.array([(point.x, point.y) for point in result.portal_path], dtype=float)
    is_portal = [bool(point.is_portal) for point in result.portal_path]
    ax.plot(*path.T, color="C0", linewidth=2 * scale, label="the table's path")
    ax.plot(*result.rounded.coords.T, "o", color="black", markersize=5 * scale, label="stops, rounded")
    ax.plot(*path[0], "s", color="black", markersize=9)
    if any(is_portal):
        ax.plot(*path[is_portal].T, "o", color="C3", markersize=4 * scale, label="portals crossed")

    # The view fits the path. The quadtree and its portals reach far beyond that, so they must not rescale it.
    ax.set_aspect("equal", adjustable="box")
    ax.margins(0.1)
    ax.autoscale_view()
    x, y, sides = result.portal_places.T
    shown = np.argsort(-sides, kind="stable")[:_MAX_PORTALS]
    ax.plot(
        x[shown],
        y[shown],
        ".",
        color="C1",
        markersize=3.5 * scale,
        label="portals",
        zorder=1.5,
        scalex=False,
        scaley=False,
    )

    table = f"m = {result.portals}, r = {result.crossings}" if result.table_size is None else "budgeted table"
    ax.set_title(f"Shift {result.shift}, {table}")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=4, frameon=False, fontsize="small")
    return ax


def _draw_dissection(ax: Axes, result: PtasResult) -> None:
    """Draw the cross that splits each square of the quadtree, with wider lines for larger squares."""
    from matplotlib.collections import LineCollection

    root_side = result.quadtree[-1].side
    lines, widths = [], []
    for x, y, side, sites in result.quadtree:
        if sites > 1:
            lines.append([(x + side / 2, y), (x + side / 2, y + side)])
            lines.append([(x, y + side / 2), (x + side, y + side / 2)])
            widths += [max(0.2, 1.6 * (side / root_side) ** 0.4)] * 2
    ax.add_collection(LineCollection(lines, linewidths=widths, colors="0.6", zorder=1), autolim=False)

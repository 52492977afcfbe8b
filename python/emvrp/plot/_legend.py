"""The colour of each route, which is the same in every plot, and the legend that names the routes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from emvrp._evaluate.plan import Plan
from emvrp._report.formatting import printable
from emvrp._report.visits import RouteRecord
from emvrp.plot._style import name_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LEGEND_ENTRIES = 12
_CYCLE_COLOURS = 10  # matplotlib's "C0" to "C9"


def _is_coloured_by_type(plan: Plan) -> bool:
    """Routes that are too many for a legend take the colours of their vehicle types, if those differ."""
    return len(plan.routes) > _MAX_LEGEND_ENTRIES and len(set(plan.vehicle_types)) > 1


def route_colour(plan: Plan, route: RouteRecord) -> str:
    index = route.vehicle_type if _is_coloured_by_type(plan) else route.number - 1
    return f"C{index % _CYCLE_COLOURS}"


def draw_legend(ax: Axes, plan: Plan, routes: list[RouteRecord], **placement: Any) -> None:
    """Draw a legend of whatever has a label on the axes, and of a fleet's vehicles."""
    from matplotlib.lines import Line2D

    colours = {}
    if _is_coloured_by_type(plan):
        colours = {f"Routes of {printable(route.vehicle_label)}": route_colour(plan, route) for route in routes}
    elif plan.problem.fleet and len(routes) <= _MAX_LEGEND_ENTRIES:
        for route in routes:
            colours[f"Route {route.number}: {printable(route.vehicle_label)}"] = route_colour(plan, route)
    handles, labels = ax.get_legend_handles_labels()
    for label, colour in list(colours.items())[:_MAX_LEGEND_ENTRIES]:
        handles.append(Line2D([], [], color=colour, linewidth=3))
        labels.append(label)
    if labels:
        for text in ax.legend(handles, labels, **placement).get_texts():
            text.update(name_style())

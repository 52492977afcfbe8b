"""The web page's list of routes and stops. It is plain HTML, which can be read without JavaScript."""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import Any

from emvrp._model.metadata import clock
from emvrp._model.problem import Problem
from emvrp._report.along_route import climb, describe_battery, format_charge, format_level
from emvrp._report.formatting import count_of, format_distance, format_load, format_number, printable
from emvrp._report.visits import RouteRecord, VisitRecord, VisitTable
from emvrp._write.print_columns import with_money_marked
from emvrp._write.web.route_chart import route_chart
from emvrp._write.workbook.cell_formats import formatted

_COLOURS = ("#1f66b5", "#d9480f", "#2b8a3e", "#c2255c", "#7048e8", "#0c8599", "#9c6500", "#862e9c", "#5c7c0d")
_GOLDEN_ANGLE = 137.5  # Steps of this many degrees keep any number of further hues apart.
_SKIPPED_COLOUR = "#6b7280"

_Columns = dict[str, Sequence[Any]]  # the user's own, by their titles


def escaped(text: str) -> str:
    return html.escape("\n".join(map(printable, text.splitlines())))


def route_list(table: VisitTable, print_titles: list[str]) -> str:
    """Of the user's columns, the page has only those that are asked for, since it is made to be passed on."""
    columns = {title: with_money_marked(title, table.problem._metadata.columns[title]) for title in print_titles}
    sections = [_route_section(table, route, columns) for route in table.routes_by_vehicle]
    if table.skipped:
        items = [_item(stop, "", _amounts(stop), columns) for stop in table.skipped]
        sections.append(_section("Skipped", [count_of(len(items), "stop")], _SKIPPED_COLOUR, items, is_open=False))
    return "\n".join(sections)


def _route_section(table: VisitTable, route: RouteRecord, columns: _Columns) -> str:
    problem = table.problem
    title = f"Route {route.number}: {route.vehicle_label}" if problem.fleet else f"Route {route.number}"
    details = [
        count_of(len(route.stops), "stop"),
        format_distance(problem, route.distance),
        format_load(problem, route.max_load),
    ]
    if table.has_times:
        details.append(f"{_time(problem, route.start_time)}–{_time(problem, route.end_time)}")
    if table.has_hills:
        details.append(f"climbs {format_number(climb(table, route))} m")
    if route.has_charge:
        details.append(f"lowest charge {format_level(route, route.lowest_charge)}")
    index = route.number - 1
    colour = _COLOURS[index] if index < len(_COLOURS) else f"hsl({index * _GOLDEN_ANGLE % 360:g},70%,38%)"
    items = [_visit_item(table, route, visit, columns) for visit in route.visits]
    preface = route_chart(table, route)
    if sentences := describe_battery(table, route):
        preface += f'<p class="battery">{escaped(" ".join(sentences))}</p>'
    return _section(title, details, colour, items, is_open=len(table.routes) == 1, preface=preface)


def _visit_item(table: VisitTable, route: RouteRecord, visit: VisitRecord, columns: _Columns) -> str:
    details = _times(visit) if table.has_times else []
    details += _amounts(visit)
    aboard = f"{format_load(table.problem, visit.load_after)} aboard"
    if visit.is_stop:
        details.append(f"then {aboard}")
    elif visit.order == 0:
        details.append(aboard)
    if route.has_charge:
        details.append(f"charge {format_charge(route, visit.charge)}")
    return _item(visit, f"{visit.order}. " if visit.is_stop else "", details, columns)


def _times(visit: VisitRecord) -> list[str]:
    problem = visit.problem
    arrival, start = _time(problem, visit.arrival), _time(problem, visit.start)
    if not visit.is_stop:
        return [f"leaves {_time(problem, visit.departure)}" if visit.order == 0 else f"arrives {arrival}"]
    details = [start if start == arrival else f"{start}, after waiting from {arrival}"]
    if window := visit.window(problem._metadata.in_hours):
        details.append(f"window {window}")
    return details


def _amounts(visit: VisitRecord) -> list[str]:
    amounts = {"drop": visit.drop, "collect": visit.pickup}
    return [f"{verb} {format_load(visit.problem, amount)}" for verb, amount in amounts.items() if amount]


def _section(title: str, details: list[str], colour: str, items: list[str], *, is_open: bool, preface: str = "") -> str:
    """The `items` and the `preface` that stands above them are HTML already."""
    checkbox = f'<label><input type="checkbox" checked autocomplete="off" aria-label="Show {escaped(title)}"></label>'
    head = f"<summary><b>{escaped(title)}</b>{_small_print(details)}</summary>"
    body = f"<details{' open' if is_open else ''}>{head}{preface}<ul>\n{''.join(items)}</ul></details>"
    return f'<section class="route" style="--colour:{colour}">{checkbox}{body}</section>'


def _item(visit: VisitRecord, prefix: str, details: list[str], columns: _Columns) -> str:
    name = f"<span>{prefix}<bdi>{escaped(visit.name)}</bdi></span>"
    texts = {title: formatted(cells[visit.row]).text.strip() for title, cells in columns.items()}
    own = "".join(
        f'<span class="own"><i>{escaped(title)}:</i> <bdi>{escaped(text)}</bdi></span> '
        for title, text in texts.items()
        if text
    )
    return f'<li data-row="{visit.row}"><button>{name}{own}{_small_print(details)}</button></li>\n'


def _small_print(details: list[str]) -> str:
    return "<small>" + " · ".join(f"<i>{escaped(detail)}</i>" for detail in details) + "</small>"


def _time(problem: Problem, time: float) -> str:
    return clock(time) if problem._metadata.in_hours else format_number(time)

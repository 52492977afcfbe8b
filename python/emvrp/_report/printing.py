"""Prints a plan for a terminal or a notebook: a listing that fits about one screen, and the summary."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import TypeVar

from emvrp._evaluate.plan import Plan
from emvrp._model.fuel import Fuel
from emvrp._model.metadata import clock
from emvrp._report.along_route import climb, format_level
from emvrp._report.co2 import describe_co2
from emvrp._report.formatting import (
    Cell,
    aligned,
    count_of,
    distance_unit,
    format_columns,
    format_number,
    printable,
    truncated,
    with_unit,
)
from emvrp._report.proof import Proof
from emvrp._report.summary import headline, left_out_lines, totals, verdict, warning_lines
from emvrp._report.visits import RouteRecord, VisitRecord, VisitTable, volume_titles

_MAX_LINES = 30  # Of a longer list of stops or routes, only the head and the tail are shown.
_HEAD_LINES, _TAIL_LINES = 18, 6
_MAX_NAME_LENGTH = 40
_PREVIEW_STOPS, _PREVIEW_NAME_LENGTH = 3, 16  # for the stops that are named on a route's one line
_MAX_SKIPPED = 10  # that are named

_Record = TypeVar("_Record")


def as_text(plan: Plan, proof: Proof | None, fuel: Fuel | None = None, remarks: Sequence[str] = ()) -> str:
    """`remarks` on the run follow the verdict, so that the reader's warnings stay last."""
    table = VisitTable(plan)
    listing = [*aligned(_Listing(table, fuel).lines(), left_column=1), ""] if plan.routes else []
    return "\n".join(listing + _summary(table, proof, fuel, remarks))


def as_html(plan: Plan, proof: Proof | None) -> str:
    import html  # It is slow to import, and `import emvrp` loads this module.

    def escaped(text: str) -> str:
        return html.escape(text).replace("$", "<span>$</span>")  # A notebook would read $x$ as mathematics.

    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in cells) + "</tr>"

    table = VisitTable(plan)
    titles, *lines = _Listing(table, fuel=None).lines()
    rows = row(titles, "th") + "".join(row(line, "td") for line in lines)
    summary = "<br>".join(map(escaped, _summary(table, proof, fuel=None)))
    return f"<div><p>{summary}</p><table>{rows}</table></div>"


def _summary(table: VisitTable, proof: Proof | None, fuel: Fuel | None, remarks: Sequence[str] = ()) -> list[str]:
    lines = [headline(table)]
    if table.skipped:
        lines.append(f"{count_of(len(table.skipped), 'stop')} skipped: {_first_names(table.skipped, _MAX_SKIPPED)}")
    amounts = [[title, format_number(total)] for title, total in totals(table, fuel).items()]
    lines += [*left_out_lines(table.problem), *aligned(amounts, left_column=0), *describe_co2(table.problem, fuel)]
    return [*lines, *verdict(table.plan, proof), *remarks, *warning_lines(table.problem)]


class _Listing:
    """A line for each stop while those are few or there is only one route, and otherwise a line for each route."""

    def __init__(self, table: VisitTable, fuel: Fuel | None) -> None:
        self._table = table
        self._problem = table.problem
        self._fuel = fuel
        self._leg_titles = [
            with_unit("Load", table.problem._metadata.load_unit),
            with_unit("Distance", distance_unit(table.problem)),
            fuel.unit.replace("litres", "Litres") if fuel else "Energy",
        ]

    def lines(self) -> list[list[str]]:
        """Return the titles and then the lines, all with as many cells."""
        plan = self._table.plan
        is_long = len(plan.routes) > 1 and len(plan._legs.distances) > _MAX_LINES
        lines = self._by_route() if is_long else self._by_stop()
        return format_columns([_padded(line, len(lines[0])) for line in lines])

    def _by_route(self) -> list[list[Cell]]:
        titles: list[Cell] = ["Route", "Stops", *self._leg_titles]
        if self._table.has_times:
            titles += ["Leaves", "Ends"]
        if self._table.has_hills:
            titles.append("Climb (m)")
        if self._table.has_batteries:
            titles.append("Lowest charge")
        if self._problem.fleet:
            titles.append("Vehicle")
        return [titles, *_elided(self._table.routes_by_vehicle, "routes", self._route_line)]

    def _route_line(self, route: RouteRecord) -> list[Cell]:
        stops = f"{len(route.stops)}: {_first_names(route.stops, _PREVIEW_STOPS, _PREVIEW_NAME_LENGTH)}"
        energy = sum(self._energies(route))
        line: list[Cell] = [str(route.number), stops, route.max_load, route.distance, energy]
        if self._table.has_times:
            line += [self._time(route.start_time), self._time(route.end_time)]
        if self._table.has_hills:
            line.append(climb(self._table, route))
        if self._table.has_batteries:
            line.append(format_level(route, route.lowest_charge))
        if self._problem.fleet:
            line.append(_name(route.vehicle_label))
        return line

    def _by_stop(self) -> list[list[Cell]]:
        problem = self._problem
        titles: list[Cell] = ["#", "Stop", with_unit("Drop", problem._metadata.load_unit)]
        if problem.pickups is not None:
            titles.append(with_unit("Pickup", problem._metadata.load_unit))
        titles += [*self._leg_titles, *map(_name, volume_titles(problem))]
        first_time_column = len(titles)
        if self._table.has_times:
            titles += ["Arrival", "Start", "Departure"]
        if self._table.has_batteries:
            titles.append("Charge")
        if problem.fleet:
            titles.append("Vehicle")

        lines = [titles]
        for route in self._table.routes_by_vehicle:
            if self._table.has_times or problem.fleet:
                lines.append(self._start_line(route, first_time_column))
            lines += _elided(route.legs, "stops", functools.partial(self._visit_line, route, self._energies(route)))
        return lines

    def _start_line(self, route: RouteRecord, first_time_column: int) -> list[Cell]:
        line = _padded(["", _name(route.visits[0].name)], first_time_column)
        if self._table.has_times:
            line += ["", "", self._time(route.start_time)]
        if self._table.has_batteries:
            line.append(format_level(route, route.visits[0].charge))
        if self._problem.fleet:
            line.append(_name(route.vehicle_label))
        return line

    def _visit_line(self, route: RouteRecord, energies: list[float], visit: VisitRecord) -> list[Cell]:
        def at_stop(cell: Cell) -> Cell:
            return cell if visit.is_stop else ""

        order = f"{route.number}.{visit.order}" if len(self._table.routes) > 1 else str(visit.order)
        line = [at_stop(order), _name(visit.name), at_stop(visit.drop)]
        if self._problem.pickups is not None:
            line.append(at_stop(visit.pickup))
        line += [visit.load, visit.distance, energies[visit.order - 1]]
        line += map(at_stop, visit.volumes.values())
        if self._table.has_times:
            line += [self._time(visit.arrival), at_stop(self._time(visit.start)), at_stop(self._time(visit.departure))]
        if self._table.has_batteries:
            line.append(format_level(route, visit.charge))
        return line

    def _energies(self, route: RouteRecord) -> list[float]:
        return self._table.fuel_by_leg(route, self._fuel) if self._fuel else [leg.energy for leg in route.legs]

    def _time(self, time: float) -> Cell:
        return clock(time) if self._problem._metadata.in_hours else time


def _elided(records: list[_Record], noun: str, line_of: Callable[[_Record], list[Cell]]) -> list[list[Cell]]:
    """Return a line for each record. If they are too many, one line stands for those in the middle."""
    if len(records) <= _MAX_LINES:
        return list(map(line_of, records))
    gap: list[Cell] = ["", f"... {len(records) - _HEAD_LINES - _TAIL_LINES:,} more {noun}"]
    return [*map(line_of, records[:_HEAD_LINES]), gap, *map(line_of, records[-_TAIL_LINES:])]


def _padded(line: list[Cell], length: int) -> list[Cell]:
    return [*line, *[""] * (length - len(line))]


def _name(text: str, max_length: int = _MAX_NAME_LENGTH) -> str:
    return truncated(printable(text), max_length)


def _first_names(visits: list[VisitRecord], count: int, max_length: int = _MAX_NAME_LENGTH) -> str:
    names = ", ".join(_name(visit.name, max_length) for visit in visits[:count])
    return f"{names}, ..." if len(visits) > count else names

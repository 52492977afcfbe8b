"""The plan as a workbook to print: a summary, a sheet for each route, and those for skipped stops and emissions."""

from __future__ import annotations

import re

from emvrp._evaluate.cost import has_prices
from emvrp._model.fuel import Fuel
from emvrp._report import plan_files
from emvrp._report.along_route import climb, describe_battery
from emvrp._report.co2 import describe_co2, knows_a_fuel, route_co2
from emvrp._report.comparison import Compared, baseline_faults, compared_totals, comparison_titles
from emvrp._report.formatting import Money, format_number, printable, with_unit
from emvrp._report.plan_files import (
    FIRST_TITLES,
    KEY_TITLE,
    ORDER_TITLE,
    STOP_TITLE,
    VEHICLE_TITLE,
    marked,
    user_columns,
)
from emvrp._report.summary import left_out_lines, totals, verdict, warning_lines
from emvrp._report.visits import RouteRecord, VisitRecord, VisitTable, volume_titles
from emvrp._solution import Solution
from emvrp._write.print_columns import with_money_marked
from emvrp._write.workbook.cell_formats import ClockTime, Share
from emvrp._write.workbook.emissions_sheet import CO2_TITLE, add_emissions_sheet
from emvrp._write.workbook.table_layout import Line, TableLayout, laid_out, measured
from emvrp._write.workbook.worksheets import Workbook, Worksheet, cut_to_length

_MAX_SHEET_NAME_LENGTH = 31  # Excel's limit
_TWO_DAYS = 48  # Times of no known unit are shown as hours if they all lie between 0 and this.
_WARNING_COLOUR = "#FFF2CC"
_CHARGE_TITLE = "Charge"
_LAST_SUMMARY_TITLES = ("Cost", CO2_TITLE, "Climb (m)", "Lowest charge", "Profile")
_ADVICE = (
    "To change the plan, move a stop's lines within its sheet or to another, and run emvrp check on this file. "
    "The figures here do not follow such changes."
)


def render(solution: Solution, fuel: Fuel | None, comparison: Compared | None, print_titles: list[str] | None) -> bytes:
    table, workbook = VisitTable(solution), Workbook()
    content = _Content(table, fuel)
    _fill_summary(workbook.add_sheet(plan_files.SUMMARY_SHEET), solution, content, comparison)
    route_lines = [[content.visit_line(route, visit) for visit in route.visits] for route in table.routes]
    skipped_lines = [content.place_line(stop, route_number=0) for stop in table.skipped]
    layout = content.layout([line for lines in (*route_lines, skipped_lines) for line in lines], print_titles)
    for route in table.routes_by_vehicle:
        sheet = workbook.add_sheet(_sheet_name(table, route))
        sheet.add_title(f"{plan_files.ROUTE_TITLE} {route.number}")
        if solution.problem.fleet:
            sheet.add_line([VEHICLE_TITLE, route.vehicle_type, route.vehicle_name], bold=True)
        if remarks := _remarks(table, route):
            sheet.add_sentence(" ".join(remarks))
        else:
            sheet.add_gap()
        sheet.add_table(layout, route_lines[route.number - 1], bold_title=STOP_TITLE)
    if table.skipped:
        sheet = workbook.add_sheet("Skipped")
        sheet.add_title(plan_files.SKIPPED_TITLE)
        sheet.add_gap()
        sheet.add_table(layout, skipped_lines, bold_title=STOP_TITLE)
    if table.routes and knows_a_fuel(solution.problem, fuel):
        add_emissions_sheet(workbook, table, fuel)
    return workbook.close()


def _remarks(table: VisitTable, route: RouteRecord) -> list[str]:
    """Return the sentences above a driver's list."""
    remarks = [f"The profile is {printable(route.profile)}."] if route.profile else []
    if table.has_hills:
        remarks.append(f"The route climbs {format_number(climb(table, route))} m.")
    return remarks + describe_battery(table, route)


def _sheet_name(table: VisitTable, route: RouteRecord) -> str:
    vehicle = re.sub(r"[^\w .,()-]", "", route.vehicle_name) if table.problem.fleet else ""
    return cut_to_length(f"Route {route.number} {vehicle}", _MAX_SHEET_NAME_LENGTH).strip()


def _fill_summary(sheet: Worksheet, solution: Solution, content: _Content, comparison: Compared | None) -> None:
    table, problem = content.table, solution.problem
    sheet.add_title(plan_files.WORKBOOK_TITLE)
    sheet.add_line(["Stops", table.stop_count])
    sheet.add_line(["Routes", len(table.routes)])
    if table.skipped:
        sheet.add_line(["Stops skipped", len(table.skipped)])
    for title, total in totals(table, content.fuel).items():
        sheet.add_line([title, total])
    sheet.add_gap()
    for sentence in left_out_lines(problem) + describe_co2(problem, content.fuel) + verdict(solution, solution._proof):
        sheet.add_sentence(sentence.strip())
    for sentence in warning_lines(problem):
        sheet.add_sentence(sentence, bg_color=_WARNING_COLOUR)
    if comparison:
        _add_comparison(sheet, comparison)

    # Routes with different fuels have different columns. The last ones keep their order after them all.
    lines = list(map(content.route_line, table.routes_by_vehicle))
    found = dict.fromkeys(title for line in lines for title in line)
    titles = [title for title in found if title not in _LAST_SUMMARY_TITLES]
    titles += [title for title in _LAST_SUMMARY_TITLES if title in found]
    lines = [dict.fromkeys(titles, "") | line for line in lines]
    sheet.add_gap()
    sheet.add_table(TableLayout([measured(title, lines) for title in titles], unprinted=[], stacked=[]), lines)
    sheet.add_gap()
    sheet.add_sentence(_ADVICE)


def _add_comparison(sheet: Worksheet, comparison: Compared) -> None:
    sheet.add_gap()
    sheet.add_header([*comparison_titles(comparison), "Saving (%)"])
    for total in compared_totals(comparison):
        share = "" if total.share is None else Share(total.share)
        sheet.add_line([total.title, total.amount, total.baseline_amount, total.saving, share], boxed=True)
    for sentence in baseline_faults(comparison):
        sheet.add_sentence(sentence)


class _Content:
    """The lines of the sheets. The visits have the same columns on every sheet, so that a line can be moved."""

    def __init__(self, table: VisitTable, fuel: Fuel | None) -> None:
        self.table = table
        self.fuel = fuel
        self._problem = problem = table.problem
        metadata = problem._metadata
        self._in_hours = metadata.in_hours or all(0 <= time <= _TWO_DAYS for time in table.all_times())

        self._drop_title = with_unit("Drop", metadata.load_unit)
        self._pickup_title = with_unit("Pickup", metadata.load_unit)
        self._volume_titles = volume_titles(problem)
        self._load_title = with_unit("Load after", metadata.load_unit)
        self._distance_title = with_unit("Distance", metadata.distance_unit)

        self._titles = list(FIRST_TITLES)
        if table.has_times:
            self._titles += ["Arrive", "Start", "Leave"]
        if problem.time_windows is not None:
            self._titles.append("Window")
        self._titles.append(self._drop_title)
        if problem.pickups is not None:
            self._titles.append(self._pickup_title)
        self._titles += [*self._volume_titles, self._load_title, self._distance_title]
        self._last_titles = [_CHARGE_TITLE] if table.has_batteries else []
        self._our_titles = [*self._titles, *self._last_titles]

        columns = {title: with_money_marked(title, cells) for title, cells in metadata.columns.items()}
        self._user_columns = user_columns(columns, self._our_titles)

    def layout(self, lines: list[Line], print_titles: list[str] | None) -> TableLayout:
        """The user's columns that are not printed stay on each line too, since they tell stops of one name apart."""
        metadata = self._problem._metadata
        # Our column "Window" takes the place of those that the windows were read from, unless they are asked for.
        usual = [title for title in metadata.columns if title not in metadata.windows]
        chosen = usual if print_titles is None else print_titles
        columns = {
            title: measured(marked(title, self._our_titles), lines, is_rounded=False) for title in metadata.columns
        }
        return laid_out(
            [measured(title, lines, is_bold=title == STOP_TITLE) for title in self._titles],
            [columns[title] for title in chosen],
            [columns[title] for title in usual if title not in chosen],
            last=[measured(title, lines) for title in self._last_titles],
            movable=self._volume_titles,
            hidden_title=KEY_TITLE,
        )

    def place_line(self, visit: VisitRecord, route_number: int) -> Line:
        """Return a line with the cells that do not depend on the route, which are all that a skipped stop has."""
        line: Line = dict.fromkeys(self._our_titles, "")
        line[KEY_TITLE] = f"{route_number}.{visit.order}:{visit.row}"
        line[STOP_TITLE] = visit.name
        if visit.is_stop:
            line[self._drop_title] = visit.drop
            if self._problem.pickups is not None:
                line[self._pickup_title] = visit.pickup
            line.update(zip(self._volume_titles, visit.volumes.values(), strict=True))
        if self._problem.time_windows is not None:
            line["Window"] = visit.window(self._in_hours)
        return line | {title: cells[visit.row] for title, cells in self._user_columns.items()}

    def visit_line(self, route: RouteRecord, visit: VisitRecord) -> Line:
        line = self.place_line(visit, route.number)
        has_times = self.table.has_times
        arrives = visit.order > 0
        leaves = visit.is_stop or not arrives
        if arrives:
            line[self._distance_title] = visit.distance
            if has_times:
                line["Arrive"] = self._time(visit.arrival)
        if visit.is_stop:
            line[ORDER_TITLE] = visit.order
            if has_times:
                line["Start"] = self._time(visit.start)
        if leaves:
            line[self._load_title] = visit.load_after
            if has_times:
                line["Leave"] = self._time(visit.departure)
        if route.has_charge:
            line[_CHARGE_TITLE] = Share(route.share_of_battery(visit.charge))
        return line

    def route_line(self, route: RouteRecord) -> Line:
        """Return a route's line in the summary."""
        problem = self._problem
        line: Line = {"Route": f"Route {route.number}"}
        if problem.fleet:
            line[VEHICLE_TITLE] = route.vehicle_name
        if len(problem._rows.depots) > 1:
            line["From"] = route.visits[0].name
        line["Stops"] = len(route.stops)
        if self.table.has_times:
            line |= {"Leaves": self._time(route.start_time), "Ends": self._time(route.end_time)}
        line[with_unit("Most load", problem._metadata.load_unit)] = route.max_load
        line[self._distance_title] = route.distance
        if fuel := route.fuel or self.fuel:
            line[f"Fuel ({fuel.unit})"] = sum(self.table.fuel_by_leg(route, fuel))
            line[CO2_TITLE] = route_co2(self.table, route, fuel)
        else:
            line["Energy"] = route.energy
        if has_prices(problem):
            line["Cost"] = Money(route.cost)
        if self.table.has_hills:
            line["Climb (m)"] = climb(self.table, route)
        if route.has_charge:
            line["Lowest charge"] = Share(route.share_of_battery(route.lowest_charge))
        if route.profile:
            line["Profile"] = route.profile
        return line

    def _time(self, time: float) -> ClockTime | float:
        return ClockTime(time) if self._in_hours else time

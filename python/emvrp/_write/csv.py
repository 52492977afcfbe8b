"""The driver's list as CSV: a line for each leg, named by the stop that it reaches, and one for each skipped stop."""

from __future__ import annotations

import csv
import io
import itertools
import math
import re
from typing import Any

from emvrp._evaluate.cost import has_prices
from emvrp._model.fuel import Fuel
from emvrp._read.cells.grid import as_text
from emvrp._report.energy_columns import CO2_KEY, energy_columns
from emvrp._report.plan_files import SKIPPED_ROUTE, user_columns
from emvrp._report.visits import VisitRecord, VisitTable, volumes_of
from emvrp._solution import Solution

_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel reads UTF-8 as the local code page.
_FORMULA_START = re.compile("[-=+@－＝＋＠−﹦﹢﹣﹫]")
_BREAK_BEFORE_FORMULA = re.compile(rf'[;\t\r\n](?=[ "]*{_FORMULA_START.pattern})')
_NEGATIVE_NUMBER = re.compile(r"-\d+([.,]\d+)?")


def render(solution: Solution, fuel: Fuel | None) -> bytes:
    table, problem = VisitTable(solution), solution.problem
    titles = _titles(table, fuel)
    last_columns = energy_columns(table, fuel)
    own = user_columns(problem._metadata.columns, [*titles, *last_columns])
    columns = {_escaped(title): cells for title, cells in own.items()}
    out = io.StringIO()
    written = {*titles, *last_columns}  # Each line offers every field, and only the titled ones are written.
    writer = csv.DictWriter(out, [*titles, *columns, *last_columns], extrasaction="ignore")
    writer.writeheader()

    def write_line(visit: VisitRecord, labels: dict[str, int | str], numbers: dict[str, float]) -> None:
        numbers = numbers | {"drop": visit.drop, "pickup": visit.pickup, **visit.volumes}
        line = {"stop": _escaped(visit.name), "row": visit.row, **labels}
        line |= {title: f"{number:.12g}" for title, number in numbers.items() if title in written}
        writer.writerow(line | {title: _user_cell(cells[visit.row]) for title, cells in columns.items()})

    first_visit = 0  # of the route, among the cells of the last columns
    for route in table.routes:
        fuel_used = table.fuel_by_leg(route, fuel) if fuel else []
        for previous, visit in itertools.pairwise(route.visits):
            labels: dict[str, int | str] = {
                "route": route.number,
                "order": visit.order,
                "vehicle_type": route.vehicle_type,
                "vehicle_name": _escaped(route.vehicle_name),
                "from": _escaped(previous.name),
            }
            numbers = {
                "load": visit.load,
                "distance": visit.distance,
                "energy": visit.energy,
                "cost": visit.cost + (route.vehicle.fixed_cost if visit.order == 1 else 0.0),
                "leave": previous.departure,
                **visit.times,
            }
            if fuel:
                numbers[fuel.unit] = fuel_used[visit.order - 1]
            for title, cells in last_columns.items():
                labels[title] = _our_cell(cells[first_visit + visit.order])
            write_line(visit, labels, numbers)
        first_visit += len(route.visits)
    for stop in table.skipped:
        write_line(stop, {"route": SKIPPED_ROUTE}, {"distance": 0, "energy": 0, "cost": stop.cost, CO2_KEY: 0})
    return (_BYTE_ORDER_MARK + out.getvalue()).encode(errors="backslashreplace")


def _titles(table: VisitTable, fuel: Fuel | None) -> list[str]:
    titles = ["route", "order", "stop", "row", "drop", "pickup", "load", "distance", "energy"]
    if fuel:
        titles.append(fuel.unit)
    if has_prices(table.problem):
        titles.append("cost")
    if table.problem.fleet:
        titles += ["vehicle_type", "vehicle_name", "from"]
    if table.has_times:
        titles += ["leave", "arrival", "start", "departure"]
    return [*titles, *volumes_of(table.problem, 0)]


def _our_cell(cell: float | str | None) -> str:
    if isinstance(cell, str):
        return _escaped(cell)
    return "" if cell is None or math.isnan(cell) else f"{cell:.12g}"


def _user_cell(cell: Any) -> str:
    text = cell if isinstance(cell, str) else as_text(cell)
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _escaped(text)


def _escaped(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet program would run as a formula.

    Where the list separator is not the comma, a cell can also start after any semicolon, tab or line break.
    """
    escaped = _BREAK_BEFORE_FORMULA.sub(r"\g<0>'", text)
    if _FORMULA_START.match(text.lstrip()) or text.startswith(("\t", "\r", "'")):
        return "'" + escaped
    return escaped

"""Reads routes from a sheet that has a line for each stop, such as the CSV that emvrp writes."""

from __future__ import annotations

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from emvrp._errors import InputError
from emvrp._model.problem import Problem
from emvrp._read.cells.grid import HEADER_ROWS, Grid, Row, as_text, as_texts, is_blank
from emvrp._read.plans.matcher import Matcher, Plan, all_or_none, parse_integer
from emvrp._read.sheets.headers import parse_header
from emvrp._report.plan_files import SKIPPED_ROUTE, USER_COLUMN_MARK

_ROLE_OF_TITLE = {
    ("route",): "route",
    ("vehicle",): "route",
    ("order",): "order",
    ("stop",): "stop",
    ("name",): "stop",
    ("row",): "row",
    ("vehicle", "type"): "type",
    ("vehicle", "name"): "vehicle",
}
# These name the stops only if no column has the role "stop" or "row".
_OTHER_STOP_TITLES = (("customer",), ("id",), ("stop", "id"), ("stop", "name"), ("customer", "name"))
_MAX_COLUMNS = 1000


class _Line(NamedTuple):
    route: str
    order: float
    stop: int
    vehicle_type: int | None


def header_score(rows: list[Row]) -> float:
    """The greatest number of known titles in a row that has one for the stops."""
    return max((len(columns) for columns in map(_columns, rows) if columns.keys() & {"stop", "row"}), default=0)


def read(grid: Grid, matcher: Matcher) -> Plan:
    problem = matcher.problem
    scores = [header_score([row]) for row in grid.rows[:HEADER_ROWS]]
    if not any(scores):
        raise InputError("found no routes: expected a .sol, a .tour, emvrp's JSON, or a table with a column 'stop'")
    header_row = scores.index(max(scores))
    is_our_csv = "energy" in grid.rows[header_row]
    lines = list(_lines(grid, header_row, matcher))
    if not lines and not is_our_csv and not matcher.dropped:
        raise InputError(f"there are no stops below the header in row {header_row + 1}")
    by_route: dict[str, list[_Line]] = defaultdict(list)
    for line in lines:
        by_route[line.route].append(line)
    types = [_commonest_type(route) for route in by_route.values()]
    if None in types and set(types) != {None}:
        raise InputError(f"route {list(by_route)[types.index(None)]} has no vehicle type, though others have")
    routes = [sorted(route, key=lambda line: line.order) for route in by_route.values()]
    if is_our_csv:
        if [line for route in routes for line in route] != lines:
            warnings.warn(
                "the plan is read by its columns 'route' and 'order', which differ from the order of its lines: "
                "if you moved a line, change those two cells as well",
                stacklevel=2,
            )
        # In our CSV a depot only ends its route, so a stop that was added after it must not start another.
        routes = [[line for line in route if line.stop not in problem._rows.depots] for route in routes]
    return Plan([[line.stop for line in route] for route in routes], all_or_none(types))


def user_columns(titles: Row, problem: Problem, taken: Collection[int]) -> dict[str, int]:
    """Find the user's own columns in a plan, among those not `taken`. A column 'id' stands for their first id."""
    metadata, texts = problem._metadata, [text.removesuffix(USER_COLUMN_MARK) for text in as_texts(titles)]
    free = {column: parse_header(text) for column, text in enumerate(texts) if column not in taken}
    columns = dict(zip(metadata.ids, (column for column in free if texts[column].casefold() == "id"), strict=False))
    for title in (*metadata.ids, *metadata.columns):
        if matching := [column for column in free if free[column].is_called(title)]:
            columns[title] = matching[-1]
    return columns


def cells_of(row: Row, columns: dict[str, int]) -> dict[str, str]:
    return {name: as_text(row[column]) if column < len(row) else "" for name, column in columns.items()}


def parse_order(text: str) -> float | None:
    """A stop's place in its route may have decimals: 2.5 puts it between two others."""
    return float(text.replace(",", ".")) if re.fullmatch(r"\d{1,15}([.,]\d*)?", text) else None


def _columns(row: Row) -> dict[str, int]:
    """The first column of each role."""
    titles = [parse_header(cell).words for cell in row[:_MAX_COLUMNS]]
    columns: dict[str, int] = {}
    for column, title in enumerate(titles):
        if title in _ROLE_OF_TITLE:
            columns.setdefault(_ROLE_OF_TITLE[title], column)
    others = [column for column, title in enumerate(titles) if title in _OTHER_STOP_TITLES]
    if others and not columns.keys() & {"stop", "row"}:
        columns["stop"] = others[0]
    return columns


def _lines(grid: Grid, header_row: int, matcher: Matcher) -> Iterator[_Line]:
    titles, problem = grid.rows[header_row], matcher.problem
    columns = _columns(titles)
    copied_columns = user_columns(titles, problem, taken=columns.values())
    route = ""
    for number, row in enumerate(grid.rows[header_row + 1 :], header_row + 1):
        cells = cells_of(row, columns)
        if is_blank(row) or row == titles or (cells.get("route") == SKIPPED_ROUTE and not cells.get("order")):
            continue
        where = {role: grid.cell_name(number, column) for role, column in columns.items()}
        saved_row = parse_integer(cells["row"], where["row"]) if cells.get("row") else None
        saved_type = parse_integer(cells["type"], where["type"]) if cells.get("type") and problem.fleet else None
        route = cells.get("route") or route  # A merged cell names the route on its first line only.
        order = parse_order(cells["order"]) if "order" in cells else number
        if order is None:
            raise InputError(f"{where['order']} is {cells['order'][:40] or 'empty'}, but each stop needs its order")
        stop_cell = where.get("stop") or where["row"]
        stop = matcher.row(cells.get("stop", ""), saved_row, stop_cell, cells_of(row, copied_columns))
        if stop is not None:
            yield _Line(route, order, stop, matcher.vehicle_type(cells.get("vehicle", ""), saved_type, stop_cell))


def _commonest_type(route: list[_Line]) -> int | None:
    """The majority decides, since a line that was moved from another route still names that route's vehicle."""
    counts = Counter(line.vehicle_type for line in route if line.vehicle_type is not None)
    commonest = [index for index, count in counts.items() if count == max(counts.values())]
    if len(commonest) > 1:
        raise InputError(f"route {route[0].route} has a second vehicle type: give all its lines the same")
    return commonest[0] if commonest else None

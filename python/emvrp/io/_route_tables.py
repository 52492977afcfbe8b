"""Routes from a table with a line for each stop, and from the workbook that emvrp writes."""

from __future__ import annotations

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from emvrp._errors import InputError
from emvrp._problem import Problem
from emvrp._report._routes import vehicle_name
from emvrp.io import _plan_book
from emvrp.io._formats import OWN_MARK, SKIPPED
from emvrp.io._grid import HEADER_ROWS, Grid, Row, as_text, as_texts, cell_name, is_blank
from emvrp.io._matcher import Matcher, whole
from emvrp.io._notes import quoted
from emvrp.io._sheets._headers import header
from emvrp.io._workbook import Workbook

Read = tuple[list[list[int]], list[int] | None]  # the routes, and their types if the file names them

_COLUMNS = {
    ("route",): "route",
    ("vehicle",): "route",
    ("order",): "order",
    ("stop",): "stop",
    ("name",): "stop",
    ("row",): "row",
    ("vehicle", "type"): "type",
}
_STOPS_OTHERWISE = (("customer",), ("id",), ("stop", "id"), ("stop", "name"), ("customer", "name"))
_KEY = re.compile(r"(\d{1,9})\.(\d{1,9}):(\d{1,9})")  # a line's route, order and row, as they were planned


def _columns(row: Row) -> dict[str, int]:
    words = [header(cell).words for cell in row[:1000]]
    found = {_COLUMNS[own]: at for at, own in reversed(list(enumerate(words))) if own in _COLUMNS}
    others = [at for at, own in enumerate(words) if own in _STOPS_OTHERWISE]
    return found | ({"stop": others[0]} if others and not found.keys() & {"stop", "row"} else {})


def score(rows: list[Row]) -> float:
    return max((len(found) for row in rows if (found := _columns(row)).keys() & {"stop", "row"}), default=0)


def _id_columns(titles: Row, problem: Problem, ours: set[int]) -> dict[str, int]:
    """Where the plan has the user's ids. A column 'id' stands for the first of those."""
    ids, texts = problem._source.ids, [text.removesuffix(OWN_MARK) for text in as_texts(titles)]
    found = {
        title: at for at, text in enumerate(texts) for title in ids if at not in ours and header(text).is_called(title)
    }
    plain = [at for at, text in enumerate(texts) if text.casefold() == "id" and at not in ours]
    return found or dict(zip(ids, plain, strict=False))


def _cells(row: Row, columns: dict[str, int]) -> dict[str, str]:
    return {role: as_text(row[at]) if at < len(row) else "" for role, at in columns.items()}


def from_grid(grid: Grid, problem: Problem) -> Read:
    scores = [score([row]) for row in grid.rows[:HEADER_ROWS]]
    if not any(scores):
        raise InputError("found no routes: expected a .sol, a .tour, emvrp's JSON, or a table with a column 'stop'")
    top = scores.index(max(scores))
    titles, matcher = grid.rows[top], Matcher(problem)
    columns = _columns(titles)
    ids = _id_columns(titles, problem, set(columns.values()))
    routes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    types: dict[str, int] = {}
    label = ""
    for number, row in enumerate(grid.rows[top + 1 :], top + 1):
        cells = _cells(row, columns)
        if is_blank(row) or row == titles or (cells.get("route") == SKIPPED and not cells.get("order")):
            continue
        numbers = {
            role: whole(cells[role], cell_name(number, columns[role]))
            for role in ("order", "row", *["type"] * bool(problem.fleet))
            if cells.get(role)
        }
        label = cells.get("route") or label  # a merged cell names the route on its first line only
        if "order" in columns and "order" not in numbers:
            raise InputError(f"{cell_name(number, columns['order'])} is empty, but each stop needs its order")
        if "type" in numbers and types.setdefault(label, numbers["type"]) != numbers["type"]:
            raise InputError(
                f"{cell_name(number, columns['type'])} gives route {label} a second vehicle type: "
                "clear that cell in the line that was moved"
            )
        where = cell_name(number, columns.get("stop", 0))
        stop = matcher.row(cells.get("stop", ""), numbers.get("row"), where, _cells(row, ids))
        routes[label].append((numbers.get("order", number), stop))
    for label in routes.keys() - types.keys() if types else ():
        raise InputError(f"route {label} has no vehicle type, though others have")
    ordered = [sorted(visits, key=lambda visit: visit[0]) for visits in routes.values()]
    if "energy" in titles and ordered != list(routes.values()):
        warnings.warn(
            "the plan's lines are not in the order of its column 'order', which is followed: "
            "if you moved lines, number them again or delete that column",
            stacklevel=2,
        )
    return [[stop for _, stop in visits] for visits in ordered], [types[label] for label in routes] if types else None


def from_workbook(book: Workbook, problem: Problem) -> Read:
    sheets = {name: top for name in book.names if (top := _our_header(book.top(name))) is not None}
    if not sheets and not saved_totals(book):
        fitting = book.fitting(score)
        if len(fitting) > 1:
            raise InputError(f"the sheets {quoted(fitting)} could each be the routes: keep one, with a column 'route'")
        return from_grid(book.grid(fitting[0]) if fitting else Grid([]), problem)
    routes, types, matcher = [], [], Matcher(problem)
    for name, top in sheets.items():
        grid = book.grid(name)
        heading = {as_text(row[0]): as_texts(row) for row in grid.rows[:top] if row}
        if _plan_book.SKIPPED_TITLE in heading:
            continue
        if stops := _in_order(list(_lines(grid, top, problem, matcher)), name):
            routes.append(stops)
            types.append(_vehicle_type(heading.get(_plan_book.VEHICLE, []), name, problem))
    return routes, None if None in types else [index or 0 for index in types]


def _our_header(rows: list[Row]) -> int | None:
    return next((at for at, row in enumerate(rows) if {*_plan_book.FIRST_TITLES[1:]} <= {*as_texts(row[:20])}), None)


def saved_totals(book: Workbook) -> dict[str, float]:
    """Those of the plan as it was written, if this is one."""
    rows = book.top(_plan_book.SUMMARY) if _plan_book.SUMMARY in book.names else []
    if not rows or as_text(rows[0][0]) != _plan_book.TITLE:
        return {}
    return {as_text(row[0]): row[1] for row in rows[:20] if len(row) > 1 and type(row[1]) in (int, float)}


class _Line(NamedTuple):
    stop: int
    number: float | None  # in the column #
    planned: tuple[int, int] | None  # its route and order


def _lines(grid: Grid, top: int, problem: Problem, matcher: Matcher) -> Iterator[_Line]:
    """Without the depots, so that a stop may be put below the last line."""
    titles = as_texts(grid.rows[top])
    roles = zip(("number", "key", "stop"), _plan_book.FIRST_TITLES, strict=True)
    columns = {role: titles.index(title) for role, title in roles if title in titles}
    ids = _id_columns(titles, problem, set(columns.values()))
    for at, row in enumerate(grid.rows[top + 1 :], top + 1):
        cells, own_ids = _cells(row, columns), _cells(row, ids)
        if as_texts(row) == titles or not (cells["stop"] or any(own_ids.values())):
            continue
        key, where = _KEY.fullmatch(cells["key"]), f"on the sheet {grid.sheet!r}, {cell_name(at, columns['stop'])}"
        is_renamed = key and problem.names is None and cells["stop"].isdecimal()
        stop = matcher.row(cells["stop"], int(key[3]) if key and not is_renamed else None, where, own_ids)
        if stop not in problem._places.depots:
            number = cells.get("number", "").replace(",", ".")
            is_number = re.fullmatch(r"\d{1,9}(\.\d*)?", number)
            yield _Line(stop, float(number) if is_number else None, (int(key[1]), int(key[2])) if key else None)


def _in_order(lines: list[_Line], sheet: str) -> list[int]:
    """The user may move lines, or change their numbers."""
    numbers = [line.number for line in lines if line.number is not None]
    is_renumbered = any(
        line.number != (line.planned[1] if line.planned else None) for line in lines if line.number is not None
    )
    if not is_renumbered or numbers == sorted(numbers):
        return [line.stop for line in lines]
    planned = [line.planned for line in lines if line.planned]
    is_moved = planned != sorted(planned) or len({route for route, _ in planned}) > 1 or len(planned) < len(lines)
    if is_moved or len(set(numbers)) < len(lines):
        raise InputError(
            f"on the sheet {sheet!r}, the column # and the order of the lines disagree: "
            "put the lines in the order of driving and number them so, or clear the column"
        )
    return [stop for _, stop in sorted(zip(numbers, (line.stop for line in lines), strict=True))]


def _vehicle_type(cells: list[str], sheet: str, problem: Problem) -> int | None:
    """From the line that has its index and its name. The name wins, since the user may have changed it."""
    if problem.fleet is None or len(cells) < 3 or not cells[2]:
        return None
    names = [vehicle_name(problem, index) for index in range(len(problem.fleet))]
    fitting = [index for index, name in enumerate(names) if name.strip().casefold() == cells[2].casefold()]
    if not fitting:
        raise InputError(f"the sheet {sheet!r} has the vehicle {cells[2]!r}, but the fleet has {quoted(names, 10)}")
    return next((index for index in fitting if str(index) == cells[1]), fitting[0])

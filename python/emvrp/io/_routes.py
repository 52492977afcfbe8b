"""Given routes: .sol, TSPLIB .tour, and the CSV and JSON that emvrp writes."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

from emvrp._errors import InputError
from emvrp._given import TypedRoutes
from emvrp._problem import Problem, require_problem
from emvrp.io import _grid, _headers, _sections, _text
from emvrp.io._formats import FORMAT_VERSION, SKIPPED, as_csv_text
from emvrp.io._grid import Grid, Row, as_text, is_blank

_ROUTE_LINE = re.compile(r"\s*Route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE)
_COLUMNS = {
    "route": "route",
    "vehicle": "route",
    "order": "order",
    "stop": "stop",
    "name": "stop",
    "row": "row",
    "vehicle type": "type",
}
_TYPES_LINE = re.compile(r"(?im)^[ \t]*Vehicle types[ \t]*:(.*)")

_Read = tuple[list[list[int]], list[int] | None]  # the routes, and their types if the file names them


def read_routes(path: _text.FilePath, problem: Problem, *, encoding: str | None = None) -> list[list[int]]:
    """Read routes as lists of the problem's rows. Repeated or missing stops are left for `evaluate` to report.

    If the file names the routes' vehicles, the list carries them on to `evaluate`, `solve` and the like.
    """
    require_problem(problem)
    with _text.naming(path):
        data = _text.read_bytes(path)
        if _grid.is_workbook(data):
            routes, types = _from_grid(_grid.from_workbook(data, None, _score), problem)
        else:
            routes, types = _from_text(_text.decode(data, encoding), problem)
        for number, route in enumerate(routes, 1):
            for stop in route:
                if not 0 <= stop < len(problem.demands):
                    raise InputError(
                        f"route {number} has stop {stop}, but the problem's rows end at {len(problem.demands) - 1}"
                    )
        parts = [_between_depots(route, problem._places.depots) for route in routes]
        if types is None or problem.fleet is None:
            return [part for own in parts for part in own]
        if len(types) != len(routes) or max(types, default=0) >= len(problem.fleet):
            raise InputError(
                f"its vehicle types do not fit {len(routes)} routes and a fleet of {len(problem.fleet)} types"
            )
        typed = TypedRoutes(part for own in parts for part in own)
        typed.vehicle_types = [index for index, own in zip(types, parts, strict=True) for _ in own]
        typed.as_read = [list(route) for route in typed]
        return typed


def _between_depots(route: list[int], depots: list[int]) -> list[list[int]]:
    parts: list[list[int]] = [[]]
    for stop in route:
        if stop in depots:
            parts.append([])
        else:
            parts[-1].append(stop)
    return [part for part in parts if part]


def _whole(value: Any, where: str) -> int:
    if not re.fullmatch(r"\d{1,15}(?:[.,]0*)?", as_text(value)):
        raise InputError(f"{where} is {as_text(value)[:40]!r}, which is not a whole number")
    return int(re.split(r"[.,]", as_text(value))[0])


def _from_text(text: str, problem: Problem) -> _Read:
    if _text.is_json(text):
        return _from_json(_text.parse_json(text), problem)
    if re.search(r"(?im)^[ \t]*TOUR_SECTION", text):
        return _from_tour(text, problem), None
    if not re.search(r"(?im)^[ \t]*(Route[ \t]*#?[ \t]*\d+[ \t]*:|Cost:?[ \t]+\d)", text):
        return _from_grid(_grid.from_text(text, _score), problem)
    routes = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := _ROUTE_LINE.fullmatch(line):
            routes.append([_whole(word, f"a stop on line {number}") for word in match[1].replace(",", " ").split()])
        elif re.match(r"\s*(\d|route\s*#)", line, re.IGNORECASE):
            raise InputError(f"line {number} does not have the form 'Route #1: 21 31 19'")
    if named := _TYPES_LINE.search(text):
        return routes, [_whole(word, "a vehicle type") for word in named[1].split()]
    # PyVRP lists every vehicle of a mixed fleet in order, in use or not.
    counts = [terms.most for terms in problem._compiled.types]
    if sum(counts) == len(routes):
        return routes, [index for index, count in enumerate(counts) for _ in range(int(count))]
    return routes, None


def _from_tour(text: str, problem: Problem) -> list[list[int]]:
    document = _sections.parse(text)
    if "TOUR" not in document.sections:
        raise InputError("the TOUR_SECTION comes after EOF")
    section, size = document.sections["TOUR"], len(problem.demands)
    if "DIMENSION" in document.keys and document.keys["DIMENSION"].number() != size:
        raise document.keys["DIMENSION"].fault(f"is {document.keys['DIMENSION'].word}, but the problem has {size} rows")
    words = section.text.split()
    end = words.index("-1") if "-1" in words else len(words)
    if set(words[end:]) - {"-1"}:
        raise section.fault("holds several tours, and only one can be read")
    ids = [_whole(word, f"a node of the TOUR_SECTION on line {section.line}") for word in words[:end]]
    tour = ids if 0 in ids else [node - 1 for node in ids]
    if len(tour) > 1 and tour[0] == tour[-1]:
        tour.pop()
    start = tour.index(problem.depot) if problem.depot in tour else 0
    return [tour[start:] + tour[:start]]


class _Matcher:
    """Finds a stop by its name if it can, since the table of stops may have been sorted since the plan was saved."""

    def __init__(self, problem: Problem) -> None:
        self._has_names = problem.names is not None
        self._rows: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(problem.names or ()):
            for spelling in {name.strip(), as_csv_text(name).strip()}:
                self._rows[spelling].append(row)
        self._depot = problem.depot
        self._names = problem.names or ()

    def row(self, name: str, row: int | None, where: str) -> int:
        rows = self._rows.get(name.strip(), [])
        if row is not None and (row in rows or not self._has_names or not name or name == str(row)):
            return row
        # A spreadsheet program turns the name 007 into 7.
        if (
            row is not None
            and row < len(self._names)
            and name.isdecimal()
            and self._names[row].lstrip("0") == name.lstrip("0")
        ):
            return row
        if len(rows) == 1:
            return rows[0]
        if not rows and re.fullmatch(r"depot( \d+)?", name.casefold()):
            return self._depot
        if not self._has_names:
            return _whole(name, where)
        raise InputError(f"{where} is {name!r}, and {len(rows) or 'no'} stops have that name")


def _from_json(document: Any, problem: Problem) -> _Read:
    fields = document if isinstance(document, dict) else {"routes": document}
    version = fields.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(f"its format_version is {version!r}, but this emvrp reads {FORMAT_VERSION}: upgrade emvrp")
    routes, names = fields.get("routes"), fields.get("route_names")
    if not isinstance(routes, list) or not all(isinstance(route, list) for route in routes):
        raise InputError('the JSON needs "routes": a list of routes, each a list of row numbers')
    rows = [[_whole(stop, f"a stop of route {number}") for stop in route] for number, route in enumerate(routes, 1)]
    listed = fields.get("vehicle_types")
    types = [_whole(index, "a vehicle type") for index in listed] if isinstance(listed, list) else None
    if not isinstance(names, list) or [isinstance(own, list) and len(own) for own in names] != list(map(len, rows)):
        return rows, types
    matcher = _Matcher(problem)
    return [
        [matcher.row(str(name), row, f"a stop of route {number}") for name, row in zip(*pair, strict=True)]
        for number, pair in enumerate(zip(names, rows, strict=True), 1)
    ], types


def _columns(row: Row) -> dict[str, int]:
    words = [_headers.normalise(cell).words for cell in row[:1000]]
    return {_COLUMNS[word]: at for at, word in reversed(list(enumerate(words))) if word in _COLUMNS}


def _score(rows: list[Row]) -> float:
    return max((len(found) for row in rows if (found := _columns(row)).keys() & {"stop", "row"}), default=0)


def _from_grid(grid: Grid, problem: Problem) -> _Read:
    scores = [_score([row]) for row in grid.rows[: _grid.HEADER_ROWS]]
    if not any(scores):
        raise InputError("found no routes: expected a .sol, a .tour, emvrp's JSON, or a table with a column 'stop'")
    top = scores.index(max(scores))
    columns, matcher = _columns(grid.rows[top]), _Matcher(problem)
    routes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    types: dict[str, int] = {}
    label = ""
    for number, row in enumerate(grid.rows[top + 1 :], top + 1):
        if is_blank(row) or row == grid.rows[top]:
            continue
        cells = {role: as_text(row[at]) if at < len(row) else "" for role, at in columns.items()}
        if cells.get("route") == SKIPPED and not cells.get("order"):
            continue
        whole = {
            role: _whole(cells[role], grid.cell_name(number, columns[role]))
            for role in ("order", "row", *["type"] * bool(problem.fleet))
            if cells.get(role)
        }
        where = grid.cell_name(number, columns.get("stop", 0))
        label = cells.get("route") or label  # a merged cell names the route on its first line only
        if "order" in columns and "order" not in whole:
            raise InputError(f"{grid.cell_name(number, columns['order'])} is empty, but each stop needs its order")
        if "type" in whole and types.setdefault(label, whole["type"]) != whole["type"]:
            raise InputError(f"{grid.cell_name(number, columns['type'])} gives route {label} a second vehicle type")
        routes[label].append((whole.get("order", number), matcher.row(cells.get("stop", ""), whole.get("row"), where)))
    ordered = [[stop for _, stop in sorted(visits, key=lambda visit: visit[0])] for visits in routes.values()]
    for label in routes.keys() - types.keys() if types else ():
        raise InputError(f"route {label} has no vehicle type, though others have")
    return ordered, [types[label] for label in routes] if types else None

"""A table of stops, from a spreadsheet or from the properties of map points."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp.io import _headers
from emvrp.io._grid import HEADER_ROWS, Grid, Row, as_text, is_blank
from emvrp.io._numbers import Column, parse_columns

_NUMERIC = ("x", "y", "lat", "lon", "demand", "pickup")
_DEPOT_WORDS = {"depot", "dépôt", "depósito", "deposito", "デポ"}
_TOTAL = re.compile(r"((grand |sub)?totals?\b|sum\b|summe\b|gesamt|合計):?", re.IGNORECASE)
_FOOTER = re.compile(
    rf"{_TOTAL.pattern}|#|(source|notes?):|(exported|generated|printed|page)\b|\(?\d+ rows", re.IGNORECASE
)
_UNIT_CELL = re.compile(r"[(\[]?(-?|°|deg|degrees|units?|text|kg|t|lbs?|km|m|mi)[)\]]?", re.IGNORECASE)


@dataclass
class Stops:
    """What a file says: the arguments of Problem, and what is needed to match a matrix or a depot to its rows."""

    arguments: dict[str, Any]
    labels: list[list[str]] = field(default_factory=list)  # the names, then the ids
    load_unit: str = ""
    distance_unit: str = ""

    def row_called(self, name: str) -> int:
        for same in (str.__eq__, lambda a, b: a.casefold() == b.casefold()):
            for labels in self.labels:
                rows = [row for row, label in enumerate(labels) if same(label, name.strip())]
                if len(rows) > 1:
                    raise InputError(f"{len(rows)} rows are called {name!r}, so --depot cannot tell which is meant")
                if rows:
                    return rows[0]
        if name.isdecimal() and len(name) < 10:
            return int(name)
        raise InputError(f"no row is called {name!r}, which --depot names")


@dataclass
class Layout:
    """How to read a table."""

    named: Mapping[str, str]
    ignored: Collection[str]
    decimal: str | None
    depot: str | int | None
    needs_coordinates: bool

    def header_score(self, row: Row) -> float:
        return _headers.fitness(_headers.candidates(row[:1000], self.named, self.ignored), self.needs_coordinates)

    def score(self, rows: list[Row]) -> float:
        return max(map(self.header_score, rows), default=0)


def from_grid(grid: Grid, layout: Layout) -> Stops:
    scores = [layout.header_score(row) for row in grid.rows[:HEADER_ROWS]]
    if not scores or max(scores) < 1:
        likeliest = (
            next((row for row in grid.rows[scores.index(max(scores)) :] if not is_blank(row)), []) if scores else []
        )
        raise InputError(
            "found no header with x and y, or latitude and longitude (the likeliest is "
            f"{[as_text(cell)[:30] for cell in likeliest[:10]]}): add one, or name the columns with "
            "--x-column and --y-column, or --lat-column and --lon-column"
        )
    top = scores.index(max(scores))
    header = list(grid.rows[top])
    while not as_text(header[-1]):
        header.pop()
    roles = _headers.choose(header, layout.named, layout.ignored)
    numbers, rows = _data_rows(grid, top, header, roles)

    def where(index: int, column: int) -> str:
        return f"{grid.cell_name(numbers[index], column)} (row {numbers[index] + 1}, {as_text(header[column])!r})"

    return from_rows(header, rows, roles, where, grid.delimiter, layout)


def _data_rows(grid: Grid, top: int, header: Row, roles: dict[str, int]) -> tuple[list[int], list[Row]]:
    """The rows of stops and their numbers, without empty rows, units, totals and repeats of the header."""
    width, full_width = len(header), len(grid.rows[top])
    key = next(roles[role] for role in (*_NUMERIC, "name", "id") if role in roles)
    placed = bool(roles.keys() & {"x", "lat"})
    numbers, rows = [], []
    has_units = all(_UNIT_CELL.fullmatch(as_text(cell)) for row in grid.rows[top + 1 : top + 2] for cell in row)
    for number in range(top + 1 + (has_units and placed), len(grid.rows)):
        row = grid.rows[number]
        if not placed or len(row) != full_width or row[key] == "" or row[key] == header[key] or width != full_width:
            if is_blank(row) or list(row[:width]) == header:
                continue
            unplaced = not placed or key >= len(row) or not as_text(row[key])
            if unplaced and _FOOTER.match(next(filter(None, map(as_text, row)))):
                continue
            if grid.delimiter and not is_blank(row[full_width:]):
                raise InputError(
                    f"row {number + 1} has {len(row)} cells but the header has {width}: "
                    f"a {grid.delimiter!r} inside a name or a number needs quotation marks"
                )
            row = [*row, *[""] * (width - len(row))]
        numbers.append(number)
        rows.append(row)
    if not rows:
        raise InputError(f"there are no stops below the header in row {top + 1}")
    for number, row in zip(numbers[-1:], rows[-1:], strict=True):
        if grid.delimiter and any(cell.count("\n") > 1 and cell.count(grid.delimiter) >= width for cell in row):
            raise InputError(f"row {number + 1} runs on to the end of the file: a quotation mark is left open")
    return numbers, rows


def from_rows(
    header: Row,
    rows: list[Row],
    roles: dict[str, int],
    where: Callable[[int, int], str],
    delimiter: str,
    layout: Layout,
) -> Stops:
    def column_of(role: str) -> Column:
        at = roles[role]
        hemispheres = {"lat": "NS", "lon": "EW"}.get(role, "")
        return Column(
            [row[at] for row in rows], lambda index: where(index, at), hemispheres, _headers.normalise(header[at]).unit
        )

    columns = {role: column_of(role) for role in _NUMERIC if role in roles}
    for role in columns.keys() & {"demand", "pickup"}:  # accountants write nothing as a dash
        columns[role].cells = ["0" if cell in ("-", "–") else cell for cell in columns[role].cells]
    values = dict(zip(columns, parse_columns(list(columns.values()), delimiter, layout.decimal), strict=True))
    sums_up = any(column[-1] and np.isclose(column[-1], np.nansum(column[:-1]), 1e-3) for column in values.values())
    if sums_up and len(rows) > 2 and any(_TOTAL.fullmatch(as_text(cell)) for cell in rows[-1]):
        return from_rows(header, rows[:-1], roles, where, delimiter, layout)
    texts: dict[str, list[str]] = {
        role: [as_text(row[roles[role]]) for row in rows] for role in ("name", "id", "type") if role in roles
    }
    stops = Stops({}, [texts[role] for role in ("name", "id") if role in texts])
    if stops.labels:
        fallback = stops.labels[-1]
        stops.arguments["names"] = [name or fallback[row] or str(row) for row, name in enumerate(stops.labels[0])]

    def require(role: str, good: Any, fault: str) -> None:
        if not good.all():
            raise InputError(f"{columns[role].where(int(good.argmin()))} {fault}")

    pair = ("lat", "lon") if {"lat", "lon"} <= values.keys() else ("x", "y")
    if set(pair) <= values.keys():
        for role in pair:
            require(role, ~np.isnan(values[role]), f"is empty: fill it in, or name another column with --{role}-column")
        stops.arguments["coords"] = np.column_stack([values[role] for role in pair])
        stops.distance_unit = _one_unit(columns, pair)
    if pair[0] == "lat":
        require(
            "lat",
            np.abs(values["lat"]) <= 90,
            "is beyond ±90: are the latitude and longitude columns swapped? (--lat-column, --lon-column)",
        )
        require("lon", np.abs(values["lon"]) <= 360, "is no longitude: it is beyond ±360")
        stops.arguments["metric"] = "haversine"

    depot = stops.arguments["depot"] = _depot(stops, texts, layout.depot)
    loads = [role for role in ("demand", "pickup") if role in values]
    stops.load_unit = _one_unit(columns, loads)
    is_depot = np.arange(len(rows)) == depot
    has_any = np.any([~np.isnan(values[role]) for role in loads], axis=0) | is_depot
    for role in loads:
        if role == "demand":
            require(role, has_any, "is empty: write 0 if nothing is delivered there")
        weights: Floats = np.nan_to_num(values[role])
        require(role, weights >= 0, "is negative: a weight cannot be, and goods to collect go in a column 'pickup'")
        require(
            role,
            ~is_depot | (weights == 0),
            f"gives the depot a {role}: add a row called depot, or name one with --depot",
        )
        stops.arguments[f"{role}s"] = weights
    others = [
        cell
        for at, cell in enumerate(header)
        if at not in roles.values() and as_text(cell) not in ("", *layout.ignored)
    ]
    if not loads and (unused := [as_text(cell) for cell in others[:50] if not _headers.candidates([cell], {})]):
        warnings.warn(
            f"no column was taken as the demand, so each stop gets 1; --demand-column can name one of {unused[:8]}",
            stacklevel=2,
        )
    return stops


def _one_unit(columns: dict[str, Column], roles: Collection[str]) -> str:
    units = sorted({columns[role].unit for role in roles} - {""})
    if len(units) > 1:
        raise InputError(f"the {' and '.join(roles)} columns are in different units, {' and '.join(units)}: use one")
    return "".join(units)


def _depot(stops: Stops, texts: dict[str, list[str]], given: str | int | None) -> int:
    if given is not None:
        return stops.row_called(given) if isinstance(given, str) else given
    rows = sorted(
        {row for labels in texts.values() for row, label in enumerate(labels) if label.casefold() in _DEPOT_WORDS}
    )
    if len(rows) > 1:
        raise InputError(f"{len(rows)} rows are called depot, but emvrp does not model more than one depot")
    return rows[0] if rows else 0

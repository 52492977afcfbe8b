"""A from-to list: a row for each pair of stops, with its distance, its travel time or both."""

from __future__ import annotations

import math

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp.io import _units
from emvrp.io._grid import Grid, Row
from emvrp.io._matrices._roads import NO_ROAD, Matrix, Roads, order, without_placeholders
from emvrp.io._notes import Notes, listed
from emvrp.io._sheets import _durations, _table
from emvrp.io._sheets._headers import Header
from emvrp.io._sheets._table import Table
from emvrp.io._stops import Stops


def _role(own: Header) -> str:
    if own.has("lat", "lon", "x", "y", "speed") or "rank" in own.words:
        return ""
    if own.has("distance") or own.unit(_units.DISTANCES) or own.words[-1:] == ("length",):
        return "distances"
    if own.has("time", "duration") or own.unit(_units.TIMES):
        return "durations"
    return "from" if own.has("origin", "start") else "to" if own.has("target", "end") else ""


def _columns(table: Table) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for at, own in enumerate(table.headers):
        found.setdefault(_role(own), []).append(at)
    return found


def _fitness(table: Table) -> float:
    roles = _columns(table).keys()
    return float({"from", "to"} <= roles and bool(roles & {"distances", "durations"}))


def fits(rows: list[Row]) -> bool:
    return _table.find_header([row[:30] for row in rows], _fitness)[1] >= 1


def read(grid: Grid, stops: Stops, decimal: str | None, notes: Notes) -> Roads:
    top = _table.find_header([row[:30] for row in grid.rows[:100]], _fitness)[0]
    table = _table.from_grid(grid, top, lambda head: _columns(head).get("to", [None])[0], decimal, notes)
    columns = _columns(table)
    origins, destinations = _ends(table, columns, stops, notes)
    found: dict[str, Matrix | None] = {"distances": None, "durations": None}
    for role in sorted(found.keys() & columns.keys()):
        if len(columns[role]) > 1:
            raise InputError(
                f"the columns {listed(map(table.title, columns[role]))} could each be the {role}: keep one"
            )
        found[role] = _matrix(table, columns[role][0], role, origins, destinations, stops)
    return Roads(found["distances"], found["durations"], "a from-to list")


def _ends(table: Table, columns: dict[str, list[int]], stops: Stops, notes: Notes) -> tuple[Ints, Ints]:
    """Each line's stops, or -1 for a place that is not among them. A list may have both ids and names."""
    faults = []
    for pair in zip(columns.get("from", []), columns.get("to", []), strict=False):
        sides = [table.texts(at) for at in pair]
        labels = sorted({*sides[0], *sides[1]}, key=lambda label: (len(label), label))
        try:
            rows = {labels[at]: row for row, at in enumerate(order(labels, stops, notes, by_position=False))}
        except InputError as error:
            faults.append(error)
            continue
        origins, destinations = (np.array([rows.get(label, -1) for label in side], dtype=np.int64) for side in sides)
        return origins, destinations
    raise faults[0] if faults else InputError("the list has no columns 'From' and 'To'")


def _values(table: Table, at: int, role: str) -> tuple[Floats, str]:
    column = table.column(at, _units.DISTANCES if role == "distances" else _units.TIMES)
    closed = {cell for cell in set(column.cells) if isinstance(cell, str) and cell.strip().lower() in NO_ROAD}
    no_road = np.array([cell in closed for cell in column.cells], dtype=bool)
    column.cells = ["0" if cell in closed else cell for cell in column.cells] if closed else column.cells
    if role == "distances" or not table.values(at).are_durations:
        (values,) = table.numbers([column])
    else:
        values, column.unit = _durations.in_hours(*_durations.read(column), column.unit or "h"), "h"
    values[no_road] = math.inf
    return without_placeholders(values), column.unit


def _matrix(table: Table, at: int, role: str, origins: Ints, destinations: Ints, stops: Stops) -> Matrix:
    values, unit = _values(table, at, role)
    lines = np.flatnonzero((origins >= 0) & (destinations >= 0) & (origins != destinations))
    line_of = np.full((stops.size, stops.size), -1, dtype=np.int32)
    line_of[origins[lines], destinations[lines]] = lines
    for line in lines[np.isnan(values[lines])][:1]:
        raise InputError(f"{table.where(line, at)} is empty: write inf if there is no road")
    last = line_of[origins[lines], destinations[lines]]
    for line, other in np.column_stack([lines, last])[values[lines] != values[last]][:1]:
        raise InputError(f"{table.where(line, at)} and {table.where(other, at)} differ, but are for the same pair")
    if not ((line_of >= 0) & (line_of.T >= 0)).any():  # each pair is given one way, for both
        line_of = np.maximum(line_of, line_of.T)
    for origin, destination in np.argwhere((line_of < 0) & ~np.eye(stops.size, dtype=bool))[:1]:
        raise InputError(
            f"no row goes from {stops.name(origin)} to {stops.name(destination)}: add it, with inf if there is no road"
        )
    matrix = np.where(line_of < 0, 0, values[line_of])
    return Matrix(matrix, unit, lambda row, column: table.where(line_of[row, column], at))

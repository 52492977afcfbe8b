"""Recognise a file of distances or travel times, and check that its figures are likely."""

from __future__ import annotations

import io
import math
from pathlib import Path
from typing import Any

import numpy as np

from emvrp import _checks
from emvrp._checks import Floats
from emvrp._errors import InputError, LimitError
from emvrp.io import _globe, _grid, _text, _units
from emvrp.io._grid import Grid, Row
from emvrp.io._matrices import _pairs, _replies, _square
from emvrp.io._matrices._roads import Matrix, Roads, without_placeholders
from emvrp.io._notes import Notes
from emvrp.io._sheets._headers import header
from emvrp.io._stops import Layout, Stops
from emvrp.io._workbook import Workbook, open_workbook

_NPY = b"\x93NUMPY"
_MOST_TABLE_ROWS = 7_000  # with its labels, within the limit on cells
_SAMPLED_ROWS = 200
_SNAPPED_KM = 0.5  # stops this close may share a point on the road
_LIKELY_SPEEDS = (3, 150)  # km/h, which spans less than the factor between two units of time


def read(path: _text.FilePath, sheet: str | None, role: str, stops: Stops, layout: Layout, notes: Notes) -> Roads:
    """`role` is distances or durations, which the file must have. It may have the other too."""
    with _text.naming(path):
        if stops.size > _text.MOST_MATRIX_ROWS:
            raise LimitError(f"a matrix may have at most {_text.MOST_MATRIX_ROWS:,} rows")
        if stops.size > _MOST_TABLE_ROWS and _text.read_start(path, len(_NPY)) != _NPY:
            raise LimitError(f"a matrix of more than {_MOST_TABLE_ROWS:,} rows must be an .npy file")
        roads = _recognised(_text.read_bytes(path), sheet, role, stops, layout, notes)
        if getattr(roads, role) is None:
            raise InputError(f"{roads.described} has no {role}")
        distances, durations = (one and _not_negative(one, stops) for one in roads[:2])
        if distances and roads.described.endswith("reply"):
            distances = Matrix(distances.values / (1 / _units.KM_PER_UNIT[distances.unit]), "km")
        if role == "distances" and distances:
            _require_some_distance(distances.values, stops)
    return Roads(distances, durations, f"{roads.described} in {Path(path).name}", roads.beside)


def _recognised(data: bytes, sheet: str | None, role: str, stops: Stops, layout: Layout, notes: Notes) -> Roads:
    if data.startswith(_NPY):
        return _one(role, Matrix(_from_npy(data, stops.size), ""), "an array")
    if book := open_workbook(data):
        return _from_workbook(book, sheet, role, stops, layout, notes)
    text = _text.decode(data, layout.encoding)
    if not _text.is_json(text):
        grid = _grid.from_text(text, lambda rows: 1000 if _pairs.fits(rows) else _square.evenness(rows, stops.size))
        return _from_grid(grid, role, stops, layout, notes)
    reply = _text.parse_json(text)
    if not isinstance(reply, list) or (reply and isinstance(reply[0], dict)):
        return _replies.read(reply, role, stops, notes)
    values = _checks.array("the matrix", reply, 2, missing=math.inf)
    if values.shape != (stops.size, stops.size):
        raise InputError(f"the matrix has shape {values.shape}, but there are {stops.size} rows of stops")
    return _one(role, Matrix(without_placeholders(values), ""), "a matrix")


def _one(role: str, matrix: Matrix, described: str) -> Roads:
    return Roads(matrix, None, described) if role == "distances" else Roads(None, matrix, described)


def _from_npy(data: bytes, size: int) -> Floats:
    try:
        file = io.BytesIO(data)
        first_version = np.lib.format.read_magic(file) == (1, 0)
        shape, _, kind = (
            np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
        )(file)
        if shape == (size, size) and kind.kind in "fiu":
            return without_placeholders(np.load(io.BytesIO(data), allow_pickle=False).astype(float, copy=False))
    except Exception as error:  # numpy lets the tokenizer's and the parser's own errors through
        raise InputError(f"the .npy file is damaged: {error}") from None
    raise InputError(f"the array has shape {shape} and type {kind}, but {size} rows need ({size}, {size}) numbers")


def role_by_name(sheet: str) -> str:
    own = header(sheet)
    if own.has("time", "duration") or own.unit(_units.TIMES):
        return "durations"
    return "distances" if own.has("distance") or own.unit(_units.DISTANCES) or "matrix" in own.words else ""


def is_matrix(rows: list[Row], size: int) -> bool:
    has_places = any(header(cell).only("lat") and header(cell).senses for row in rows[:10] for cell in row[:30])
    return _pairs.fits(rows) or (not has_places and _square.fits(rows, size))


def _from_workbook(book: Workbook, sheet: str | None, role: str, stops: Stops, layout: Layout, notes: Notes) -> Roads:
    if sheet is not None:
        name: str | None = book.named(sheet)
    else:
        fitting = book.fitting(lambda rows: is_matrix(rows, stops.size))
        named = [own for own in fitting if role_by_name(own) == role]
        name = book.only(named or [own for own in fitting if not role_by_name(own)], f"--{role}-sheet")
        name = name or book.only(book.visible, f"--{role}-sheet")
    if name is None:
        raise InputError(f"every sheet is hidden: name one with --{role}-sheet")
    roads = _from_grid(book.grid(name), role, stops, layout, notes)
    notes.sheets_read.add(name)
    times = [own for own in book.visible if role_by_name(own) == "durations" and is_matrix(book.top(own), stops.size)]
    return roads._replace(described=f"the sheet {name!r}", beside=times[0] if len(times) == 1 else None)


def _from_grid(grid: Grid, role: str, stops: Stops, layout: Layout, notes: Notes) -> Roads:
    if _pairs.fits(grid.rows[: _grid.TOP_ROWS]):
        return _pairs.read(grid, stops, layout.decimal, notes)
    units = _units.DISTANCES if role == "distances" else _units.TIMES
    return _one(role, _square.read(grid, stops, units, layout.decimal, notes), "a matrix")


def _not_negative(matrix: Matrix, stops: Stops) -> Matrix:
    """Moving two close stops onto a road can leave a little less than nothing."""
    values = matrix.values
    np.fill_diagonal(values, 0)
    for row, column in np.argwhere(~(values >= 0)).tolist():
        value = values[row, column]
        is_close = stops.on_the_globe and _globe.km_between(*stops.arguments["coords"][[row, column]]) < _SNAPPED_KM
        if matrix.where or matrix.unit not in ("m", "s") or not value > (-1000 * _SNAPPED_KM if is_close else -1):
            cell = f"{matrix.where(row, column)}, " if matrix.where else ""
            shown = f"{value:g} {matrix.unit}".strip()
            raise InputError(
                f"{cell}the leg from {stops.name(row)} to {stops.name(column)} is {shown}, "
                "but it cannot be below 0: put in its true value, or null if there is no road"
            )
        values[row, column] = 0
    return matrix


def _require_some_distance(values: Floats, stops: Stops) -> None:
    coords: Any = stops.arguments.get("coords")
    if stops.size > 2 and not values.any() and (coords is None or np.ptp(coords, axis=0).any()):
        raise InputError("every distance is 0: were the points asked for off the map, or in the wrong order of axes?")


def likely_unit(distances: Matrix, stops: Stops, told: str | None, notes: Notes) -> str:
    """The unit, by the file, the caller or else the straight lines. Doubts roads that those rule out."""
    unit = distances.unit or told or ""
    if not stops.on_the_globe:
        return unit
    rows = np.arange(stops.size)[:: 1 + stops.size // _SAMPLED_ROWS]
    coords, roads = stops.arguments["coords"][rows], distances.values[np.ix_(rows, rows)]
    straight = _globe.km_between(coords[:, None], coords[None])
    known = np.isfinite(roads) & (straight > 2 * _SNAPPED_KM)
    if known.sum() < 3:
        return unit
    ratio = float(np.median(roads[known] / straight[known]))
    if not unit and 700 < ratio < 4000:
        notes.doubt("the matrix states no unit, and is taken as metres by its size: --distance-unit says which")
        unit = "m"
    km = roads * _units.KM_PER_UNIT[unit or "km"]
    short = known & (km < 0.97 * straight - _SNAPPED_KM)
    if ratio * _units.KM_PER_UNIT[unit or "km"] > 10:
        notes.doubt("the matrix's distances are over ten times the straight lines: is their unit right?")
    elif short.any():
        origin, destination = np.unravel_index(np.where(short, straight - km, 0).argmax(), short.shape)
        notes.doubt(
            f"the matrix has {km[origin, destination]:.3g} km from {stops.name(rows[origin])} to "
            f"{stops.name(rows[destination])}, less than the straight line of {straight[origin, destination]:.3g} km: "
            "is it of these stops, and in their order?" + " If it is in miles, use --distance-unit mi" * (not unit)
        )
    return unit


def in_hours(durations: Matrix, distances: Any, stops: Stops, told: str | None, notes: Notes) -> Floats | None:
    """None if neither the file, the caller nor the speeds that follow tell the unit."""
    unit = durations.unit or told
    if not unit and (km := _km_from_the_first(distances, stops)) is not None:
        with np.errstate(all="ignore"):
            paces = km / durations.values[0]
        paces = paces[np.isfinite(paces) & (paces > 0)]
        speeds = {own: np.median(paces) * each for own, each in _units.UNITS_PER_HOUR.items() if paces.size}
        if unit := next((own for own in speeds if _LIKELY_SPEEDS[0] < speeds[own] < _LIKELY_SPEEDS[1]), None):
            notes.doubt(
                f"the travel times state no unit, and are taken as {unit}, which makes {speeds[unit]:.0f} km/h: "
                "--time-unit says which"
            )
    return durations.values / _units.UNITS_PER_HOUR[unit] if unit else None


def _km_from_the_first(distances: Any, stops: Stops) -> Floats | None:
    if stops.distance_unit and np.shape(distances) == (stops.size, stops.size):
        return np.asarray(np.array(distances[0], dtype=float) * _units.KM_PER_UNIT[stops.distance_unit])
    return _globe.km_between(stops.arguments["coords"][0], stops.arguments["coords"]) if stops.on_the_globe else None

"""A road matrix beside the stops: CSV or a workbook, with or without labels; .npy; or an OSRM table reply."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from emvrp._errors import InputError, LimitError
from emvrp.io import _grid, _text
from emvrp.io._grid import Grid, Row, as_text, is_blank
from emvrp.io._numbers import Column, parse_columns
from emvrp.io._stops import Stops

_NO_ROAD = {"inf", "+inf", "infinity", "null", "none", "∞"}


def read_matrix(path: _text.FilePath, stops: Stops, size: int, encoding: str | None, decimal: str | None) -> Any:
    """Rows in the order of the stops, for Problem to validate. It sets the stops' unit of distance."""
    with _text.naming(path):
        if size > _text.MOST_MATRIX_ROWS:
            raise LimitError(f"a matrix may have at most {_text.MOST_MATRIX_ROWS:,} rows")
        data = _text.read_bytes(path)
        stops.distance_unit = ""
        if data.startswith(b"\x93NUMPY"):
            return _from_npy(data, size)
        if _grid.is_workbook(data):
            grid = _grid.from_workbook(data, None, lambda rows: sum(len(row) >= size for row in rows) / min(size, 40))
        else:
            text = _text.decode(data, encoding)
            if _text.is_json(text):
                return _from_json(_text.parse_json(text), stops, size)
            grid = _grid.from_text(text, lambda rows: _evenness(rows, size))
        return _from_grid(grid, stops, size, decimal)


def _evenness(rows: list[Row], size: int) -> float:
    """The right delimiter gives rows as long as the stops are many, or failing that, longer."""
    return sum(1 if size <= len(row) <= size + 1 else 0.5 if len(row) > size else 0.01 * (len(row) > 1) for row in rows)


def _from_npy(data: bytes, size: int) -> Any:
    try:
        file = io.BytesIO(data)
        first_version = np.lib.format.read_magic(file) == (1, 0)
        shape, _, kind = (
            np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
        )(file)
        if shape == (size, size) and kind.kind in "fiu":
            return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # numpy lets the tokenizer's and the parser's own errors through
        raise InputError(f"the .npy file is damaged: {error}") from None
    raise InputError(f"the array has shape {shape} and type {kind}, but {size} rows need ({size}, {size}) numbers")


def _from_json(reply: Any, stops: Stops, size: int) -> Any:
    if isinstance(reply, list):
        return reply
    if reply.get("code", "Ok") != "Ok":
        raise InputError(f"the OSRM reply is an error: {reply['code']} {reply.get('message', '')}")
    if "distances" not in reply:
        only = "only durations" if "durations" in reply else "no distances"
        raise InputError(f"the OSRM table has {only}: ask for it with annotations=distance")
    try:
        metres = np.array(
            [[math.inf if cell is None else cell for cell in row] for row in reply["distances"]], dtype=float
        )
    except (TypeError, ValueError, OverflowError):
        raise InputError("the OSRM table's distances are not rows of numbers") from None
    if metres.shape != (size, size):
        raise InputError(f"the OSRM table has shape {metres.shape}, but there are {size} rows of stops")
    _require_same_places(reply, stops)
    stops.distance_unit = "km"
    return np.where((metres < 0) & (metres > -1), 0, metres) / 1000  # snapping can leave -0.1


def _require_same_places(reply: dict[str, Any], stops: Stops) -> None:
    """OSRM moves each point to a road, so a point is wrong only if it fits another reading far better."""
    if stops.arguments.get("metric") != "haversine":
        return
    own = stops.arguments["coords"][:, ::-1]
    for side in ("sources", "destinations"):
        try:
            asked = np.array([point["location"] for point in reply[side]], dtype=float).reshape(own.shape)
        except (KeyError, TypeError, ValueError, OverflowError):
            continue
        misses = np.abs(asked - own).max(axis=1)
        for row in np.flatnonzero(misses > 0.005)[:100].tolist():
            if np.abs(asked[row] - own[row, ::-1]).max() < misses[row] / 20:
                raise InputError("the OSRM table was asked with latitude first, but OSRM takes longitude first")
            others = np.abs(asked[row] - own).max(axis=1)
            if others.min() < min(misses[row] / 20, misses[others.argmin()] / 20):
                raise InputError(
                    f"the OSRM table's point {row} is at row {others.argmin()} of the stops: ask in their order"
                )


def _order(labels: list[str], stops: Stops, size: int) -> list[int]:
    """Where each stop is among the labels."""
    folds: list[Callable[[str], str]] = [str.strip, str.casefold]
    for own, fold in itertools.product(stops.labels, folds):
        if labels == own:
            return list(range(size))
        place = {fold(label): at for at, label in enumerate(labels)}
        if (
            len(place) == len(labels)
            and len(set(map(fold, own))) == size
            and all(fold(label) in place for label in own)
        ):
            return [place[fold(label)] for label in own]
    for first in (0, 1):
        if sorted(labels) == sorted(map(str, range(first, first + size))):
            return sorted(range(size), key=lambda at: int(labels[at]))
    if not stops.labels and len(labels) == size:
        return list(range(size))
    missing = [label for label in (stops.labels or [[]])[0] if label not in set(labels)]
    cause = f"no label is {missing[0]!r}" if missing else "their number differs, or some are repeated"
    raise InputError(f"the matrix's {len(labels)} labels do not match the {size} stops' names: {cause}")


def _from_grid(grid: Grid, stops: Stops, size: int, decimal: str | None) -> Any:
    rows = [(number, row) for number, row in enumerate(grid.rows) if not is_blank(row)]
    while (
        size > 2
        and len(rows) > size
        and sum(bool(as_text(cell)) for cell in rows[0][1]) == 1
        and not as_text(rows[0][1][0])[:1].isdigit()
    ):
        rows.pop(0)  # a title
    last_used = (
        max(at for at, cell in enumerate(row) if as_text(cell)) if as_text(row[-1]) == "" else len(row) - 1
        for _, row in rows
    )
    width = 1 + max(last_used, default=-1)
    start = (
        min((next(at for at, cell in enumerate(row) if as_text(cell)) for _, row in rows), default=0)
        if width > size
        else 0
    )
    has_header = len(rows) > size
    count = len(rows) - has_header
    has_labels = width - start == count + 1
    if count < size or width - start - has_labels != count:
        raise InputError(
            f"the matrix has {len(rows)} rows of up to {width - start} cells, but there are {size} rows of stops"
        )
    first = start + has_labels
    across = [as_text(cell) for cell in rows[0][1][:width]][-count:] if has_header else []
    rows = rows[has_header:]
    down = [as_text(row[start]) for _, row in rows] if has_labels else across
    cells = [cell for _, row in rows for cell in (*row[first:width], *[""] * (width - max(len(row), first)))]
    no_road = np.array(
        [isinstance(cell, str) and not cell[:1].isdigit() and cell.strip().lower() in _NO_ROAD for cell in cells]
    )
    by_row, by_column = (
        _order(labels, stops, size) if labels else list(range(size)) for labels in (down, across or down)
    )
    unread = no_road.reshape(count, count).copy()
    unread[by_row, by_column] = True  # the diagonal is ignored, whatever it holds
    for at in np.flatnonzero(unread).tolist():
        cells[at] = "0" if grid.delimiter else 0.0

    column = Column(cells, lambda at: grid.cell_name(rows[at // count][0], first + at % count))
    values = parse_columns([column], grid.delimiter, decimal)[0]
    values[no_road] = math.inf
    stops.distance_unit = column.unit
    matrix = values.reshape(count, count)[np.ix_(by_row, by_column)]
    blank = np.isnan(matrix)
    if blank.any() and (blank != blank.T).sum() == size * (size - 1):  # one triangle stands for both
        return np.where(blank, matrix.T, matrix)
    if blank.any():
        row, column_at = np.argwhere(blank)[0]
        raise InputError(
            f"{column.where(by_row[row] * count + by_column[column_at])} is empty: write inf if there is no road"
        )
    return matrix

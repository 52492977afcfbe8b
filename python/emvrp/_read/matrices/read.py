"""Recognises a file of distances or travel times by its content, and checks what its reader returns."""

from __future__ import annotations

import io
import math
from pathlib import Path
from typing import Any

import numpy as np

from emvrp import _checks
from emvrp._checks import Floats
from emvrp._errors import InputError, LimitError
from emvrp._read.cells import text, units
from emvrp._read.cells.grid import TOP_ROWS, Grid, Row, from_text
from emvrp._read.cells.workbook import Workbook, open_workbook
from emvrp._read.matrices import from_to, google_blocks, plausibility, replies, saved_roads, square
from emvrp._read.matrices.labels import fewest_places
from emvrp._read.matrices.matrix import Matrices, Matrix, sentinels_to_inf
from emvrp._read.notes import Notes
from emvrp._read.options import ReadOptions
from emvrp._read.sheets.headers import parse_header
from emvrp._read.stops import Stops

_NPY_MAGIC = b"\x93NUMPY"


def read_matrices(
    path: text.FilePath, sheet: str | None, role: str, stops: Stops, options: ReadOptions, notes: Notes
) -> Matrices:
    """`role` is "distances" or "durations". The file must have that matrix, and it may have the other too."""
    with text.naming(path):
        if stops.size > text.MAX_MATRIX_ROWS:
            raise LimitError(f"a matrix may have at most {text.MAX_MATRIX_ROWS:,} rows")
        if stops.size > text.MAX_TEXT_MATRIX_ROWS and text.read_start(path, len(_NPY_MAGIC)) != _NPY_MAGIC:
            raise LimitError(f"a matrix of more than {text.MAX_TEXT_MATRIX_ROWS:,} rows must be an .npy file")
        matrices = _parse(text.read_bytes(path), sheet, role, stops, options, notes)
        if getattr(matrices, role) is None:
            raise InputError(f"{matrices.description} has no {role}")
        distances, durations = matrices.distances, matrices.durations
        for matrix in filter(None, (distances, durations)):
            plausibility.require_non_negative(matrix, stops)
        if distances:
            if matrices.from_service:
                distances = Matrix(units.in_km(distances.values, distances.unit), "km")
            unit = distances.unit
            if role == "distances":
                plausibility.require_some_distance(distances.values, stops)
                plausibility.doubt_placeholders(distances.values, stops, notes)
                unit = unit or options.distance_unit or ""
            unit = plausibility.compare_with_straight_lines(
                distances.values, unit, stops, notes, check_order=not matrices.has_checked_points
            )
            distances = distances._replace(likely_unit=unit)
    return matrices._replace(
        description=f"{matrices.description} in {Path(path).name}",
        distances=distances,
        durations=durations._replace(path=path) if durations else None,
    )


def role_by_name(sheet_name: str) -> str:
    """The role that a sheet's name suggests, or "". A name of one letter, such as M, is not taken as a unit."""
    name = parse_header(sheet_name if len(sheet_name) > 1 else "")
    if name.mentions_time:
        return "durations"
    if name.has("distance") or name.unit(units.DISTANCES) or name.has_word("matrix"):
        return "distances"
    return ""


def is_matrix(top_rows: list[Row], size: int) -> bool:
    """Whether a sheet looks like a matrix for `size` stops. A column of latitudes marks a list of stops instead."""
    titles = (parse_header(cell) for row in top_rows[:10] for cell in row[:30])
    has_latitudes = any(title.only("lat") and title.meanings for title in titles)
    return from_to.has_header(top_rows) or (not has_latitudes and square.fits(top_rows, size))


def _parse(data: bytes, sheet: str | None, role: str, stops: Stops, options: ReadOptions, notes: Notes) -> Matrices:
    if data.startswith(_NPY_MAGIC):
        return Matrices.of_role(role, Matrix(_from_npy(data, stops.size), ""), "an array")
    if book := open_workbook(data):
        return _from_workbook(book, sheet, role, stops, options, notes)
    decoded = text.decode(data, options.encoding)
    if text.is_json(decoded):
        return _from_json(text.parse_json_documents(decoded), role, stops, notes)

    def delimiter_score(rows: list[Row]) -> float:
        # A from-to list beats any square, which scores at most 2 for each row.
        return 2 * len(rows) + 2 if from_to.fits(rows, fewest_places(stops)) else square.delimiter_score(rows, stops)

    return _from_grid(from_text(decoded, delimiter_score), role, stops, options, notes)


def _from_npy(data: bytes, size: int) -> Floats:
    """The header is checked before the array is loaded, since it could ask for any amount of memory."""
    try:
        file = io.BytesIO(data)
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
        if shape == (size, size) and dtype.kind in "fiu":
            return sentinels_to_inf(np.load(io.BytesIO(data), allow_pickle=False).astype(float, copy=False))
    except Exception as error:  # numpy lets the errors of Python's tokenizer and parser through.
        raise InputError(f"the .npy file is damaged: {error}") from None
    raise InputError(f"the array has shape {shape} and type {dtype}, but {size} rows need ({size}, {size}) numbers")


def _from_json(documents: list[Any], role: str, stops: Stops, notes: Notes) -> Matrices:
    if len(documents) > 1 and not google_blocks.are_blocks(documents):
        raise InputError(f"the file holds {len(documents)} JSON values, but only Google's replies can be joined")
    content = documents if len(documents) > 1 else documents[0]
    if isinstance(content, dict) and content.get("format") == saved_roads.FORMAT:
        return saved_roads.read(content, stops)
    is_list_of_rows = isinstance(content, list) and not (content and isinstance(content[0], dict))
    if not is_list_of_rows or google_blocks.are_blocks(content):
        return replies.read(content, role, stops, notes)
    values = _checks.array("the matrix", content, 2, missing=math.inf)
    if values.shape != (stops.size, stops.size):
        raise InputError(f"the matrix has shape {values.shape}, but there are {stops.size} rows of stops")
    return Matrices.of_role(role, Matrix(sentinels_to_inf(values), ""), "a matrix")


def _from_workbook(
    book: Workbook, sheet: str | None, role: str, stops: Stops, options: ReadOptions, notes: Notes
) -> Matrices:
    sheet = _likeliest_sheet(book, role, stops) if sheet is None else book.named(sheet)
    matrices = _from_grid(book.grid(sheet), role, stops, options, notes)
    notes.sheets_read.add(sheet)
    side = fewest_places(stops)
    times = [name for name in book.visible if role_by_name(name) == "durations" and is_matrix(book.top(name), side)]
    return matrices._replace(description=f"the sheet {sheet!r}", durations_sheet=times[0] if len(times) == 1 else None)


def _likeliest_sheet(book: Workbook, role: str, stops: Stops) -> str:
    def fitting(named_for: str, size: int) -> list[str]:
        return [name for name in book.visible if role_by_name(name) == named_for and is_matrix(book.top(name), size)]

    side = fewest_places(stops)
    candidates = fitting(role, stops.size) or fitting(role, side) or fitting("", stops.size) or fitting("", side)
    sheet = book.only(candidates or book.visible, f"--{role}-sheet")
    if sheet is None:
        raise InputError(f"every sheet is hidden: name one with --{role}-sheet")
    return sheet


def _from_grid(grid: Grid, role: str, stops: Stops, options: ReadOptions, notes: Notes) -> Matrices:
    if from_to.fits(grid.rows[:TOP_ROWS], fewest_places(stops)):
        return from_to.read(grid, role, stops, options.decimal, notes)
    return Matrices.of_role(role, square.read(grid, role, stops, options.decimal, notes), "a matrix")

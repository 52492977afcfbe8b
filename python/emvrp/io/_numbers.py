"""Numbers as people type them: decimal commas, grouped thousands and units."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError

_NUMBER = re.compile(r"([+-]?)\s*([\d.,' ]*\d[.,]?)([eE][+-]?\d+)?\s*(°?\s*[A-Za-z]*)\.?")
_COULD_BE_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED_BY_DOT = re.compile(r"(?m)^\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*$")
_DECIMAL_COMMA = re.compile(r"(?m),(\d{1,2}|\d{4,})$")
_OTHER_MARK = {".": ",", ",": "."}
_MARKS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None, "\u200f": None, "\ufeff": None})
LOAD_UNITS = {"kg": "kg", "kgs": "kg", "g": "g", "t": "t", "tonnes": "t", "tons": "tons", "lb": "lb", "lbs": "lb"}
DISTANCE_UNITS = {"km": "km", "m": "m", "mi": "mi", "miles": "mi", "metres": "m", "meters": "m"}


@dataclass
class Column:
    cells: Sequence[Any]
    where: Callable[[int], str]  # names a cell in a message
    hemispheres: str = ""  # "NS" or "EW" for degrees, which are never in thousands
    unit: str = ""


def _shown_mark(digits: str, degrees: bool) -> str | None:
    """The decimal mark that these digits prove, if any."""
    marks = [char for char in digits if char in ".,"]
    if not marks or (not degrees and _COULD_BE_GROUPED.fullmatch(digits)):
        return None
    return _OTHER_MARK[marks[-1]] if len(marks) > 1 and len(set(marks)) == 1 else marks[-1]


def _plain(column: Column, doubt_dots: bool, told: str | None) -> tuple[Floats, set[str | None]] | None:
    """The quick way, for a column that needs no judgement: its values, and the decimal mark that it shows."""
    cells, kinds, joined = column.cells, set(map(type, column.cells)), ""
    if kinds == {str}:
        joined = "\n".join(cells)
        if "_" in joined or (doubt_dots and not column.hemispheres and _GROUPED_BY_DOT.search(joined)):
            return None
        if told != "." and "." not in joined and _DECIMAL_COMMA.search(joined):
            cells = [cell.replace(",", ".") for cell in cells]
    elif not kinds <= {int, float}:
        return None
    try:
        values = np.array(cells, dtype=np.float64)
    except (ValueError, OverflowError):
        return None
    return (values, {mark for mark in ".," if mark in joined}) if np.isfinite(values).all() else None


def _pieces(column: Column, index: int) -> float | tuple[str, str, str]:
    """A finished value (NaN if the cell is empty), or the sign, the digits and the exponent."""
    cell = column.cells[index]
    if type(cell) in (int, float) and abs(cell) < 1e308:
        return float(cell)
    text = "" if cell is None else str(cell).strip()
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_SIGNS).strip()
    if not text:
        return math.nan
    match = _NUMBER.fullmatch(text.removeprefix("'")) if isinstance(cell, str) and len(text) < 100 else None
    sign, digits, exponent, suffix = match.groups("") if match else ("", "", "", "?")
    suffix = suffix.lstrip("° ") if column.hemispheres else suffix
    if column.hemispheres and len(suffix) == 1 and suffix.upper() in column.hemispheres and not sign:
        sign = "-" if suffix.upper() == column.hemispheres[1] else ""
    elif suffix:
        unit = (LOAD_UNITS | DISTANCE_UNITS).get(suffix.lower())
        if unit is None or column.hemispheres:
            raise InputError(f"{column.where(index)} is {text[:40]!r}, which is not a number")
        if column.unit not in ("", unit):
            raise InputError(f"{column.where(index)} is in {unit}, but the column is in {column.unit}: use one unit")
        column.unit = unit
    return sign, digits, exponent


def _value(column: Column, index: int, pieces: tuple[str, str, str], mark: str | None) -> float:
    sign, digits, exponent = pieces
    if digits.isdecimal():
        whole, fraction = digits, ""
    elif mark is None and _COULD_BE_GROUPED.fullmatch(digits):
        grouped, decimal = digits.replace(",", "").replace(".", ""), float(digits.replace(",", "."))
        raise InputError(
            f"{column.where(index)} is {digits!r}, which could mean {grouped} or {decimal:g}: "
            "say which mark is the decimal one with --decimal point or --decimal comma"
        )
    else:
        whole, _, fraction = digits.partition(mark or ".")
        groups = re.split(r"[.,' ]", whole)
        grouped_well = len(groups) == 1 or (
            1 <= len(groups[0]) <= 3 and len(groups[-1]) == 3 and all(len(g) in (2, 3) for g in groups[1:])
        )
        if not grouped_well or (fraction and not fraction.isdecimal()):
            mark_name = "comma" if mark == "," else "point"
            raise InputError(
                f"{column.where(index)} is {digits!r}, which is not a number with a decimal {mark_name} (see --decimal)"
            )
        whole = "".join(groups)
    value = float(f"{sign}{whole or 0}.{fraction or 0}{exponent}")
    if math.isinf(value):
        raise InputError(f"{column.where(index)} is too large a number")
    return value


def parse_columns(columns: list[Column], delimiter: str, decimal: str | None) -> list[Floats]:
    """Each column's values, with NaN for an empty cell.

    `1,200` is read by the decimal mark that its column proves, else that the file proves, and is otherwise refused.
    """
    if decimal is not None and decimal not in _MARKS:
        raise InputError(f"decimal must be point or comma, not {decimal!r}")
    told = _MARKS.get(decimal or "")
    has_commas = any("," in cell for column in columns for cell in column.cells if isinstance(cell, str))
    doubt_dots = told == "," or (told is None and (delimiter == ";" or has_commas))
    plain = [_plain(column, doubt_dots, told) for column in columns]
    parsed = [
        [] if quick else [_pieces(column, at) for at in range(len(column.cells))]
        for column, quick in zip(columns, plain, strict=True)
    ]
    shown = [
        quick[1]
        if quick
        else {_shown_mark(cell[1], bool(column.hemispheres)) for cell in cells if isinstance(cell, tuple)} - {None}
        for column, quick, cells in zip(columns, plain, parsed, strict=True)
    ]
    # Coordinates are often pasted with points into a sheet that otherwise has commas.
    in_file = set().union(
        *(
            marks
            for marks, column in zip(shown, columns, strict=True)
            if delimiter == "," or not column.hemispheres or "," in marks
        )
    )

    found = []
    for column, quick, cells, own in zip(columns, plain, parsed, shown, strict=True):
        marks = own or in_file
        usual = told or (next(iter(marks)) if len(marks) == 1 else None)
        values = quick[0] if quick else np.empty(len(cells))
        for index, cell in enumerate(cells):
            if isinstance(cell, tuple):
                mark = _shown_mark(cell[1], bool(column.hemispheres)) if not told or column.hemispheres else told
                if mark is None and usual is None and "." in cell[1] and not doubt_dots:
                    mark = "."
                cell = _value(column, index, cell, mark or usual)
            values[index] = cell
        found.append(values)
    return found

"""Delimited text and workbooks as rows of cells."""

from __future__ import annotations

import csv
import io
import itertools
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from emvrp._errors import InputError, LimitError
from emvrp.io._text import MOST_BYTES, MOST_ROWS

Row = Sequence[Any]  # text, or in a workbook also numbers, dates and flags

HEADER_ROWS = 50  # how far down a header may be
_DELIMITERS = "\t;,| "
_MOST_CELLS = 50_000_000


@dataclass
class Grid:
    rows: list[Row]
    delimiter: str = ""  # none in a workbook
    sheet: str = ""

    def cell_name(self, row: int, column: int) -> str:
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"cell {letters}{row + 1}"


def as_text(cell: Any) -> str:
    """A workbook stores the id 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def is_blank(row: Row) -> bool:
    return not any(map(as_text, row))


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="\n")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a quotation mark left open?") from None


def from_text(text: str, score: Callable[[list[Row]], float]) -> Grid:
    """Split by the delimiter whose first rows score best."""
    if text.count("\n") > MOST_ROWS + HEADER_ROWS:
        raise LimitError(f"the file has more than the limit of {MOST_ROWS:,} rows")
    if hint := re.match(r'"?sep=(.)"?[ \t,;]*\n', text, re.IGNORECASE):
        return Grid(list(_split(text[hint.end() - 1 :], hint[1] if hint[1] in _DELIMITERS else ",")), hint[1])

    def trial(delimiter: str) -> float:
        try:
            return score(list(itertools.islice(_split(text[:1_000_000], delimiter), HEADER_ROWS)))
        except InputError:
            return -1

    delimiter = max(_DELIMITERS, key=trial)
    if text.count(delimiter) > _MOST_CELLS:
        raise LimitError(f"the file has more than the limit of {_MOST_CELLS:,} cells")
    return Grid(list(_split(text, delimiter)), delimiter)


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _require_modest(data: bytes) -> None:
    """The reader lays a sheet out in full, so one stray cell far away could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this archive is no .xlsx workbook: save the stops as .xlsx or .csv")
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise LimitError(f"the workbook unpacks to more than the limit of {MOST_BYTES >> 20} MiB")
        for member in archive.infolist():
            if "worksheets/" not in member.filename or not member.filename.endswith(".xml"):
                continue
            xml = archive.read(member)
            columns = max(map(_column_number, set(re.findall(rb' r=["\']([A-Z]{2,9})', xml))), default=26)
            row_pattern = rb' r=["\'][A-Z]*(\d{%d,15})' % len(str(_MOST_CELLS // columns))
            rows = max(map(int, re.findall(row_pattern, xml)), default=1)
            if rows * columns > _MOST_CELLS:
                raise LimitError(
                    f"a sheet spans more than the limit of {_MOST_CELLS:,} cells: clear any stray far cell"
                )


def from_workbook(data: bytes, sheet: str | None, score: Callable[[list[Row]], float]) -> Grid:
    """The named sheet, or the only one that scores."""
    import python_calamine

    try:
        _require_modest(data)
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if sheet is not None and sheet not in names:
            raise InputError(f"there is no sheet {sheet!r}; there are {', '.join(map(repr, names))}")
        grids = [
            Grid(list(book.get_sheet_by_name(name).to_python(skip_empty_area=False)), sheet=name)
            for name in (names if sheet is None else [sheet])
        ]
    except (python_calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(f"the workbook is damaged: {error}") from None
    fitting = [grid for grid in grids if score(grid.rows[:HEADER_ROWS]) >= 1]
    if len(fitting) > 1:
        raise InputError(
            f"the sheets {' and '.join(repr(grid.sheet) for grid in fitting)} could each be meant: choose with --sheet"
        )
    return (fitting or grids or [Grid([])])[0]

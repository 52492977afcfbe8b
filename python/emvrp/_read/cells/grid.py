"""Rows of cells as a file holds them, and the splitting of delimited text into such rows."""

from __future__ import annotations

import csv
import io
import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from emvrp._errors import InputError, LimitError
from emvrp._read.cells.text import MAX_CELLS, MAX_ROWS

Row = Sequence[Any]  # A cell is text, or in a workbook also a number, a date, a time or a boolean.

HEADER_ROWS = 50  # A header lies within this many rows of the top.
TOP_ROWS = HEADER_ROWS + 20  # This many include enough rows below any header to judge it by.
UNCALCULATED = "#UNCALCULATED "  # This prefix marks a formula that has no stored value.
ERROR = re.compile(rf"#(N/A|NV|NAME\?|[A-Z/0]{{3,12}}!)$|{UNCALCULATED}|Err:\d{{3}}$")
DASHES = ("-", "–")  # People write these for nothing, or for zero.

_DELIMITERS = "\t;,|"
_SAMPLE_CHARACTERS = 1_000_000


class Merge(NamedTuple):
    """A merged range of cells, by its rows and its first column."""

    first_row: int
    last_row: int
    col: int


@dataclass
class Grid:
    """All the cells of a text file or of a workbook's sheet, before any header is known."""

    rows: list[Row]
    delimiter: str = ""  # A workbook has none.
    sheet: str = ""
    hidden_rows: Collection[int] = ()
    merges: Sequence[Merge] = ()
    is_frame: bool = False  # The first row then holds the titles of a pandas frame.

    def row_name(self, row: int) -> str:
        """Name a row as its user counts it: from 1 in a sheet, and from 0 below the titles in a frame."""
        return f"row {row - 1 if self.is_frame else row + 1}"

    def cell_name(self, row: int, column: int) -> str:
        return f"the cell ({self.row_name(row)}, {self.rows[0][column]!r})" if self.is_frame else cell_name(row, column)


def cell_name(row: int, column: int) -> str:
    """Return a name such as "cell B3" for indices that count from 0."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"cell {letters}{row + 1}"


def as_text(cell: Any) -> str:
    """Return a cell's text. Whole numbers lose their fraction, since a workbook stores the id 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def as_texts(cells: Sequence[Any]) -> list[str]:
    """Apply ``as_text`` to each cell, with a fast path for cells that are all text."""
    try:
        return list(map(str.strip, cells))
    except TypeError:
        return list(map(as_text, cells))


def folded(label: str) -> str:
    """Normalise a label for a lenient comparison. A spreadsheet program turns 007 into 7, and pandas into 7.0."""
    label = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    digits = label.removesuffix(".0")
    if digits.isdecimal():
        return digits.lstrip("0") or "0"
    return label


def is_blank(row: Row) -> bool:
    return not any(map(as_text, row))


def first_rows(cells: Sequence[Any]) -> dict[Any, int]:
    """Map each distinct cell to its first row, in order. Most columns repeat themselves, so this saves parsing."""
    if bool in set(map(type, cells)):  # As a key, True would be the same as 1.
        cells = [str(cell) if isinstance(cell, bool) else cell for cell in cells]
    rows = dict(zip(reversed(cells), reversed(range(len(cells))), strict=True))
    return {cell: rows[cell] for cell in sorted(rows, key=rows.__getitem__)}


def require_value(text: str, where: str) -> None:
    """Refuse a spreadsheet's error or an uncalculated formula, which is neither a value nor an empty cell."""
    if text.startswith(UNCALCULATED):
        raise InputError(
            f"{where} is the formula {text.removeprefix(UNCALCULATED)[:40]!r} with no stored value: "
            "open the workbook in a spreadsheet program, recalculate it and save it"
        )
    if ERROR.match(text):
        raise InputError(f"{where} is the error {text}: mend the formula, or type the value")


def from_text(text: str, score: Callable[[list[Row]], float], enough: float = math.inf) -> Grid:
    """Split text by the delimiter whose first rows score best, or by the first one that scores ``enough``."""
    if text.count("\n") > MAX_ROWS + HEADER_ROWS:
        raise LimitError(f"the file has more than the limit of {MAX_ROWS:,} rows")
    if hint := re.match(r'"?sep=(.)"?[ \t,;]*\n', text, re.IGNORECASE):  # Excel's convention for a first line.
        delimiter = hint[1] if hint[1] in (*_DELIMITERS, " ") else ","
        text = text[hint.end() - 1 :]  # The line break stays, so that the rows keep their numbers.
    else:
        delimiter = _best_delimiter(text[:_SAMPLE_CHARACTERS], score, enough)
    if text.count(delimiter) > MAX_CELLS:
        raise LimitError(f"the file has more than the limit of {MAX_CELLS:,} cells")
    has_quotes_or_padding = any(mark in text for mark in ('"', f"{delimiter} ", "\n "))
    if delimiter == " " or has_quotes_or_padding:
        return Grid(list(_split(text, delimiter)), delimiter)
    return Grid([line.split(delimiter) for line in text.split("\n")], delimiter)  # This is twice as fast as csv.


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline="\n"), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a quotation mark left open?") from None


def _best_delimiter(text: str, score: Callable[[list[Row]], float], enough: float) -> str:
    candidates = [delimiter for delimiter in _DELIMITERS if delimiter in text]
    if "\t" not in text:
        candidates.append("\t")  # This reads the text as a single column.
    scores: dict[str, float] = {}
    splitting: list[str] = []  # These delimiters split most of the rows.
    for delimiter in [*candidates, " "]:
        try:
            rows = list(itertools.islice(_split(text, delimiter), TOP_ROWS))
            scores[delimiter] = score(rows)
        except InputError:
            continue
        split_rows, filled_rows = [row for row in rows if len(row) > 1], [row for row in rows if any(row)]
        if delimiter != " " and len(split_rows) > len(filled_rows) / 2:
            splitting.append(delimiter)
            if scores[delimiter] >= enough:
                break
    # A space also splits the words of one title, each of which may look like a column. So it must win by a whole point.
    if any(int(scores[delimiter]) >= max(1, int(scores.get(" ", 0))) for delimiter in splitting):
        scores.pop(" ", None)
    return max(scores, key=scores.__getitem__, default=",")

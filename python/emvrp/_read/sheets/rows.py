"""Tells the entries below a header from the sums, footnotes and repeated headers among them.

A stop may be called Total or Page Street, and may lack its place by mistake. Dropping it would be worse than any error
message, so a row is passed over only if several signs agree.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass

from emvrp._errors import InputError
from emvrp._read.cells.grid import ERROR, UNCALCULATED, Grid, Row, as_text, as_texts, is_blank
from emvrp._read.cells.numbers import number_and_suffix
from emvrp._read.notes import Notes
from emvrp._read.sheets.headers import parse_header

TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|summe|gesamt(summe)?|合計|小計)( (weight|kg|\(.*\)))? ?:?", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    rf"({TOTAL.pattern})(\W|$)|#|(source|notes?):|(exported|generated|printed|page)\b|\(?\d+ rows", re.IGNORECASE
)
_SUM_FORMULA = re.compile(rf"{UNCALCULATED}=(SUM|SUBTOTAL)\(", re.IGNORECASE)
_MAX_NAME_WORDS = 3  # A longer text that starts like a footnote is one.
_MAX_FAILED_CHECKS = 20  # Checking a sum takes linear time, so this keeps a sheet of faulty rows from being quadratic.


def entry_rows(grid: Grid, header_row: int, first_row: int, key: int | None, notes: Notes) -> list[int]:
    """Return the indices of the rows that are entries. ``key`` is a column that every entry fills, if there is one."""
    rows, titles = grid.rows, grid.rows[header_row]
    width = len(titles)
    last_row = next((index for index in range(len(rows) - 1, header_row, -1) if not is_blank(rows[index])), header_row)
    entries: list[int] = []
    sums = _SumChecker(rows, entries)
    probe = key if key is not None and key < width else 0
    suspect_cells = {"", " ", titles[probe]}
    for index in range(first_row, last_row + 1):
        row = rows[index]
        # For speed, an ordinary row is accepted by its width and one cell.
        if key is None or len(row) != width or row[probe] in suspect_cells or index == last_row:
            if is_blank(row) or as_texts(row[:width]) == as_texts(titles):
                continue
            lacks_key = key is not None and is_blank(row[key : key + 1])
            if lacks_key and _holds_no_entry(row, titles):
                notes.state("Passed over", f"{grid.row_name(index)}, which holds no entry")
                continue
            if _is_sum_or_footnote(grid.row_name(index), row, lacks_key, sums, notes):
                continue
            if grid.delimiter and not is_blank(row[width:]):
                raise InputError(
                    f"row {index + 1} has {len(row)} cells but the header has {width}: "
                    f"a {grid.delimiter!r} inside a name or a number needs quotation marks"
                )
        entries.append(index)
    return entries


@dataclass
class _SumChecker:
    """Tells whether a row adds up the entries above it: all of them, or those since the last subtotal."""

    rows: list[Row]
    entries: list[int]  # The caller extends this as it goes.
    group_start: int = 0
    failed_checks: int = 0

    def is_sum(self, row: Row) -> bool:
        if self.failed_checks >= _MAX_FAILED_CHECKS:
            return False
        totals = {
            col: number.value for col, number in enumerate(map(number_and_suffix, row)) if number and number.value
        }
        for group in (self.entries[self.group_start :], self.entries):
            if group and any(math.isclose(self._sum(group, col), totals[col], rel_tol=1e-3) for col in totals):
                self.group_start = len(self.entries)
                return True
        if totals:
            self.failed_checks += 1
        return False

    def _sum(self, group: list[int], col: int) -> float:
        counts = Counter(self.rows[index][col] for index in group if col < len(self.rows[index]))
        return sum(number.value * count for cell, count in counts.items() if (number := number_and_suffix(cell)))


def _holds_no_entry(row: Row, titles: Row) -> bool:
    """Whether a row has only a remark outside the titled columns, or only a number that was typed in advance."""
    filled = [col for col in range(min(len(row), len(titles))) if as_text(row[col]) and as_text(titles[col])]
    if filled == [0]:
        return as_text(row[0]).isdecimal() and parse_header(titles[0]).has("number", "code")
    return not filled


def _is_sum_or_footnote(where: str, row: Row, lacks_key: bool, sums: _SumChecker, notes: Notes) -> bool:
    """Decide, and note the decision if the row is to be passed over."""
    filled = [cell for cell in row if as_text(cell) not in ("", "-")]
    texts = [as_text(cell) for cell in filled if not number_and_suffix(cell)]
    words = [text for text in texts if not _SUM_FORMULA.match(text)]
    if any(map(ERROR.match, words)):  # The row stays, so that its error is reported.
        return False
    has_figures = len(words) < len(filled)
    says_total = any(map(TOTAL.fullmatch, words))

    if words and not has_figures and (lacks_key or len(words) == 1) and _FOOTNOTE.match(words[0]):
        if lacks_key or says_total or len(words[0].split()) > _MAX_NAME_WORDS:
            notes.state("Passed over", f"{where}, a note")
            return True
        return False

    may_be_total = says_total or (lacks_key and any(map(TOTAL.search, words)))
    if (says_total and lacks_key) or (may_be_total and len(sums.entries) > 1 and sums.is_sum(row)):
        notes.state("Passed over", f"{where}, a row of sums")
        return True

    has_sum_formula = len(words) < len(texts)
    if lacks_key and not words and (has_sum_formula or sums.is_sum(row)):
        notes.doubt(f"{where} has no label, and is passed over as the sum of the rows above it")
        return True
    return False

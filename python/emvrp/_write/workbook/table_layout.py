"""Measures a table's columns, and decides which are printed side by side and which are stacked under each line."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from emvrp._write.workbook.cell_formats import Formatted, decimals_for, formatted
from emvrp._write.workbook.paper import LANDSCAPE, Width
from emvrp._write.workbook.text_size import BOLD, line_starts, width_of

Line = dict[str, Any]  # the cells by their titles

# Widths are in digits.
NUMBER_PADDING, TEXT_PADDING = 1.2, 2.8  # Text is indented, which keeps it clear of a number on its left.
_NARROWEST_WRAPPED = 20
_WIDEST = 60
_MAX_LINES_BESIDE = 4  # A text that takes more in a narrow column wastes less paper under its stop.


class Column(NamedTuple):
    title: str
    decimals: int | None  # None for the user's numbers, which are not rounded
    is_text: bool
    width: Width
    texts: set[str]


class TableLayout(NamedTuple):
    """The columns from left to right. Those that are not printed come last."""

    printed: list[Column]
    unprinted: list[Column]
    stacked: list[Column]  # those of the unprinted whose cells are printed under their line instead
    hidden_title: str | None = None


def measured(
    title: str, lines: Sequence[Line], *, is_rounded: bool = True, is_bold: bool = False, least_decimals: int = 0
) -> Column:
    cells = [line[title] for line in lines]
    decimals = max(decimals_for(cells), least_decimals) if is_rounded else None
    shown = {formatted(cell, decimals) for cell in cells}
    is_text = all(cell.value is None for cell in shown)
    width = widest([title_width(title, is_text=is_text), *(cell_width(cell, is_bold=is_bold) for cell in shown)])
    return Column(title, decimals, is_text, width, {cell.text for cell in shown})


def _is_wordy(column: Column) -> bool:
    room = _NARROWEST_WRAPPED - TEXT_PADDING
    return any(len(line_starts(text, room)) > _MAX_LINES_BESIDE for text in (column.title, *column.texts))


def title_width(title: str, *, is_text: bool) -> Width:
    """A title wraps at its spaces."""
    longest_word = BOLD * max(map(width_of, title.split()), default=0)
    return _wrapping(longest_word + (TEXT_PADDING if is_text else NUMBER_PADDING))


def cell_width(cell: Formatted, *, is_bold: bool = False) -> Width:
    width = max(map(width_of, cell.text.split("\n"))) * (BOLD if is_bold else 1)
    if cell.value is None:
        return _wrapping(width + TEXT_PADDING if width else 0)
    return Width(width + NUMBER_PADDING, width + NUMBER_PADDING)  # A number that lacks room is shown as ###.


def _wrapping(width: float) -> Width:
    return Width(min(width, _NARROWEST_WRAPPED), min(width, _WIDEST))


def widest(widths: Iterable[Width]) -> Width:
    return Width._make(map(max, zip(*widths, strict=True)))


def laid_out(
    ours: list[Column],
    chosen: list[Column],
    others: list[Column],
    *,
    last: list[Column],
    movable: Collection[str],
    hidden_title: str,
) -> TableLayout:
    """Print the `chosen` beside `ours` if the page holds them all at full size, and otherwise under each line.

    The `others` are not printed. Those of ours whose titles are `movable` are stacked too, if even ours do not fit.
    The `last` columns follow all of these, which so keep their places. They are stacked if any column is not printed.
    """

    def fit(columns: list[Column]) -> bool:
        return LANDSCAPE.holds([column.width for column in columns if column.title != hidden_title])

    if fit(ours + chosen) and not any(map(_is_wordy, chosen)):
        if not others and fit(ours + chosen + last):
            return TableLayout(ours + chosen + last, [], [], hidden_title)
        return TableLayout(ours + chosen, others + last, last, hidden_title)
    moved = [] if fit(ours) else [column for column in ours if column.title in movable]
    kept = [column for column in ours if column not in moved]
    return TableLayout(kept, moved + chosen + others + last, last + moved + chosen, hidden_title)

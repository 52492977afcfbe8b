"""What a workbook stores and shows for each kind of value. Our own numbers are rounded, and the user's are not."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from emvrp._model.metadata import clock
from emvrp._report.formatting import Money, format_share

_MAX_NUMBER = 1e15  # Excel keeps 15 digits, so a larger number is written as text.
_MAX_CLOCK_HOURS = 1e6
_MINUTES_PER_DAY = 24 * 60
_DATE_FORMATS = {
    datetime.datetime: ("yyyy-mm-dd hh:mm", "%Y-%m-%d %H:%M"),
    datetime.date: ("yyyy-mm-dd", "%Y-%m-%d"),
    datetime.time: ("hh:mm", "%H:%M"),
}


class ClockTime(NamedTuple):
    """A cell that shows hours as a time of day."""

    hours: float


class Share(NamedTuple):
    """A cell that shows a fraction in per cent."""

    fraction: float


class Formatted(NamedTuple):
    text: str  # as it is shown
    value: Any = None  # a number, a date or a time, unless the cell is text
    number_format: str = ""


def formatted(cell: Any, decimals: int | None = None) -> Formatted:
    """A number is rounded to `decimals`, unless that is None. Money always has two."""
    if isinstance(cell, ClockTime):
        if not 0 <= cell.hours < _MAX_CLOCK_HOURS:
            return Formatted(clock(cell.hours))
        minutes = round(cell.hours * 60)
        days = minutes // _MINUTES_PER_DAY
        return Formatted(clock(cell.hours), minutes / _MINUTES_PER_DAY, f'hh:mm"+{days}"' if days else "hh:mm")
    if isinstance(cell, Share):
        text = format_share(cell.fraction)
        return Formatted(text, round(cell.fraction, 3) + 0, "0.0%") if _is_number(cell.fraction) else Formatted(text)
    if _is_number(cell):
        decimals = 2 if isinstance(cell, Money) else decimals
        if decimals is None:
            return Formatted(f"{cell:.15g}", cell, "General" if cell % 1 else "0")
        number = round(cell, decimals) + 0  # Adding 0 turns -0.0 into 0.0.
        return Formatted(f"{number:,.{decimals}f}", number, f"#,##0.{'0' * decimals}".rstrip("."))
    if type(cell) in _DATE_FORMATS:
        number_format, text_format = _DATE_FORMATS[type(cell)]
        return Formatted(format(cell, text_format), cell, number_format)
    return Formatted("" if cell is None else str(cell))


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < _MAX_NUMBER


def rounded(number: float) -> float:
    """Round a number as the workbook's totals are."""
    return round(number, 2 if isinstance(number, Money) else decimals_for([number]))


def decimals_for(cells: Sequence[Any]) -> int:
    """Return the decimals for a column: enough for three or four digits of the largest, or fewer if those are exact."""
    numbers = [abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    exact = next(
        (decimals for decimals in range(3) if all(abs(round(x, decimals) - x) <= 1e-9 * x for x in numbers)), 9
    )
    largest = max(numbers, default=0) or 1
    digits = 3 if largest < 10 else 4
    min_decimals = 1 if largest < 10_000 else 0
    return min(exact, max(min_decimals, digits - 1 - math.floor(math.log10(largest))))

"""Formats numbers and names for people, and aligns them in columns."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence

from emvrp._model.geography import goes_straight
from emvrp._model.problem import Problem

Cell = str | float

_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")  # Unicode's categories of controls, surrogates and line breaks


class Money(float):
    """An amount that is shown with two decimals."""


def difference(amount: float, other: float) -> float:
    """Subtract, so that money stays money."""
    change = 0.0 if amount == other else amount - other  # Two infinities would give NaN.
    return Money(change) if isinstance(amount, Money) else change


def printable(text: str) -> str:
    """Escape the control characters, which on a terminal would move the cursor or change colours."""
    return "".join(repr(char)[1:-1] if unicodedata.category(char) in _UNPRINTABLE else char for char in text)


def truncated(text: str, max_length: int) -> str:
    return text if len(text) <= max_length else text[: max_length - 1] + "…"


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def count_of(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def format_number(value: float) -> str:
    """Show about five significant digits, with separators between thousands and no trailing zeros."""
    if isinstance(value, Money) and abs(value) < 1e15:
        return f"{round(value, 2) + 0.0:,.2f}"  # Adding 0 turns -0.00 into 0.00.
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.4g}"
    max_decimals = 3 if abs(value) >= 1 else 6
    decimals = max(0, min(max_decimals, 4 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_fixed(value: float, decimals: int) -> str:
    """Show separators between thousands, and no sign before a number that rounds to 0."""
    text = f"{value:,.{decimals}f}"
    return text if text.strip("-0.") else text.removeprefix("-")


def format_share(fraction: float, decimals: int = 1) -> str:
    return f"{format_fixed(100 * fraction, decimals)}%"


def format_columns(lines: list[list[Cell]]) -> list[list[str]]:
    """Turn the numbers into text, with the same decimals throughout each column."""
    columns = map(_format_column, zip(*lines, strict=True))
    return [list(line) for line in zip(*columns, strict=True)]


def _format_column(cells: Sequence[Cell]) -> list[str]:
    """Show four digits of the largest number, or fewer decimals if those are exact for all numbers."""
    numbers = [cell for cell in cells if not isinstance(cell, str) and math.isfinite(cell)]
    largest = max(map(abs, numbers), default=0)
    exact = next((decimals for decimals in range(6) if all(round(x, decimals) == x for x in numbers)), 6)
    for_four_digits = max(0, 3 - math.floor(math.log10(largest or 1)))
    if largest == 0 or 1e-3 <= largest < 1e15:
        return [cell if isinstance(cell, str) else format_fixed(cell, min(exact, for_four_digits)) for cell in cells]
    return [cell if isinstance(cell, str) else f"{cell:.4g}" for cell in cells]


def display_width(text: str) -> int:
    """Return the columns that the text takes: none for a combining mark, and two for a wide East Asian character."""
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in ("W", "F") else 1 for char in spacing)


def aligned(lines: list[list[str]], left_column: int) -> list[str]:
    """Join each line's cells, aligned to the right in every column but `left_column`."""
    widths = [max(map(display_width, column)) for column in zip(*lines, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - display_width(cell))
        return cell + padding if column == left_column else padding + cell

    return ["  ".join(padded(column, cell) for column, cell in enumerate(line)).rstrip() for line in lines]


def format_load(problem: Problem, amount: float) -> str:
    """Format a weight, with the unit of the user's sheet if it had one."""
    return f"{format_number(amount)} {problem._metadata.load_unit}".strip()


def distance_unit(problem: Problem) -> str:
    return "km" if goes_straight(problem) or problem.hills is not None else problem._metadata.distance_unit


def format_distance(problem: Problem, distance: float) -> str:
    """Format a distance for a driver, who needs few digits."""
    rounded = round(distance, 1) if distance >= 1 else float(f"{distance:.2g}")
    return f"{format_number(rounded)} {distance_unit(problem)}".strip()

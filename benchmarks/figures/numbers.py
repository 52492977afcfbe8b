"""Writes measured numbers for readers, with no more digits than a repeated run would bear out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

NOT_MEASURED = "not measured"


def number(value: float, decimals: int = 2) -> str:
    """Two significant digits, but no more than these decimals.

    >>> [number(value) for value in (1987.0, 26.7, 9.97, 6.04, 0.5, -0.0123, -0.001, math.inf)]
    ['2,000', '27', '10', '6.0', '0.50', '−0.01', '0', '∞']
    """
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if round(value, decimals) == 0:
        return "0"
    rounded = float(f"{value:.2g}")
    places = min(decimals, max(0, 1 - math.floor(math.log10(abs(rounded)))))
    return f"{value if places else rounded:,.{places}f}".replace("-", "−")


def percent(value: float) -> str:
    """A percentage."""
    return f"{number(value)}%"


def duration(seconds: float) -> str:
    """A measured time.

    >>> [duration(seconds) for seconds in (0.0028, 0.43, 34.2)]
    ['2.8 ms', '0.43 s', '34 s']
    """
    return f"{number(1000 * seconds)} ms" if seconds < 0.1 else f"{number(seconds)} s"


def megabytes(value: float | None) -> str:
    """A peak of memory, which is measured only on Linux."""
    return NOT_MEASURED if value is None else f"{value:,.0f} MB"


def span(values: Iterable[float], unit: str = "") -> str:
    """The least and the greatest value.

    >>> span([3.4, -0.1, 1], "%"), span([1.01, 1.02], " s")
    ('−0.10 to 3.4%', '1.0 s')
    """
    values = list(values)
    least, greatest = number(min(values)), number(max(values))
    return f"{least}{unit}" if least == greatest else f"{least} to {greatest}{unit}"


def spread(centre: Callable[[list[float]], float], values: Iterable[float], unit: str = "%") -> str:
    """The mean or the median, and the range. An infinite value is a run without a plan, and is counted apart.

    >>> from statistics import mean
    >>> spread(mean, [1, 2, 6, math.inf])
    '3.0% (1.0 to 6.0; no plan in 1 of 4 runs)'
    """
    values = list(values)
    finite = [value for value in values if math.isfinite(value)]
    if not finite:
        return "no plan"
    remarks = [span(finite)] if number(min(finite)) != number(max(finite)) else []
    if len(finite) < len(values):
        remarks.append(f"no plan in {len(values) - len(finite)} of {len(values)} runs")
    return f"{number(centre(finite))}{unit}" + (f" ({'; '.join(remarks)})" if remarks else "")


def count_of(conditions: Iterable[bool]) -> str:
    """How many of the conditions hold, such as "19 of 20"."""
    conditions = list(conditions)
    return f"{sum(conditions)} of {len(conditions)}"


def listed(words: Iterable[str]) -> str:
    """Words as a list in a sentence.

    >>> listed("abc"), listed("a")
    ('a, b and c', 'a')
    """
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last

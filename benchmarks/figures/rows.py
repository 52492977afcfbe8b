"""Selects and groups the rows of raw results."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from benchmarks.harness import Row


def where(rows: Iterable[Row], **values: Any) -> list[Row]:
    """The rows that have these values."""
    return [row for row in rows if all(row.get(name) == value for name, value in values.items())]


def column(rows: Iterable[Row], name: str) -> list[Any]:
    """The values of one column, from the rows that have it."""
    return [row[name] for row in rows if row.get(name) is not None]


def grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    """The rows by their value in one column, or by the tuple of their values in several, in order of appearance.

    >>> grouped([{"m": 4, "r": 1}, {"m": 2, "r": 1}, {"m": 4, "r": 2}], "m")
    {4: [{'m': 4, 'r': 1}, {'m': 4, 'r': 2}], 2: [{'m': 2, 'r': 1}]}
    """
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        key = tuple(row[name] for name in names)
        groups.setdefault(key if len(key) > 1 else key[0], []).append(row)
    return groups

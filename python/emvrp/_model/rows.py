"""The rows of a problem: how many there are, which are depots, and how a caller or a message names one."""

from __future__ import annotations

import numbers
from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

from emvrp import _checks
from emvrp._errors import InputError


class Rows(NamedTuple):
    size: int
    depots: list[int]
    names: tuple[str, ...] | None

    def label(self, row: int) -> str:
        """Name a row for a message, as in "stop 3 (Bakery)"."""
        if row not in self.depots:
            label = f"stop {row}"
        elif len(self.depots) == 1:
            label = "the depot"
        else:
            label = f"depot {row}"
        return label if self.names is None else f"{label} ({self.names[row]})"


class RowFinder:
    """Finds the row that a caller means. A text is a name, and a whole number is a row.

    A number that is no row may be an id among the names, such as 1001, but only if no id could be taken for a row.
    """

    def __init__(self, size: int, names: tuple[str, ...] | None) -> None:
        self._size, self._names = size, names

    def row(self, what: str, value: Any) -> int:
        """`what` says in a message whose value it is."""
        if isinstance(value, str):
            return self._row_called(what, str(value))
        is_no_row = isinstance(value, numbers.Real) and (value < 0 or not value < self._size)
        if is_no_row and (name := as_id(str(value))) in self._rows_by_name:
            if self._has_ids_like_rows:
                raise InputError(
                    f"{what} is {value}, which is an id and no row. Other ids here could be taken for rows, so give "
                    "all ids as text"
                )
            return self._row_called(what, name)
        return _checks.integer(what, value, maximum=self._size - 1)

    def _row_called(self, what: str, name: str) -> int:
        if self._names is None:
            raise InputError(f"{what} must be a whole number, not {name!r:.80}, since the problem has no names")
        rows = self._rows_by_name.get(as_id(name), [])
        if len(rows) != 1:
            raise InputError(
                f"{what} is {name!r:.80}, but {f'{len(rows)} rows have' if rows else 'no row has'} that name"
            )
        return rows[0]

    @cached_property
    def _rows_by_name(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, name in enumerate(self._names or ()):
            rows[as_id(name)].append(row)
        return rows

    @cached_property
    def _has_ids_like_rows(self) -> bool:
        return any(self._rows_by_name.get(str(row), [row]) != [row] for row in range(self._size))


def as_id(text: str) -> str:
    """One id is often 7 in one column, and 7.0 in another that has gaps."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text

"""Columns of durations, in hours."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp.io import _clock, _units
from emvrp.io._numbers import Column, first_of_each, parse_columns


def read(column: Column, delimiter: str = "", decimal: str | None = None) -> tuple[Floats, Floats]:
    """The cells that show their unit, in hours, and the plain numbers. Each is NaN where the other is not."""
    hours = {cell: _clock.duration(cell) for cell in first_of_each(column.cells)}
    cells = [cell if hours[cell] is None and cell not in ("-", "–") else "" for cell in column.cells]
    (plain,) = parse_columns([Column(cells, column.where, units={})], delimiter, decimal)
    for row in np.flatnonzero(plain < 0).tolist():
        raise InputError(f"{column.where(row)} is negative, which a duration cannot be")
    return np.array([hours[cell] for cell in column.cells], dtype=float), plain


def in_hours(shown: Floats, plain: Floats, unit: str) -> Floats:
    return np.where(np.isnan(shown), plain / _units.UNITS_PER_HOUR[unit], shown)

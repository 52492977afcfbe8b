"""Presents a pandas frame as rows of cells, so that it is read like a sheet. pandas itself is not imported."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from emvrp import _checks
from emvrp._errors import InputError, LimitError
from emvrp._model import frames
from emvrp._read.cells.grid import Grid, Row, as_text
from emvrp._read.cells.text import MAX_CELLS, MAX_ROWS, MemoryFile


class FrameFile(MemoryFile):
    def __init__(self, frame: Any, name: str) -> None:
        super().__init__(name, b"")
        self._frame = frame

    def grid(self) -> Grid:
        """Return the titles as the first row. An index that has labels becomes the first columns."""
        frame = self._frame
        if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
            raise LimitError(f"a frame may have at most {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")
        if frame.empty:
            raise InputError("it is empty")
        titles = list(map(_title, frame.columns))
        columns = [frame.iloc[:, position] for position in range(len(titles))]
        if frames.has_labels(frame):
            levels = [level for level, name in enumerate(frame.index.names) if name not in list(frame.columns)]
            titles[:0] = [_title(frame.index.names[level]) or "id" for level in levels]
            columns[:0] = map(frame.index.get_level_values, levels)
        rows: list[Row] = [titles, *zip(*(map(_cell, column.tolist()) for column in columns), strict=True)]
        return Grid(rows, is_frame=True)


def _title(label: Any) -> str:
    return " ".join(map(as_text, label)).strip() if isinstance(label, tuple) else as_text(label)


def _cell(value: Any) -> Any:
    """Return the value as one of the kinds that a workbook's cell can hold."""
    if type(value) in (str, int, bool) or (type(value) is float and math.isfinite(value)):
        return value
    if _checks.is_missing(value):
        return ""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _cell(value.astype(f"{value.dtype.char}8[us]").item())
    if isinstance(value, np.generic | np.ndarray) and type(value.tolist()) is not type(value):
        return _cell(value.tolist())
    if isinstance(value, datetime.datetime) and not value.tzinfo:  # A workbook has no time zones, but text does.
        return datetime.datetime.combine(value.date(), value.time())
    if isinstance(value, datetime.timedelta):
        return datetime.timedelta(seconds=value.total_seconds())
    if type(value) is datetime.date or (isinstance(value, datetime.time) and not value.tzinfo):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):  # such as skills, or a place
        return ", ".join(as_text(_cell(item)) for item in value)
    return str(value)

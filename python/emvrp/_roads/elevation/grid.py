"""A spatial index of line segments, as a sorted list of the cells of a grid through which each passes."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._roads.elevation.ranges import enumerate_ranges

_CELL_DEGREES = 0.001
_CELLS_IN_A_ROW = 1 << 20
_NEIGHBOURS = (_CELLS_IN_A_ROW * np.array([[-1], [0], [1]]) + np.array([-1, 0, 1])).ravel()


def index_segments(starts: Floats, ends: Floats) -> Ints:
    """Return a row of cells in ascending order, and a row with the segment that is in each."""
    # Each point of a segment is within half a cell of a sample, so it lies in the sample's cell or in a neighbour.
    counts = 1 + (np.abs(ends - starts).max(axis=1) // _CELL_DEGREES).astype(np.int64)
    segments, samples = enumerate_ranges(counts)
    shares = (samples + 0.5) / counts[segments]
    cells = _cells(starts[segments] + shares[:, None] * (ends - starts)[segments])
    order = np.argsort(cells, kind="stable")
    return np.stack([cells[order], segments[order]])


def segments_near(index: Ints, points: Floats) -> tuple[Ints, Ints]:
    """Return pairs of a point and a segment, as two arrays. Among them are all segments that pass through the point."""
    cells = (_cells(points)[:, None] + _NEIGHBOURS).ravel()
    firsts = np.searchsorted(index[0], cells)
    queries, offsets = enumerate_ranges(np.searchsorted(index[0], cells, side="right") - firsts)
    return queries // len(_NEIGHBOURS), index[1, firsts[queries] + offsets]


def _cells(points: Floats) -> Ints:
    rows, columns = np.floor(points / _CELL_DEGREES).astype(np.int64).T
    return np.asarray(rows * _CELLS_IN_A_ROW + columns)

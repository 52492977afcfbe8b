"""The interface of a tile of heights, and the interpolation in its grid. Points are rows of (lat, lon)."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emvrp._checks import Bools, Floats

# No land is outside this range, so other values stand for no data, whether or not the file declares them.
_LOWEST, _HIGHEST = -500, 9000


class Box(NamedTuple):
    """A box that crosses the antimeridian has its west above its east."""

    south: float
    west: float
    north: float
    east: float

    def holds(self, points: Floats) -> Bools:
        return (points[:, 0] >= self.south) & (points[:, 0] <= self.north) & self._spans(points[:, 1])

    def meets(self, other: Box) -> bool:
        shares_latitudes = self.south <= other.north and other.south <= self.north
        return bool(shares_latitudes and (self._spans(other.west) or other._spans(self.west)))

    def _spans(self, longitudes: float | Floats) -> Bools:
        width = self.east - self.west + (360 if self.east < self.west else 0)
        return np.asarray((longitudes - self.west) % 360 <= width)


class Interpolation(NamedTuple):
    """What one tile knows of each point. The height is `total` / `weight`.

    The weight is below 1 where some of the four cells around the point are void, or belong to the next tile.
    """

    total: Floats
    weight: Floats
    is_inside: Bools
    spacing: float  # metres from one row of the grid to the next


class Tile(ABC):
    path: Path
    box: Box  # holds every point to whose height the tile can contribute
    layout: str  # whatever its heights depend on besides the file's content

    @abstractmethod
    def interpolate(self, points: Floats) -> Interpolation: ...


def bilinear(grid: Floats, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Return the weighted sum of the known cells around each position, and the sum of their weights."""
    total, weight = np.zeros(len(rows)), np.zeros(len(rows))
    top, left = np.floor(rows).astype(np.int64), np.floor(columns).astype(np.int64)
    for row, column in itertools.product((top, top + 1), (left, left + 1)):
        heights = grid[row.clip(0, grid.shape[0] - 1), column.clip(0, grid.shape[1] - 1)]
        is_in_grid = (row >= 0) & (row < grid.shape[0]) & (column >= 0) & (column < grid.shape[1])
        is_known = is_in_grid & (heights >= _LOWEST) & (heights <= _HIGHEST)
        share = is_known * (1 - np.abs(rows - row)) * (1 - np.abs(columns - column))
        total += share * np.where(is_known, heights, 0)
        weight += share
    return total, weight

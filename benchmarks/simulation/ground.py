"""The height of the ground, from SRTM's zipped tiles."""

from __future__ import annotations

import functools
import math
import zipfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_VOID = -32768


@functools.cache
def _tile(folder: Path, south: int, west: int) -> Floats:
    """The rows of a tile from south to north, with NaN in its voids. Both maps lie north and east."""
    with zipfile.ZipFile(folder / f"N{south:02}E{west:03}.hgt.zip") as archive:
        cells = np.frombuffer(archive.read(archive.namelist()[0]), ">i2")
    side = math.isqrt(cells.size)
    return np.where(cells == _VOID, np.nan, cells).reshape(side, side)[::-1]


def ground_heights(folder: Path, lats: Floats, lons: Floats) -> Floats:
    """The metres above the sea, interpolated bilinearly. A point beside a void gets NaN."""
    south, west = math.floor(lats.min()), math.floor(lons.min())
    if lats.max() >= south + 1 or lons.max() >= west + 1:
        raise ValueError("the simulation needs a route that stays within one tile")
    tile = _tile(folder, south, west)
    up, rows = np.modf((lats - south) * (len(tile) - 1))
    right, columns = np.modf((lons - west) * (len(tile) - 1))
    row, column = rows.astype(int), columns.astype(int)
    below = (1 - right) * tile[row, column] + right * tile[row, column + 1]
    above = (1 - right) * tile[row + 1, column] + right * tile[row + 1, column + 1]
    return np.asarray((1 - up) * below + up * above)

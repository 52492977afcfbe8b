"""Finds the tiles in a file or a folder, and joins them into one surface. Points are rows of (lat, lon)."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emvrp._checks import Bools, Floats
from emvrp._errors import InputError
from emvrp._read.cells.text import FilePath, naming
from emvrp._report.progress_bar import Bar
from emvrp._roads.elevation import geotiff, srtm
from emvrp._roads.elevation.tile import Tile

_KINDS = "an SRTM tile (.hgt, .hgt.gz or a .zip of them) or a GeoTIFF (.tif, not zipped)"
_FULL_WEIGHT = 1 - 1e-9
_LEAST_WEIGHT = 0.2  # The outer corner of a raster has a quarter.


class Heights(NamedTuple):
    """A file or a folder of tiles. It is searched anew for each use, so a missing tile can be added."""

    path: Path

    def tiles(self) -> list[Tile]:
        tiles: list[Tile] = []
        for file in _files(self.path):
            with naming(file):
                tiles += srtm.tiles_in(file) if _is_srtm(file) else [geotiff.GeoTiffTile(file)]
        return tiles


class Ground(NamedTuple):
    heights: Floats  # NaN in a void, and where there is no tile
    has_tile: Bools


def open_heights(path: FilePath) -> Heights:
    """Check that there is a tile, without reading any heights."""
    with naming(path):
        if not os.fspath(path) or not os.path.exists(path):
            raise InputError(f"there is no such file or folder. The elevation is {_KINDS}, or a folder of them")
    heights = Heights(Path(path).absolute())  # A link is not resolved, since its name may tell where the tile lies.
    for file in _files(heights.path):
        with naming(file):
            if not _is_srtm(file) or srtm.tiles_in(file):
                return heights
    raise InputError(f"{os.fspath(path)}: no heights were found here. They must be {_KINDS}")


def sample(tiles: list[Tile], points: Floats, bar: Bar | None = None) -> Ground:
    """Interpolate bilinearly, also across the borders of tiles. The finest tiles that know a place give its height."""
    has_tile = np.zeros(len(points), bool)
    layers: defaultdict[int, Floats] = defaultdict(lambda: np.zeros((2, len(points))))  # by the tiles' spacing
    for done, tile in enumerate(tiles):
        if bar:
            bar(done / len(tiles), "reading the heights, once")
        near = np.flatnonzero(tile.box.holds(points))
        if not near.size:
            continue
        part = tile.interpolate(points[near])
        has_tile[near] |= part.is_inside
        totals, weights = layers[round(4 * math.log2(part.spacing))]
        # Tiles that abut each have some of the four cells around a point. If one has them all, it alone counts.
        is_open, is_partial = weights[near] < _FULL_WEIGHT, part.weight < _FULL_WEIGHT
        totals[near[is_open]] = (part.total + is_partial * totals[near])[is_open]
        weights[near[is_open]] = (part.weight + is_partial * weights[near])[is_open]
    heights = np.full(len(points), np.nan)
    for spacing in sorted(layers, reverse=True):
        totals, weights = layers[spacing]
        np.divide(totals, weights, out=heights, where=has_tile & (weights >= _LEAST_WEIGHT))
    return Ground(heights, has_tile)


def _is_srtm(file: Path) -> bool:
    return file.name.lower().endswith(srtm.SUFFIXES)


def _files(path: Path) -> list[Path]:
    """The files that may hold tiles, in a fixed order."""
    files = sorted(_files_under(path)) if path.is_dir() else [path]
    files = [file for file in files if file.name.lower().endswith(srtm.SUFFIXES + geotiff.SUFFIXES) and file.is_file()]
    if first_geotiff := next((file for file in files if not _is_srtm(file)), None):
        with naming(first_geotiff):
            geotiff.require_extra()
    return files


def _files_under(folder: Path) -> Iterator[Path]:
    """Hidden files are left out, such as those that macOS adds under the names of the real ones."""
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files = (Path(parent, name) for name in names if not name.startswith("."))
        yield from (file for file in files if _is_srtm(file) or not geotiff.is_auxiliary(file))

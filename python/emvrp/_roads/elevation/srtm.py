"""Reads SRTM's .hgt tiles, which may be packed with zip or gzip.

A tile is one degree square, and is named after its south-west corner. It holds big-endian 16-bit metres in rows from
north to south, and repeats the outermost rows and columns of its neighbours.
"""

from __future__ import annotations

import contextlib
import gzip
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._read.cells.text import naming
from emvrp._report.formatting import printable
from emvrp._roads.elevation.tile import Box, Interpolation, Tile, bilinear

SUFFIXES = (".hgt", ".hgt.gz", ".zip")

_CORNER = re.compile(r"(?<![a-z])([ns])(\d\d)_?([ew])(\d\d\d)(?!\d)", re.IGNORECASE)
_SIDE_OF_SIZE = {2 * side * side: side for side in (1201, 3601)}  # three arc-seconds, and one
_METRES_IN_A_DEGREE = 111_200


class SrtmTile(Tile):
    def __init__(self, path: Path, member: str = "") -> None:
        """`member` is the tile's name within a zip file."""
        self.path, self._member = path, member
        name = PurePosixPath(member).name or path.name
        corner = _CORNER.search(name)
        if not corner:
            raise InputError(f"only its name tells where a tile lies, so {name!r} needs one such as N42E001.hgt")
        south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
        west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)
        self.box = Box(south, west, south + 1, west + 1)
        self.layout = f"{self.box} {member}"

    def interpolate(self, points: Floats) -> Interpolation:
        with naming(self.path):
            grid = self._grid()
        cells = len(grid) - 1
        rows, columns = cells * (self.box.north - points[:, 0]), cells * ((points[:, 1] - self.box.west) % 360)
        return Interpolation(*bilinear(grid, rows, columns), self.box.holds(points), _METRES_IN_A_DEGREE / cells)

    def _grid(self) -> Floats:
        largest = max(_SIDE_OF_SIZE)
        data = self._read(largest + 1)  # A small archive may unpack to any size.
        if len(data) not in _SIDE_OF_SIZE:
            name = printable(self._member) or "the tile"
            size = f"more than {largest:,}" if len(data) > largest else f"{len(data):,}"
            sizes = " or ".join(f"{size:,}" for size in _SIDE_OF_SIZE)
            raise InputError(f"{name} has {size} bytes, but an SRTM tile has {sizes}: download it again")
        return np.frombuffer(data, ">i2").reshape(_SIDE_OF_SIZE[len(data)], -1).astype(np.float32)

    def _read(self, limit: int) -> bytes:
        with _expecting_damage():
            if not self._member:
                with (gzip.open if self.path.suffix.lower() == ".gz" else open)(self.path, "rb") as file:
                    return bytes(file.read(limit))
            with zipfile.ZipFile(self.path) as archive:
                # zipfile unpacks the other methods without a limit on the size.
                if archive.getinfo(self._member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError("this zip file is packed by an unusual method: unpack it first")
                with archive.open(self._member) as member:
                    return member.read(limit)


def tiles_in(path: Path) -> list[Tile]:
    """A zip file may hold any number of tiles, beside other files."""
    if path.suffix.lower() != ".zip":
        return [SrtmTile(path)]
    with _expecting_damage(), zipfile.ZipFile(path) as archive:
        members = archive.namelist()
    return [
        SrtmTile(path, member)
        for member in members
        if member.lower().endswith(".hgt") and not PurePosixPath(member).name.startswith(".")
    ]


def tile_name(lat: float, lon: float) -> str:
    """The name of the tile in which a place lies."""
    south, west = math.floor(lat), math.floor(lon)
    return f"{'S' if south < 0 else 'N'}{abs(south):02}{'W' if west < 0 else 'E'}{abs(west):03}"


@contextlib.contextmanager
def _expecting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"cannot unpack the file ({printable(str(error)):.100}): download it again") from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None

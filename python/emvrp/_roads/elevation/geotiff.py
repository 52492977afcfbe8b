"""Reads heights from a GeoTIFF in any coordinate system, with rasterio."""

from __future__ import annotations

import contextlib
import importlib.util
import math
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._read.cells.text import naming
from emvrp._report.formatting import printable
from emvrp._roads.elevation.tile import Box, Interpolation, Tile, bilinear

SUFFIXES = (".tif", ".tiff")

# Copernicus, ASTER and ALOS deliver these masks and counts beside their heights.
_AUXILIARY_NAME = re.compile(r"_(edm|flm|hem|wbm|num|msk|stk)$", re.IGNORECASE)
_METRES_IN_UNIT = {r"|m|met(er|re)s?": 1.0, r"ft|f(oo|ee)t": 0.3048, r"us survey f(oo|ee)t|ftus|us-ft": 1200 / 3937}
_DEGREES = "EPSG:4326"
_METRES_IN_A_RADIAN = 6_371_000
_WINDOW = 1024  # A file may be larger than the memory, so it is read in squares with this side.


class GeoTiffTile(Tile):
    def __init__(self, path: Path) -> None:
        from rasterio.warp import transform_bounds

        self.path = path
        with _opened(path) as raster:
            _require_heights(raster)
            metres = _metres_in_unit(raster.units[0] or "")
            self._scale, self._offset = metres * raster.scales[0], metres * raster.offsets[0]
            # The box is one cell larger than the raster, whose outer cells count towards the heights just beyond it.
            corners = np.meshgrid([-1, raster.width + 1], [-1, raster.height + 1])
            x, y = _apply(raster.transform, *corners)
            west, south, east, north = transform_bounds(raster.crs, _DEGREES, x.min(), y.min(), x.max(), y.max())
            self.box = Box(south, west, north, east)
            if not np.isfinite(self.box).all():
                raise InputError("its coordinates lie outside its coordinate system")
            # GDAL may take any of these from files beside the raster.
            self.layout = repr((raster.crs.to_wkt(), raster.transform[:6], raster.nodata, self._scale, self._offset))

    def interpolate(self, points: Floats) -> Interpolation:
        from rasterio.warp import transform

        total, weight = np.zeros(len(points)), np.zeros(len(points))
        with naming(self.path), _opened(self.path) as raster:
            x, y = np.array(transform(_DEGREES, raster.crs, points[:, 1], points[:, 0]))
            # GDAL counts from a cell's corner, even if the file says that its values are points.
            columns, rows = np.array(_apply(~raster.transform, x, y)) - 0.5
            cells_outside = np.maximum(
                np.abs(rows - (raster.height - 1) / 2) - raster.height / 2,
                np.abs(columns - (raster.width - 1) / 2) - raster.width / 2,
            )
            near = np.flatnonzero(cells_outside < 0.5)
            windows = rows[near] // _WINDOW + 1j * (columns[near] // _WINDOW)
            for window in np.unique(windows):
                chosen = near[windows == window]
                total[chosen], weight[chosen] = self._interpolate_in_window(raster, rows[chosen], columns[chosen])
            return Interpolation(total, weight, cells_outside <= 1e-6, _spacing(raster))

    def _interpolate_in_window(self, raster: Any, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
        top, left = max(math.floor(rows.min()), 0), max(math.floor(columns.min()), 0)
        bottom, right = min(math.floor(rows.max()) + 2, raster.height), min(math.floor(columns.max()) + 2, raster.width)
        values = raster.read(1, window=((top, bottom), (left, right)), masked=True).astype(float).filled(np.nan)
        with np.errstate(over="ignore"):  # The largest float is a common mark for no data.
            return bilinear(self._scale * values + self._offset, rows - top, columns - left)


def is_auxiliary(path: Path) -> bool:
    return bool(_AUXILIARY_NAME.search(path.stem))


def require_extra() -> None:
    if not importlib.util.find_spec("rasterio"):
        raise InputError(
            'a GeoTIFF needs the extra "elevation": pip install ".[elevation]" in a checkout of emvrp. '
            "SRTM's .hgt tiles need none"
        )


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio
    from rasterio._err import CPLE_BaseError  # GDAL's own errors have no public name.

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)  # `_require_heights` tells.
            # GDAL would otherwise choose by the content, and some of its formats refer to other files or to servers.
            raster = rasterio.open(path, driver="GTiff")
        with raster:
            yield raster
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, CPLE_BaseError) as error:
        cause = printable(str(error.__cause__ or error))
        raise InputError(f"cannot read the GeoTIFF, which may be damaged or incomplete: {cause:.200}") from None


def _require_heights(raster: Any) -> None:
    is_on_earth = raster.crs and (raster.crs.is_geographic or raster.crs.is_projected)
    if not is_on_earth or raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError("this TIFF does not say where it lies: it needs a coordinate system and a position")
    bands = [band for band in raster.colorinterp if band.name != "alpha"]
    if len(bands) != 1:
        raise InputError(f"this GeoTIFF has {len(bands)} bands, so it is a picture and no grid of heights")
    if "complex" in raster.dtypes[0] or (raster.dtypes[0].endswith("int8") and raster.scales[0] == 1):
        raise InputError(f"its values are of the type {raster.dtypes[0]}, so it is a picture and no grid of heights")


def _metres_in_unit(unit: str) -> float:
    for pattern, metres in _METRES_IN_UNIT.items():
        if re.fullmatch(pattern, unit.strip(), re.IGNORECASE):
            return metres
    raise InputError(f"heights must be in metres or feet, but this GeoTIFF's unit is {unit!r:.40}")


def _apply(transform: Any, x: Any, y: Any) -> tuple[Floats, Floats]:
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


def _spacing(raster: Any) -> float:
    _, size_of_unit = raster.crs.units_factor  # in radians or in metres
    return float(raster.res[1] * size_of_unit * (_METRES_IN_A_RADIAN if raster.crs.is_geographic else 1))

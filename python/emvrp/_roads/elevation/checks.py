"""Checks that the paths which were found are those of OSRM's matrix, and that all their heights are known."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model.terrain import km_between
from emvrp._read.notes import listed
from emvrp._roads.elevation import smoothing, srtm
from emvrp._roads.elevation.heights import Heights, sample
from emvrp._roads.elevation.tile import Tile

# A path may differ from OSRM's distance by this share plus these metres. OSRM's earth is an ellipsoid, and ours is not.
_TOLERATED_SHARE, _TOLERATED_METRES = 0.01, 5
_MAX_NAMED_TILES = 8


def disagreement(path_metres: Floats, osrm_metres: Floats, label: Callable[[int], str]) -> str:
    """Say why these cannot be OSRM's paths, if that is evident.

    Some legs may differ, since two paths can have the same weight, and such a tie near one place can touch all its
    legs. So only more than half of the legs, and more than those of one place, are evidence.
    """
    has_road = np.isfinite(osrm_metres)
    if len(missing := np.argwhere(has_road & np.isinf(path_metres))):
        return f"no path was found from {' to '.join(map(label, missing[0].tolist()))}"
    found, expected = np.where(has_road, path_metres, 0), np.where(has_road, osrm_metres, 0)
    excess = np.abs(found - expected) - _TOLERATED_SHARE * expected - _TOLERATED_METRES
    size = len(osrm_metres)
    if (excess > 0).sum() <= max((has_road.sum() - size) / 2, 2 * (size - 1)):
        return ""
    origin, destination = divmod(int(excess.argmax()), size)
    return (
        f"most paths differ from its distances, such as that from {label(origin)} to {label(destination)}, which has "
        f"{found[origin, destination]:,.0f} m in place of {expected[origin, destination]:,.0f} m"
    )


def require_heights(
    driven: Floats, heights: Heights, tiles: list[Tile], places: Floats, label: Callable[[int], str]
) -> None:
    unknown = driven[np.isnan(driven[:, 2]), :2]
    if not len(unknown):
        return

    def describe(point: Floats) -> str:
        km = km_between(places, np.broadcast_to(point, places.shape))
        return f"the road at {point[0]:.5f}, {point[1]:.5f}, which is {km.min():.1f} km from {label(int(km.argmin()))}"

    outside = unknown[~sample(tiles, unknown).has_tile]
    if len(outside):
        names = [srtm.tile_name(*corner) for corner in np.unique(np.floor(outside), axis=0)]
        raise InputError(
            f"{heights.path} has no heights for {describe(outside[0])}: add the "
            f"{'tile' if len(names) == 1 else 'tiles'} {listed(names, _MAX_NAMED_TILES)}, or a GeoTIFF that covers it"
        )
    tile = next(tile for tile in tiles if sample([tile], unknown[:1]).has_tile[0])
    raise InputError(
        f"{tile.path} has a void of more than {smoothing.MAX_VOID_METRES:g} m on {describe(unknown[0])}: take tiles "
        "whose voids are filled, such as those of NASADEM or Copernicus"
    )

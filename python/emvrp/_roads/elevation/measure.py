"""Finds the paths of a problem's legs on a network with heights, checks them, and keeps only what they drive."""

from __future__ import annotations

import marshal
from collections.abc import Callable

import numpy as np

from emvrp import _core
from emvrp._checks import Bools, Floats
from emvrp._errors import InputError
from emvrp._model.core_calls import interruptible
from emvrp._model.terrain import OFF_ROAD, Terrain, km_between, require_few_enough_rows
from emvrp._read.notes import listed
from emvrp._roads.elevation import smoothing, srtm
from emvrp._roads.elevation.heights import Heights, sample
from emvrp._roads.elevation.network import network_of
from emvrp._roads.elevation.osrm_files import not_understood
from emvrp._roads.elevation.packing import between, pack_terrain
from emvrp._roads.elevation.snaps import find_snaps
from emvrp._roads.elevation.splitting import split_roads
from emvrp._roads.elevation.tile import Tile
from emvrp._roads.map_file import MapFile
from emvrp._roads.profile import Profile

# A path may differ from OSRM's distance by this share plus these metres. OSRM's earth is an ellipsoid, and ours is not.
_TOLERATED_SHARE, _TOLERATED_METRES = 0.01, 5
_MAX_NAMED_TILES = 8


def measure_terrain(
    file: MapFile,
    profile: Profile,
    heights: Heights,
    points: Floats,
    metres: Floats,
    on_road: Bools,
    label: Callable[[int], str],
) -> Terrain:
    """Return the roads that the legs between the rows drive.

    `points` has the latitude and longitude of each row, and `metres` is OSRM's matrix for them. The rows that are not
    `on_road` get no legs. `label` names a row in a message.
    """
    from emvrp._roads.graph import graph_of  # It needs the extra.

    require_few_enough_rows(len(points))
    if not on_road.any():
        return Terrain(np.empty((0, 3)), np.empty((0, 5), np.int64), np.full((len(points), 3), OFF_ROAD))
    graph_path, tiles = graph_of(file, profile), heights.tiles()
    network = network_of(file, graph_path, tiles)

    # Rows at one place share their nodes. `rows` has one row for each place.
    served = np.flatnonzero(on_road)
    places, firsts, place_of_served = np.unique(points[served], axis=0, return_index=True, return_inverse=True)
    rows = served[firsts]
    snaps = find_snaps(network, places, _snapped_locations(file, profile, points)[rows])
    if (lost := np.setdiff1d(np.arange(len(places)), snaps.places)).size:
        raise not_understood(graph_path, f"the road of {label(int(rows[lost[0]]))} was not found")

    arcs, origins, destinations = graph = split_roads(network, snaps, len(places))
    arc_metres = np.abs(between(network.metres, arcs.ends) - between(network.metres, arcs.starts))
    with interruptible() as control:
        road_graph = _core.RoadGraph(arcs.tails, arcs.heads, arcs.weights, origins, destinations)
        path_metres, is_driven = road_graph.survey(arc_metres, control)
    if cause := _disagreement(path_metres, metres[np.ix_(rows, rows)], lambda place: label(int(rows[place]))):
        raise not_understood(graph_path, cause)

    terrain = pack_terrain(network.points, graph._replace(arcs=arcs.where(is_driven)), snaps)
    _require_heights(terrain.points, heights, tiles, places, lambda place: label(int(rows[place])))
    row_places = np.full((len(points), 3), OFF_ROAD)
    row_places[served] = terrain.places[place_of_served.ravel()]
    return Terrain(terrain.points, terrain.arcs, row_places)


def _snapped_locations(file: MapFile, profile: Profile, points: Floats) -> Floats:
    """All rows are sent, as they were for the matrix, since the others decide whether a road counts as cut off."""
    from emvrp._roads.local import LocalOsrm

    at_least_two = np.vstack([points, points[:1]])
    lon_lat = marshal.loads(LocalOsrm(file, profile, file.path.name)._ask("snap", at_least_two))
    return np.array(lon_lat)[:-1, ::-1]


def _disagreement(path_metres: Floats, osrm_metres: Floats, label: Callable[[int], str]) -> str:
    """Say why these cannot be OSRM's paths, if that is evident.

    Some legs may differ: two paths can have the same weight, and OSRM's table errs on a few that start or end within a
    turn restriction. So only more than half of the legs, and more than those of one place, are evidence.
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


def _require_heights(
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

"""Finds the paths of a problem's legs on a network with heights, checks them, and keeps only what they drive."""

from __future__ import annotations

import marshal
from collections.abc import Callable

import numpy as np

from emvrp import _core
from emvrp._checks import Bools, Floats
from emvrp._model.core_calls import interruptible
from emvrp._model.terrain import OFF_ROAD, Terrain, require_few_enough_rows
from emvrp._roads.elevation.checks import disagreement, require_heights
from emvrp._roads.elevation.heights import Heights
from emvrp._roads.elevation.network import network_of
from emvrp._roads.elevation.osrm_files import not_understood
from emvrp._roads.elevation.packing import between, pack_terrain
from emvrp._roads.elevation.snaps import find_snaps
from emvrp._roads.elevation.splitting import split_roads
from emvrp._roads.map_file import MapFile
from emvrp._roads.profile import Profile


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

    def label_place(place: int) -> str:
        return label(int(rows[place]))

    snaps = find_snaps(network, places, _snapped_locations(file, profile, places))
    if (lost := np.setdiff1d(np.arange(len(places)), snaps.places)).size:
        raise not_understood(graph_path, f"the road of {label_place(int(lost[0]))} was not found")

    arcs, origins, destinations = graph = split_roads(network, snaps, len(places))
    arc_metres = np.abs(between(network.metres, arcs.ends) - between(network.metres, arcs.starts))
    with interruptible() as control:
        road_graph = _core.RoadGraph(arcs.tails, arcs.heads, arcs.weights, origins, destinations)
        path_metres, is_driven = road_graph.survey(arc_metres, control)
    if cause := disagreement(path_metres, metres[np.ix_(rows, rows)], label_place):
        raise not_understood(graph_path, cause)

    terrain = pack_terrain(network.points, graph._replace(arcs=arcs.where(is_driven)), snaps)
    require_heights(terrain.points, heights, tiles, places, label_place)
    row_places = np.full((len(points), 3), OFF_ROAD)
    row_places[served] = terrain.places[place_of_served.ravel()]
    return Terrain(terrain.points, terrain.arcs, row_places)


def _snapped_locations(file: MapFile, profile: Profile, places: Floats) -> Floats:
    """The places are sent together, as for the matrix, since the others decide whether a road counts as cut off."""
    from emvrp._roads.local import LocalOsrm

    at_least_two = np.vstack([places, places[:1]])
    lon_lat = marshal.loads(LocalOsrm(file, profile, file.path.name)._ask("snap", at_least_two))
    return np.array(lon_lat)[:-1, ::-1]

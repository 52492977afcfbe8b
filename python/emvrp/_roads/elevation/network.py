"""All the roads of a map for one profile, with their heights. They are prepared once, and kept in the cache."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp._model.terrain import km_between
from emvrp._read.cells.text import naming
from emvrp._report.progress_bar import Bar
from emvrp._roads.elevation import grid, osrm_files, smoothing, structures
from emvrp._roads.elevation.heights import sample
from emvrp._roads.elevation.ranges import enumerate_ranges
from emvrp._roads.elevation.tile import Box, Tile
from emvrp._roads.map_file import MapFile

_VERSION = 1  # Raise it when a change to the code outdates the cached networks.
_MAX_STEP_METRES = 40.0  # between the points of a road on the ground


class Network(NamedTuple):
    """A road is one direction between two junctions, as in `osrm_files.py`. Both directions share their points."""

    points: Floats  # rows of latitude, longitude and height, which is NaN if the tiles do not tell it
    metres: Floats  # from the first point to each, through all the points between them
    roads: Ints  # rows of the first point and the last point, which may be the lower one
    turns: Ints  # rows of the road before, the road after, and the weight of the first road and the turn
    # The straight parts of roads to which a stop may snap. A row has the road, the lower and the upper point, and the
    # weights from the road's start to each of the two.
    segments: Ints
    segment_index: Ints  # for `grid.segments_near`


def network_of(file: MapFile, graph: Path, all_tiles: list[Tile]) -> Network:
    from emvrp._roads import cache  # It needs the extra.

    nodes = osrm_files.read_coordinates(graph)
    extent = Box(*nodes.min(axis=0), *nodes.max(axis=0))
    tiles = [tile for tile in all_tiles if tile.box.meets(extent)]  # A folder may hold a continent.

    def describe_tiles() -> list[tuple[str, str]]:
        descriptions = []
        for tile in tiles:
            with naming(tile.path):
                try:
                    descriptions.append((tile.layout, cache._digest(tile.path, cache._stamp(tile.path))))
                except OSError as error:
                    raise InputError(f"cannot read the file: {error.strerror}") from None
        return descriptions

    def build(folder: Path, bar: Bar) -> None:
        for name, values in _build(file, graph, tiles, bar)._asdict().items():
            np.save(folder / f"{name}.npy", values)
        if describe_tiles() != described:
            raise InputError("a tile of heights changed while it was read: try again once it is complete")

    described = describe_tiles()
    settings = _VERSION, _MAX_STEP_METRES, smoothing.SMOOTHING_METRES, smoothing.MAX_VOID_METRES
    folder = cache.get_or_build("heights", file.path, repr((graph.parent.name, settings, described)), build)
    return Network(*(np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r")) for name in Network._fields))


def _build(file: MapFile, graph_path: Path, tiles: list[Tile], bar: Bar) -> Network:
    bar(None, "reading the tunnels and bridges, once")
    graph = osrm_files.read_graph(graph_path)

    # Each entry starts a segment, which has no length if the entry repeats its node or ends its geometry.
    nodes, next_nodes = graph.nodes, np.where(graph.is_last, graph.nodes, np.roll(graph.nodes, -1))
    starts, ends = graph.coordinates[nodes], graph.coordinates[next_nodes]
    is_off_ground = structures.is_off_ground(file, graph.osm_ids, np.column_stack([nodes, next_nodes]))
    steps = np.where(is_off_ground, 1, 1 + 1000 * km_between(starts, ends) // _MAX_STEP_METRES).astype(np.int64)
    steps[(nodes == next_nodes) & ~graph.is_last] = 0  # The next entry supplies the point.
    entries, steps_taken = enumerate_ranges(steps)
    places = starts[entries] + (steps_taken / steps[entries])[:, None] * (ends - starts)[entries]
    point_of_entry = np.cumsum(steps) - steps

    # The points at one node of the map are one vertex, so that the roads meet at one height.
    labels = np.where(steps_taken == 0, nodes[entries], len(graph.coordinates) + np.arange(len(entries)))
    _, point_of_vertex, vertices = np.unique(labels, return_index=True, return_inverse=True)
    leads_on = ~graph.is_last[entries]
    edges, vertex_places = np.column_stack([vertices, np.roll(vertices, -1)])[leads_on], places[point_of_vertex]
    ground = sample(tiles, vertex_places, bar)
    heights = smoothing.road_heights(vertex_places, edges, is_off_ground[entries[leads_on]], ground, bar)

    road, entry, *weights = graph.segments.T
    return Network(
        points=np.column_stack([places, heights[vertices]]),
        metres=np.r_[0, np.cumsum(1000 * km_between(places[:-1], places[1:]) * leads_on[:-1])],
        roads=point_of_entry[graph.roads],
        turns=graph.turns,
        segments=np.column_stack([road, point_of_entry[entry], point_of_entry[entry + 1], *weights]),
        segment_index=grid.index_segments(starts[entry], ends[entry]),
    )

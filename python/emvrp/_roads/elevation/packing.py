"""Packs a graph into a `Terrain`. That is stored with its problem, so it gets only the points that its arcs drive."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Floats
from emvrp._model.terrain import Terrain
from emvrp._roads.elevation.ranges import enumerate_ranges
from emvrp._roads.elevation.snaps import Snaps
from emvrp._roads.elevation.splitting import SplitGraph

_DECIMALS = (6, 6, 2)  # of latitudes, longitudes and heights


def between(values: Floats, positions: Floats) -> Floats:
    """Interpolate at indices that have fractions. Unlike `np.interp`, it reads no neighbour of a whole index."""
    below, above = np.floor(positions).astype(np.int64), np.ceil(positions).astype(np.int64)
    return np.asarray(values[below] + (positions - below) * (values[above] - values[below]))


def pack_terrain(network_points: Floats, graph: SplitGraph, snaps: Snaps) -> Terrain:
    """Return a terrain that has a row for each place."""
    arcs = graph.arcs
    place_positions = snaps.positions[np.searchsorted(snaps.places, np.arange(len(graph.origins)))]
    lowest = np.ceil(np.minimum(arcs.starts, arcs.ends)).astype(np.int64)
    highest = np.floor(np.maximum(arcs.starts, arcs.ends)).astype(np.int64)
    arc, offset = enumerate_ranges(highest + 1 - lowest)
    needed = np.concatenate([lowest[arc] + offset, arcs.starts, arcs.ends, place_positions])
    positions: Floats = np.unique(needed).astype(np.float64)
    columns = zip(network_points.T, _DECIMALS, strict=True)
    points = np.column_stack([between(column, positions).round(decimals) for column, decimals in columns])
    firsts, lasts, place_points = (np.searchsorted(positions, at) for at in (arcs.starts, arcs.ends, place_positions))

    # The roads of one place can be at different heights, as where two overlap. The arc that joins the place to such a
    # road gets two points of its own, so that no path has a gap.
    own_firsts, own_lasts = firsts.copy(), lasts.copy()
    for ends, nodes, own in ((arcs.tails, graph.origins, own_firsts), (arcs.heads, graph.destinations, own_lasts)):
        is_link = np.isin(ends, nodes)
        own[is_link] = place_points[np.searchsorted(nodes, ends[is_link])]
    has_gap = ((points[own_firsts] != points[firsts]) | (points[own_lasts] != points[lasts])).any(axis=1)
    firsts[has_gap] = len(points) + 2 * np.arange(has_gap.sum())
    lasts[has_gap] = firsts[has_gap] + 1
    points = np.vstack([points, points[np.column_stack([own_firsts, own_lasts])[has_gap].ravel()]])

    used_nodes = np.unique(np.concatenate([arcs.tails, arcs.heads, graph.origins, graph.destinations]))
    tails, heads, origins, destinations = (
        np.searchsorted(used_nodes, nodes) for nodes in (arcs.tails, arcs.heads, graph.origins, graph.destinations)
    )
    return Terrain(
        points,
        np.column_stack([tails, heads, arcs.weights, firsts, lasts]),
        np.column_stack([origins, destinations, place_points]),
    )

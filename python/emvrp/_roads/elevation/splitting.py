"""Makes a graph for `RoadGraph` from a network, by splitting its roads where the places have snapped to them.

The nodes are the start of each road, then the cuts, then an origin for each place, and then a destination for each.
No arc enters an origin or leaves a destination, so a path cannot turn round at a place that it passes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emvrp._checks import Bools, Floats, Ints
from emvrp._roads.elevation.network import Network
from emvrp._roads.elevation.snaps import Snaps


class Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    weights: Ints
    starts: Floats  # positions among the network's points, as in `Snaps`
    ends: Floats

    def where(self, is_kept: Bools) -> Arcs:
        return Arcs._make(column[is_kept] for column in self)


class SplitGraph(NamedTuple):
    arcs: Arcs
    origins: Ints  # the node of each place
    destinations: Ints


def split_roads(network: Network, snaps: Snaps, place_count: int) -> SplitGraph:
    road_count = len(network.roads)
    origins = road_count + len(snaps.roads) + np.arange(place_count)
    destinations = origins + place_count

    # The start of a road is treated as its first cut, and all are sorted in the order of driving.
    roads = np.r_[np.arange(road_count), snaps.roads]
    positions = np.r_[network.roads[:, 0], snaps.positions]
    weights = np.r_[np.zeros(road_count, np.int64), snaps.weights]
    order = np.lexsort((np.abs(positions - network.roads[roads, 0]), weights, roads))
    is_same_road = roads[order[:-1]] == roads[order[1:]]
    earlier, later = order[:-1][is_same_road], order[1:][is_same_road]
    onward = _arcs(earlier, later, weights[later] - weights[earlier], positions[earlier], positions[later])

    # OSRM compares the weights alone. It sees no need to drive round the block to a place that is a step behind.
    is_tie = (weights[earlier] == weights[later]) & (earlier >= road_count)
    back = _arcs(later, earlier, 0, positions[later], positions[earlier]).where(is_tie)

    before, after, turn_weights = network.turns.T
    last_cuts = order[np.r_[~is_same_road, True]][before]
    rest_weights = np.maximum(turn_weights - weights[last_cuts], 0)
    turns = _arcs(last_cuts, after, rest_weights, positions[last_cuts], network.roads[before, 1])

    cuts = road_count + np.arange(len(snaps.roads))
    leaving = _arcs(origins[snaps.places], cuts, 0, snaps.positions, snaps.positions)
    arriving = _arcs(cuts, destinations[snaps.places], 0, snaps.positions, snaps.positions)
    arcs = Arcs._make(map(np.concatenate, zip(onward, back, turns, leaving, arriving, strict=True)))
    return SplitGraph(arcs, origins, destinations)


def _arcs(*columns: ArrayLike) -> Arcs:
    return Arcs._make(np.broadcast_arrays(*columns))

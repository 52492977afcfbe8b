"""Finds the roads on which the legs of each place start and end, as OSRM's table does.

OSRM tells only the location to which it has snapped a place. It then uses every road whose nearest point to the place
is that location: both directions of a street, and all the streets of a junction.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._roads.elevation import grid
from emvrp._roads.elevation.network import Network

_DECIMALS = 6  # of OSRM's coordinates
_SAME_LOCATION_DEGREES = 1e-5  # allows for rounding


class Snaps(NamedTuple):
    """Each array has an entry for each pair of a place and one of its roads, in the order of the places."""

    places: Ints
    roads: Ints
    positions: Floats  # an index into the network's points, with a fraction for the way to the next
    weights: Ints  # from the start of the road


def find_snaps(network: Network, places: Floats, locations: Floats) -> Snaps:
    """A place has no snap if no road of the network passes through its location."""
    place, segment = grid.segments_near(network.segment_index, locations)
    road, lower, upper, lower_weight, upper_weight = network.segments[segment].T
    starts, ends = _mercator(network.points[lower]), _mercator(network.points[upper])
    shares = _shares_to_nearest_point(starts, ends, _mercator(places)[place])
    nearest = starts + shares[:, None] * (ends - starts)

    misses = np.hypot(*(nearest - _mercator(locations)[place]).T)
    by_miss = np.lexsort((misses, place))
    best = by_miss[np.searchsorted(place[by_miss], place)]
    is_at_location = (nearest.round(_DECIMALS) == nearest[best].round(_DECIMALS)).all(axis=1)
    found = np.flatnonzero(is_at_location & (misses[best] < _SAME_LOCATION_DEGREES))

    # Of two segments of one road that meet at the location, OSRM takes the lower one.
    found = found[np.argsort(lower[found], kind="stable")]
    found = found[np.unique(place[found] * len(network.roads) + road[found], return_index=True)[1]]
    positions = lower + shares * (upper - lower)
    weights = lower_weight + np.trunc(shares * (upper_weight - lower_weight)).astype(np.int64)
    return Snaps(place[found], road[found], positions[found], weights[found])


def _mercator(points: Floats) -> Floats:
    """OSRM looks for the nearest point in this projection."""
    return np.column_stack([np.degrees(np.arcsinh(np.tan(np.radians(points[:, 0])))), points[:, 1]])


def _shares_to_nearest_point(starts: Floats, ends: Floats, points: Floats) -> Floats:
    along, squared_lengths = ((points - starts) * (ends - starts)).sum(axis=1), ((ends - starts) ** 2).sum(axis=1)
    return np.asarray(np.divide(along, squared_lengths, out=np.zeros(len(along)), where=squared_lengths > 0).clip(0, 1))

"""Finds the segments of a map that do not follow the ground: those of tunnels, bridges and ferries."""

from __future__ import annotations

import array
import itertools
from typing import Any

import numpy as np

from emvrp._checks import Bools, Ints
from emvrp._errors import InputError
from emvrp._roads.map_file import MapFile

_CARRIED_ROUTES = ("ferry", "shuttle_train")
_ON_THE_GROUND = ("no", "false", "0", "ford", "low_water_crossing")  # among the values of tunnel and bridge


def is_off_ground(file: MapFile, osm_ids: Ints, segments: Ints) -> Bools:
    """`segments` has rows of two indices into `osm_ids`, in either order."""
    pairs = _segments_off_ground(file)
    order = np.argsort(osm_ids)
    indices = order[np.searchsorted(osm_ids, pairs, sorter=order).clip(max=len(order) - 1)]
    in_graph = indices[(osm_ids[indices] == pairs).all(axis=1)]

    def keys(ends: Ints) -> Ints:
        return np.asarray(ends.min(axis=1) * len(osm_ids) + ends.max(axis=1))

    return np.isin(keys(segments), keys(in_graph))


def _leaves_ground(tags: Any) -> bool:
    """A passage through a building counts too, since the tiles may have the height of its roof."""
    if tags.get("route") in _CARRIED_ROUTES:
        return True
    is_way_for_vehicles = "highway" in tags or tags.get("bridge") == "movable"
    return is_way_for_vehicles and any(tags.get(key, "no") not in _ON_THE_GROUND for key in ("tunnel", "bridge"))


def _segments_off_ground(file: MapFile) -> Ints:
    """Return rows of the ids of two nodes."""
    import osmium

    ids = array.array("q")
    try:
        ways = osmium.FileProcessor(osmium.io.File(str(file.path), file.format), osmium.osm.WAY)
        for way in ways.with_filter(osmium.filter.KeyFilter("tunnel", "bridge", "route")):
            assert isinstance(way, osmium.osm.Way)
            if _leaves_ground(way.tags):
                for pair in itertools.pairwise(node.ref for node in way.nodes):
                    ids.extend(pair)
    except RuntimeError as error:
        raise InputError(f"cannot read the map's tunnels and bridges: {error}") from None
    return np.array(ids, np.int64).reshape(-1, 2)

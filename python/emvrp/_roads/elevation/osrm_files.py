"""Reads the edge-expanded graph that osrm-extract leaves beside its other files.

OSRM joins the segments between two junctions into a geometry. Each direction in which a geometry may be driven is a
node of the graph, which is called a road here, and each allowed turn is an edge. A road within a restriction that spans
several ways has copies.

The files are images of OSRM's memory, mostly in tar containers, and their layout is no public interface. This is that
of version 26.10. They repeat many facts, so another layout shows as a contradiction, and is refused.
"""

from __future__ import annotations

import importlib.metadata
import tarfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from emvrp._checks import Bools, Floats, Ints
from emvrp._errors import InputError

_TOP_BIT = 1 << 31  # An id has 31 bits, and a flag above them.
_UNITS_PER_DEGREE = 1e6
_WEIGHT_BITS, _OSM_ID_BITS = 22, 40
_STARTPOINT_BIT = 1 << 15

# OSRM's EdgeBasedEdge, EdgeBasedNode and EdgeBasedNodeSegment
_TURN = np.dtype([("source", "u4"), ("target", "u4"), ("id", "u4"), ("weight", "i4"), ("rest", "V8")])
_ROAD = np.dtype([("geometry", "u4"), ("rest", "V8")])
_SEGMENT = np.dtype([("forward", "u4"), ("reverse", "u4"), ("u", "u4"), ("v", "u4"), ("position", "u2"), ("", "V2")])


class OsrmGraph(NamedTuple):
    """The geometries lie end to end in a list of entries. An entry is a node of the map within one geometry."""

    coordinates: Floats  # the latitude and longitude of each node
    osm_ids: Ints  # of each node
    nodes: Ints  # of each entry. A node is repeated to make a segment for the penalty of passing it.
    is_last: Bools  # whether an entry ends its geometry
    roads: Ints  # rows of the entry at which a road starts and that at which it ends, which may be the lower one
    turns: Ints  # rows of the road before, the road after, and the weight of the first road and the turn
    # The segments to which a stop may snap, once for each road on them. A row has the road, the lower one of the two
    # entries, and the weights from the road's start to that entry and to the next.
    segments: Ints


def read_coordinates(graph: Path) -> Floats:
    lon_lat = _array(graph, "nbg_nodes", "/common/nbn_data/coordinates", ("i4", 2))
    return np.asarray(lon_lat[:, ::-1] / _UNITS_PER_DEGREE)


def read_graph(graph: Path) -> OsrmGraph:
    try:
        return _read_graph(graph)
    except IndexError:
        raise not_understood(graph, "an index is out of range") from None


def not_understood(graph: Path, cause: str) -> InputError:
    version = importlib.metadata.version("osrm-bindings")
    return InputError(
        f"cannot follow the roads in OSRM's graph: {cause}. Heights are known to work with osrm-bindings 26.10, and "
        f"this is {version}. If the graph is damaged, delete {graph.parent}"
    )


def _read_graph(graph: Path) -> OsrmGraph:
    def require(is_true: Any, cause: str) -> None:
        if not is_true:
            raise not_understood(graph, cause)

    coordinates = read_coordinates(graph)
    osm_ids = _packed(graph, "nbg_nodes", "/common/nbn_data/osm_node_ids", _OSM_ID_BITS)
    require(len(osm_ids) == len(coordinates) and (np.abs(coordinates) <= (90, 180)).all(), "its nodes are no places")
    nodes = _array(graph, "geometry", "/common/segment_data/nodes", "u4").astype(np.int64)
    starts = _array(graph, "geometry", "/common/segment_data/index", "u4").astype(np.int64)
    require(starts[-1] == len(nodes) and nodes.max() < len(coordinates), "its geometries do not match its nodes")
    is_last = np.zeros(len(nodes), bool)
    is_last[starts[1:] - 1] = True

    geometries, is_forward = _id_and_flag(_array(graph, "ebg_nodes", "/common/ebg_node_data/nodes", _ROAD)["geometry"])
    ends = np.column_stack([starts[geometries], starts[geometries + 1] - 1])
    roads = np.where(is_forward[:, None], ends, ends[:, ::-1])

    # A segment's forward weight is stored with its upper entry, and its reverse weight with its lower one.
    forward = _packed(graph, "geometry", "/common/segment_data/forward_weights", _WEIGHT_BITS)
    reverse = _packed(graph, "geometry", "/common/segment_data/reverse_weights", _WEIGHT_BITS)
    forward_sums, reverse_sums = np.cumsum(forward), np.cumsum(reverse) - reverse

    def weights_to(road: Ints, entry: Ints) -> Ints:
        start = roads[road, 0]
        ahead, behind = forward_sums[entry] - forward_sums[start], reverse_sums[start] - reverse_sums[entry]
        return np.asarray(np.where(is_forward[road], ahead, behind))

    edges = _array(graph, "ebg", "/common/edge_based_edge_list", _TURN)
    turns = np.column_stack([edges["source"], edges["target"], np.maximum(edges["weight"], 1)]).astype(np.int64)
    before, after = turns[:, 0], turns[:, 1]
    require(np.array_equal(nodes[roads[before, 1]], nodes[roads[after, 0]]), "its turns do not join its roads")
    penalties = _array(graph, "turn_weight_penalties", "/common/turn_penalty/weight", "i2")[edges["id"]]
    # The sums differ on the rare segment whose weight is too large for its bits.
    sums_differ = weights_to(before, roads[before, 1]) + penalties != edges["weight"]
    require(sums_differ.sum() <= len(turns) / 2, "its weights do not add up")

    records = _leaves(graph)
    records = records[records["position"] >= _STARTPOINT_BIT]  # No stop snaps to a ferry, for example.
    (road, _), (opposite, is_two_way) = _id_and_flag(records["forward"]), _id_and_flag(records["reverse"])
    step = np.where(is_forward[road], 1, -1)
    entry = roads[road, 0] + step * (records["position"] - _STARTPOINT_BIT)
    is_matched = (nodes[entry] == records["u"]) & (nodes[entry + step] == records["v"])
    require(is_matched.all() and len(records), "its index does not match its roads")
    lower = np.minimum(entry, entry + step)
    road, lower = np.r_[road, opposite[is_two_way]], np.r_[lower, lower[is_two_way]]
    segments = np.column_stack([road, lower, weights_to(road, lower), weights_to(road, lower + 1)])
    return OsrmGraph(coordinates, osm_ids, nodes, is_last, roads, turns, segments)


def _id_and_flag(values: NDArray[Any]) -> tuple[Ints, Bools]:
    return (values % _TOP_BIT).astype(np.int64), values >= _TOP_BIT


def _member(graph: Path, suffix: str, name: str) -> bytes:
    try:
        with tarfile.open(f"{graph}.{suffix}", "r:") as container:
            member = container.extractfile(name)
            return member.read() if member else b""
    except (OSError, KeyError, tarfile.TarError):
        raise not_understood(graph, f"{name} cannot be read from its file .{suffix}") from None


def _count(graph: Path, suffix: str, name: str) -> int:
    return int.from_bytes(_member(graph, suffix, f"{name}.meta"), "little")


def _array(graph: Path, suffix: str, name: str, dtype: DTypeLike) -> NDArray[Any]:
    data = _member(graph, suffix, name)
    if len(data) != _count(graph, suffix, name) * np.dtype(dtype).itemsize:
        raise not_understood(graph, f"the records of {name} have another size")
    return np.frombuffer(data, dtype)


def _packed(graph: Path, suffix: str, name: str, bits: int) -> Ints:
    """Read a PackedVector. Its values follow one another without gaps, in blocks of 64, before one spare word."""
    words, count = _array(graph, suffix, f"{name}/packed", "u8"), _count(graph, suffix, f"{name}/number_of_elements")
    if not 0 <= len(words) - count * bits // 64 <= bits + 1:
        raise not_understood(graph, f"the values of {name} have another size")
    first_bits = np.arange(count) * bits
    word_at_each_byte = np.ndarray(words.nbytes - 7, np.int64, words, strides=1)
    return np.asarray((word_at_each_byte[first_bits // 8] >> (first_bits % 8)) & ((1 << bits) - 1))


def _leaves(graph: Path) -> NDArray[Any]:
    """The leaves of the R-tree are a plain array."""
    try:
        return np.frombuffer(Path(f"{graph}.fileIndex").read_bytes(), _SEGMENT)
    except (OSError, ValueError):
        raise not_understood(graph, "its file .fileIndex cannot be read") from None

"""The course of a route: OSRM's own geometry, cut into equal steps, with the height of the road at each."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.simulation.ground import Floats, ground_heights

STEP = 12.5  # metres
# A road is smoother than the tile's cells on a hillside. This is the standard deviation of the weights, in metres.
SMOOTHING = 150.0
_METRES_PER_DEGREE = 111_195
_TURN_COSINE = -0.99  # No bend of a road is as sharp.


class Course(NamedTuple):
    """Each array has an entry for each step."""

    rises: Floats  # metres
    legs: NDArray[np.intp]  # the index of the leg that the step belongs to

    @property
    def km(self) -> float:
        """The length of the route."""
        return len(self.rises) * STEP / 1000

    @property
    def climb(self) -> float:
        """The metres of ascent."""
        return float(np.maximum(self.rises, 0).sum())


def level_course(km: float) -> Course:
    """One leg on flat ground."""
    steps = round(1000 * km / STEP)
    return Course(np.zeros(steps), np.zeros(steps, np.intp))


class Surveyor:
    """Finds the courses of routes on one map, for the profile of one graph."""

    def __init__(self, map_path: Path, graph: Path, tiles: Path) -> None:
        import osrm

        self._engine = osrm.OSRM(str(graph))
        self._off_ground = _tunnels_and_bridges(map_path)
        self._tiles = tiles

    def course(self, visits: Floats, smoothing: float = SMOOTHING) -> Course:
        """The course through these rows of latitude and longitude."""
        lines, flags = zip(*itertools.starmap(self._leg, itertools.pairwise(visits.tolist())), strict=True)
        lats, lons = np.vstack([lines[0][:1], *(line[1:] for line in lines)]).T
        moves = _METRES_PER_DEGREE * np.column_stack([np.diff(lats), np.diff(lons) * np.cos(np.radians(lats[1:]))])
        along = np.r_[0, np.cumsum(np.hypot(*moves.T))]

        samples = STEP * np.arange(round(along[-1] / STEP) + 1)
        segments = np.searchsorted(along[1:-1], samples, side="right")
        ground = ground_heights(self._tiles, np.interp(samples, along, lats), np.interp(samples, along, lons))
        ground[np.concatenate(flags)[segments]] = np.nan
        turns = np.round(along[_turns_round(moves)] / STEP).astype(int).tolist()
        leg_of_segment = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
        return Course(np.diff(road_heights(ground, turns, smoothing)), leg_of_segment[segments[:-1]])

    def _leg(self, origin: list[float], destination: list[float]) -> tuple[Floats, NDArray[np.bool_]]:
        """The (lat, lon) along a leg, and whether each segment between them is in a tunnel or on a bridge."""
        import osrm

        ends = [(lon, lat) for lat, lon in (origin, destination)]
        request = osrm.RouteParameters(coordinates=ends, overview="full", geometries="geojson", annotations=["nodes"])
        route = self._engine.Route(request)["routes"][0]
        line = np.array([list(point) for point in route["geometry"]["coordinates"]])[:, ::-1]
        nodes = [int(node) for node in route["legs"][0]["annotation"]["nodes"]]
        if len(nodes) != len(line):
            raise ValueError(f"OSRM gave {len(nodes)} nodes for the {len(line)} points from {origin} to {destination}")
        return line, np.array([frozenset(pair) in self._off_ground for pair in itertools.pairwise(nodes)])


def _turns_round(moves: Floats) -> NDArray[np.intp]:
    """The points from which the vehicle drives back the way that it came."""
    moving = np.flatnonzero(moves.any(axis=1))
    headings = moves[moving] / np.hypot(*moves[moving].T)[:, None]
    return np.compress((headings[:-1] * headings[1:]).sum(axis=1) < _TURN_COSINE, moving[1:])


def road_heights(ground: Floats, turns: list[int], smoothing: float) -> Floats:
    """Join the ends of each gap in the ground by a straight line, and smooth the result between the turns.

    Smoothing across a turn would cut off the top of every climb to a stop.

    >>> up_and_back = np.array([0, 1, np.nan, 3, 4, 3, 2, 1])
    >>> road_heights(up_and_back, [4], SMOOTHING)[1:].round(2).tolist()
    [1.0, 2.0, 3.0, 4.0, 3.0, 2.0, 1.0]
    """
    known = np.flatnonzero(~np.isnan(ground))
    heights = np.interp(np.arange(len(ground)), known, ground[known])
    sums, counts = np.zeros((2, len(heights)))
    for first, last in itertools.pairwise(sorted({0, *turns, len(heights) - 1})):
        sums[first : last + 1] += _local_linear_fit(heights[first : last + 1], smoothing)
        counts[first : last + 1] += 1
    return np.asarray(sums / counts)


def _local_linear_fit(heights: Floats, smoothing: float) -> Floats:
    """Regression with Gaussian weights. It is a Gaussian filter, except that it keeps the slope near the ends."""
    reach = round(4 * smoothing / STEP)
    offsets = np.arange(-reach, reach + 1)
    weights = np.exp(-0.5 * (offsets * STEP / smoothing) ** 2)

    def moment(values: Floats, power: int) -> Floats:
        return np.correlate(np.pad(values, reach), weights * offsets**power)

    total, first, second = (moment(np.ones(len(heights)), power) for power in range(3))
    return (second * moment(heights, 0) - first * moment(heights, 1)) / (total * second - first**2)


def _tunnels_and_bridges(map_path: Path) -> set[frozenset[int]]:
    """The pairs of OpenStreetMap's nodes between which a way is not on the ground."""
    import osmium

    pairs: set[frozenset[int]] = set()
    for way in osmium.FileProcessor(map_path).with_filter(osmium.filter.KeyFilter("tunnel", "bridge")):
        if isinstance(way, osmium.osm.Way) and any(way.tags.get(key, "no") != "no" for key in ("tunnel", "bridge")):
            pairs.update(map(frozenset, itertools.pairwise(node.ref for node in way.nodes)))
    return pairs

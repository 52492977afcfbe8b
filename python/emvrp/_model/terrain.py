"""The roads between a problem's rows with their heights, from which the energy of any vehicle's legs follows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from emvrp import _checks, _core
from emvrp._checks import Floats, Ints
from emvrp._errors import InputError, LimitError
from emvrp._model.core_calls import interruptible

OWN_ROADS = ""  # the key of the terrain for the types that have no profile
OFF_ROAD = -1  # stands for the nodes and the point of a row that these roads do not reach
MAX_ROWS = 5000  # The energies of their legs take 1 GB for each kind of vehicle.

_EQUATORIAL_RADIUS, _SQUARED_ECCENTRICITY = 6378.137, 6.69437999014e-3  # of WGS 84, in km
_MAX_HEIGHT = 10_000  # metres
_MAX_INTEGER = 2**31 - 1


@dataclass(frozen=True, eq=False, repr=False)
class Terrain:
    """A directed graph of the roads of one profile. A leg drives the path of least weight.

    An arc drives along the points from its first to its last. It passes them in descending order if the last is the
    lower one, and it has no length if both are the same. So arcs can share their points, in either direction.
    """

    points: Floats  # rows of latitude, longitude and height in metres
    arcs: Ints  # rows of tail node, head node, weight, first point and last point
    places: Ints  # for each row of the problem: the node at which its legs start, that at which they end, and its point

    def __post_init__(self) -> None:
        for values in (self.points, self.arcs, self.places):
            values.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Terrain, (self.points, self.arcs, self.places)

    def __repr__(self) -> str:
        return f"<Terrain: {len(self.arcs):,} arcs between {len(self.places):,} rows>"

    def of_rows(self, rows: Ints) -> Terrain:
        """Return the same roads for a problem that has these rows."""
        return Terrain(self.points, self.arcs, self.places[rows])

    @cached_property
    def heights(self) -> Floats:
        """The height of each row. A row that is off these roads gets the lowest height of the others."""
        on_road = self.places[:, 2] != OFF_ROAD
        known = self.points[self.places[on_road, 2], 2]
        heights = np.full(len(self.places), known.min() if known.size else 0.0)
        heights[on_road] = known
        return heights

    @cached_property
    def relief(self) -> float:
        """The metres from the lowest point of these roads to the highest."""
        return float(np.ptp(self.points[:, 2])) if len(self.points) else 0.0

    @cached_property
    def steps(self) -> Floats:
        """The km from each point to the next."""
        return km_between(self.points[:-1], self.points[1:])

    @cached_property
    def graph(self) -> _core.RoadGraph:
        tails, heads, weights = self.arcs[:, :3].T
        return _core.RoadGraph(tails, heads, weights, self.places[:, 0], self.places[:, 1])

    def paths(self, origins: Ints, destinations: Ints) -> list[Floats]:
        """Return the points along each leg between these rows. A leg that has no road has none."""
        with interruptible() as control:
            arcs_by_leg = self.graph.paths(origins, destinations, control)
        return [
            np.empty((0, 3)) if arcs is None else self.points[self._points_along(origin, arcs)]
            for origin, arcs in zip(origins.tolist(), arcs_by_leg, strict=True)
        ]

    def _points_along(self, origin: int, arcs: list[int]) -> Ints:
        """Each arc adds its points after the first, which is where the arc before it ended."""
        first, last = self.arcs[arcs, 3], self.arcs[arcs, 4]
        counts = np.abs(last - first)
        steps_taken = np.arange(1, counts.sum() + 1) - np.repeat(np.cumsum(counts) - counts, counts)
        driven = np.repeat(first, counts) + np.repeat(np.sign(last - first), counts) * steps_taken
        return np.concatenate([self.places[origin, 2:], driven])


class Hills(NamedTuple):
    """The value of a problem's `hills`."""

    terrains: Mapping[str, Terrain]  # by the name of the profile, or OWN_ROADS
    kg_per_load: float = 1.0  # the unit of the problem's demands

    def as_dict(self) -> dict[str, Any]:
        """Return the keys of the JSON, with arrays as their values."""
        terrains = {
            name: {"points": terrain.points, "arcs": terrain.arcs, "places": terrain.places}
            for name, terrain in self.terrains.items()
        }
        return {"terrains": terrains, "kg_per_load": self.kg_per_load}


def km_between(starts: Floats, ends: Floats) -> Floats:
    """Return the distances between near points, whose rows begin with a latitude and a longitude.

    The ellipsoid is taken to be flat between them. OSRM does the same, so a path is as long as its leg in the matrix.
    """
    latitudes = np.radians((starts[:, 0] + ends[:, 0]) / 2)
    squared_scale = 1 / (1 - _SQUARED_ECCENTRICITY * np.sin(latitudes) ** 2)
    across_meridian = _EQUATORIAL_RADIUS * np.sqrt(squared_scale)  # These are the two radii of curvature.
    along_meridian = across_meridian * squared_scale * (1 - _SQUARED_ECCENTRICITY)
    north = np.radians(ends[:, 0] - starts[:, 0]) * along_meridian
    east = np.radians((ends[:, 1] - starts[:, 1] + 180) % 360 - 180) * across_meridian * np.cos(latitudes)
    return np.asarray(np.hypot(north, east))


def require_few_enough_rows(size: int) -> None:
    if size > MAX_ROWS:
        raise LimitError(f"a problem with hills may have at most {MAX_ROWS:,} rows, not {size:,}")


def checked_hills(name: str, value: Any, size: int) -> Hills:
    """Take a `Hills`, or the plain values of its JSON."""
    require_few_enough_rows(size)
    if not isinstance(value, Hills):
        if not _has_keys(value, "terrains", optional="kg_per_load") or not isinstance(value["terrains"], Mapping):
            raise InputError(f"{name} must be those of a problem from Roads.apply, not {value!r:.80}")
        terrains = {str(profile): checked_terrain(name, entry) for profile, entry in value["terrains"].items()}
        value = Hills(terrains, _checks.number(f"{name}: kg_per_load", value.get("kg_per_load", 1), positive=True))
    for terrain in value.terrains.values():
        if len(terrain.places) != size:
            raise InputError(
                f"{name} are of {len(terrain.places)} rows, but the problem has {size}: apply the roads again"
            )
    return Hills(*value)


def checked_terrain(name: str, entry: Any) -> Terrain:
    """Make a terrain from the plain values of its JSON."""
    if not _has_keys(entry, "points", "arcs", "places"):
        raise InputError(f"{name}: a terrain has the keys points, arcs and places, and no others")
    points = _block(f"{name}: points", entry["points"], 3)
    is_sound = np.abs(points) <= (90, 360, _MAX_HEIGHT)
    _checks.require(f"{name}: points", points, is_sound, "a point is a latitude, a longitude and a height in metres")
    arcs, places = _block(f"{name}: arcs", entry["arcs"], 5), _block(f"{name}: places", entry["places"], 3)
    last_node, last_point = 2 * (len(arcs) + len(places)), len(points) - 1  # A graph can have no more nodes.
    _require_indices(f"{name}: arcs", arcs, (last_node, last_node, _MAX_INTEGER, last_point, last_point))
    is_off_road = (places == OFF_ROAD).all(axis=1, keepdims=True)
    _require_indices(f"{name}: places", places, (last_node, last_node, last_point), is_off_road)
    return Terrain(points, arcs.astype(np.int64), places.astype(np.int64))


def _has_keys(value: Any, *required: str, optional: str = "") -> bool:
    return isinstance(value, Mapping) and value.keys() - {optional} == set(required)


def _block(name: str, values: Any, columns: int) -> Floats:
    if isinstance(values, list | np.ndarray) and not len(values):
        return np.empty((0, columns))
    block = _checks.array(name, values, 2)
    if block.shape[1] != columns:
        raise InputError(f"{name} must have {columns} columns, but its shape is {block.shape}")
    return block


def _require_indices(name: str, values: Floats, largest: tuple[int, ...], exempt: Any = False) -> None:
    is_index = (values >= 0) & (values <= largest) & (values == np.floor(values))
    _checks.require(name, values, is_index | exempt, "it must be a whole number that is in range")

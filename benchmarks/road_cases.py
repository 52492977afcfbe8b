"""Deliveries on the streets of the maps in osm/, by a real van and a real lorry."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import emvrp
from benchmarks.cases import Case
from emvrp._roads.profile import ProfileName
from tests.oracles.benchmark_problems import MEAN_DEMAND


class Vehicle(NamedTuple):
    """A vehicle's consumption, and the routing profile that decides which roads it may use."""

    fuel: emvrp.Fuel
    profile: ProfileName


# docs/benchmark-details.md gives the sources of these figures.
VEHICLES = {
    "van": Vehicle(emvrp.Fuel(7.9, 10.7, 1079, mass=2000), profile="car"),
    "lorry": Vehicle(emvrp.Fuel(29.3, 42.0, 9000, mass=9000), profile="lorry"),
}
MAPS = ("andorra", "liechtenstein")
_MAX_KM_FROM_ROAD = 0.02
_STOPS_PER_ROUTE = 20


def map_path(data: Path, region: str) -> Path:
    """The OpenStreetMap extract of one of ``MAPS``."""
    return data / "osm" / f"{region}.osm.pbf"


@functools.cache
def _addresses(path: Path) -> NDArray[np.float64]:
    """The (lat, lon) of each node of a residential street."""
    import osmium

    ways = osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.TagFilter(("highway", "residential")))
    points = [(node.lat, node.lon) for way in ways if isinstance(way, osmium.osm.Way) for node in way.nodes]
    return np.unique(points, axis=0)


@functools.cache
def reachable_addresses(path: Path, profile: ProfileName) -> NDArray[np.float64]:
    """The addresses that lie on a road which the profile may use, from the most central one outward."""
    points = _addresses(path)
    from_centre = np.abs(points - np.median(points, axis=0)).sum(axis=1)
    points = points[np.argsort(from_centre, kind="stable")]
    with emvrp.Roads(path, profile=profile)._engine() as engine:
        is_near_road = engine.matrix(points[:1], points).snap_km < _MAX_KM_FROM_ROAD
    return np.asarray(points[is_near_road], dtype=float)


def on_straight_lines(data: Path, region: str, vehicle: str, stops: int, *, is_fleet: bool, seed: int = 0) -> Case:
    """Random addresses, with the most central one as the depot, and great-circle distances between them.

    A single vehicle leaves full, and about 20 stops fill a vehicle of a fleet.
    """
    fuel, profile = VEHICLES[vehicle]
    points = reachable_addresses(map_path(data, region), profile)
    rng = np.random.default_rng([stops, seed])
    coords = points[np.r_[0, 1 + rng.choice(len(points) - 1, stops, replace=False)]]
    # The peers need whole demands, so the vehicle's weight is converted to the demands' unit instead.
    demands = np.r_[0, rng.integers(1, 101, stops)]
    payload = MEAN_DEMAND * _STOPS_PER_ROUTE if is_fleet else int(demands.sum())
    problem = emvrp.Problem(
        coords,
        demands,
        metric="haversine",
        vehicle_weight=fuel.vehicle_weight * payload / fuel.payload,
        capacity=payload if is_fleet else None,
    )
    suffix = "-fleet" if is_fleet else ""
    return Case(f"{region}-{stops}-{vehicle}{suffix}/{seed}", problem)


def on_roads(data: Path, region: str, vehicle: str, stops: int, *, is_fleet: bool, seed: int = 0) -> Case:
    """The case of ``on_straight_lines``, with the distances by road."""
    case = on_straight_lines(data, region, vehicle, stops, is_fleet=is_fleet, seed=seed)
    roads = emvrp.Roads(map_path(data, region), profile=VEHICLES[vehicle].profile)
    return Case(case.name, roads.apply(case.problem).replace(durations=None))


def for_peers(data: Path) -> Iterator[Case]:
    """Tours and fleets of four sizes on both maps. The van and the lorry take turns on each map."""
    for index, stops in enumerate((100, 200, 500, 1000)):
        for is_fleet in (False, True):
            is_odd_size = index % 2 == 1
            vehicles = ("lorry", "van") if is_odd_size == is_fleet else ("van", "lorry")
            for region, vehicle in zip(MAPS, vehicles, strict=True):
                yield on_roads(data, region, vehicle, stops, is_fleet=is_fleet)

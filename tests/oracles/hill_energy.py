"""The energy of a route in the hills, with none of the library's own logic.

`HillOracle` has two views of a route. `simulate` drives it piece by piece with the load that is really aboard. `model`
is what docs/energy.md defines: it drives each leg empty and full, and interpolates between the two.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp import Fuel, Problem, VehicleType

Leg = tuple[int, int]
Pieces = list[tuple[float, float]]  # each with its km and its rise in metres

_KWH_IN = {"diesel": 9.9, "petrol": 9.2, "lpg": 6.8, "electricity": 1.0}


def _in_space(point: list[float]) -> tuple[float, float, float]:
    """The point's place on the ellipsoid of WGS 84, in km from its centre."""
    major, minor = 6378.137, 6356.752314245
    reduced_latitude, longitude = math.atan(minor / major * math.tan(math.radians(point[0]))), math.radians(point[1])
    from_axis = major * math.cos(reduced_latitude)
    return from_axis * math.cos(longitude), from_axis * math.sin(longitude), minor * math.sin(reduced_latitude)


def _km(a: list[float], b: list[float]) -> float:
    return math.dist(_in_space(a), _in_space(b))


def _paths_from(terrain: dict[str, Any], origin: int) -> dict[int, list[int]]:
    """Dijkstra's algorithm. Returns the points along the path to each node that can be reached."""
    arcs_from = defaultdict(list)
    for tail, *arc in terrain["arcs"]:
        arcs_from[tail].append(arc)
    paths: dict[int, list[int]] = {}
    queue: list[tuple[int, int, list[int]]] = [(0, origin, [])]
    while queue:
        weight, node, points = heapq.heappop(queue)
        if node in paths:
            continue
        paths[node] = points
        for head, arc_weight, first, last in arcs_from[node]:
            step = 1 if last > first else -1
            heapq.heappush(queue, (weight + arc_weight, head, [*points, *range(first, last + step, step)]))
    return paths


def pieces_between_rows(terrain: dict[str, Any]) -> list[list[Pieces | None]]:
    """For each origin and each target, the (km, rise) of the pieces of its path, or None if there is no path."""
    points = terrain["points"]
    pieces: list[list[Pieces | None]] = []
    for origin, _, _ in terrain["places"]:
        paths = _paths_from(terrain, origin) if origin >= 0 else {}
        pieces.append([])
        for _, target, _ in terrain["places"]:
            steps = itertools.pairwise(points[index] for index in paths.get(target, ()))
            pieces[-1].append([(_km(a, b), b[2] - a[2]) for a, b in steps] if target in paths else None)
    return pieces


class HillOracle:
    """Both views take a path of rows with the load on each leg, and return its energy and its need of a battery.

    The need is the most by which the charge is ever below that at the start.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        hills = problem.to_dict()["hills"]
        self._kg_per_load = hills["kg_per_load"]
        self._pieces = {profile: pieces_between_rows(terrain) for profile, terrain in hills["terrains"].items()}
        self._heights = {name: [point[2] for point in roads["points"]] for name, roads in hills["terrains"].items()}
        self._known: dict[tuple[VehicleType, Leg, float], NDArray[np.float64]] = {}

    def simulate(self, vehicle: VehicleType, path: list[int], loads: list[float]) -> tuple[float, float]:
        used = need = 0.0
        for leg, load in zip(itertools.pairwise(path), loads, strict=False):
            for energy in self._energies(vehicle, leg, load):
                used = max(used + energy, -_headroom(vehicle))
                need = max(need, used)
        return used, need

    def model(self, vehicle: VehicleType, path: list[int], loads: list[float]) -> tuple[float, float]:
        assert vehicle.fuel
        assert vehicle.capacity
        pickups = 0 if self._problem.pickups is None else self._problem.pickups
        max_load = min(vehicle.capacity, np.maximum(self._problem.demands, pickups).sum()) or vehicle.fuel.payload
        used = need = 0.0
        for leg, load in zip(itertools.pairwise(path), loads, strict=False):
            empty, full = self._extremes(vehicle, leg, 0), self._extremes(vehicle, leg, max_load)
            total, from_start, to_end, anywhere = (empty + (full - empty) * load / max_load).tolist()
            need = max(need, used + from_start, anywhere - _headroom(vehicle))
            used = max(used + total, to_end - _headroom(vehicle))
        return used, need

    def safety_margin(self, vehicle: VehicleType) -> float:
        """What docs/energy.md says that a type with a battery keeps back."""
        fuel: Any = vehicle.fuel
        assert vehicle.max_energy is not None
        heights = self._heights[vehicle.profile or ""]
        climb: float = 9.80665 * fuel.mass * (max(heights) - min(heights)) / _joules_in_unit(fuel) / fuel.efficiency
        return min(0.03 * vehicle.max_energy, climb, vehicle.max_energy * (vehicle.start_charge - vehicle.reserve) / 2)

    def _extremes(self, vehicle: VehicleType, leg: Leg, load: float) -> NDArray[np.float64]:
        """The energy of the leg, and the greatest of its parts from the start, to the end, and anywhere."""
        if (key := (vehicle, leg, load)) not in self._known:
            so_far = np.cumsum([0, *self._energies(vehicle, leg, load)])
            between = np.triu(so_far[None, :] - so_far[:, None])
            self._known[key] = np.array([so_far[-1], between[0].max(), between[:, -1].max(), between.max()])
        return self._known[key]

    def _energies(self, vehicle: VehicleType, leg: Leg, load: float) -> Iterator[float]:
        """The work at the wheels on each piece is drawn at the efficiency, or recovered at the recuperation."""
        fuel: Any = vehicle.fuel
        origin, target = leg
        per_km = (fuel.empty + (fuel.full - fuel.empty) * load / fuel.payload) / fuel.per
        newtons = 9.80665 * (fuel.mass + load * self._kg_per_load)
        for km, rise in self._pieces[vehicle.profile or ""][origin][target] or ():
            work = per_km * km * fuel.efficiency + newtons * rise / _joules_in_unit(fuel)
            yield work / fuel.efficiency if work > 0 else work * fuel.recuperation


def _joules_in_unit(fuel: Fuel) -> float:
    return 3.6e6 * _KWH_IN[fuel.kind or ("diesel" if fuel.unit == "litres" else "electricity")]


def _headroom(vehicle: VehicleType) -> float:
    return math.inf if vehicle.max_energy is None else vehicle.max_energy * (1 - vehicle.start_charge)

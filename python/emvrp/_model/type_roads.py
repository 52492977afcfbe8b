"""The distances and travel times of each type of vehicle, in the core's numbering of the nodes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from emvrp import _core
from emvrp._checks import Floats, Ints
from emvrp._model.profiles import Matrices
from emvrp._model.resolved_type import ResolvedType
from emvrp._model.terrain import OWN_ROADS, Terrain


class TypeRoads(NamedTuple):
    """Types with equal matrices share the same objects here."""

    distances: _core.Distances
    durations: _core.Distances | None
    pace: float  # A leg takes this times its duration or, without durations, times its distance.
    terrain: Terrain | None = None  # in the order of the rows

    @property
    def times(self) -> _core.Distances:
        """The matrix that `pace` turns into travel times."""
        return self.durations or self.distances


class CoreMatrices:
    """Makes the core's matrices from a problem's arguments."""

    def __init__(self, arguments: Mapping[str, Any], row_of: Ints, node_of: Ints) -> None:
        self._arguments, self._row_of, self._node_of = arguments, row_of, node_of
        self._from_coords: _core.Distances | None = None
        self._made: list[tuple[Floats, _core.Distances]] = []
        self._by_profile: dict[str, tuple[_core.Distances, _core.Distances | None]] = {}

    def of_type(self, vehicle: ResolvedType) -> TypeRoads:
        profiles, hills = self._arguments["profiles"], self._arguments["hills"]
        profile = vehicle.profile if profiles and vehicle.profile else OWN_ROADS
        if profile not in self._by_profile:
            own = Matrices(self._arguments["distances"], self._arguments["durations"])
            self._by_profile[profile] = self._of_matrices(own if profile == OWN_ROADS else profiles[profile])
        distances, durations = self._by_profile[profile]
        speed = 1 if durations else self._arguments["speed"] or 1
        return TypeRoads(distances, durations, 1 / speed / vehicle.speed_factor, hills and hills.terrains[profile])

    def least_distances(self, roads: Sequence[TypeRoads]) -> _core.Distances:
        """Return the shortest of each leg, which is what a lower bound for all types can use."""
        distinct = list(dict.fromkeys(one.distances for one in roads))
        if len(distinct) == 1:
            return distinct[0]
        least = self._by_node(distinct[0])
        for distances in distinct[1:]:
            np.minimum(least, self._by_node(distances), out=least)
        return _core.Distances.from_matrix(least)

    def _of_matrices(self, matrices: Matrices) -> tuple[_core.Distances, _core.Distances | None]:
        matrix, durations = matrices
        if matrix is None:
            matrix = self._arguments["distances"]
        if durations is not None and np.isinf(durations).any():  # A leg that takes for ever has no road.
            if matrix is None:
                matrix = self._by_node(self._of_coords())[np.ix_(self._node_of, self._node_of)]
            matrix = np.where(np.isinf(durations), math.inf, matrix)
        distances = self._of_coords() if matrix is None else self._of_matrix(matrix)
        return distances, None if durations is None else self._of_matrix(durations)

    def _of_coords(self) -> _core.Distances:
        if self._from_coords is None:
            coords = self._arguments["coords"].take(self._row_of, axis=0)
            self._from_coords = _core.Distances.from_points(coords, _core.Metric[self._arguments["metric"]])
        return self._from_coords

    def _of_matrix(self, by_row: Floats) -> _core.Distances:
        for known, made in self._made:
            if known is by_row or (np.array_equal(known[0], by_row[0]) and np.array_equal(known, by_row)):
                return made
        is_renumbered = (self._row_of != np.arange(len(by_row))).any()
        made = _core.Distances.from_matrix(by_row[np.ix_(self._row_of, self._row_of)] if is_renumbered else by_row)
        self._made.append((by_row, made))
        return made

    def _by_node(self, distances: _core.Distances) -> Floats:
        return as_array(distances, len(self._row_of))


def as_array(distances: _core.Distances, size: int) -> Floats:
    nodes = np.arange(size)
    return np.array([distances.legs(np.full(size, node), nodes) for node in nodes])

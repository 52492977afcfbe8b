"""A Problem's checked arguments in the form that calculations use, and their passing to the core.

The user numbers places as rows, in any order. The core numbers them as nodes: a depot is node 0, the stops follow,
and any further depots come last.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp import _core
from emvrp._checks import Floats, Ints
from emvrp._model.fields import Field
from emvrp._model.fuel import Fuel
from emvrp._model.hill_tables import Physics, TypeHills, hill_table
from emvrp._model.resolved_type import CORE_FIELDS, NOWHERE, ResolvedType
from emvrp._model.rows import Rows
from emvrp._model.times import Times, quantised_times, stated_times
from emvrp._model.type_roads import CoreMatrices, TypeRoads, as_array


class ProblemData:
    """Its arrays are in the order of the rows, and hold zeros or infinities for what the problem does not state."""

    def __init__(
        self,
        fields: Mapping[str, Field[Any, Any]],
        arguments: dict[str, Any],
        rows: Rows,
        types: Sequence[ResolvedType],
    ) -> None:
        self._fields = fields
        self._arguments, self._size, self._depots = arguments, rows.size, rows.depots
        self._rows, self.types = rows, types
        self.stops = rows.size - len(rows.depots)
        self.row_of, self.node_of = self._numbering()  # the row of each node, and the node of each row
        self.keeps_rows = rows.depots == [0]  # Each row is the node of the same number.

        self._core_columns = {
            name: self._for_each_row(name) for name, field in fields.items() if field.to_core and field.per_row
        }
        self.pickups = self._core_columns["pickups"]
        self.skip_costs = self._core_columns["skip_costs"]
        self.volumes = self._volume_columns("volumes")
        self.pickup_volumes = self._volume_columns("pickup_volumes")
        matrices = CoreMatrices(arguments, self.row_of, self.node_of)
        self.roads = [matrices.of_type(vehicle) for vehicle in types]
        available = [roads for roads, vehicle in zip(self.roads, types, strict=True) if vehicle.max_vehicles > 0]
        self.distances = matrices.least_distances(available)
        self._hills: dict[tuple[int, Fuel], TypeHills] = {}
        self.quantised = None  # These stay None if no time can bind.
        has_time_limit = any(min(vehicle.shift[1], vehicle.max_duration) < math.inf for vehicle in types)
        if has_time_limit or arguments["time_windows"] is not None:
            longest_travel = max(roads.times.longest * roads.pace for roads in self.roads)
            self.quantised = quantised_times(self.times, longest_travel)

        # The core sees types that differ only in name and count as one. Each group lists the indices of such types.
        groups: dict[tuple[Any, ...], list[int]] = {}
        for index, vehicle in enumerate(types):
            if vehicle.max_vehicles > 0:
                groups.setdefault(vehicle.key(), []).append(index)
        self.type_groups = list(groups.values())
        self.group_of = {index: group for group, members in enumerate(self.type_groups) for index in members}
        self.instance = self._core_instance()
        self.least_cost = 0.0 if arguments["hills"] is None else self._least_cost_in_the_hills()  # of any plan

    @cached_property
    def times(self) -> Times:
        """The times as they are stated."""
        return stated_times(self._arguments["time_windows"], self._for_each_row("service_times"), self.types)

    @cached_property
    def required(self) -> NDArray[np.bool_]:
        """For each row, whether it is a stop that must be served."""
        required: NDArray[np.bool_] = self.skip_costs == math.inf
        required[self._depots] = False
        return required

    def lengths(self, origins: Ints, targets: Ints, vehicle_types: Ints | None = None) -> Floats:
        """Return the lengths of the legs between these rows, for the type of each or else the least for any type."""
        if vehicle_types is None:
            return self.distances.legs(self.node_of[origins], self.node_of[targets])
        return self._by_type([roads.distances for roads in self.roads], origins, targets, vehicle_types)

    def travel(self, origins: Ints, targets: Ints, vehicle_types: Ints) -> Floats:
        """Return the travel times of the legs between these rows, for the type of each."""
        paces = [roads.pace for roads in self.roads]
        pace = paces[0] if len(set(paces)) == 1 else np.array(paces)[vehicle_types]
        return self._by_type([roads.times for roads in self.roads], origins, targets, vehicle_types) * pace

    def _by_type(self, matrices: list[_core.Distances], origins: Ints, targets: Ints, vehicle_types: Ints) -> Floats:
        if not self.keeps_rows:
            origins, targets = self.node_of[origins], self.node_of[targets]
        if len(distinct := dict.fromkeys(matrices)) == 1:
            return matrices[0].legs(origins, targets)
        values = np.empty(len(origins))
        for matrix in distinct:
            legs = np.array([own is matrix for own in matrices])[vehicle_types]
            values[legs] = matrix.legs(origins[legs], targets[legs])
        return values

    def hills_of(self, index: int, fuel: Fuel | None = None) -> TypeHills:
        """Return the hills of a type, or those that it would have with another fuel. The problem must have hills."""
        vehicle = self.types[index]
        fuel = fuel or vehicle.fuel
        assert fuel is not None
        if (index, fuel) not in self._hills:
            most_aboard = float(np.maximum(self._core_columns["demands"], self.pickups).sum())
            physics = Physics.of(fuel, self._arguments["hills"].kg_per_load, min(vehicle.capacity, most_aboard))
            with_swings = fuel == vehicle.fuel and vehicle.battery < math.inf
            table = hill_table(self.roads[index], physics, self._rows, self.row_of, with_swings=with_swings)
            self._hills[index, fuel] = TypeHills(physics, table)
        return self._hills[index, fuel]

    def _least_cost_in_the_hills(self) -> float:
        """Return what the descents could earn at most. A battery that starts full can end no fuller."""
        least = 0.0
        for index, (vehicle, roads) in enumerate(zip(self.types, self.roads, strict=True)):
            if (
                roads.terrain is None
                or not vehicle.max_vehicles
                or (vehicle.battery < math.inf and not vehicle.headroom)
            ):
                continue
            physics = self.hills_of(index).physics
            load = self._core_columns["demands"].sum() + self.pickups.sum()
            descending = load + (vehicle.start != vehicle.end) * physics.mass * self.stops
            least = min(least, -vehicle.price * physics.recovered * physics.lift * descending * roads.terrain.relief)
        return float(least)

    def lacks_skills(self, vehicle: ResolvedType) -> NDArray[np.bool_]:
        """Return for each row whether it needs a skill that the type lacks."""
        requirements, index_of_row = self._distinct_requirements
        return np.array([not vehicle.skills.issuperset(tags) for tags in requirements])[index_of_row]

    @cached_property
    def _distinct_requirements(self) -> tuple[list[tuple[str, ...]], Ints]:
        """Few rows differ in their skills, so each type is compared only with the distinct sets."""
        indices: dict[tuple[str, ...], int] = {}
        index_of_row = [
            indices.setdefault(tags, len(indices)) for tags in self._arguments["skills"] or [()] * self._size
        ]
        return list(indices), np.array(index_of_row)

    def _for_each_row(self, name: str) -> Floats:
        """Return a field's number for each row. A depot counts as if the field were not stated."""
        unstated, given = self._fields[name].unstated, self._arguments[name]
        if isinstance(given, np.ndarray) and unstated == 0:  # Its check has seen to the depots.
            return given
        values = np.full(self._size, unstated if given is None else given, dtype=np.float64)
        if given is not None:
            values[self._depots] = unstated
        return values

    def _by_node(self, by_row: Floats) -> Floats:
        return by_row if self.keeps_rows else by_row[self.row_of]

    def _volume_columns(self, name: str) -> Floats:
        shape = (self._size, len(self.types[0].volume))
        return np.zeros(shape) if self._arguments[name] is None else np.reshape(self._arguments[name], shape)

    def _numbering(self) -> tuple[Ints, Ints]:
        first_depot = next(vehicle.start for vehicle in self.types if vehicle.max_vehicles > 0)
        rows = np.arange(self._size)
        rows[0], rows[first_depot] = first_depot, 0
        if len(self._depots) == 1:
            return rows, rows  # A swap is its own inverse.
        other_depots = [depot for depot in self._depots if depot != first_depot]
        rows = np.concatenate([rows[~np.isin(rows, other_depots)], other_depots])
        return rows, np.argsort(rows)

    def _core_instance(self) -> _core.Instance:
        keywords = {
            name: self._by_node(self._core_columns[name]) if field.per_row else self._arguments[name]
            for name, field in self._fields.items()
            if field.to_core
        }
        if self.quantised:
            times, clock = self.quantised
            keywords["timings"] = self._by_node(np.column_stack([times.earliest, times.latest, times.service]))
            keywords["clock"] = clock
        columns = zip(self._by_node(self.volumes).T, self._by_node(self.pickup_volumes).T, strict=True)
        return _core.Instance(
            distances=self.distances,
            stops=self.stops,
            volumes=[_core.LoadDimension(deliveries=delivered, pickups=collected) for delivered, collected in columns],
            types=[self._core_type(members) for members in self.type_groups],
            **keywords,
        )

    def _is_off_the_roads(self, roads: TypeRoads) -> NDArray[np.bool_]:
        """Return for each node whether it is a stop to which no road leads. A search need not try it with this type."""
        ways_in = np.isfinite(as_array(roads.distances, self._size)).sum(axis=0) - 1
        return np.asarray((ways_in == 0) & ~np.isin(self.row_of, self._depots))

    def _core_type(self, members: list[int]) -> _core.VehicleType:
        vehicle, roads = self.types[members[0]], self.roads[members[0]]
        keywords = {field.name: getattr(vehicle, field.name) for field in CORE_FIELDS}
        keywords |= {"shift": (0, math.inf), "max_duration": math.inf}
        if self.quantised:
            times, index = self.quantised.times, members[0]
            keywords["shift"] = times.shift_start[index], times.shift_end[index]
            keywords["max_duration"] = times.max_duration[index]
            if roads.durations:
                keywords["durations"] = roads.durations
        if roads.terrain:
            keywords["hills"] = self.hills_of(members[0]).table
        if self._arguments["skills"] is not None or 0 in vehicle.volume:
            # A limit must be above 0, so a type with no room for a volume is barred from the stops that have it.
            too_bulky = (self.volumes + self.pickup_volumes)[:, np.equal(vehicle.volume, 0)].any(axis=1)
            keywords["barred"] = (self.lacks_skills(vehicle) | too_bulky)[self.row_of]
        if roads.distances is not self.distances:
            keywords["distances"] = roads.distances
            keywords["barred"] = keywords.get("barred", False) | self._is_off_the_roads(roads)
        available = sum(self.types[index].max_vehicles for index in members)
        return _core.VehicleType(
            weight=vehicle.weight,
            load_factor=vehicle.load_factor,
            empty_cost=vehicle.empty_cost,
            load_cost=vehicle.load_cost,
            price=vehicle.price,
            headroom=vehicle.headroom,
            pace=roads.pace,
            count=int(max(1, min(available, self.stops))),
            start=int(self.node_of[vehicle.start]),
            end=int(self.node_of[vehicle.end]) if vehicle.closed else NOWHERE,
            volume=[limit or math.inf for limit in vehicle.volume],
            **keywords,
        )

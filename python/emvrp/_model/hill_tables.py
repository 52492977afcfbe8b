"""Has the core work out what the hills add to each leg, for a vehicle with a certain fuel."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from emvrp import _core
from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp._model.core_calls import interruptible
from emvrp._model.fuel import Fuel
from emvrp._model.rows import Rows
from emvrp._model.type_roads import TypeRoads, as_array
from emvrp._model.vehicle import VehicleType, type_label

_MAX_RATE = 1e20  # The core keeps a battery's swings in single precision.
_HOW_TO_GIVE_MASS = "Fuel(..., mass=), --mass, or a column 'Kerb weight (kg)' beside the fuel figures"

# A table takes long to fill, so a changed copy of a problem shares it with the original.
_tables: weakref.WeakValueDictionary[tuple[Any, ...], _core.HillTable] = weakref.WeakValueDictionary()
_hashes: weakref.WeakKeyDictionary[_core.Distances, bytes] = weakref.WeakKeyDictionary()


class Physics(NamedTuple):
    """As the core's HillPhysics. Energies are in the fuel's unit, masses in the loads', and heights in metres."""

    weight: float
    load_factor: float
    mass: float
    lift: float
    recovered: float
    max_load: float

    @classmethod
    def of(cls, fuel: Fuel, kg_per_load: float, max_load: float) -> Physics:
        if fuel.mass is None:
            raise InputError(f"hills need the vehicle's real mass, which this fuel lacks: give {_HOW_TO_GIVE_MASS}")
        assert fuel.efficiency is not None
        assert fuel.recuperation is not None
        physics = cls(
            *fuel._coefficients,
            mass=fuel.mass / kg_per_load,
            lift=fuel._lift * kg_per_load,
            recovered=fuel.efficiency * fuel.recuperation,
            max_load=max_load or fuel.payload,
        )
        climbing = physics.lift * (physics.mass + physics.max_load)
        rates = (physics.weight + climbing, physics.load_factor + physics.lift)
        if not all(1 / _MAX_RATE < rate < _MAX_RATE for rate in rates):
            raise InputError(f"this fuel's figures are too large or too small to count hills with: {fuel!r}")
        return physics

    def of_pieces(self, km: Floats, rises: Floats, load: float) -> Floats:
        """Return the energy of each piece of a road. As in the table, it is the chord between no load and the most."""

        def with_load(aboard: float) -> Floats:
            energies = (self.weight + self.load_factor * aboard) * km + self.lift * (self.mass + aboard) * rises
            return np.where(energies < 0, self.recovered * energies, energies)

        empty = with_load(0)
        return empty + (with_load(self.max_load) - empty) * (load / self.max_load)


class TypeHills(NamedTuple):
    physics: Physics
    table: _core.HillTable


class HasFleet(Protocol):
    @property
    def fleet(self) -> Sequence[VehicleType] | None: ...


def require_masses(problem: HasFleet) -> None:
    """Raise InputError unless each type has a fuel with a mass, without which its hills cannot be counted."""
    if problem.fleet is None:
        raise InputError(
            f"hills need the vehicle's fuel figures and its real mass, in a fleet: give {_HOW_TO_GIVE_MASS}"
        )
    for index, vehicle in enumerate(problem.fleet):
        if vehicle.fuel is None or vehicle.fuel.mass is None:
            lacking = "mass" if vehicle.fuel else "fuel figures and no mass"
            label = type_label(problem.fleet, index)
            raise InputError(f"{label} has no {lacking}, which hills need: give {_HOW_TO_GIVE_MASS}")


def hill_table(roads: TypeRoads, physics: Physics, rows: Rows, row_of: Ints, *, with_swings: bool) -> _core.HillTable:
    """Return the table for the core's nodes, whose rows are `row_of`. Only a battery needs the swings."""
    assert roads.terrain is not None
    key = (roads.terrain, physics, row_of.tobytes(), _hash_of(roads.distances, rows.size), with_swings)
    if (table := _tables.get(key)) is not None:
        return table

    terrain = roads.terrain.of_rows(row_of)
    table = _core.HillTable(**physics._asdict(), heights=terrain.heights, with_swings=with_swings)
    shapes = terrain.points[:, 2], roads.terrain.steps, terrain.arcs[:, 3], terrain.arcs[:, 4]
    with interruptible() as control:
        without_path = table.measure(terrain.graph, *shapes, roads.distances, control)
    if without_path:
        origin, target = (rows.label(int(row_of[node])) for node in without_path)
        raise InputError(f"the leg from {origin} to {target} has a distance, but no road in the problem's hills")
    _tables[key] = table
    return table


def _hash_of(distances: _core.Distances, size: int) -> bytes:
    import hashlib  # At the top it would slow `import emvrp` down.

    if distances not in _hashes:
        _hashes[distances] = hashlib.sha256(as_array(distances, size).data).digest()
    return _hashes[distances]

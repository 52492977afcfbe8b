"""A type of vehicle with every default filled in, which is the form that calculations use."""

from __future__ import annotations

import copy
import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from emvrp._checks import LARGEST_VALUE
from emvrp._errors import InputError
from emvrp._model.fields import fields_of
from emvrp._model.terrain import OWN_ROADS, Hills
from emvrp._model.vehicle import VehicleType

NOWHERE = -1  # the end of an open route

# This share of a battery is kept back in the hills. It is twice the greatest error that the benchmark hills-battery has
# found, which comes from the heights being uncertain by some metres.
_SAFETY_MARGIN = 0.03

CORE_FIELDS = tuple(field for field in fields_of(VehicleType) if field.to_core)


class ResolvedType:
    """Besides the attributes below, it has each of `CORE_FIELDS` as a number. Infinity stands for no limit."""

    def __init__(self, vehicle: VehicleType, label: str, depot: int, volume_columns: int, hills: Hills | None) -> None:
        for field in CORE_FIELDS:
            setattr(self, field.name, _or(getattr(vehicle, field.name), field.unstated))

        # A leg's energy is (weight + load_factor x load) x distance,
        # and its cost is (empty_cost + load_cost x load) x distance.
        self.weight, self.load_factor = vehicle.weight or 0.0, vehicle.load_factor
        if vehicle.fuel:
            self.weight, self.load_factor = vehicle.fuel._coefficients
        if max(self.weight, self.load_factor) * max(vehicle.price, 1) > LARGEST_VALUE:
            raise InputError(
                f"{label}: the price times the weight or the load factor must be at most {LARGEST_VALUE:g}"
            )
        self.empty_cost = vehicle.price * self.weight
        self.load_cost = vehicle.price * self.load_factor
        # These two serve only the hills, so on flat ground they must not tell types apart.
        self.price = vehicle.price if hills else 1.0
        self.fuel = replace(vehicle.fuel, co2_factor=None) if vehicle.fuel and hills else None

        # The battery's size, and its parts from the bottom: the reserve, a safety margin, what a route may use, and
        # the empty top.
        self.battery: float = _or(vehicle.max_energy, math.inf)
        stated: float = _or(vehicle.max_energy, 0.0)
        self.reserve = stated * vehicle.reserve
        self.max_energy = self.battery * (vehicle.start_charge - vehicle.reserve)
        self.margin = _safety_margin(vehicle, hills) if hills else 0.0
        self.max_energy -= self.margin
        self.headroom = stated * (1 - vehicle.start_charge)

        self.profile, self.speed_factor = vehicle.profile, vehicle.speed_factor

        self.max_vehicles: float = _or(vehicle.count, math.inf)
        self.closed = vehicle.closed
        self.start: int = _or(vehicle.start, depot)
        self.end: int = _or(vehicle.end, self.start) if vehicle.closed else NOWHERE
        self.volume = _volume_limits(vehicle, label, volume_columns)
        earliest, latest = vehicle.shift or (None, None)
        self.shift: tuple[float, float] = (_or(earliest, -math.inf), _or(latest, math.inf))
        self.skills = frozenset(vehicle.skills)

    def describe_max_energy(self) -> str:
        """Name the limit on a route's energy, for a message."""
        whole = f"the max_energy of {self.battery:.12g}"
        if self.max_energy == self.battery:
            return whole
        margin = f", with {self.margin:.3g} kept back for the hills," if self.margin else ""
        return f"the {self.max_energy:.12g} that it may use{margin} of {whole}"

    def key(self) -> tuple[Any, ...]:
        """Types with equal keys differ at most in their names and counts."""
        return tuple(value for name, value in vars(self).items() if name != "max_vehicles")

    def _replace(self, **changes: Any) -> ResolvedType:
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> float: ...


def _or(value: Any, default: Any) -> Any:
    return default if value is None else value


def _safety_margin(vehicle: VehicleType, hills: Hills) -> float:
    """Nearly level ground needs less, and a nearly empty battery keeps at least half of its charge for driving."""
    if vehicle.max_energy is None or vehicle.fuel is None:
        return 0.0
    to_climb_it_all = (
        vehicle.fuel._lift * (vehicle.fuel.mass or 0) * hills.terrains[vehicle.profile or OWN_ROADS].relief
    )
    share = min(_SAFETY_MARGIN, (vehicle.start_charge - vehicle.reserve) / 2)
    return min(share * vehicle.max_energy, to_climb_it_all)


def _volume_limits(vehicle: VehicleType, label: str, columns: int) -> tuple[float, ...]:
    if vehicle.volume is None or columns == 0:
        return (math.inf,) * columns
    limits = vehicle.volume if isinstance(vehicle.volume, tuple) else (vehicle.volume,)
    if len(limits) != columns:
        raise InputError(
            f"{label}: volume needs a limit for each of the {columns} columns of volumes, not {len(limits)}"
        )
    return tuple(_or(limit, math.inf) for limit in limits)

"""Turns the speeds in a sheet of vehicles into the problem's one speed, and a factor for each slower type."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from emvrp._errors import InputError
from emvrp._model.vehicle import VehicleType, type_label

Speeds = Sequence[float | None]  # for each type, in km/h, or None if its cell is empty


def differ(speeds: Speeds) -> bool:
    return len({speed for speed in speeds if speed is not None}) > 1


def as_factors(fleet: Sequence[VehicleType], speeds: Speeds) -> tuple[float, list[VehicleType]]:
    """Return the highest speed, and the types with their shares of it. An empty cell takes a speed that all share."""
    fastest = max(speed for speed in speeds if speed is not None)
    scaled = []
    for index, (vehicle, speed) in enumerate(zip(fleet, speeds, strict=True)):
        if vehicle.count != 0 and ((speed is None and differ(speeds)) or (speed is not None and speed <= 0)):
            raise InputError(f"{type_label(fleet, index)} needs a speed above 0 in the sheet of vehicles")
        share = speed / fastest if speed is not None and speed > 0 else 1
        scaled.append(replace(vehicle, speed_factor=vehicle.speed_factor * share))
    return fastest, scaled

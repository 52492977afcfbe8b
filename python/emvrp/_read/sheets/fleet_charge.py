"""Reads how much of its battery, or else of its range, each vehicle may use: from its charge down to its reserve."""

from __future__ import annotations

import math

from emvrp._errors import InputError
from emvrp._read import batteries
from emvrp._read.sheets.fleet_cells import FleetCells
from emvrp._read.vehicles import Vehicle

# For each role, the keyword of VehicleType and the words for a message.
_ROLES = {"charge": ("start_charge", "a state of charge"), "reserve": ("reserve", "a reserve")}


def read(cells: FleetCells, vehicles: list[Vehicle]) -> None:
    """Complete the ``vehicles``, which already have their fuels and their limits."""
    for role, (keyword, noun) in _ROLES.items():
        for col in cells.cols(role):
            values, unit = cells.charges(col, noun)
            for row, (vehicle, value) in enumerate(zip(vehicles, values, strict=True)):
                if math.isnan(value) or (role == "reserve" and value == 0):
                    continue
                what = f"{cells.sheet.where(row, col)} is {noun}"
                vehicle[keyword] = _share_of_battery(vehicle, value, role, what) if unit else value
                if not vehicle.keys() & {"max_energy", "max_distance"} and vehicle[keyword] != 0:
                    raise InputError(f"{what}, which needs a 'Battery (kWh)' or a 'Range'")
                if role == "reserve" and vehicle[keyword] == 1:
                    raise InputError(f"{what} of the whole battery: write a share such as 10%")
    for vehicle in vehicles:
        if "max_energy" not in vehicle:  # Beside a battery, a limit on distance may have other reasons.
            _shorten_range(vehicle, cells)


def _share_of_battery(vehicle: Vehicle, energy: float, role: str, what: str) -> float:
    """A charge in kWh also serves as the battery, if the row does not give its size."""
    if "fuel" not in vehicle:
        raise InputError(f"{what}, which needs 'Fuel empty' and 'Fuel full'")
    if role == "charge" and energy > 0:
        vehicle.setdefault("max_energy", energy)
    if energy > 0 and not vehicle.get("max_energy", 0) > 0:
        raise InputError(f"{what}, which needs a 'Battery (kWh)'")
    return float(min(1, energy / vehicle["max_energy"])) if energy else 0


def _shorten_range(vehicle: Vehicle, cells: FleetCells) -> None:
    charge, reserve = vehicle.pop("start_charge", 1), vehicle.pop("reserve", 0)
    if charge <= reserve:
        batteries.leave_out(vehicle, charge, reserve, cells.notes)
    elif "max_distance" in vehicle:
        vehicle["max_distance"] *= charge - reserve

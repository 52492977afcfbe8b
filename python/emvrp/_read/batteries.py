"""Settles each type's starting charge and reserve, which may come from its row of a sheet or from the flags."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from emvrp._errors import InputError
from emvrp._read.notes import Notes
from emvrp._report.formatting import count_of

SHARES = ("start_charge", "reserve")  # the keywords of VehicleType that are shares of its battery


def settle(vehicles: Sequence[dict[str, Any]], flags: dict[str, Any], notes: Notes) -> None:
    """Give the flags' shares to each vehicle that has a battery, and leave out those with no charge to use.

    The vehicles are keywords of VehicleType, and are changed in place.
    """
    shares = {name: flags[name] for name in SHARES if name in flags}
    with_battery = [vehicle for vehicle in vehicles if vehicle.get("max_energy") not in (None, math.inf)]
    if shares and not with_battery:
        raise InputError(
            f"--{next(iter(shares)).replace('_', '-')} is a share of the battery, but no vehicle has one: give "
            "--max-energy, or a column 'Battery (kWh)'"
        )
    for vehicle in vehicles:
        own = {name: vehicle.pop(name) for name in SHARES if name in vehicle}
        if vehicle.get("max_energy") in (None, math.inf):
            continue
        stated = own | shares
        charge, reserve = stated.get("start_charge", 1), stated.get("reserve", 0)
        if charge > reserve:
            vehicle.update(stated)
        elif vehicle.get("count") != 0:
            leave_out(vehicle, charge, reserve, notes)
    if with_battery and all(vehicle.get("count") == 0 for vehicle in vehicles):
        raise InputError("no vehicle is available that starts with more charge than its reserve")


def leave_out(vehicle: dict[str, Any], charge: float, reserve: float, notes: Notes) -> None:
    count = vehicle.get("count")
    which = (
        f"{vehicle['name']!r:.60}" if vehicle.get("name") else count_of(int(count), "vehicle") if count else "a type"
    )
    limit = f" and a reserve of {100 * reserve:.3g}%" if reserve else ""
    notes.state("Left out", f"{which}, with a charge of {100 * charge:.3g}%{limit}")
    vehicle["count"] = 0

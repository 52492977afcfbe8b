"""Joins the vehicles that the files list with the caller's keywords and flags, and places them at the depots.

Where they can, the vehicles are passed to `Problem` as its own keywords, such as `capacity`, and otherwise as a fleet.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._model.problem import ONE_TYPE_KEYWORDS, overridden
from emvrp._model.vehicle import VehicleType
from emvrp._read import batteries
from emvrp._read.cells.units import KM_PER_UNIT
from emvrp._read.notes import Notes, listed
from emvrp._read.stops import Stops

# Keywords of VehicleType, which need not yet be complete. Those of FUEL_KEYWORDS are meant for its fuel.
Vehicle = dict[str, Any]
Arguments = dict[str, Any]  # keywords of Problem. A file's "fleet" is a list of Vehicle.

NEEDS_ROADS = "needs --roads, and without that all of them drive the same legs"  # `Roads.apply` ends this doubt.
FUEL_KEYWORDS = ("mass", "co2_factor", "recuperation", "efficiency")
_FIELD_OF_KEYWORD = {"vehicle_weight": "weight", "vehicles": "count"}  # where Problem and VehicleType differ


def adapt_instance(from_file: Arguments, keywords: Arguments, depot: Any, stops: Stops) -> None:
    """Apply two conventions for benchmark instances: `capacity=None` makes one tour, and `depot` moves all vehicles."""
    if "capacity" in keywords and keywords["capacity"] is None:
        keywords.setdefault("vehicles", None)
        keywords.setdefault("max_distance", None)
    if depot is None:
        return
    keywords["depot"] = stops.row_called(depot, "--depot") if isinstance(depot, str) else depot
    if "fleet" in from_file and keywords.get("fleet") is None:
        if len({vehicle.get("start") for vehicle in from_file["fleet"]}) > 1:
            raise InputError("the file has several depots, so pass a fleet rather than a depot")
        from_file["fleet"] = [vehicle | {"start": None} for vehicle in from_file["fleet"]]


def per_100_km(fuel: Fuel, distance_unit: str) -> Fuel:
    """Sheets and flags give fuel for 100 km, whatever the unit of the distances."""
    return dataclasses.replace(fuel, per=100 / KM_PER_UNIT[distance_unit])


def fuel_as_keywords(fuel: Fuel, from_file: Arguments, keywords: Arguments, notes: Notes) -> Arguments:
    """The weight that the fuel figures imply, and the payload as the capacity if none is given and it binds."""
    result = {"vehicle_weight": fuel.vehicle_weight}
    if any("capacity" in given for given in (keywords, from_file, *from_file.get("fleet", ()))):
        return result
    loads = [from_file[name] for name in ("demands", "pickups") if name in from_file]
    total = np.max(loads, axis=0).sum() if loads else Stops(from_file).size - 1  # The default demand is 1.
    if total > fuel.payload * (1 + 1e-12):
        notes.doubt("the load is more than the payload, so the payload is taken as each route's capacity")
        result["capacity"] = fuel.payload
    return result


def merge(
    from_file: Arguments, keywords: Arguments, flags: Vehicle, notes: Notes, *, needs_fleet: bool, default_to_one: bool
) -> Arguments:
    """Override the file's arguments with the caller's `keywords`, and every vehicle type with the `flags`.

    The result has a fleet if either side has one, or if `needs_fleet`. With `default_to_one`, a type that has no count
    and no limit on a route is a single vehicle, as it would be in a `Problem` without a fleet.
    """
    from_file = dict(from_file)
    file_fleet = from_file.pop("fleet", None)
    arguments = overridden(from_file, keywords)
    if keywords.get("fleet") is not None:
        if flags:
            raise InputError(f"give a fleet or {min(flags)}, not both: each VehicleType has its own")
        return arguments
    arguments.pop("fleet", None)
    if file_fleet is None and not needs_fleet:
        return arguments
    common = {_FIELD_OF_KEYWORD.get(name, name): arguments.pop(name) for name in ONE_TYPE_KEYWORDS if name in arguments}
    common |= {name: flags[name] for name in flags if name not in batteries.SHARES}
    if not file_fleet:
        file_fleet = [{}]
        if default_to_one and all(common.get(name) is None for name in ("count", "capacity", "max_distance")):
            common["count"] = 1
    if len(file_fleet) > 1 and common.get("count") is not None:
        raise InputError("there are several types of vehicle, so give each its count in a fleet, rather than vehicles")
    fleet = [_overridden_vehicle(vehicle, common) for vehicle in file_fleet]
    _require_fuels_for(flags, fleet)
    batteries.settle(fleet, flags, notes)
    return arguments | {"fleet": list(map(_vehicle_type, fleet))}


def _overridden_vehicle(vehicle: Vehicle, common: Vehicle) -> Vehicle:
    if common.keys() & {"weight", "fuel"}:  # Either one replaces both. A sheet's mass stays, unless the fuel has one.
        replaced = ("weight", "fuel", "mass") if "fuel" in common and common["fuel"].mass else ("weight", "fuel")
        vehicle = {name: value for name, value in vehicle.items() if name not in replaced}
    fields = vehicle | common
    if "fuel" in fields and "capacity" in common and common["capacity"] is None:
        fields["capacity"] = math.inf  # None would mean the fuel's payload.
    return fields


def _require_fuels_for(flags: Vehicle, fleet: Sequence[Vehicle]) -> None:
    """A flag such as --mass may complete the fuel figures of a sheet of vehicles."""
    kinds = {(fuel.unit, fuel.kind) if (fuel := vehicle.get("fuel")) else None for vehicle in fleet}
    for name in (name for name in FUEL_KEYWORDS if name in flags):
        flag = f"--{name.replace('_', '-')}"
        if None in kinds:
            raise InputError(f"{flag} goes with fuel figures: give --fuel, or 'Fuel empty' and 'Fuel full' in each row")
        if len(kinds) > 1 and name != "mass":
            raise InputError(f"the fleet has several kinds of fuel, so one {flag} cannot fit all: give it a column")


def _vehicle_type(vehicle: Vehicle) -> VehicleType:
    fields = dict(vehicle)
    of_fuel = {name: fields.pop(name) for name in FUEL_KEYWORDS if name in fields}
    if "fuel" in fields:
        fields["fuel"] = dataclasses.replace(fields["fuel"], **of_fuel)
    return VehicleType(**fields)


def without_roads(fleet: Sequence[VehicleType], title: str, on_the_globe: bool, notes: Notes) -> list[VehicleType]:
    """Doubt a column of profiles that have no roads. They are kept wherever `Roads.apply` could still supply those."""
    if on_the_globe:
        notes.doubt(f"the vehicles' {title} {NEEDS_ROADS}")
        return list(fleet)
    notes.doubt(f"the vehicles' {title} is not used, since it needs --roads and the stops' latitudes and longitudes")
    return [dataclasses.replace(vehicle, profile=None) for vehicle in fleet]


def place_at_depots(
    fleet: Sequence[VehicleType], stops: Stops, active: list[int], notes: Notes
) -> tuple[list[VehicleType], list[int]]:
    """Copy each type that has no start to every `active` depot. Also return the index of each result in `fleet`.

    A depot that is left over gets a type with a count of 0, since `Problem` would otherwise take it for a stop.
    """
    placed, sources = [], []
    for index, vehicle in enumerate(fleet):
        if vehicle.start is not None or len(active) == 1:
            placed.append(vehicle)
            sources.append(index)
            continue
        if vehicle.count is not None:
            raise InputError(
                f"there are {len(active)} depots, and a count of {vehicle.count} could be for each or for all: give a "
                "--fleet with a row for each depot and a column 'Start', or choose one depot with --depot"
            )
        names = stops.arguments.get("names")
        for row in active:
            depot = names[row] if names else f"depot {row}"
            name = f"{vehicle.name}, {depot}" if vehicle.name else depot
            placed.append(dataclasses.replace(vehicle, start=row, name=name))
            sources.append(index)
    used = {active[0] if vehicle.start is None else vehicle.start for vehicle in placed}
    ends = {vehicle.end for vehicle in placed}
    if idle := [row for row in stops.depots if row not in used and row not in ends]:
        notes.state("Depot", f"no vehicle at {listed(map(stops.name, idle))}")
    stand_ins = [dataclasses.replace(placed[0], count=0, start=row, end=None, name=None) for row in idle]
    return placed + stand_ins, sources + [0] * len(idle)

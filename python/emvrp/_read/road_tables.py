"""Puts the tables of each profile's roads into a problem. Fresh and saved tables both pass through here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from emvrp._checks import Bools, Floats
from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._model.hill_tables import require_masses
from emvrp._model.problem import Problem
from emvrp._model.terrain import OWN_ROADS, Hills, Terrain
from emvrp._read import masses
from emvrp._read.notes import Notes, listed
from emvrp._read.vehicles import Arguments

NEAR_ROAD_KM = 0.1  # A stop that is farther from its road is doubted.
MAX_NAMED = 8  # stops in one message
_OSRM_NAMES = {"bicycle": ("bicycle", "bike", "cycling"), "lorry": ("lorry", "truck", "hgv")}


class RoadTable(NamedTuple):
    """The legs of one profile. A row that the profile does not serve has no road to or from any other."""

    description: str  # of the source and the vehicle
    profile: str  # such as "car"
    tonnes: float | None  # the weight that was held against the roads' limits, if one was chosen
    km: Floats
    hours: Floats
    snap_km: Floats  # from each row to the road that was used for it, or inf if the row is not served
    terrain: Terrain | None

    @property
    def served(self) -> Bools:
        return np.isfinite(self.snap_km)


RoadTables = Mapping[str, RoadTable]  # by the keys of `profile_keys`. Two keys may share one table.


def profile_keys(problem: Problem) -> list[str]:
    """Return the profile of each type of vehicle, with OWN_ROADS for a type that names none."""
    return [vehicle.profile or OWN_ROADS for vehicle in problem.fleet] if problem.fleet else [OWN_ROADS]


def types_with(problem: Problem, key: str) -> str:
    """Name the types that have a profile, for a message."""
    return listed(problem._type_label(index) for index, own in enumerate(profile_keys(problem)) if own == key)


def distinct(tables: RoadTables) -> list[RoadTable]:
    return list({id(table): table for table in tables.values()}.values())


def close_rows(matrix: Floats, is_closed: Bools) -> None:
    """Take away, in place, the legs between each of these rows and any other."""
    matrix[is_closed] = matrix[:, is_closed] = np.inf
    np.fill_diagonal(matrix, 0)


def profile_of_osrm(name_in_url: str) -> str:
    """Return the profile that an OSRM server is taken to have. Only the name in its URL hints at that."""
    return next((profile for profile, names in _OSRM_NAMES.items() if name_in_url.lower() in names), "car")


def as_arguments(problem: Problem, tables: RoadTables, notes: Notes, *, with_times: bool) -> Arguments:
    """Return the arguments that put a problem on these roads. Without `with_times`, it keeps its own travel times."""
    keys = profile_keys(problem)
    own = tables[OWN_ROADS if OWN_ROADS in keys else keys[0]]
    profiles = {
        key: (table.km, table.hours if with_times else problem.durations)
        for key, table in tables.items()
        if key != OWN_ROADS
    }
    arguments: Arguments = {"distances": own.km, "profiles": profiles or None, "hills": None}
    if with_times:
        arguments["durations"] = own.hours
    elif len(distinct(tables)) > 1 and all(vehicle.speed_factor == 1 for vehicle in problem.fleet or ()):
        notes.doubt(
            "the speed or the travel times that you give hold for every profile alike: leave them out to time each "
            "by its own roads, or give a 'Speed factor'"
        )
    if terrains := {key: table.terrain for key, table in tables.items() if table.terrain}:
        require_masses(problem)
        arguments["hills"] = Hills(terrains, masses.kg_per_load(problem, notes))
    return arguments


def require_served(problem: Problem, tables: RoadTables) -> None:
    """Refuse a depot that its own vehicles cannot use, and a stop that none can.

    Fresh tables never fail this, but saved ones may have been made for another fleet.
    """
    is_served = np.zeros(problem._size, bool)
    is_served[problem._rows.depots] = True
    for key, vehicle in zip(profile_keys(problem), problem._data.types, strict=True):
        if not vehicle.max_vehicles:
            continue
        table = tables[key]
        is_served |= table.served
        for depot in (vehicle.start, vehicle.end) if vehicle.closed else (vehicle.start,):
            if not table.served[depot]:
                raise InputError(f"the roads for a {table.profile} do not reach {problem._label(depot)}")
    if not is_served.all():
        stops = listed(map(problem._label, np.flatnonzero(~is_served).tolist()), MAX_NAMED)
        raise InputError(f"no vehicle of this fleet has a road to {stops}: only another profile had one")


def doubt_weights(problem: Problem, tables: RoadTables, fuel: Fuel | None, notes: Notes) -> None:
    """Name the types that are too heavy for their roads. `fuel` is what the problem's `vehicle_weight` came from."""
    for index, key in enumerate(profile_keys(problem)):
        masses.doubt_if_heavy(problem, index, fuel, tables[key].profile, tables[key].tonnes, notes)


def doubt_reach(problem: Problem, tables: RoadTables, name: Callable[[int], str], notes: Notes) -> None:
    """Name the rows that are far from a profile's roads, the farthest first, and the stops that it does not serve."""
    different = distinct(tables)
    for table in different:
        vehicle, snap_km = table.profile if len(different) > 1 else "vehicle", table.snap_km
        farthest_first = np.argsort(-snap_km, kind="stable").tolist()
        if far := [row for row in farthest_first if NEAR_ROAD_KM < snap_km[row] < np.inf]:
            named = listed(f"{name(row)} ({snap_km[row]:.2f} km)" for row in far)
            notes.doubt(f"the {vehicle}'s road is far from {named}, and that part of the way is not counted")
        if limited := [row for row in np.flatnonzero(~table.served).tolist() if row not in problem._rows.depots]:
            notes.doubt(
                f"a {table.profile} has no road to {listed(map(name, limited), MAX_NAMED)}, which only the "
                "other vehicles can serve"
            )

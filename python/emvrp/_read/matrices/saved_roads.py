"""Reads the tables that `Roads` saves. The file has coordinates, so it serves any of its places in any order."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp._model.problem import Problem
from emvrp._model.terrain import OWN_ROADS, checked_terrain
from emvrp._read import globe, road_tables
from emvrp._read.matrices.matrix import Matrices, Matrix
from emvrp._read.matrices.replies import as_array, refusing_malformed
from emvrp._read.notes import listed
from emvrp._read.road_tables import RoadTable, RoadTables
from emvrp._read.stops import Stops

FORMAT, FORMAT_VERSION = "emvrp-roads", 1
_SAME_PLACE_KM = 0.002  # A spreadsheet may have rounded the coordinates to five decimals.

# A table's description ends with its vehicle. It is all that the files of earlier releases say about that.
_VEHICLE = re.compile(r", for a (?P<profile>car|bicycle|lorry)( of .*?((?P<tonnes>[\d.]+) t)?)?$")
_OSRM_PROFILE = re.compile(r", profile (\S+)$")


def read(document: dict[str, Any], stops: Stops) -> Matrices:
    if (version := document.get("format_version")) != FORMAT_VERSION:
        raise InputError(f"the saved table's format_version is {version!r:.20}: is it of a later release of emvrp?")
    with refusing_malformed("the saved table is damaged"):
        size = len(document["places"])
        rows = _match_places(as_array(document["places"], size, 2, "saved"), stops)
        main = _table(document, size, rows)
        tables = {name: _table(entry, size, rows) for name, entry in document.get("profiles", {}).items()}
    if any((table.terrain is None) != (main.terrain is None) for table in tables.values()):
        raise InputError("the saved table is damaged: only some of its profiles have heights")
    return Matrices(
        f"the table of {main.description}{''.join(f', and for a {name:.20}' for name in tables)}, saved",
        Matrix(main.km, "km"),
        Matrix(main.hours, "h"),
        has_checked_points=True,
        road_tables={OWN_ROADS: main, main.profile: main} | tables,
    )


def tables_for(problem: Problem, saved: RoadTables) -> RoadTables:
    """Return the tables that this fleet needs. A type without a profile gets the file's main table."""
    keys = road_tables.profile_keys(problem)
    if missing := next((key for key in keys if key not in saved), None):
        present = listed(f"a {table.profile}" for table in road_tables.distinct(saved))
        raise InputError(
            f"the saved table is for {present}, and lacks the profile {missing!r} of "
            f"{road_tables.types_with(problem, missing)}: use --roads again with this fleet"
        )
    tables = {key: saved[key] for key in keys}
    road_tables.require_served(problem, tables)
    return tables


def _table(entry: dict[str, Any], size: int, rows: Ints) -> RoadTable:
    metres, seconds = (as_array(entry[name], size, size, "saved")[np.ix_(rows, rows)] for name in ("metres", "seconds"))
    snap_km = as_array([entry["moved"]], 1, size, "saved")[0, rows]
    for values in (metres, seconds):
        road_tables.close_rows(values, np.isinf(snap_km))  # Two rows at one such place have no road between them.
    terrain = None
    if "terrain" in entry:
        terrain = checked_terrain("the saved heights", entry["terrain"])
        if len(terrain.places) != size:
            raise InputError(f"the saved heights are of {len(terrain.places):,} places, and the table is of {size:,}")
        terrain = terrain.of_rows(rows)
    description = f"{entry['roads']:.200}"
    return RoadTable(description, *_vehicle_of(entry["roads"]), metres / 1000, seconds / 3600, snap_km, terrain)


def _vehicle_of(description: str) -> tuple[str, float | None]:
    """Return the profile that a table stands for, and its weight in tonnes if one was chosen."""
    if vehicle := _VEHICLE.search(description):
        return vehicle["profile"], float(vehicle["tonnes"]) if vehicle["tonnes"] else None
    name_in_url = _OSRM_PROFILE.search(description)
    return road_tables.profile_of_osrm(name_in_url[1] if name_in_url else ""), None


def _match_places(places: Floats, stops: Stops) -> Ints:
    """Return the index of each stop among the saved places."""
    if not stops.on_the_globe:
        raise InputError("saved road distances are matched to the stops by latitude and longitude, which these lack")
    if not (np.abs(places) <= 360).all():
        raise InputError("the saved places are not latitudes and longitudes")
    saved_points = globe.in_space(places)
    indices, missing = [], []
    for row, point in enumerate(globe.in_space(stops.arguments["coords"])):
        squared_km = ((saved_points - point) ** 2).sum(axis=1)
        indices.append(int(squared_km.argmin()))
        if squared_km.min() > _SAME_PLACE_KM**2:
            missing.append(stops.name(row))
    if missing:
        raise InputError(f"the saved table lacks the place of {listed(missing)}: use --roads again")
    return np.array(indices)

"""Reads a sheet of vehicles, which has a row for each type.

Most columns give one keyword of VehicleType each. This module runs through those, and then works out what takes several
columns, such as the counts and the volumes. ``fleet_energy`` does so for the payload and the fuel, and
``fleet_charge`` for the battery.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from emvrp._errors import InputError
from emvrp._model.vehicle import VehicleType
from emvrp._read import batteries
from emvrp._read.cells import units
from emvrp._read.cells.numbers import proven_marks
from emvrp._read.notes import Notes
from emvrp._read.options import ReadOptions
from emvrp._read.sheets import fleet_charge, selection
from emvrp._read.sheets.cell_words import OUT_OF_SERVICE
from emvrp._read.sheets.fleet_cells import WEIGHTS, FleetCells
from emvrp._read.sheets.fleet_energy import EnergyReader
from emvrp._read.sheets.fleet_roles import FleetSheet
from emvrp._read.sheets.headers import Header
from emvrp._read.sheets.role_sheet import RoleSheet
from emvrp._read.stops import Stops
from emvrp._read.vehicles import Vehicle

_NUMBERED_NAME = re.compile(r"\D[ #-]\d\d?$")  # Such as "Van 2".

# The parser of each role that gives one value for each row, in the order of parsing.
_PARSERS: dict[str, Callable[[FleetCells, int], Sequence[Any]]] = {
    **dict.fromkeys(WEIGHTS, FleetCells.weights),
    "max_distance": FleetCells.distances,
    **dict.fromkeys(("price", "fixed_cost"), FleetCells.money),
    **dict.fromkeys(("count", "load_factor", "co2_factor", "max_stops", "speed_factor"), FleetCells.numbers),
    **dict.fromkeys(("recuperation", "efficiency"), FleetCells.shares),
    "profile": FleetCells.profiles,
    "max_energy": FleetCells.energies,
    **dict.fromkeys(("shift", "shift_start", "shift_end"), FleetCells.shifts),
    "max_duration": FleetCells.durations,
    "name": FleetCells.texts,
    **dict.fromkeys(("start", "end"), FleetCells.depots),
    "closed": FleetCells.yes_no,
    "open": FleetCells.negated_yes_no,
    "skills": FleetCells.tags,
    "skill": FleetCells.title_as_tag,
}
# The keyword of VehicleType that gets a role's values, where that is not the role's own name.
_KEYWORDS = {"shift_start": "shift", "shift_end": "shift", "open": "closed", "skill": "skills"}
# The flags have a say in these keywords, so ``vehicles`` settles them.
_SETTLED_LATER = {"mass", *batteries.SHARES}
# The cells of these roles show the file's decimal mark.
_FIGURES = (
    *(*WEIGHTS, "max_distance", "price", "fixed_cost", "count", "load_factor", "co2_factor", "max_energy"),
    *("max_duration", "fuel_empty", "fuel_full", "consumption", "volume", "speed", "charge"),
    *("speed_factor", "recuperation", "efficiency", "reserve"),
)


@dataclass
class Fleet:
    vehicles: list[Vehicle] = field(default_factory=list)
    labels: list[list[str]] = field(default_factory=list)  # All that each type may be called by.
    max_stops: list[float | None] = field(default_factory=list)
    volumes: list[Header] = field(default_factory=list)  # The title of the column behind each dimension of ``volume``.
    speeds: list[float | None] = field(default_factory=list)  # In km/h. The list is empty if no row has one.
    profile_title: str = ""  # That of the column of profiles, in quotes, if any row names one.
    in_hours: bool = False


def read_fleet(
    opened: FleetSheet,
    stops: Stops,
    rows_at: Mapping[tuple[float, float], int],
    options: ReadOptions,
    has_weight: bool,
    notes: Notes,
) -> Fleet:
    """Read the vehicles. ``rows_at`` has the row of each of their places.

    ``has_weight`` says that the user gives a weight or a fuel for all types.
    """
    sheet = opened.sheet
    for place in opened.places:  # Coordinates win over a name.
        for col in sheet.with_role(place.keyword):
            sheet.columns[col] = ["" if row == place.vehicle else cell for row, cell in enumerate(sheet.columns[col])]
    fleet = _FleetReader(sheet, stops, options, notes).read(has_weight)
    for place in opened.places:
        fleet.vehicles[place.vehicle][place.keyword] = rows_at[place.coords]
    return fleet


class _FleetReader:
    def __init__(self, sheet: RoleSheet, stops: Stops, options: ReadOptions, notes: Notes) -> None:
        self._sheet, self._notes = sheet, notes
        self._roles = {role: filled for role, cols in sheet.roles.items() if (filled := sheet.filled(cols))}
        self._vehicles: list[Vehicle] = [{} for _ in range(sheet.size)]
        self._cells = FleetCells(sheet, self._roles, stops, options, notes)
        # The columns are parsed one by one, so all of them are first asked for the decimal mark.
        sheet.known_marks = proven_marks(cell for col in self._cells.cols(*_FIGURES) for cell in sheet.columns[col])

    def read(self, has_weight: bool) -> Fleet:
        sheet = self._sheet
        for role, parse in _PARSERS.items():
            for col in self._cells.cols(role):
                self._store(_KEYWORDS.get(role, role), parse(self._cells, col))
        self._mark_used()
        self._doubt_missing_capacity(has_weight)
        EnergyReader(self._cells, self._vehicles).read(has_weight)
        self._settle_counts()
        fleet_charge.read(self._cells, self._vehicles)
        self._read_volumes()
        max_stops = [vehicle.pop("max_stops", None) for vehicle in self._vehicles]
        for row, vehicle in enumerate(self._vehicles):
            placeholder: Vehicle = {} if "fuel" in vehicle else {"weight": 0}  # The user may give the weight later.
            with self._cells.naming_row(row):
                VehicleType(**placeholder | {name: vehicle[name] for name in vehicle.keys() - _SETTLED_LATER})
                if (limit := max_stops[row]) is not None and (limit < 1 or limit % 1):
                    raise InputError(f"the limit on stops must be a whole number from 1, not {limit:g}")
        label_columns = [sheet.texts(col) for col in self._cells.cols("name", "label")]
        return Fleet(
            self._vehicles,
            labels=[[texts[row] for texts in label_columns if texts[row]] for row in range(sheet.size)],
            max_stops=max_stops,
            volumes=[sheet.headers[col] for col in self._cells.cols("volume")],
            speeds=self._read_speeds(),
            profile_title=self._cells.title("profile") if any("profile" in one for one in self._vehicles) else "",
            in_hours=self._cells.in_hours,
        )

    def _store(self, keyword: str, values: Sequence[Any]) -> None:
        """Give each vehicle its value, unless that is None or NaN. Lists from several columns are joined."""
        for vehicle, value in zip(self._vehicles, values, strict=True):
            if isinstance(value, list):
                vehicle.setdefault(keyword, []).extend(value)
            elif value is not None and not (isinstance(value, float) and math.isnan(value)):
                vehicle[keyword] = value

    def _mark_used(self) -> None:
        """A skill with an unknown title counts as used only once a stop asks for it, as it may mean anything."""
        sheet = self._sheet
        sheet.used.update(self._cells.cols(*self._roles.keys() - {"label", "ignore", "skill", "status"}))
        sheet.used.update(
            col for col in self._cells.cols("skill") if sheet.headers[col].only("gear", "vehicle", "needs")
        )

    def _doubt_missing_capacity(self, has_weight: bool) -> None:
        """Point out the columns that may have been meant as the limit on the load."""
        if self._cells.cols("capacity", "payload", "fuel"):
            return
        sheet = self._sheet
        unknown = sheet.without_a_role()
        for col in self._cells.cols("weight"):
            header = sheet.headers[col]
            # A bare "Weight" is our own keyword, unless the sheet shows signs of being made for another program.
            is_foreign = header.units or self._cells.cols("volume") or unknown
            if not header.has("empty") and (has_weight or is_foreign):
                self._notes.doubt(
                    f"the vehicles' {sheet.title(col)} is taken as their own weight: "
                    "call it 'Payload' if it limits the load, and else 'Kerb weight'"
                )
        numeric = [col for col in unknown if sheet.values(col).are_numbers]
        if numeric and not self._cells.cols("gross"):
            self._notes.doubt(
                f"the vehicles have no capacity, and {sheet.titles(numeric)} is not used: "
                "a limit on the load needs the header 'Payload'"
            )

    def _settle_counts(self) -> None:
        """A type without a count is unlimited, unless the rows look like single vehicles."""
        if "count" not in self._roles:
            sheet, labels = self._sheet, self._cells.cols("name", "label")
            plates = [col for col in labels if sheet.headers[col].has("plate", "driver", "code", "number")]
            if plates or all(_NUMBERED_NAME.search(vehicle.get("name", "")) for vehicle in self._vehicles):
                self._store("count", [vehicle.get("count", 1) for vehicle in self._vehicles])
                # "Vehicle number" could be meant as that count.
                counts = [col for col in plates if sheet.headers[col].has("tally") and sheet.values(col).are_numbers]
                self._notes.doubt(
                    "each row of the fleet is taken as one vehicle: a column 'Count' says how many"
                    + (f", and {sheet.titles(counts)} does not" if counts else "")
                )
        withdrawn = selection.withdrawn_rows(self._sheet, OUT_OF_SERVICE.fullmatch)
        gone = selection.count_left_out(withdrawn, "vehicle", self._notes)
        for row in gone:
            self._vehicles[row]["count"] = 0
        for col in self._cells.cols("status"):  # If the other vehicles differ in their status, that draws a warning.
            if len({text for row, text in enumerate(self._sheet.texts(col)) if row not in gone}) <= 1:
                self._sheet.used.add(col)

    def _read_volumes(self) -> None:
        columns = [self._cells.numbers(col, units.VOLUMES) for col in self._cells.cols("volume")]
        for row, limits in enumerate(zip(*columns, strict=True)):
            self._vehicles[row]["volume"] = tuple(None if math.isnan(limit) else limit for limit in limits)

    def _read_speeds(self) -> list[float | None]:
        if "speed" not in self._roles:
            return []
        (col,) = self._roles["speed"]
        header = self._sheet.headers[col]
        if header.unit(units.TIMES) not in ("", "h"):
            raise InputError(f"the column {header.text!r} must be in km/h or mph")
        km = units.KM_PER_UNIT["mi" if header.has("mph") or "mi" in header.units else "km"]
        speeds = [None if math.isnan(speed) else speed * km for speed in self._cells.numbers(col)]
        return speeds if set(speeds) != {None} else []

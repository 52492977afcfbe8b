"""Reads a sheet of vehicles, which has a row for each type.

Most columns give one keyword of VehicleType each, as ``fleet_roles.ROLES`` describes. This module runs through those,
and then works out what takes several columns: the payload, the fuel, the counts and the volumes.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._model.vehicle import VehicleType
from emvrp._read.cells import units
from emvrp._read.cells.grid import Grid
from emvrp._read.cells.numbers import proven_marks
from emvrp._read.notes import Notes, listed
from emvrp._read.options import ReadOptions
from emvrp._read.sheets import fleet_roles
from emvrp._read.sheets.fleet_cells import FleetCells
from emvrp._read.sheets.fleet_roles import FUEL_FIGURES, ROLES
from emvrp._read.sheets.headers import Header
from emvrp._read.sheets.sheet import Sheet, find_header, from_grid
from emvrp._read.stops import Stops
from emvrp._read.vehicles import Vehicle

_MAX_TYPES = 2000
_MAX_USUAL_PRICE = 1000  # A litre or a kWh costs less than this in all but a few currencies.
_ELECTRIC = re.compile(r"(?i)kwh|electr|battery|b?ev$|strom")
_NUMBERED_NAME = re.compile(r"\D[ #-]\d\d?$")  # Such as "Van 2".


@dataclass
class Fleet:
    vehicles: list[Vehicle]
    volumes: list[Header]  # The title of the column behind each dimension of ``volume``.
    speed: float | None  # In km/h.
    in_hours: bool


def read_fleet(grid: Grid, stops: Stops, options: ReadOptions, has_weight: bool, notes: Notes) -> Fleet:
    """Read the vehicles. ``has_weight`` says that the user gives a weight or a fuel for all types."""
    header = find_header(grid.rows, fleet_roles.header_score)
    if header.score < 1:
        raise InputError("found no header of a fleet, with columns such as Name, Count, Weight, Capacity and Shift")
    sheet = from_grid(grid, header.row, _first_name_col, options.decimal, notes)
    if not 0 < sheet.size <= _MAX_TYPES:
        raise InputError(f"a fleet needs from 1 to {_MAX_TYPES:,} rows below its header, and this has {sheet.size:,}")
    return _FleetReader(sheet, stops, options, notes).read(has_weight)


def _first_name_col(sheet: Sheet) -> int | None:
    return min(fleet_roles.candidates(sheet).get("name", []), default=None)


class _FleetReader:
    def __init__(self, sheet: Sheet, stops: Stops, options: ReadOptions, notes: Notes) -> None:
        self._sheet, self._options, self._notes = sheet, options, notes
        self._roles = fleet_roles.choose(sheet, options.ignored)
        self._vehicles: list[Vehicle] = [{} for _ in range(sheet.size)]
        weight_cols = self._cols(*(role for role in ROLES if ROLES[role].parse is FleetCells.weights))
        self._cells = FleetCells(sheet, self._roles, weight_cols, stops, options, notes)
        # The columns are parsed one by one, so all of them are first asked for the decimal mark.
        figure_cols = self._cols(*(role for role in ROLES if not ROLES[role].is_text))
        sheet.known_marks = proven_marks(cell for col in figure_cols for cell in sheet.columns[col])

    def read(self, has_weight: bool) -> Fleet:
        spare_names = self._cols("name")[1:]
        for name, role in ROLES.items():
            for col in self._cols(name):
                if role.parse and col not in spare_names:
                    self._store(role.keyword or name, role.parse(self._cells, col))
        self._note_unused(spare_names)
        self._settle_energy(has_weight)
        self._doubt_energy()
        self._settle_counts()
        self._read_volumes()
        for row, vehicle in enumerate(self._vehicles):
            placeholder: Vehicle = {} if "fuel" in vehicle else {"weight": 0}  # The user may give the weight later.
            with self._naming_row(row):
                VehicleType(**placeholder | vehicle)
        volume_headers = [self._sheet.headers[col] for col in self._cols("volume")]
        return Fleet(self._vehicles, volume_headers, speed=self._read_speed(), in_hours=self._cells.in_hours)

    def _cols(self, *roles: str) -> list[int]:
        return [col for role in roles for col in self._roles.get(role, [])]

    def _title(self, role: str) -> str:
        return self._sheet.title(self._roles[role][0])

    @contextmanager
    def _naming_row(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"in the row of {self._sheet.where(row, 0)}: {error}") from None

    def _store(self, keyword: str, values: Sequence[Any]) -> None:
        """Give each vehicle its value, unless that is None or NaN. Lists from several columns are joined."""
        for vehicle, value in zip(self._vehicles, values, strict=True):
            if isinstance(value, list):
                vehicle.setdefault(keyword, []).extend(value)
            elif value is not None and not (isinstance(value, float) and math.isnan(value)):
                vehicle[keyword] = value

    def _note_unused(self, spare_names: list[int]) -> None:
        sheet = self._sheet
        unknown = sheet.others(self._cols(*self._roles))
        if unused := unknown + spare_names:
            self._notes.state("Not used", f"the vehicles' {sheet.titles(unused, limit=8)}")
        ignored = sheet.find_all(self._options.ignored)
        numeric = [col for col in unknown if col not in ignored and sheet.values(col).are_numbers]
        if numeric and not self._cols("capacity", "payload", "gross", "fuel"):
            self._notes.doubt(
                f"the vehicles have no capacity, and {sheet.titles(numeric)} is not used: "
                "a limit on the load needs the header 'Payload'"
            )

    def _settle_energy(self, has_weight: bool) -> None:
        """Give each vehicle a Fuel if its row has the figures for one. Otherwise it needs a weight."""
        consumptions, fuel_kinds = self._read_consumptions()
        for row, vehicle in enumerate(self._vehicles):
            consumption = consumptions[row]
            payload = self._settle_payload(row)
            co2_factor = vehicle.pop("co2_factor", None)
            if len(consumption) == 2 and payload is not None:
                empty, full = consumption
                unit: Literal["litres", "kWh"] = "kWh" if _ELECTRIC.search(fuel_kinds[row]) else "litres"
                with self._naming_row(row):
                    vehicle["fuel"] = Fuel(empty, full, payload, unit=unit, co2_factor=co2_factor)
                vehicle.pop("weight", None)
                continue
            need = (
                f"the row of {self._sheet.where(row, 0)} needs 'Fuel empty' and 'Fuel full' for 100 km with a 'Payload'"
            )
            if fleet_roles.has_battery(self._sheet, self._roles, vehicle):
                raise InputError(f"{need}, to keep within its battery")
            if consumption:
                raise InputError(need)
            if "weight" not in vehicle and not has_weight:
                raise InputError(f"{need}, or a 'Weight'. The kerb weight overstates the saving")

    def _read_consumptions(self) -> tuple[list[list[float]], list[str]]:
        """Return each row's consumption when empty and when full, as far as it is given, and its fuel or unit."""
        sheet, cols = self._sheet, self._cols("fuel_empty", "fuel_full")
        for col in cols:
            _require_per_100_km(sheet.headers[col])
        consumptions: list[list[float]] = [[] for _ in range(sheet.size)]
        column_units = []
        for col in cols:
            values, unit = self._cells.numbers_and_unit(col, units.FUELS)
            column_units.append(unit)
            for consumption, value in zip(consumptions, values, strict=True):
                if not math.isnan(value):
                    consumption.append(value)
        for col in self._cols("fuel"):
            for row, text in enumerate(sheet.checked_texts(col)):
                if text:
                    empty, full, self._vehicles[row]["payload"] = _parse_fuel_figures(text, sheet.where(row, col))
                    consumptions[row] = [empty, full]

        default_kind = column_units[0] if column_units else ""
        kinds = sheet.checked_texts(self._roles["fuel_unit"][0]) if "fuel_unit" in self._roles else [""] * sheet.size
        return consumptions, [kind or default_kind for kind in kinds]

    def _settle_payload(self, row: int) -> float | None:
        """Return the payload, which is also the default capacity. A gross weight gives the payload or the weight."""
        vehicle = self._vehicles[row]
        payload = vehicle.pop("payload", vehicle.get("capacity"))
        if (gross := vehicle.pop("gross", None)) is not None:
            if payload is not None:
                vehicle.setdefault("weight", gross - payload)
            elif "weight" in vehicle:
                payload = gross - vehicle["weight"]
            else:
                where = self._sheet.where(row, self._roles["gross"][0])
                raise InputError(f"{where} is a gross weight: add a column 'Payload'")
        if payload is None:
            return None
        vehicle.setdefault("capacity", payload)
        return float(payload)

    def _doubt_energy(self) -> None:
        if "consumption" in self._roles and "fuel_empty" not in self._roles:
            self._notes.doubt(
                f"the vehicles' {self._title('consumption')} is not used: one figure cannot say what the "
                "load costs, so give 'Fuel empty' and 'Fuel full' for 100 km"
            )
        if not (prices := [vehicle["price"] for vehicle in self._vehicles if "price" in vehicle]):
            return
        if unpriced := len(self._vehicles) - len(prices):
            self._notes.doubt(f"{unpriced} of the vehicles have no {self._title('price')}, so 1 is taken")
        if max(prices) > _MAX_USUAL_PRICE:
            self._notes.doubt(f"the vehicles' {self._title('price')}, {max(prices):g}, is taken as that of energy")

    def _settle_counts(self) -> None:
        """A type without a count is unlimited, unless the rows look like single vehicles."""
        if "count" not in self._roles:
            has_plates = any(self._sheet.headers[col].has("plate", "code", "number") for col in self._cols("name"))
            if has_plates or all(_NUMBERED_NAME.search(vehicle.get("name", "")) for vehicle in self._vehicles):
                self._store("count", [1] * self._sheet.size)
                self._notes.doubt("each row of the fleet is taken as one vehicle: a column 'Count' says how many")
        for col in self._cols("available"):
            self._store("count", [0 if answer is False else None for answer in self._cells.yes_no(col)])

    def _read_volumes(self) -> None:
        columns = [self._cells.numbers(col, units.VOLUMES) for col in self._cols("volume")]
        for row, limits in enumerate(zip(*columns, strict=True)):
            self._vehicles[row]["volume"] = tuple(None if math.isnan(limit) else limit for limit in limits)

    def _read_speed(self) -> float | None:
        """Return the speed that all vehicles share, in km/h."""
        if "speed" not in self._roles:
            return None
        (col,) = self._roles["speed"]
        speeds = {speed for speed in self._cells.numbers(col) if not math.isnan(speed)}
        if len(speeds) > 1:
            raise InputError(
                f"the vehicles' speeds differ ({listed(sorted(speeds))}), which emvrp does not model: make them "
                "equal, or use --speed with --ignore-columns"
            )
        header = self._sheet.headers[col]
        if header.unit(units.TIMES) not in ("", "h"):
            raise InputError(f"the column {header.text!r} must be in km/h or mph")
        unit = "mi" if header.has("mph") or "mi" in header.units else "km"
        return speeds.pop() * units.KM_PER_UNIT[unit] if speeds else None


def _require_per_100_km(header: Header) -> None:
    is_distance_per_fuel = header.has("mpg") or header.units[:1] == ("km",)
    is_per_other_distance = "mi" in header.units or ("km" in header.units and "100" not in header.text)
    if is_distance_per_fuel or is_per_other_distance:
        raise InputError(f"the column {header.text!r} must be in litres or kWh for 100 km")


def _parse_fuel_figures(text: str, where: str) -> list[float]:
    match = FUEL_FIGURES.fullmatch(text)
    if not match or any(figure == "." or figure.count(".") > 1 for figure in match.groups()):
        raise InputError(f"{where} needs the fuel empty and full, and the payload: 9,12.5,1200")
    return list(map(float, match.groups()))

"""Works out each vehicle's payload, fuel and mass, which take several columns of its row."""

from __future__ import annotations

import math

from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._read.cells import units
from emvrp._read.notes import quoted
from emvrp._read.sheets.fleet_cells import FleetCells
from emvrp._read.sheets.fuel_types import fuel_type
from emvrp._read.sheets.headers import Header
from emvrp._read.sheets.values import FUEL_FIGURES
from emvrp._read.vehicles import Vehicle

FUEL_DETAILS = ("co2_factor", "recuperation", "efficiency")  # the roles that are keywords of Fuel
_MAX_USUAL_PRICE = 1000  # A litre or a kWh costs less than this in all but a few currencies.


class EnergyReader:
    """Completes the ``vehicles``, which already have the values of the single columns."""

    def __init__(self, cells: FleetCells, vehicles: list[Vehicle]) -> None:
        self._cells, self._vehicles = cells, vehicles
        self._sheet, self._roles, self._notes = cells.sheet, cells.roles, cells.notes

    def read(self, has_weight: bool) -> None:
        """``has_weight`` says that the user gives a weight or a fuel for all types."""
        self._settle_energy(has_weight)
        self._doubt_energy()

    def _settle_energy(self, has_weight: bool) -> None:
        """Give each vehicle a Fuel if its row has the figures for one. Otherwise it needs a weight."""
        consumptions, fuel_kinds = self._read_consumptions()
        for row, vehicle in enumerate(self._vehicles):
            consumption = consumptions[row]
            payload = self._settle_payload(row)
            details = {name: vehicle.pop(name) for name in FUEL_DETAILS if name in vehicle}
            if mass := self._mass(vehicle):
                vehicle["mass"] = mass
            if len(consumption) == 2 and payload is not None:
                with self._cells.naming_row(row):
                    vehicle["fuel"] = self._fuel(consumption, payload, fuel_kinds[row], details)
                vehicle.pop("weight", None)
                continue
            if unused := details.keys() - {"co2_factor"}:
                self._notes.doubt(
                    f"the vehicles' {self._cells.title(min(unused))} is not used in a row without 'Fuel empty' and "
                    "'Fuel full'"
                )
            need = (
                f"the row of {self._sheet.where(row, 0)} needs 'Fuel empty' and 'Fuel full' for 100 km with a 'Payload'"
            )
            if "max_energy" in vehicle and self._limits_real_energy():
                raise InputError(f"{need}, to keep within its battery, {self._cells.title('max_energy')}")
            if consumption:
                raise InputError(need)
            if "weight" not in vehicle and not has_weight:
                raise InputError(f"{need}, or a 'Weight'. The kerb weight overstates the saving")

    def _fuel(self, consumption: list[float], payload: float, kind: str, details: Vehicle) -> Fuel:
        empty, full = consumption
        if known := fuel_type(kind):
            return Fuel(empty, full, payload, unit=known.unit, kind=known.kind, **details)
        if "co2_factor" not in details:
            self._notes.doubt(
                f"the fuel {quoted([kind])} is not known, so its figures are taken as litres with the CO2 of diesel: "
                "a column 'CO2 factor' gives its own"
            )
        return Fuel(empty, full, payload, **details)

    def _mass(self, vehicle: Vehicle) -> float | None:
        """Return the vehicle's weight in kg, if the unit of the loads has an exact size."""
        kg_per_load = units.KG_PER_UNIT.get(self._cells.stops.load_unit or "kg")
        if kg_per_load is None or not vehicle.get("weight", 0) > 0:
            return None
        return float(round(kg_per_load * vehicle["weight"], 6))  # The conversions there and back must leave no trace.

    def _limits_real_energy(self) -> bool:
        """Whether the limit on energy is in kWh or litres, so that it takes fuel figures to keep it."""
        header = self._sheet.headers[self._roles["max_energy"][0]]
        return bool(header.units) or not header.has_word("energy")

    def _read_consumptions(self) -> tuple[list[list[float]], list[str]]:
        """Return each row's consumption when empty and when full, as far as it is given, and its fuel or unit."""
        sheet, cols = self._sheet, self._cells.cols("fuel_empty", "fuel_full")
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
        for col in self._cells.cols("fuel"):
            for row, text in enumerate(sheet.checked_texts(col)):
                if text:
                    empty, full, self._vehicles[row]["payload"] = _parse_fuel_figures(text, sheet.where(row, col))
                    consumptions[row] = [empty, full]

        default_kind = column_units[0] if column_units else ""
        kinds = sheet.checked_texts(self._roles["fuel_type"][0]) if "fuel_type" in self._roles else [""] * sheet.size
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
                f"the vehicles' {self._cells.title('consumption')} is not used: one figure cannot say what the "
                "load costs, so give 'Fuel empty' and 'Fuel full' for 100 km"
            )
        if not (prices := [vehicle["price"] for vehicle in self._vehicles if "price" in vehicle]):
            return
        if unpriced := len(self._vehicles) - len(prices):
            self._notes.doubt(f"{unpriced} of the vehicles have no {self._cells.title('price')}, so 1 is taken")
        if max(prices) > _MAX_USUAL_PRICE:
            self._notes.doubt(
                f"the vehicles' {self._cells.title('price')}, {max(prices):g}, is taken as that of energy"
            )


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

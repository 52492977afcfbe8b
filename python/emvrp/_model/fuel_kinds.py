"""The kinds of fuel, with the defaults that `Fuel` takes from each."""

from __future__ import annotations

from typing import Literal, NamedTuple

FuelKindName = Literal["diesel", "petrol", "lpg", "electricity"]

_UK_FACTORS = "the UK government's conversion factors of 2025"


class FuelKind(NamedTuple):
    name: FuelKindName
    unit: Literal["litres", "kWh"]
    kwh: float  # the energy in one unit, which for a fuel is its net calorific value
    efficiency: float
    recuperation: float
    co2_factor: float  # kg of CO2e for one unit
    co2_source: str


_KINDS = (
    FuelKind("diesel", "litres", 9.9, 0.35, 0.0, 2.66, f"mineral diesel at the exhaust, in {_UK_FACTORS}"),
    FuelKind("petrol", "litres", 9.0, 0.30, 0.0, 2.34, f"mineral petrol at the exhaust, in {_UK_FACTORS}"),
    FuelKind("lpg", "litres", 6.8, 0.30, 0.0, 1.56, f"LPG at the exhaust, in {_UK_FACTORS}"),
    FuelKind("electricity", "kWh", 1.0, 0.85, 0.65, 0.177, f"generation for the UK's grid, in {_UK_FACTORS}"),
)
FUEL_KINDS: dict[str, FuelKind] = {kind.name: kind for kind in _KINDS}
USUAL_KINDS = {"litres": FUEL_KINDS["diesel"], "kWh": FUEL_KINDS["electricity"]}

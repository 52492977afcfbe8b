"""The kinds of fuel, with the defaults that `Fuel` takes from each."""

from __future__ import annotations

from typing import Literal, NamedTuple

FuelKindName = Literal["diesel", "petrol", "lpg", "electricity"]

# The factors and the calorific values are rounded from the UK government's greenhouse gas conversion factors.
# docs/emissions.md has their rows and full figures. The efficiencies and the recuperation are our own estimates.
CO2_SOURCE = "UK government, 2025"


class FuelKind(NamedTuple):
    name: FuelKindName
    unit: Literal["litres", "kWh"]
    kwh: float  # the energy in one unit, which for a fuel is its net calorific value
    efficiency: float
    recuperation: float
    co2_factor: float  # kg of CO2e for one unit
    co2_covers: str


_KINDS = (
    FuelKind("diesel", "litres", 9.9, 0.35, 0.0, 2.66, "mineral diesel at the exhaust, not upstream"),
    FuelKind("petrol", "litres", 9.2, 0.30, 0.0, 2.34, "mineral petrol at the exhaust, not upstream"),
    FuelKind("lpg", "litres", 6.8, 0.30, 0.0, 1.56, "LPG at the exhaust, not upstream"),
    FuelKind("electricity", "kWh", 1.0, 0.85, 0.65, 0.177, "generation for the UK's grid, not upstream"),
)
FUEL_KINDS: dict[str, FuelKind] = {kind.name: kind for kind in _KINDS}
USUAL_KINDS = {"litres": FUEL_KINDS["diesel"], "kWh": FUEL_KINDS["electricity"]}

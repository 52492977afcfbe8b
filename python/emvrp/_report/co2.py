"""The CO2e of each route and of a plan, and the factors that it is counted with."""

from __future__ import annotations

import math
from typing import NamedTuple

from emvrp._model.fuel import Fuel, sum_in_order
from emvrp._model.fuel_kinds import CO2_SOURCE
from emvrp._model.problem import Problem
from emvrp._report.visits import RouteRecord, VisitTable, fuel_of, vehicle_names


class Co2Factor(NamedTuple):
    """The fields are keys of the JSON."""

    kg: float  # of CO2e for one unit
    unit: str
    source: str
    covers: str | None  # None for a factor that the user gave

    def describe(self) -> str:
        rate = f"{self.kg:g} kg a {self.unit.removesuffix('s')}"
        return f"{rate}, for {self.covers} ({self.source})" if self.covers else f"{rate}, as {self.source}"


def factor_of(fuel: Fuel) -> Co2Factor:
    kind = fuel._kind
    # A Fuel fills in the default for litres, so there only another figure shows that the user gave one.
    if fuel.co2_factor is None or (fuel.co2_factor == kind.co2_factor and kind.unit == "litres"):
        return Co2Factor(kind.co2_factor, kind.unit, CO2_SOURCE, kind.co2_covers)
    return Co2Factor(fuel.co2_factor, kind.unit, "given", None)


def has_own_fuels(problem: Problem) -> bool:
    return any(vehicle.fuel for vehicle in problem.fleet or ())


def knows_a_fuel(problem: Problem, fuel: Fuel | None) -> bool:
    return fuel is not None or has_own_fuels(problem)


def co2_factors(problem: Problem, fuel: Fuel | None) -> list[Co2Factor | None]:
    """Return the factor of each type. `fuel` serves those that have none, and a type with neither gets None."""
    fuels = (fuel_of(problem, index) or fuel for index in range(len(problem._data.types)))
    return [factor_of(known) if known else None for known in fuels]


def route_co2(table: VisitTable, route: RouteRecord, fuel: Fuel | None) -> float:
    """Return the kg of CO2e, or NaN if the route's fuel is unknown."""
    known = route.fuel or fuel
    if known is None:
        return math.nan
    if route.distance == math.inf:  # A factor of 0 would make the product NaN.
        return math.inf
    return factor_of(known).kg * sum_in_order(table.fuel_by_leg(route, known))


def plan_co2(table: VisitTable, fuel: Fuel | None) -> float | None:
    """Return the kg of CO2e, or None unless the fuel of every route is known."""
    if not knows_a_fuel(table.problem, fuel):
        return None
    total = sum_in_order(route_co2(table, route, fuel) for route in table.routes)
    return None if math.isnan(total) else total


def describe_co2(problem: Problem, fuel: Fuel | None) -> list[str]:
    """Return a sentence for each factor, with its source and the types that it is for."""
    if not knows_a_fuel(problem, fuel):
        return []
    types_by_factor: dict[Co2Factor | None, list[int]] = {}
    for index, factor in enumerate(co2_factors(problem, fuel)):
        types_by_factor.setdefault(factor, []).append(index)
    sentences = []
    for factor, types in types_by_factor.items():
        whose = f" of {vehicle_names(problem, types)}" if len(types_by_factor) > 1 else ""
        if factor:
            sentences.append(f"CO2e{whose} is counted at {factor.describe()}.")
        else:
            sentences.append(f"CO2e{whose} is unknown without fuel figures, so a plan with such a route has no total.")
    return sentences

"""The columns on emissions, batteries and profiles, which end each line of the CSV and of the frame.

They follow the user's own columns, so that those keep the places that they have in stored files.
"""

from __future__ import annotations

from emvrp._model.fuel import Fuel
from emvrp._report.allocation import allocations
from emvrp._report.co2 import knows_a_fuel
from emvrp._report.visits import VisitTable

CO2_KEY = "co2e_kg"


def energy_columns(table: VisitTable, fuel: Fuel | None) -> dict[str, list[float] | list[str | None]]:
    """Return the columns that the problem calls for, with a cell for each visit. NaN or None is an empty cell."""
    columns: dict[str, list[float] | list[str | None]] = {}
    if knows_a_fuel(table.problem, fuel):
        columns[CO2_KEY] = [kg for allocation in allocations(table, fuel) for kg in allocation.by_visit()]
    if table.has_batteries:
        columns["charge"] = [visit.charge for route in table.routes for visit in route.visits]
        columns["lowest_charge"] = [visit.lowest_charge for route in table.routes for visit in route.visits]
    if any(vehicle.profile for vehicle in table.problem.fleet or ()):
        columns["profile"] = [route.profile for route in table.routes for _ in route.visits]
    return columns

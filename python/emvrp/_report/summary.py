"""The totals of a plan and the verdict on it, which the terminal, the notebook, the workbook and the web page share."""

from __future__ import annotations

import math

from emvrp._evaluate.cost import has_prices
from emvrp._evaluate.optional_stops import cost_of_skipping, has_optional_stops
from emvrp._evaluate.plan import Plan
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem
from emvrp._report.along_route import climb
from emvrp._report.caveats import caveats
from emvrp._report.co2 import factor_of, has_own_fuels, plan_co2
from emvrp._report.formatting import Money, count_of, distance_unit, printable, with_unit
from emvrp._report.proof import Proof
from emvrp._report.visits import VisitTable, fuel_of

_MAX_VIOLATIONS = 30  # that are listed
_NOT_A_LOSS = "That is the proof's limit, not a measured loss."


def headline(table: VisitTable) -> str:
    return f"{count_of(table.stop_count, 'stop')} on {count_of(len(table.plan.routes), 'route')}"


def totals(table: VisitTable, fuel: Fuel | None) -> dict[str, float]:
    """Return the totals by title. Two plans of a problem have the same titles, unless only one has a total of CO2e."""
    plan, problem = table.plan, table.problem
    load, distance = problem._metadata.load_unit, distance_unit(problem)
    energy_title = with_unit("Energy", f"{load}·{distance}" if load and distance else "")
    type_fuels = [fuel_of(problem, index) for index in range(len(problem._data.types))]

    amounts = {with_unit("Distance", distance): plan.distance}
    if table.has_hills:
        amounts["Climb (m)"] = sum(climb(table, route) for route in table.routes)
    co2 = plan_co2(table, fuel)
    if has_prices(problem):
        amounts |= _energy_totals(table, type_fuels, energy_title)
        if has_own_fuels(problem) and co2 is not None:
            amounts["CO2 (kg)"] = co2
        amounts |= _cost_totals(table)
    else:
        amounts[energy_title] = plan.cost
    # If every vehicle type has this very fuel, the energy above already gives the amount.
    if fuel and any(type_fuel != fuel for type_fuel in type_fuels):
        amounts[f"Fuel ({fuel.unit})"] = fuel.used(plan)
        if not has_own_fuels(problem) and co2 is not None:
            amounts[f"CO2 (kg, at {factor_of(fuel).kg:g} each)"] = co2
    return amounts


def _energy_totals(table: VisitTable, type_fuels: list[Fuel | None], plain_title: str) -> dict[str, float]:
    """Return the energy in each unit that the fleet uses."""
    titles = [f"Energy ({fuel.unit})" if fuel else plain_title for fuel in type_fuels]
    return {
        title: sum(route.energy for route in table.routes if titles[route.vehicle_type] == title)
        for title in dict.fromkeys(titles)
    }


def _cost_totals(table: VisitTable) -> dict[str, float]:
    amounts = {}
    if any(vehicle.fixed_cost for vehicle in table.problem._data.types):
        amounts["Fixed costs"] = sum(route.vehicle.fixed_cost for route in table.routes)
    if has_optional_stops(table.problem):
        amounts["Skip costs"] = cost_of_skipping(table.problem, table.plan.skipped)
    amounts["Cost"] = table.plan.cost
    return {title: Money(amount) for title, amount in amounts.items()}


def left_out_lines(problem: Problem) -> list[str]:
    return [f"Left out: {printable(rows)}" for rows in problem._metadata.left_out]


def warning_count(problem: Problem) -> str:
    """Return words such as "2 warnings about the input", or "" if the reader had no doubts."""
    doubts = problem._metadata.doubts
    return f"{count_of(len(doubts), 'warning')} about the input" if doubts else ""


def warning_lines(problem: Problem) -> list[str]:
    """Return the reader's doubts. They follow the verdict, since a proof holds only for the problem as it was read."""
    if not (count := warning_count(problem)):
        return []
    notes = (f"Note: {printable(doubt)}" for doubt in problem._metadata.doubts)
    return [f"Check {count} before you rely on this plan.", *notes]


def verdict(plan: Plan, proof: Proof | None) -> list[str]:
    """Return sentences on what the model counts, and then on the proof or, without one, on feasibility."""
    return caveats(plan) + (_describe_violations(plan.violations) if proof is None else _describe_proof(proof))


def _describe_violations(violations: list[str]) -> list[str]:
    if not violations:
        return ["Feasible."]
    lines = [f"Infeasible: {count_of(len(violations), 'violation')}"]
    lines += [f"  {printable(violation)}" for violation in violations[:_MAX_VIOLATIONS]]
    if len(violations) > _MAX_VIOLATIONS:
        lines.append(f"  and {len(violations) - _MAX_VIOLATIONS:,} more")
    return lines


def _describe_proof(proof: Proof) -> list[str]:
    if proof.status == "optimal":
        return ["Proven optimal."]
    if proof.gap == math.inf:
        return ["No bound on the distance from the optimum was proven."]
    # The gap is rounded up, since rounding down would claim too much. A gap below 0.1% keeps two digits.
    decimals = 1 if proof.gap >= 0.001 else 1 - math.floor(math.log10(100 * proof.gap))
    percent = math.ceil(100 * proof.gap * 10**decimals) / 10**decimals
    claim = f"Proven to be at most {percent:,.{decimals}f}% above the optimum."
    return [claim, _NOT_A_LOSS] if proof.is_wide else [claim]

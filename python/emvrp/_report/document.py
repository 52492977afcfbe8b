"""The fields of a plan as plain JSON values. schemas/plan.schema.json describes the format.

A `.json` file and the command's `--json` hold this document, and `Solution.to_dict` adds a few details to it.
"""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

from emvrp._evaluate.plan import Plan
from emvrp._model.fuel import Fuel
from emvrp._model.problem import DAY_KEYWORDS, Problem
from emvrp._report.allocation import co2_by_row
from emvrp._report.along_route import climb, low_point
from emvrp._report.caveats import leaves_hills_out, missing_profiles, types_on_straight_lines
from emvrp._report.co2 import co2_factors, knows_a_fuel, plan_co2
from emvrp._report.comparison import Compared
from emvrp._report.plan_files import FORMAT, FORMAT_VERSION
from emvrp._report.visits import RouteRecord, VisitTable


def document(solution: Plan, fuel: Fuel | None, run_fields: dict[str, Any]) -> dict[str, Any]:
    """`run_fields` are those that a result adds to its plan. Tuples and infinities are left to `plain` or `dumps`."""
    table, problem = VisitTable(solution), solution.problem
    fields = {"format": FORMAT, "format_version": FORMAT_VERSION, "vehicle_weight": problem.vehicle_weight}
    if problem.load_factor != 1:
        fields["load_factor"] = problem.load_factor
    fields |= _main_fields(table, fuel) | input_fields(problem)
    if types_on_straight_lines(solution):
        fields["straight_lines"] = True
    if leaves_hills_out(problem):
        fields["hills_not_counted"] = True
    if problem.names is not None:
        fields["route_names"] = [[problem.names[stop] for stop in route] for route in solution.routes]
    if problem.fleet is not None:
        fields["fleet"] = list(map(asdict, problem.fleet))
    if _has_day_rules(problem):
        fields["schedule"] = [[visit._asdict() for visit in visits] for visits in solution.schedule]
    fields |= run_fields
    fields["legs"] = [leg._asdict() for leg in solution.legs]
    return fields | _road_fields(table) | _emission_fields(table, fuel)


def _road_fields(table: VisitTable) -> dict[str, Any]:
    """Return what profiles, hills and batteries add."""
    fields: dict[str, Any] = {}
    if missing := missing_profiles(table.problem):
        fields["profiles_not_counted"] = missing
    if table.has_hills:
        fields |= {"hills_counted": True, "climbs": [climb(table, route) for route in table.routes]}
        fields["energies"] = table.energies
    if table.has_batteries:
        fields["charges"] = [_charge_fields(table, route) if route.has_charge else None for route in table.routes]
    return fields


def _charge_fields(table: VisitTable, route: RouteRecord) -> dict[str, Any]:
    low = low_point(table, route)
    return {
        "at_visits": [visit.charge for visit in route.visits],
        "lowest": low.charge,
        "lowest_at": low.distance,
        "reserve": route.vehicle.reserve,
    }


def _emission_fields(table: VisitTable, fuel: Fuel | None) -> dict[str, Any]:
    if not knows_a_fuel(table.problem, fuel):
        return {}
    factors = [factor._asdict() if factor else None for factor in co2_factors(table.problem, fuel)]
    return {"emissions": co2_by_row(table, fuel).tolist(), "co2_factors": factors}


def input_fields(problem: Problem) -> dict[str, Any]:
    """Return the reader's warnings and what it was told to leave out, where there are any."""
    fields = {"warnings": problem._metadata.doubts, "left_out": problem._metadata.left_out}
    return {key: sentences for key, sentences in fields.items() if sentences}


def comparison_fields(comparison: Compared | None) -> dict[str, Any]:
    """Return what a comparison adds to the document of its solution."""
    if comparison is None:
        return {}
    baseline = _main_fields(VisitTable(comparison.baseline), comparison.fuel)
    return {"comparison": {"saving": comparison.saving, "label": comparison.label, **baseline}}


def _main_fields(table: VisitTable, fuel: Fuel | None) -> dict[str, Any]:
    """Return the totals and the routes, which is all that the document has of a comparison's baseline."""
    solution = table.plan
    fields: dict[str, Any] = {"cost": solution.cost, "distance": solution.distance}
    if fuel:
        fields["fuel"] = {"used": fuel.used(solution), "co2_kg": fuel.co2(solution), **asdict(fuel)}
    if (co2 := plan_co2(table, fuel)) is not None:
        factors = [factor.kg if factor else None for factor in co2_factors(solution.problem, fuel)]
        fields["co2"] = {"kg": co2, "factors": factors}
    fields |= {"feasible": solution.feasible, "violations": solution.violations, "routes": solution.routes}
    if _has_day_rules(solution.problem):
        fields |= {"vehicle_types": solution.vehicle_types, "skipped": solution.skipped}
    return fields


def _has_day_rules(problem: Problem) -> bool:
    return any(getattr(problem, name) is not None for name in DAY_KEYWORDS)


def dumps(fields: dict[str, Any]) -> str:
    """Return one line of JSON. JSON has no infinity, so null stands for it."""
    import json  # `import emvrp` does not need it.

    try:
        return json.dumps(fields, allow_nan=False) + "\n"
    except ValueError:  # Few documents hold an infinity, so only those pay for the search.
        return json.dumps(plain(fields)) + "\n"


def plain(value: Any) -> Any:
    """Return a copy with lists for tuples, and None for infinities."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value

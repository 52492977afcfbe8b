"""The text of each output format. docs/files.md describes them, and tests/samples pins them."""

from __future__ import annotations

import csv
import io
import json
import math
from dataclasses import asdict
from typing import Any

from emvrp._fuel import Fuel
from emvrp._report._summary import legs_by_route, name_of
from emvrp._solution import Result, Solution

FORMAT_VERSION = 1

_RESULT_FIELDS = ("lower_bound", "gap", "status", "stop_reason", "runtime", "initial_cost")
_PTAS_FIELDS = (
    "shortcut",
    "guarantee",
    "portals",
    "crossings",
    "table_size",
    "shift",
    "shifts_run",
    "shifts_without_tour",
    "table_cost",
)


def as_csv_text(text: str) -> str:
    """A spreadsheet program would run text that starts like a formula, unless an apostrophe comes first."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r", "'") else text


def _number(value: float) -> str:
    return f"{value:.12g}"


def driver_list(solution: Solution, fuel: Fuel | None) -> str:
    """One line for each leg, named by the stop that it reaches."""
    problem, out = solution.problem, io.StringIO()
    writer = csv.writer(out)
    writer.writerow(
        [
            "route",
            "order",
            "stop",
            "row",
            "drop",
            "pickup",
            "load",
            "distance",
            "energy",
            *([fuel.unit] if fuel else []),
        ]
    )
    for number, legs in enumerate(legs_by_route(solution), 1):
        for order, (_, row, distance, load, cost) in enumerate(legs, 1):
            figures = [
                problem.demands[row],
                0 if problem.pickups is None else problem.pickups[row],
                load,
                distance,
                cost,
            ]
            figures += [fuel.for_leg(distance, load)] if fuel else []
            writer.writerow([number, order, as_csv_text(name_of(problem, row)), row, *map(_number, figures)])
    return "\ufeff" + out.getvalue()  # without the mark, Excel reads UTF-8 as the local code page


def sol(solution: Solution) -> str:
    lines = [f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in enumerate(solution.routes, 1)]
    return f"{''.join(lines)}Cost {solution.cost:.15g}\n"


def totals(solution: Solution, fuel: Fuel | None) -> dict[str, Any]:
    found: dict[str, Any] = {"cost": solution.cost, "distance": solution.distance}
    if fuel:
        found["fuel"] = {"used": fuel.used(solution), "co2_kg": fuel.co2(solution), **asdict(fuel)}
    return found | {"feasible": solution.feasible, "violations": solution.violations, "routes": solution.routes}


def fields(solution: Solution, fuel: Fuel | None) -> dict[str, Any]:
    problem = solution.problem
    found = {"format": "emvrp", "format_version": FORMAT_VERSION, "vehicle_weight": problem.vehicle_weight}
    found |= totals(solution, fuel)
    if problem.names is not None:
        found["route_names"] = [[problem.names[stop] for stop in route] for route in solution.routes]
    if isinstance(solution, Result):
        found |= {name: getattr(solution, name) for name in _RESULT_FIELDS}
    if hasattr(solution, "parameters"):
        found |= {name: getattr(solution, name) for name in _PTAS_FIELDS} | {"parameters": asdict(solution.parameters)}
    return found | {"legs": [leg._asdict() for leg in solution.legs]}


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(document: dict[str, Any]) -> str:
    """JSON has no infinity, so null stands for it."""
    try:
        return json.dumps(document, allow_nan=False) + "\n"
    except ValueError:
        return json.dumps(_finite(document)) + "\n"

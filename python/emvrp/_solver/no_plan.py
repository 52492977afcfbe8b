"""The errors for a problem that has no plan, or for which none was found."""

from __future__ import annotations

import math
from collections.abc import Iterable

from emvrp._errors import InfeasibleError
from emvrp._evaluate.violations import stops_at_fault
from emvrp._model.problem import Problem
from emvrp._solution import Solution

_MAX_VIOLATIONS_NAMED = 4
_ADVICE = "With skip_costs, solve leaves out what it cannot serve and plans the rest"
# The core's features that are rules, with the words for them.
_RULES = {
    "capacity": "the capacity",
    "volumes": "the volumes",
    "max_distance": "the max_distance",
    "forbidden_legs": "the forbidden legs",
    "site_dependency": "the skills",
    "max_energy": "the max_energy",
}


def impossible(cause: str, stops: Iterable[int]) -> InfeasibleError:
    """Return the error for a problem that is proven to have no plan, with the rows to blame."""
    return InfeasibleError(f"the problem is infeasible (proven): {cause}. {_ADVICE}", proven=True, stops=stops)


def no_plan(problem: Problem, closest: Solution | None, *, proven: bool, stopped: bool = False) -> InfeasibleError:
    """Return the error for a problem in which no single stop or rule is to blame, but the rules together."""
    cause = " and ".join(_binding_rules(problem))
    if closest is not None and closest.violations:
        cause += f". The closest plan found breaks these: {'; '.join(closest.violations[:_MAX_VIOLATIONS_NAMED])}"
        if (unnamed := len(closest.violations) - _MAX_VIOLATIONS_NAMED) > 0:
            cause += f"; and {unnamed} more"
    stops = [] if closest is None else stops_at_fault(problem, closest.routes, closest.vehicle_types)
    if proven:
        return impossible(f"no plan keeps to {cause}", stops)
    when = " before the call was stopped" if stopped else ""
    return InfeasibleError(
        f"no feasible plan was found{when}, though it is not proven that none exists: it must keep to {cause}. "
        f"Allow more time or loosen a rule. {_ADVICE}",
        stops=stops,
    )


def _binding_rules(problem: Problem) -> list[str]:
    data, rules = problem._data, []
    features = data.instance.features
    for name, words in _RULES.items():
        if name in features:
            limit = getattr(problem, name, None)  # A problem without a fleet states its limits itself.
            rules.append(f"{name}={limit:.12g}" if isinstance(limit, float) else words)
    if "site_dependency" in features and problem.skills is None and "profiles" in features:
        rules.remove(_RULES["site_dependency"])  # It stands for the stops that a profile's roads do not reach.
    if data.quantised:
        times = data.quantised.times
        limits = {
            "the time windows": times.latest,
            "the shifts": times.shift_end,
            "the max_duration": times.max_duration,
        }
        rules += [words for words, ends in limits.items() if ends.min() < math.inf]
    fewest = min(vehicle.max_vehicles for vehicle in data.types)
    if fewest < data.stops:
        rules.append(f"vehicles={fewest}" if problem.fleet is None else "the counts of the vehicles")
    return rules

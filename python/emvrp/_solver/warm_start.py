"""Makes a start for the search out of `initial`, which may be the plan of a day that has since changed."""

from __future__ import annotations

from emvrp import _core
from emvrp._errors import warn_caller
from emvrp._evaluate.matching import carried_over
from emvrp._model.problem import Problem
from emvrp._run.core_routes import CoreRoutes, core_routes_of, solution_of
from emvrp._run.incumbent import Incumbent
from emvrp._solution import Routes, Solution, evaluate
from emvrp._solver import tuning


def given_start(problem: Problem, initial: Routes | Solution) -> Solution:
    """Return the user's routes as a solution of this problem. It may lack stops and break rules."""
    if not isinstance(initial, Solution):
        return evaluate(problem, initial)
    routes, vehicle_types = carried_over(initial, problem)
    if initial.routes and problem._data.stops and not any(routes):
        warn_caller("no stop of the initial solution is a stop of this problem, so the search starts afresh")
    return evaluate(problem, routes, vehicle_types)


def repaired_start(best: Incumbent, given: Solution) -> CoreRoutes:
    """Insert the stops that the routes lack, and move those that break a rule. The start then has every stop."""
    problem, run = best.problem, best.run
    routes, is_complete = core_routes_of(given), not given._visit_faults
    if given.feasible or not routes:
        return routes
    with run.stage(tuning.REPAIR_SHARE):
        repaired = solution_of(problem, _core.repair(problem._data.instance, routes, run.seed, run.control))
    if repaired._visit_faults or (is_complete and not repaired.feasible):
        return routes if is_complete else []
    if not is_complete:
        best.initial_cost = repaired.cost
    best.adopt(repaired)
    return core_routes_of(repaired)

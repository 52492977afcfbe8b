"""Solves small problems by exhaustive search, where the time allows it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from emvrp import _core
from emvrp._model.problem_data import ProblemData
from emvrp._run.bound import described
from emvrp._run.core_routes import CoreRoutes
from emvrp._run.incumbent import Incumbent
from emvrp._solution import evaluate
from emvrp._solver import tuning
from emvrp._solver.feasibility import require_possible
from emvrp._solver.scheduler import Scheduler


class _Method(NamedTuple):
    run: Callable[[_core.Instance, _core.Control], CoreRoutes | None]
    seconds: float  # a high estimate, for the reference machine
    usual_seconds: float
    is_slow: bool  # The search and the bound of a default call may prove the optimum sooner.


def solve_exactly(best: Incumbent, scheduler: Scheduler, max_seconds: float = math.inf) -> bool:
    """Return whether the problem is now solved, or proven to have no solution.

    An exact method has nothing to show until it ends, so a search comes first unless the method is all but instant.
    A method is not tried if it usually takes longer than `max_seconds`.
    """
    problem, run = best.problem, best.run
    if not problem._data.required.any():
        best.adopt(evaluate(problem, []))
    if problem._data.stops == 0:
        return True
    require_possible(problem, run)
    for method in _methods(problem._data):
        if (
            best.exhaustive
            or method.usual_seconds > max_seconds
            or method.seconds > tuning.HOPELESS_EXACT * run.remaining
        ):
            continue
        if method.is_slow and max_seconds == math.inf:
            scheduler.try_default_call()
        elif tuning.EXACT_SAFETY * method.seconds > run.remaining:
            scheduler.search_first(tuning.HURRIED_FIRST_SEARCH_WORK * method.seconds)
        elif method.seconds > tuning.INSTANT_SECONDS:
            scheduler.search_first(tuning.FIRST_SEARCH_WORK * method.seconds)
        # Up to the size of the enumeration we promise an exhaustive search, whose bound equals the cost exactly.
        is_proven = best.is_optimal if problem._data.stops > _core.MAX_ENUMERATED_STOPS else best.exhaustive
        if not is_proven:
            _run(method, best)
    return best.exhaustive


def _methods(data: ProblemData) -> Iterator[_Method]:
    """Yield the methods that can take the problem, the quicker first."""
    stops, instance = data.stops, data.instance
    if stops <= _core.MAX_SUBSET_STOPS and _core.SUBSET_SUPPORT.admits(instance):
        seconds = tuning.SUBSET_SECONDS * 2**stops * stops
        yield _Method(_core.best_tour, seconds, seconds, stops >= tuning.SLOW_SUBSET_STOPS)
    if stops <= _core.MAX_ENUMERATED_STOPS and _core.ENUMERATION_SUPPORT.models(instance):
        sets = len(data.type_groups) * 2**stops
        seconds = tuning.ENUMERATION_SECONDS * sets * stops**2
        yield _Method(_core.best_plan, seconds, tuning.USUAL_ENUMERATION * seconds, sets > tuning.SLOW_ENUMERATION)


def _run(method: _Method, best: Incumbent) -> None:
    try:
        with best.run.stage(tuning.EXACT_SHARE):
            routes = method.run(best.problem._data.instance, best.run.control)
    except MemoryError as error:
        best.exact_failures.append(described(error))
    else:
        if routes is not None:
            best.offer_optimum(routes)

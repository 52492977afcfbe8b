"""Small problems, by exhaustive search."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from emvrp import _core
from emvrp._compiled import Compiled
from emvrp._evaluate import evaluate
from emvrp._run._bound import described
from emvrp._run._incumbent import Incumbent
from emvrp._run._trips import Trips
from emvrp._solver import _tuning
from emvrp._solver._feasibility import require_possible
from emvrp._solver._schedule import Schedule


class _Method(NamedTuple):
    run: Callable[[_core.Instance, _core.Control], Trips | None]
    seconds: float  # a high estimate, for the reference machine
    is_slow: bool  # so that the search and the bound of a default call may prove the optimum sooner


def solve_exactly(best: Incumbent, schedule: Schedule) -> bool:
    """False if no exact method takes the problem, or the time is too short.

    An exact method has nothing to show until it ends, so a search comes first unless the method is all but instant.
    """
    problem, run = best.problem, best.run
    if not problem._compiled.required.any():
        best.adopt(evaluate(problem, []))
    if problem._compiled.stops == 0:
        return True
    require_possible(problem, run)
    for method in _methods(problem._compiled):
        if best.exhaustive or method.seconds > _tuning.HOPELESS_EXACT * run.remaining:
            continue
        if method.is_slow:
            schedule.try_quickly()
        elif _tuning.EXACT_SAFETY * method.seconds > run.remaining:
            schedule.search_first(_tuning.HURRIED_FIRST_SEARCH * method.seconds)
        elif method.seconds > _tuning.INSTANT_SECONDS:
            schedule.search_first(_tuning.FIRST_SEARCH * method.seconds)
        if not best.exhaustive:
            _run(method, best)
    return best.exhaustive


def _methods(compiled: Compiled) -> Iterator[_Method]:
    """Those that take the problem, the quicker first."""
    stops, instance = compiled.stops, compiled.instance
    if stops <= _core.MOST_SUBSET_STOPS and _core.SUBSET_SUPPORT.admits(instance):
        seconds = _tuning.SUBSET_SECONDS * 2**stops * stops
        yield _Method(_core.best_tour, seconds, stops >= _tuning.SLOW_SUBSET_STOPS)
    if stops <= _core.MOST_ENUMERATED_STOPS and _core.ENUMERATION_SUPPORT.models(instance):
        sets = len(compiled.kinds) * 2**stops
        yield _Method(_core.best_plan, _tuning.ENUMERATION_SECONDS * sets * stops**2, sets > _tuning.SLOW_ENUMERATION)


def _run(method: _Method, best: Incumbent) -> None:
    try:
        with best.run.stage(_tuning.EXACT_SHARE):
            trips = method.run(best.problem._compiled.instance, best.run.control)
    except MemoryError as error:
        best.exact_failures.append(described(error))
    else:
        if trips is not None:
            best.offer_optimum(trips)

"""Small problems, by exhaustive search."""

from __future__ import annotations

from collections.abc import Callable

from emvrp import _core
from emvrp._evaluate import evaluate
from emvrp._run._incumbent import Incumbent
from emvrp._solver import _tuning
from emvrp._solver._feasibility import require_possible


def solve_exactly(best: Incumbent, try_quickly: Callable[[], None]) -> bool:
    """False if no exact method takes the problem, or the time is too short."""
    problem, run, instance = best.problem, best.run, best.problem._compiled.instance
    stops = problem._compiled.stops
    if not problem._compiled.required.any():
        best.adopt(evaluate(problem, []))
    if stops == 0:
        return True
    require_possible(problem, run)
    subsets = stops <= _core.MOST_SUBSET_STOPS and _core.SUBSET_SUPPORT.admits(instance)
    enumeration = stops <= _core.MOST_ENUMERATED_STOPS and _core.ENUMERATION_SUPPORT.models(instance)
    slow_subsets = stops >= _tuning.SLOW_SUBSET_STOPS
    slow_enumeration = enumeration and len(problem._compiled.types) * 2**stops > _tuning.SLOW_ENUMERATION
    for applies, slow, method in (
        (subsets, slow_subsets, _core.best_tour),
        (enumeration, slow_enumeration, _core.best_plan),
    ):
        if applies and slow and not best.exhaustive:
            try_quickly()
        if applies and not best.exhaustive:
            with run.stage(_tuning.EXACT_SHARE):
                trips = method(instance, run.control)
            if trips is not None:
                best.offer_optimum(trips)
    return best.exhaustive

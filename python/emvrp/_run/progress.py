"""What a run tells its caller while it goes on: `Progress`, the history and the log."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any, NamedTuple

from emvrp import _core
from emvrp._errors import InputError
from emvrp._log import logger
from emvrp._model.problem import Problem
from emvrp._run.core_routes import rows_and_types
from emvrp._solution import Solution, relative_gap

_MIN_INTERVAL = 0.045  # seconds between two calls of `progress`. The core polls more often if there is a `stop`.

# Gives a plan's routes and their vehicle types. Converting a large plan is slow, so it waits until someone asks.
_LazyPlan = Callable[[], tuple[list[list[int]], list[int]]]


class _Figures(NamedTuple):
    elapsed: float
    cost: float
    lower_bound: float


class Progress(_Figures):
    """The state of a run, with which ``progress`` is called.

    It unpacks as ``(elapsed, cost, lower_bound)``. It stays valid after the call, and may be kept, pickled or handed
    to another thread.

    Attributes
    ----------
    elapsed : float
        Seconds since the call began.
    cost : float
        The cost of the best plan so far. It is infinite until a feasible plan is known.
    lower_bound : float
        The best bound proven so far.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
    >>> seen = []
    >>> result = emvrp.solve(problem, progress=seen.append)
    >>> seen[-1].routes, seen[-1].cost
    ([[2, 1]], 720.0)
    """

    _lazy_plan: _LazyPlan | None = None

    @property
    def gap(self) -> float:
        """``cost / lower_bound - 1``."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def routes(self) -> list[list[int]]:
        """The routes of the best plan so far, as in a `Solution`. There are none while ``cost`` is infinite."""
        return self._plan[0]

    @property
    def vehicle_types(self) -> list[int]:
        """For each of the ``routes``, the index of its type in the problem's fleet."""
        return self._plan[1]

    @cached_property
    def _plan(self) -> tuple[list[list[int]], list[int]]:
        return self._lazy_plan() if self._lazy_plan else ([], [])

    def __getstate__(self) -> dict[str, Any]:
        return {"_plan": self._plan}


class Tracker:
    """Records a run's history, and calls the user's `progress` when the core polls.

    The core holds a reference to it. So it must not refer to the Run, since Python cannot collect a cycle that passes
    through the core.
    """

    def __init__(self, progress: Callable[[Progress], object] | None) -> None:
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one argument, not {progress!r}")
        self._progress = progress
        self.history: list[tuple[float, float, float]] = []
        self._cost, self.bound = math.inf, 0.0
        self._lazy_plan: _LazyPlan | None = None
        self._search: tuple[Problem, _core.Budget] | None = None
        self._has_other_costs = False
        self._next_call = 0.0

    def note(self, elapsed: float, solution: Solution | None, bound: float) -> None:
        """Record the run's best solution and its bound."""
        if solution is None:
            self._note(elapsed, math.inf, None, bound)
        else:
            self._note(elapsed, solution.cost, partial(_copy_of_plan, solution), bound)

    @contextmanager
    def following(self, problem: Problem, budget: _core.Budget, *, has_other_costs: bool = False) -> Iterator[None]:
        """Within the block, each poll also records the best plan that a search has reported to this budget.

        If the search works on a problem with other costs or rules, its plans are priced and checked again.
        """
        self._search, self._has_other_costs = (problem, budget), has_other_costs
        try:
            yield
        finally:
            self._search = None

    def poll(self, elapsed: float, bound: float) -> None:
        if elapsed < self._next_call:
            return
        self._next_call = elapsed + _MIN_INTERVAL
        if self._search and (plan := self._search[1].best_plan):
            problem = self._search[0]
            cost = _core.plan_cost(problem._data.instance, plan.routes) if self._has_other_costs else plan.cost
            self._note(elapsed, cost, partial(_reported_plan, problem, plan), bound)
        else:
            self._note(elapsed, math.inf, None, bound)
        self._call_progress(elapsed)

    def finish(self, elapsed: float, solution: Solution) -> None:
        """Call `progress` for the last time, with the result's own routes, even if others were as cheap."""
        self._lazy_plan = partial(_copy_of_plan, solution)
        self._call_progress(elapsed)

    def _call_progress(self, elapsed: float) -> None:
        if self._progress is not None:
            progress = Progress(elapsed, self._cost, self.bound)
            progress._lazy_plan = self._lazy_plan
            self._progress(progress)

    def _note(self, elapsed: float, cost: float, lazy_plan: _LazyPlan | None, bound: float) -> None:
        if cost >= self._cost and bound <= self.bound:
            return
        if cost < self._cost:
            self._cost, self._lazy_plan = cost, lazy_plan
        self.bound = max(bound, self.bound)
        self.history.append((elapsed, self._cost, self.bound))
        logger.debug("after %.3f s: cost %.10g, lower bound %.10g", elapsed, self._cost, self.bound)


def _copy_of_plan(solution: Solution) -> tuple[list[list[int]], list[int]]:
    """The caller may change the lists that it gets, and that must not reach the run's own."""
    return list(map(list, solution.routes)), list(solution.vehicle_types)


def _reported_plan(problem: Problem, plan: _core.ReportedPlan) -> tuple[list[list[int]], list[int]]:
    return rows_and_types(problem, plan.routes)

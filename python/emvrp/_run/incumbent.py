"""The best solution and the best bound of a run so far, and the Result that they make."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from emvrp import _core
from emvrp._errors import InputError, Interrupted, warn_caller
from emvrp._evaluate.violations import repeated_stops
from emvrp._log import logger
from emvrp._model.problem import Problem
from emvrp._run.bound import LowerBound
from emvrp._run.clock import Run
from emvrp._run.core_routes import CoreRoutes, core_routes_of, solution_of
from emvrp._run.progress import Tracker
from emvrp._solution import Result, Solution, as_keywords, relative_gap

OPTIMAL_GAP = 1e-9  # A bound gives up a little for rounding, so it never quite meets the cost.
_ROUNDING = 1e-12  # more than the relative error of a small problem's cost
_UNDERFLOW = 1e-300


class Incumbent:
    """The best solution and the best bound of a run. Every plan is checked by `evaluate` before it is kept."""

    def __init__(
        self, problem: Problem, run: Run, tracker: Tracker | None = None, epsilon: float | None = None
    ) -> None:
        self.problem, self.run, self.epsilon = problem, run, epsilon
        self.tracker = tracker or Tracker(None)
        self.solution: Solution | None = None
        self.core_routes: CoreRoutes = []  # the solution, as the core numbers it
        self.least_infeasible: Solution | None = None  # of the infeasible plans, one that broke the fewest rules
        self.kept_types: list[int] | None = None  # the type of each route, if it must not change
        self.bound = run.control.best_bound = self.tracker.bound = problem._data.least_cost
        self.exhaustive = False  # An exhaustive search has proven the solution optimal, or that there is none.
        self.initial_cost: float | None = None
        self._unchecked: CoreRoutes = []
        self._lower_bound = LowerBound(problem._data.instance, run.check_stop)
        self.exact_failures: list[str] = []  # why an exhaustive search broke off
        self._is_out_of_memory = False
        logger.info("solving %r with time_limit=%s, seed=%d", problem, run.time_limit, run.seed)

    @property
    def cost(self) -> float:
        return math.inf if self.solution is None else self.solution.cost

    @property
    def wanted_gap(self) -> float:
        return max(self.epsilon or 0, OPTIMAL_GAP)

    @property
    def is_optimal(self) -> bool:
        return self.exhaustive or relative_gap(self.cost, self.bound) <= OPTIMAL_GAP

    @property
    def is_good_enough(self) -> bool:
        """Whether the wanted gap is proven, so that the run can end."""
        return self.exhaustive or relative_gap(self.cost, self.bound) <= self.wanted_gap

    @property
    def knows_better_plan(self) -> bool:
        """Whether the last work on the bound came across a plan that is cheaper than the one that it was given."""
        return bool(self._lower_bound.better_plan)

    def start_from(self, name: str, given: Solution, *, may_lack_stops: bool) -> None:
        """Take the user's routes, which may break a rule but must not repeat a stop."""
        faults = given.violations[: given._visit_faults]
        if faults and may_lack_stops:
            faults = repeated_stops(self.problem, given.routes)
        if faults:
            more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
            raise InputError(f"{name} must visit each stop once: {'; '.join(faults[:3])}{more}")
        if not given._visit_faults:
            self.initial_cost = given.cost
            self.adopt(given)

    def offer_optimum(self, routes: CoreRoutes) -> None:
        """Take an exact method's answer, which is empty if it found no plan that has a route.

        The method may have relaxed a rule. If its routes break that rule, their cost is only a lower bound.
        """
        self.offer(routes)
        if all(_core.route_cost(self.problem._data.instance, *route) < math.inf for route in routes):
            self.exhaustive = True
        else:
            self.bound = max(self.bound, solution_of(self.problem, routes).cost * (1 - _ROUNDING) - _UNDERFLOW)

    def offer(self, routes: CoreRoutes) -> None:
        """Take routes from the core, and keep them if they are the best so far."""
        self._unchecked = routes  # A Ctrl-C during the evaluation must lose nothing.
        if routes and routes != self.core_routes:
            self.adopt(solution_of(self.problem, routes, self.kept_types))
        self._unchecked = []

    def adopt(self, solution: Solution) -> None:
        """Keep the solution if it is the best so far."""
        if not solution.feasible:
            if self.least_infeasible is None or len(solution.violations) <= len(self.least_infeasible.violations):
                self.least_infeasible = solution
        elif solution.cost < self.cost:
            self.solution, self.core_routes = solution, core_routes_of(solution)
            self.tracker.note(self.run.control.elapsed, solution, self.bound)

    def prove(self, seconds: float, *, may_move_stops: bool = True) -> None:
        """Work on the bound for about this long on the reference machine, or until the stage ends."""
        if self.is_good_enough:
            return
        # The bound that proves the wanted gap, raised a little so that rounding cannot leave it short.
        target = self.cost / (1 + self.wanted_gap) * (1 + 4 * sys.float_info.epsilon)
        proof = self._lower_bound
        proof.improve(self.core_routes, target, seconds, self.run.control)
        self.bound = max(self.bound, proof.value)
        if may_move_stops:
            self.offer(proof.better_plan)
        self.exhaustive = proof.is_closed and (may_move_stops or not proof.better_plan)
        self.tracker.note(self.run.control.elapsed, self.solution, self.bound)

    @contextmanager
    def keeping_the_plan(self) -> Iterator[None]:
        """End the block if a search runs out of memory. That is an error only while there is no plan to return."""
        try:
            yield
        except MemoryError:
            if self.solution is None:
                raise
            self._is_out_of_memory = True

    def warn_of_failures(self) -> None:
        """Tell the caller what went wrong in a run that has an answer all the same."""
        if causes := dict.fromkeys(self.exact_failures + self._lower_bound.failures):
            warn_caller(f"part of the proof failed ({'; '.join(causes)}). The lower bound holds, but may be weak")
        if self._is_out_of_memory:
            warn_caller("the search ran out of memory, so this is the best plan that it had found by then")

    def has_solution(self) -> bool:
        """Return whether there is a plan, after checking any routes whose check a Ctrl-C broke off."""
        self.offer(self._unchecked)
        return self.solution is not None

    def result_fields(self, otherwise: str) -> dict[str, Any]:
        """Return the arguments of Result. `otherwise` is the stop reason, unless a proof or a limit gives one."""
        assert self.solution is not None
        bound = self.cost if self.exhaustive else self.bound
        if self.bound > self.cost:
            raise RuntimeError(f"a fault in emvrp: the lower bound {self.bound!r} passes a plan's cost {self.cost!r}")
        gap = relative_gap(self.cost, bound)
        if gap <= OPTIMAL_GAP:
            status, reason = "optimal", "optimal"
        elif gap <= self.wanted_gap:
            status, reason = "certified", "epsilon"
        elif self._is_out_of_memory:
            status, reason = "feasible", "memory"
        else:
            status, reason = "feasible", "time_limit" if self.run.timed_out else otherwise
        reason = self.run.early_end or reason
        elapsed = self.run.control.elapsed
        self.tracker.note(elapsed, self.solution, bound)
        logger.info("ended after %.3f s (%s): cost %.10g, lower bound %.10g", elapsed, reason, self.cost, bound)
        self.warn_of_failures()
        return as_keywords(self.solution) | {
            "lower_bound": bound,
            "status": status,
            "stop_reason": reason,
            "history": self.tracker.history,
            "initial_cost": self.initial_cost,
            "runtime": elapsed,
        }

    def result(self, otherwise: str) -> Result:
        """Call `progress` for the last time and return the result, or raise Interrupted with it."""
        result = Result(**self.result_fields(otherwise))
        if not self.run.interrupted:
            with self.run.interruptible():
                self.tracker.finish(result.runtime, result)
        if self.run.interrupted:
            raise Interrupted(result)
        return result

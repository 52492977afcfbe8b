"""The one call that most users need: start tours, search and bound, within the limits."""

from __future__ import annotations

import math
from collections.abc import Callable

from emvrp import _checks, _core, _work
from emvrp._errors import Interrupted
from emvrp._feasibility import no_plan, require_possible
from emvrp._incumbent import Incumbent, Progress, Tracker
from emvrp._problem import TOLERANCE, Problem, require_problem
from emvrp._run import Run
from emvrp._solution import Result, Routes, evaluate
from emvrp._starts import start_tours

_EPSILON_TIME_LIMIT = 60.0


def solve(
    problem: Problem,
    *,
    epsilon: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Routes | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find routes of least energy, with a proven bound on their distance from the optimum.

    With no limit it does a fixed amount of work that grows with the size. With `epsilon` it stops once the gap
    is proven, else at `time_limit` (60 s unless given). The result is never worse than a feasible `initial`.
    """
    require_problem(problem)
    epsilon = None if epsilon is None else _checks.number("epsilon", epsilon)
    tracker = Tracker(progress)
    run = Run(_EPSILON_TIME_LIMIT if time_limit is None and epsilon is not None else time_limit, seed, threads, tracker)
    work = _work.checked_iterations(iterations)
    if work == math.inf and run.time_limit is None and epsilon is None:
        work = _work.default_iterations(problem._size - 1)
    best = Incumbent(problem, run, tracker, epsilon)
    solver = Solver(best, [] if initial is None else best.start_from("initial", initial))
    with run.interruptible(), run.stage(reserve=_work.wrap_up_seconds(problem._size)):
        solver.solve(work)
    if not best.has_solution() and not best.exhaustive:
        best.offer(solver.instant_plan())
    if not best.has_solution():
        raise Interrupted() if run.interrupted else no_plan(problem, best.exhaustive)
    return best.result("iterations")


def _is_one_free_tour(problem: Problem) -> bool:
    """One vehicle, and no order of the stops can break a limit."""
    heaviest = problem.demands.clip(min=problem._pickups).sum()
    fits = problem.capacity is None or heaviest <= problem.capacity * (1 + TOLERANCE / 2)
    return problem._most_routes == 1 and problem.max_distance is None and bool(fits)


class Solver:
    def __init__(self, best: Incumbent, given: list[list[int]]) -> None:
        self.best, self.problem, self.run = best, best.problem, best.run
        self.given = given
        self.stops = self.problem._size - 1
        self.one_tour = _is_one_free_tour(self.problem)
        self.searches = 0

    def solve(self, iterations: float) -> None:
        if self.solve_exactly():
            return
        if self.best.epsilon is not None:
            self._alternate(iterations)
        elif (
            iterations == math.inf
            and self.run.remaining > _work.default_seconds(self.stops)
            and self.stops <= _core.LARGEST_WALK
        ):
            self._prove_early()
        else:
            self._prove_last(iterations)

    def solve_exactly(self) -> bool:
        """False if the problem is too large for that, or the time too short."""
        problem, best = self.problem, self.best
        if self.stops == 0:
            best.adopt(evaluate(problem, []))
            return True
        require_possible(problem, self.run)
        if self.stops > (_core.MOST_SUBSET_STOPS if self.one_tour else _core.MOST_ENUMERATED_STOPS):
            return False
        with self.run.stage(0.8):
            routes = (_core.best_tour if self.one_tour else _core.best_plan)(problem._instance, self.run.control)
        if routes is not None:
            best.offer(routes)
            best.exhaustive = True
        return best.exhaustive

    def _prove_last(self, iterations: float) -> None:
        """The bound gains from a good plan. Where it cannot, it goes first, so that an overrun costs it nothing."""
        length = min(self.run.remaining, iterations / _work.iterations_per_second(self.stops))
        steered = self.stops <= _core.LARGEST_WALK and length > 1e-5 * self.stops**2
        seconds = _work.bound_seconds(self.stops, iterations)
        with self.run.stage(0.02 if steered else _work.BOUND_SHARE):
            self.best.prove(min(seconds / 20, 0.02) if steered else seconds)
        with self.run.stage(1 - _work.BOUND_SHARE if steered else 1):
            self.search(iterations)
        if steered:
            self.best.prove(seconds)
            if iterations == math.inf:
                self.search(iterations)  # with whatever the bound could not use

    def _prove_early(self) -> None:
        """With time to spare, the bound comes after a short search, since it may end the run by proving it optimal."""
        with self.run.stage(0.1):
            self.search(_work.default_iterations(self.stops) / (1 if self.stops < 100 else 10))
        with self.run.stage(_work.BOUND_SHARE):
            self.best.prove(math.inf)
        self.search(math.inf)

    def _alternate(self, iterations: float) -> None:
        """Search and bound take turns that grow, so that an easy epsilon is met early."""
        best, rate = self.best, _work.iterations_per_second(self.stops)
        turn = max(100.0, _work.default_iterations(self.stops) / 100)
        while not best.settled and self.run.remaining:
            before = best.cost
            turn = min(turn, iterations)
            with self.run.stage(0.4 if self.run.remaining > 0.1 else 1):
                self.search(turn)
            iterations -= turn
            # The bound usually has further to go, and gets still more once the search has stopped gaining.
            best.prove(turn / rate * (8 if best.cost > before * (1 - 1e-4) else 2))
            if iterations == 0:
                break
            turn *= 3

    def search(self, iterations: float) -> None:
        best, run, instance = self.best, self.run, self.problem._instance
        if best.settled or run.remaining <= _work.wrap_up_seconds(self.stops):
            return
        seed = (run.seed + self.searches * 0x9E3779B97F4A7C15) % 2**64
        self.searches += 1
        known = best.routes or self.given
        good_enough = best.bound * (1 + best.wanted_gap)
        if not self.one_tour:
            best.offer(_core.search_fleet(instance, known, _core.Budget(run.control, iterations, good_enough), seed))
            return
        starts = [[stop for route in known for stop in route]] if known else []
        if self.searches == 1 or self.stops <= _core.LARGEST_EVOLVED:
            by_time = run.remaining * _work.iterations_per_second(self.stops)
            starts += start_tours(self.problem, run, by_time if iterations > 3 * by_time else iterations, seed)
        budget = _core.Budget(run.control, iterations, good_enough)
        best.offer([_core.search_tour(instance, starts or self.instant_plan(), budget, seed)])

    def instant_plan(self) -> list[list[int]]:
        instance = self.problem._instance
        return [_core.curve_route(instance)] if self.one_tour else _core.curve_plan(instance)


def lower_bound(
    problem: Problem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> float:
    """A proven bound: no solution costs less. The limits are those of `solve`, spent mostly on the bound."""
    require_problem(problem)
    run = Run(time_limit, seed, threads)
    stops, work = problem._size - 1, _work.checked_iterations(iterations)
    if work == math.inf and run.time_limit is None:
        work = _work.default_iterations(stops)
    best = Incumbent(problem, run)
    solver = Solver(best, [])
    with run.interruptible():
        if not solver.solve_exactly():
            if stops <= _core.LARGEST_WALK:  # a good plan steers that bound, and lets it close a small gap
                with run.stage(0.15):
                    solver.search(min(work, _work.default_iterations(stops)) / 4)
            best.prove(work / _work.iterations_per_second(stops))
    if run.interrupted:
        raise Interrupted(best.result("iterations") if best.has_solution() else None)
    if best.exhaustive and not best.has_solution():
        raise no_plan(problem, proven=True)
    return best.cost if best.exhaustive else best.bound

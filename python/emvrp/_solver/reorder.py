"""`reorder`, which improves the order of each given route."""

from __future__ import annotations

import math
from collections.abc import Callable

from emvrp import _core
from emvrp._errors import InfeasibleError, Interrupted
from emvrp._evaluate.violations import stops_at_fault
from emvrp._model.problem import Problem, require_problem
from emvrp._run import work
from emvrp._run.clock import Run, StopSignal
from emvrp._run.core_routes import CoreRoutes, core_routes_of
from emvrp._run.incumbent import Incumbent
from emvrp._run.progress import Progress, Tracker
from emvrp._solution import Result, Routes, Solution, evaluate
from emvrp._solver import tuning
from emvrp._solver.big_m import avoids, find_big_m


def reorder(
    problem: Problem,
    routes: Routes | Solution,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: StopSignal | None = None,
) -> Result:
    """Keep each vehicle's stops, and find their best order.

    Each route keeps its vehicle, skipped stops stay out, and the result is never worse than feasible ``routes``. The
    bound is that of the whole problem, so the gap also shows what moving stops between vehicles might save.

    Parameters
    ----------
    problem : Problem
        The problem that the routes belong to.
    routes : Solution or list of list of int
        The routes, which must visit each stop once or skip an optional one.
    time_limit : float, optional
        Seconds for the whole call.
    iterations : int, optional
        A limit on the work, as in `solve`.
    seed : int, default 0
        The seed of the random choices.
    threads : int, optional
        The number of threads. By default there is one for each core.
    progress : callable, optional
        Called with the run's progress, as in `solve`.
    stop : threading.Event, optional
        Ends the call early once it is set, as in `solve`.

    Returns
    -------
    Result
        The reordered routes. Its ``initial_cost`` is the cost before.

    Raises
    ------
    InfeasibleError
        If no order was found that keeps the rules.
    InputError
        If an argument is not valid, or the routes miss or repeat a stop.
    Interrupted
        On Ctrl-C. Its ``result`` is the best plan so far.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
    >>> result = emvrp.reorder(problem, [[3, 2, 1]])
    >>> result.routes, result.initial_cost, result.cost
    ([[2, 1, 3]], 955.0, 865.0)
    """
    require_problem(problem)
    tracker = Tracker(progress)
    run = Run(time_limit, seed, threads, stop, tracker.poll)
    max_iterations = work.checked_iterations(iterations)
    best = Incumbent(problem, run, tracker)
    given = evaluate(problem, routes)
    best.start_from("routes", given, may_lack_stops=False)
    best.kept_types = given.vehicle_types
    stops = problem._data.stops
    if max_iterations == math.inf and run.time_limit is None:
        max_iterations = _default_iterations(given.routes, stops)
    with run.interruptible(), best.keeping_the_plan(), run.stage(reserve=work.wrap_up_seconds(problem)):
        with run.stage(tuning.REORDER_SHARE):
            _reorder(best, core_routes_of(given), max_iterations)
        if best.solution is not None:
            with run.stage(work.BOUND_SHARE if run.remaining > run.control.elapsed else 1):
                seconds = work.bound_seconds(stops, min(max_iterations, work.default_iterations(stops)))
                best.prove(tuning.REORDER_BOUND_WORK * seconds, may_move_stops=False)
    if not best.has_solution():
        if run.interrupted:
            raise Interrupted
        closest = best.least_infeasible or given
        stops_to_blame = stops_at_fault(problem, closest.routes, closest.vehicle_types)
        raise InfeasibleError(f"no order was found that keeps the rules: {closest.violations[0]}", stops=stops_to_blame)
    if max_iterations < math.inf:
        return best.result("iterations")
    return best.result("time_limit" if run.was_cut_short else "completed")  # Short routes are ordered exactly.


def _reorder(best: Incumbent, routes: CoreRoutes, iterations: float) -> None:
    instance, run = best.problem._data.instance, best.run
    if (big_m := find_big_m(best.problem, run)) < math.inf:
        with run.stage(tuning.WITHOUT_BIG_M_SHARE):
            routes = _core.reorder(instance.without_legs_from(big_m), routes, iterations, run.seed, run.control)
        best.offer(routes)
        if avoids(best.solution, big_m):
            iterations *= tuning.WITH_BIG_M_WORK
    routes = _core.reorder(instance, routes, iterations, run.seed, run.control)
    best.offer(routes)


def _default_iterations(routes: list[list[int]], stops: int) -> float:
    wanted = sum(max(tuning.REORDER_PER_STOP * len(route), len(route) ** 2 / 2) for route in routes)
    if stops > tuning.REORDER_LARGE:
        wanted = min(wanted, tuning.REORDER_LARGE_PER_STOP * stops + tuning.REORDER_LARGE_BASE)
    return min(wanted, work.default_iterations(stops))

"""`solve` and `lower_bound`, which run the exact methods, the search and the bound within the limits of a call."""

from __future__ import annotations

import math
from collections.abc import Callable

from emvrp import _checks
from emvrp._errors import InputError, Interrupted, warn_caller
from emvrp._log import logger
from emvrp._model.problem import Problem, require_problem
from emvrp._run import work
from emvrp._run.clock import Run, StopSignal
from emvrp._run.incumbent import Incumbent
from emvrp._run.progress import Progress, Tracker
from emvrp._solution import Result, Routes, Solution
from emvrp._solver import tuning
from emvrp._solver.exact import solve_exactly
from emvrp._solver.no_plan import no_plan
from emvrp._solver.scheduler import Scheduler
from emvrp._solver.searcher import Searcher
from emvrp._solver.warm_start import given_start, repaired_start


def solve(
    problem: Problem,
    *,
    epsilon: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Routes | Solution | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: StopSignal | None = None,
    prove: bool = True,
) -> Result:
    """Find routes of least cost, with a proven bound on their distance from the optimum.

    Without ``epsilon``, ``time_limit`` or ``iterations``, the call does a fixed amount of work that grows with the
    number of stops. Small problems are solved exactly.

    Parameters
    ----------
    problem : Problem
        The problem to solve.
    epsilon : float, optional
        Stop as soon as ``gap <= epsilon`` is proven, or else at ``time_limit``, which is then 60 seconds unless it is
        given. With 0, the call asks for a proof of optimality.
    time_limit : float, optional
        Seconds for the whole call, which the search and the bound share.
    iterations : int, optional
        A limit on the work. One iteration takes about 30 microseconds of a thread, and longer with times or hills.
        The same ``iterations`` and ``seed`` give the same answer on any number of threads, unless the clock comes close
        to ending the run.
    seed : int, default 0
        The seed of the random choices.
    threads : int, optional
        The number of threads. By default there is one for each core.
    initial : Solution or list of list of int, optional
        Routes to start from, such as yesterday's plan. Stops that they lack are inserted, and stops at which they
        break a rule are moved. If they are feasible, the result is never worse than they are. The stops of another
        problem's solution are matched by name, or else by their coordinates, and those that are gone are dropped.
    progress : callable, optional
        Called about every 50 ms, and at the end, with a `Progress` that has the best plan and the bound so far. An
        exception that it raises ends the run and is passed on.
    stop : threading.Event, optional
        Any object with a method ``is_set()``, which the calling thread asks every 10 ms. Once that is true, the call
        returns its best plan with the ``stop_reason`` ``"stopped"``.
    prove : bool, default True
        If false, the time goes to the plan, and only a quick bound is computed. The gap is still proven, but wider.
        It excludes ``epsilon``.

    Returns
    -------
    Result
        The best plan found, which keeps every rule, and the bound.

    Raises
    ------
    InfeasibleError
        If no plan exists or none was found. Its ``proven`` tells which.
    InputError
        If an argument is not valid.
    Interrupted
        On Ctrl-C. Its ``result`` is the best plan so far.
    MemoryError
        If memory runs out before there is any plan.

    Warns
    -----
    UserWarning
        If a part of the proof failed, or memory ran out, and the plan is returned all the same.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
    >>> result = emvrp.solve(problem, epsilon=0.01, time_limit=10)
    >>> result.routes, result.cost, result.status
    ([[2, 1, 3]], 865.0, 'optimal')
    """
    return solve_with_extra_proof(
        problem,
        0,
        epsilon=epsilon,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        initial=initial,
        progress=progress,
        stop=stop,
        prove=prove,
    )


def solve_with_extra_proof(
    problem: Problem,
    seconds: float,
    *,
    epsilon: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Routes | Solution | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: StopSignal | None = None,
    prove: bool = True,
) -> Result:
    """Do as `solve`. Without a limit, go on for up to `seconds` in all where that may prove the plan optimal."""
    require_problem(problem)
    epsilon = None if epsilon is None else _checks.number("epsilon", epsilon)
    if not _checks.flag("prove", prove) and epsilon is not None:
        raise InputError("epsilon asks for a proof, so give epsilon or prove=False, not both")
    _warn_of_unused_profiles(problem)
    tracker = Tracker(progress)
    if time_limit is None and epsilon is not None:
        time_limit = tuning.EPSILON_TIME_LIMIT
    run = Run(time_limit, seed, threads, stop, tracker.poll)
    max_iterations = work.checked_iterations(iterations)
    has_no_limit = max_iterations == math.inf and run.time_limit is None and epsilon is None
    if has_no_limit:
        max_iterations = work.default_iterations(problem._data.stops)
    best = Incumbent(problem, run, tracker, epsilon)
    searcher = Searcher(best)
    given = None if initial is None else given_start(problem, initial)
    if given is not None:
        best.start_from("initial", given, may_lack_stops=True)
    with run.interruptible(), best.keeping_the_plan(), run.stage(reserve=work.wrap_up_seconds(problem)):
        if given is not None:
            searcher.initial = repaired_start(best, given)
        scheduler = Scheduler(best, searcher, proves=prove)
        if not solve_exactly(best, scheduler, scheduler.exact_seconds(max_iterations)):
            scheduler.solve(max_iterations)
            if has_no_limit:
                scheduler.retry(max_iterations)
                scheduler.extend_proof(seconds)
        elif best.solution is None:
            searcher.diagnose()
    closest_searched = best.least_infeasible  # It explains more than the instant plan would.
    if not (best.has_solution() and best.core_routes) and not best.exhaustive:
        best.offer(searcher.instant_plan())
    if not best.has_solution():
        if run.interrupted:
            raise Interrupted
        raise no_plan(problem, closest_searched or best.least_infeasible, proven=best.exhaustive, stopped=run.stopped)
    return best.result("iterations" if max_iterations < math.inf else "time_limit")


def _warn_of_unused_profiles(problem: Problem) -> None:
    """A reader has warned of them already."""
    names = sorted({vehicle.profile for vehicle in problem.fleet or () if vehicle.profile})
    if names and not problem.profiles and not any("profile" in doubt.lower() for doubt in problem._metadata.doubts):
        warn_caller(f"the profile {names[0]!r} is not used, since the problem has no roads for it: apply Roads first")


def lower_bound(
    problem: Problem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    stop: StopSignal | None = None,
) -> float:
    """Prove a lower bound on the cost of every solution.

    The limits are those of `solve`, but most of the work goes into the bound.

    Parameters
    ----------
    problem : Problem
        The problem to bound.
    time_limit : float, optional
        Seconds for the whole call.
    iterations : int, optional
        A limit on the work, as in `solve`.
    seed : int, default 0
        The seed of the random choices.
    threads : int, optional
        The number of threads. By default there is one for each core.
    stop : threading.Event, optional
        Ends the call early once it is set, as in `solve`. The bound is then the best one so far.

    Returns
    -------
    float
        A cost that no solution is below.

    Raises
    ------
    InfeasibleError
        If it is proven that the problem has no solution.
    InputError
        If an argument is not valid.
    Interrupted
        On Ctrl-C.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
    >>> emvrp.lower_bound(problem)
    865.0
    """
    require_problem(problem)
    run = Run(time_limit, seed, threads, stop)
    stops, max_iterations = problem._data.stops, work.checked_iterations(iterations)
    if max_iterations == math.inf and run.time_limit is None:
        max_iterations = work.default_iterations(stops)
    best = Incumbent(problem, run)
    with run.interruptible():
        scheduler = Scheduler(best, Searcher(best))
        if not solve_exactly(best, scheduler):
            scheduler.prove(max_iterations)
    if run.interrupted:
        raise Interrupted(best.result("interrupted") if best.has_solution() else None)
    if best.exhaustive and not best.has_solution():
        raise no_plan(problem, best.least_infeasible, proven=True)
    best.warn_of_failures()
    bound = best.cost if best.exhaustive else best.bound
    logger.info("ended after %.3f s: lower bound %.10g", run.control.elapsed, bound)
    return bound

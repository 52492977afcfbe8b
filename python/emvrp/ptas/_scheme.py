"""The scheme from end to end: check the input, round it, run the shifts, and rebuild the best tour."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import Literal

import numpy as np

from emvrp import _checks
from emvrp._errors import InfeasibleError, Interrupted, LimitError
from emvrp._model.problem import Problem
from emvrp._run import work
from emvrp._run.clock import Run
from emvrp._run.incumbent import Incumbent
from emvrp._solution import evaluate
from emvrp.ptas._local_search import iterated_local_search
from emvrp.ptas._parameters import Parameters, epsilon_per_step, meets_theorem, parameters, shortcut_holds
from emvrp.ptas._plane import MIN_EPSILON, checked_epsilon, require_papers_problem
from emvrp.ptas._reconstruction import portal_path
from emvrp.ptas._result import PtasResult
from emvrp.ptas._rounding import Sites, round_instance
from emvrp.ptas._runner import DEFAULT_CROSSINGS, DEFAULT_PORTALS, Pass, TableRunner
from emvrp.ptas._shifts import Shift, Shifts, chosen_shifts, random_shifts

TableSize = int | Literal["auto"] | None

_COMPLETE_PORTALS = 2
_COMPLETE_CROSSINGS = 1
_MAX_PORTALS = 1_000_000
_MAX_CROSSINGS = 60_000
_MAX_BUDGETED_CROSSINGS = 1000

_DEFAULT_TABLE_SIZE = 48
_QUICK_TABLE_SIZE = 24  # which is as good over the few shifts of a default call
_MAX_AUTO_TABLE_SIZE = 1000
_MAX_TABLE_SIZE = 100_000
_BYTES_PER_ENTRY = 100  # of the budgeted table
_WORKSPACE_ENTRIES = 50  # the memory of a join, in entries for each unit of table_size

# By default, shifts x sites is about _DEFAULT_SITE_VISITS, within these limits on the shifts.
_DEFAULT_SITE_VISITS = 100_000
_MIN_DEFAULT_SHIFTS = 4
_MAX_DEFAULT_SHIFTS = 32

# The lower bound gets the work that it would get beside a search of so many iterations.
_BOUND_ITERATIONS_PER_SITE = 30
_MAX_BOUND_ITERATIONS = 8000
_BOUND_TIME_SHARE = 0.05
_WRAP_UP_FACTOR = 3  # the reconstruction makes the end of a run so much slower than that of emvrp.solve


def solve(
    problem: Problem,
    *,
    epsilon: float = 0.1,
    portals: int | None = None,
    crossings: int | None = None,
    table_size: int | Literal["auto"] | None = "auto",
    shifts: Shifts | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    memory_limit: float = 2**30,
) -> PtasResult:
    """Plan one vehicle's tour with the paper's look-up table, over many shifts of the quadtree.

    With ``table_size=None`` this is Algorithm 2, the complete table, which finds the cheapest (m, r)-light tour of each
    shift. Otherwise it runs the budgeted table, a beam search whose tours pass through no portal. Neither uses the
    searches of ``emvrp.solve``. No computer can fill the table at the theorem's m and r, so in practice the proof of
    quality is the result's ``gap``, and not ``epsilon``.

    Parameters
    ----------
    problem : Problem
        One vehicle without limits, with coordinates and deliveries only. The tour may be closed or open. Latitudes and
        longitudes are projected around the depot.
    epsilon : float, default 0.1
        The paper's accuracy, from 1e-12 to 1. It sets the grid, and decides whether Theorem 3.2 applies.
    portals : int, optional
        m, the portals on each side of a square. The default is 2 for the complete table and 8 for the budgeted one,
        which uses them only to decide which entries are alike.
    crossings : int, optional
        r, how often the tour may cross each side. The default is 1 for the complete table, which takes up to 60,000.
        It is 32 for the budgeted one, which takes up to 1,000 and allows 4r crossings of a square in all.
    table_size : int, "auto" or None, default "auto"
        The most entries that a square keeps, or None for the complete table. "auto" starts at 24, or at 48 if
        ``shifts`` or ``time_limit`` is given, and widens when guided shifts stop improving the tour.
    shifts : int, iterable of (int, int) or "all", optional
        A number of random shifts, the shifts themselves, or all of them. Given a number or nothing, the budgeted table
        is guided by its earlier tours, as an iterated local search. By default there are as many as ``time_limit``
        allows. Without one there are 4 to 32, by the problem's size, and 4 for the complete table.
    time_limit : float, optional
        The seconds for the whole call. It is required for more than 2**22 shifts.
    seed : int, default 0
        The seed of the random shifts and perturbations.
    threads : int, optional
        The number of threads, by default one for each available core. It changes the tour only through a time limit.
    memory_limit : float, default 2**30
        The bytes for the tables of one shift. Each thread may hold a shift.

    Returns
    -------
    PtasResult
        The best tour, with its cost on ``problem`` itself, a lower bound and what the scheme ran.

    Raises
    ------
    InputError
        If the scheme does not cover the problem, or an argument is invalid.
    InfeasibleError
        If none of the shifts has an (m, r)-light tour.
    LimitError
        If an argument is past its limit, or no shift gave a tour within the limits of memory and time.
    Interrupted
        On Ctrl-C. It holds the best result so far, if there is one.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 1, 2, 9], vehicle_weight=6)
    >>> result = emvrp.ptas.solve(problem)
    >>> result.routes, result.cost
    ([[3, 2, 1]], 135.0)
    >>> emvrp.ptas.solve(problem, table_size=None, portals=2, crossings=2).cost
    135.0
    """
    run = Run(time_limit, seed, threads)
    require_papers_problem(problem)
    if portals is None:
        portals = _COMPLETE_PORTALS if table_size is None else DEFAULT_PORTALS
    if crossings is None:
        crossings = _COMPLETE_CROSSINGS if table_size is None else DEFAULT_CROSSINGS
    memory_limit = _checks.number("memory_limit", memory_limit, positive=True)

    def fill_tables(runner: TableRunner) -> None:
        _fill_tables(runner, table_size, shifts, memory_limit)

    return run_scheme(problem, run, epsilon, portals, crossings, fill_tables, all_shifts=isinstance(shifts, str))


def run_scheme(
    problem: Problem,
    run: Run,
    epsilon: float,
    portals: int,
    crossings: int,
    run_shifts: Callable[[TableRunner], None],
    *,
    all_shifts: bool,
) -> PtasResult:
    """Round the problem, compute a lower bound, call `run_shifts`, and make a result of the best pass."""
    epsilon = checked_epsilon(epsilon)
    portals = _checks.integer("portals", portals, minimum=1)
    crossings = _checks.integer("crossings", crossings, minimum=1)
    if portals > _MAX_PORTALS or crossings > _MAX_CROSSINGS:
        raise LimitError(f"a side takes at most {_MAX_PORTALS:,} portals and {_MAX_CROSSINGS:,} crossings")
    shortcut = shortcut_holds(problem, epsilon)
    step_epsilon = max(epsilon_per_step(epsilon, shortcut), MIN_EPSILON)
    sites = Sites(problem, round_instance(problem, step_epsilon), shortest=shortcut)
    runner = TableRunner(sites, run, portals, crossings, Random(run.seed + 1))
    incumbent = Incumbent(problem, run, epsilon=epsilon)

    with run.interruptible(), run.stage(reserve=_WRAP_UP_FACTOR * work.wrap_up_seconds(problem)):
        with run.stage(_BOUND_TIME_SHARE):
            iterations = min(_MAX_BOUND_ITERATIONS, _BOUND_ITERATIONS_PER_SITE * len(sites))
            incumbent.prove(work.bound_seconds(len(sites), iterations), may_move_stops=False)
        run_shifts(runner)

    if runner.best is None:
        raise _no_tour_error(runner)
    result = _make_result(incumbent, runner, runner.best, parameters(problem, step_epsilon), all_shifts)
    if run.interrupted:
        raise Interrupted(result)
    return result


def _fill_tables(runner: TableRunner, table_size: TableSize, shifts: Shifts | None, memory_limit: float) -> None:
    """Run the complete table, the beam search or the iterated local search, as the arguments of `solve` ask."""
    shifts_to_run = _shifts_to_run(runner, shifts, is_complete=table_size is None)
    if table_size is None:
        runner.fill_complete_tables(shifts_to_run, memory_limit)
        return

    if runner.crossings > _MAX_BUDGETED_CROSSINGS:
        raise LimitError(f"the budgeted table takes at most {_MAX_BUDGETED_CROSSINGS:,} crossings a side")
    max_width = _max_table_size(len(runner.sites), memory_limit)
    if table_size == "auto":
        is_default_call = shifts is None and runner.run.time_limit is None
        max_width = max(1, min(_MAX_AUTO_TABLE_SIZE, max_width))
        width = min(_QUICK_TABLE_SIZE if is_default_call else _DEFAULT_TABLE_SIZE, max_width)
    else:
        width = _checks.integer("table_size", table_size, minimum=1)
        if width > max_width:
            raise LimitError(f"table_size={width} is past the limit of {max_width} at this size and memory_limit")
        max_width = width
    if isinstance(shifts, Iterable):
        runner.run_independent(shifts_to_run, width)
    else:
        iterated_local_search(runner, shifts_to_run, width, max_width)


def _shifts_to_run(runner: TableRunner, shifts: Shifts | None, *, is_complete: bool) -> Iterator[Shift]:
    site_count, span, rng = len(runner.sites), runner.sites.rounded.span, Random(runner.run.seed)
    has_time_limit = runner.run.time_limit is not None
    if shifts is None:
        if has_time_limit and site_count > 3:  # fewer sites have only one tour and its reverse
            return random_shifts(span, rng)
        affordable = min(_MAX_DEFAULT_SHIFTS, _DEFAULT_SITE_VISITS // site_count)
        shifts = _MIN_DEFAULT_SHIFTS if is_complete else max(_MIN_DEFAULT_SHIFTS, affordable)
    return chosen_shifts(shifts, span, rng, has_time_limit=has_time_limit)


def _max_table_size(site_count: int, memory_limit: float) -> int:
    """The widest budgeted table that fits. For each unit of its width, n sites are taken to need √n log n entries."""
    entries_per_width = site_count**0.5 * np.log2(site_count + 1) + _WORKSPACE_ENTRIES
    return min(_MAX_TABLE_SIZE, int(memory_limit / (_BYTES_PER_ENTRY * entries_per_width)))


def _no_tour_error(runner: TableRunner) -> BaseException:
    if runner.run.interrupted:
        return Interrupted()
    if message := runner.limit_message:
        if runner.finished:
            message += f". The {runner.finished} shifts that were finished have no light tour"
        return LimitError(message)
    if not runner.finished:
        return LimitError(f"no shift was finished within the time_limit of {runner.run.time_limit} s")
    which = "this shift" if runner.finished == 1 else f"any of these {runner.finished} shifts"
    return InfeasibleError(
        f"there is no ({runner.portals}, {runner.crossings})-light tour for {which}: "
        "try more portals, crossings or shifts"
    )


def _make_result(
    incumbent: Incumbent, runner: TableRunner, best: Pass, theorem: Parameters, all_shifts: bool
) -> PtasResult:
    problem, run = incumbent.problem, incumbent.run
    sites, rounded = runner.sites, runner.sites.rounded
    is_light = best.table_size is None
    route = sites.rows(best.tour)
    solution = evaluate(problem, [route])
    path = portal_path(best.result, sites) if is_light else None
    if sites.shortest:  # the table ignored the load, so the better direction is still to be chosen (erratum 3)
        reverse = evaluate(problem, [route[::-1]])
        if reverse.cost < solution.cost:
            solution = reverse
            if path is not None:
                path.reverse()
    incumbent.adopt(solution)

    every_shift = all_shifts and runner.finished == rounded.span**2
    is_papers_grid = rounded.pitch <= (theorem.g or 1)  # where all points coincide, g is 0 and the pitch is 1
    is_guaranteed = (
        meets_theorem(theorem, runner.portals, runner.crossings, complete=is_light, every_shift=every_shift)
        and is_papers_grid
        and problem.metric == "euclidean"
        and problem.closed
    )

    if run.interrupted:
        stop_reason = "interrupted"
    elif run.timed_out:
        stop_reason = "time_limit"
    else:
        stop_reason = "shifts"
    fields = incumbent.result_fields(stop_reason)
    fields["stop_reason"] = stop_reason  # unlike in emvrp.solve, a small enough gap does not end the run
    return PtasResult(
        **fields,
        shortcut=sites.shortest,
        guarantee=incumbent.epsilon if is_guaranteed else None,
        parameters=theorem,
        portals=runner.portals,
        crossings=runner.crossings,
        table_size=best.table_size,
        shift=best.shift,
        shifts_run=runner.finished,
        shifts_without_tour=runner.without_tour,
        shifts_given_up=runner.aborted,
        guided=runner.was_guided,
        rounded=rounded,
        table_cost=best.cost * rounded.pitch,
        table_sizes=best.result.table_sizes,
        _path=path,
    )

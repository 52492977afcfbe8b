"""The scheme from end to end: check the input, round it, run the shifts, and rebuild the best tour."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Literal

from emvrp import _checks
from emvrp._errors import InfeasibleError, Interrupted, LimitError
from emvrp._model.problem import Problem
from emvrp._run import work
from emvrp._run.clock import Run, StopSignal
from emvrp._run.incumbent import Incumbent
from emvrp._solution import relative_gap
from emvrp.ptas._certify import Certifier
from emvrp.ptas._parameters import Parameters, epsilon_per_step, parameters, shortcut_holds
from emvrp.ptas._plane import MIN_EPSILON, checked_epsilon, require_papers_problem
from emvrp.ptas._reconstruction import portal_path, straightened
from emvrp.ptas._result import PtasResult
from emvrp.ptas._rounding import Sites, round_instance
from emvrp.ptas._runner import DEFAULT_CROSSINGS, DEFAULT_PORTALS, Pass, TableRunner
from emvrp.ptas._shifts import Shifts
from emvrp.ptas._tables import fill_growing_tables, fill_tables, has_completion_bounds

_COMPLETE_PORTALS = 2
_COMPLETE_CROSSINGS = 1
_CERTIFY_CROSSINGS = 4  # at first, with completion bounds, which prune best where r seldom binds
_MAX_PORTALS = 1_000_000
_MAX_CROSSINGS = 60_000
_CERTIFY_SECONDS = 60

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
    certify: bool = False,
    stop: StopSignal | None = None,
) -> PtasResult:
    """Plan one vehicle's tour with the paper's look-up table, over many shifts of the quadtree.

    With ``table_size=None`` this is Algorithm 2, the complete table, which finds the cheapest (m, r)-light tour of each
    shift. Otherwise it runs the budgeted table, a beam search whose tours pass through no portal. Neither uses the
    searches of ``emvrp.solve``. No computer can try every shift at the theorem's m and r, so the proof of quality comes
    from a lower bound. Pass ``certify=True`` to run until that proves the tour to be within 1 + ``epsilon``.

    Parameters
    ----------
    problem : Problem
        One vehicle without limits, with coordinates and deliveries only. The tour may be closed or open. Latitudes and
        longitudes are projected around the depot.
    epsilon : float, default 0.1
        The paper's accuracy, from 1e-12 to 1. It sets the grid, decides whether Theorem 3.2 applies, and is the gap
        that ``certify`` must prove.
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
        The seconds for the whole call, which are 60 by default with ``certify``. It is required for more than 2**22
        shifts.
    seed : int, default 0
        The seed of the random shifts and perturbations.
    threads : int, optional
        The number of threads, by default one for each available core. It changes the tour only through a time limit.
    memory_limit : float, default 2**30
        The bytes for the tables of one shift. Each thread may hold a shift.
    certify : bool, default False
        Whether to alternate between the table and the lower bound, and return as soon as the table's tour is proven to
        be within 1 + ``epsilon`` of the optimum. The result's ``guarantee`` is then ``epsilon``. If the time ends
        first, it is None, and ``gap`` says what was proven. The complete table is filled with ever larger m and r,
        from ``portals`` and ``crossings`` on. On up to 20 stops r starts at 4 by default, and on more it does not
        grow. If ``shifts`` is given, the budgeted table stops after those, and the complete one runs them at each m.
    stop : threading.Event, optional
        Ends the call early once it is set, as in ``emvrp.solve``. The complete table has a tour only after its
        first shift, and raises ``LimitError`` if it is stopped sooner.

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
    >>> emvrp.ptas.solve(problem, epsilon=0.01, certify=True).guarantee
    0.01
    """
    certify = _checks.flag("certify", certify)
    run = Run(_CERTIFY_SECONDS if certify and time_limit is None else time_limit, seed, threads, stop)
    require_papers_problem(problem)
    if portals is None:
        portals = _COMPLETE_PORTALS if table_size is None else DEFAULT_PORTALS
    if crossings is None and table_size is not None:
        crossings = DEFAULT_CROSSINGS
    elif crossings is None:
        crossings = _CERTIFY_CROSSINGS if certify and has_completion_bounds(problem._size) else _COMPLETE_CROSSINGS
    memory_limit = _checks.number("memory_limit", memory_limit, positive=True)

    def run_shifts(runner: TableRunner) -> None:
        if certify and table_size is None:
            fill_growing_tables(runner, shifts, _theorem(problem, epsilon), memory_limit)
        else:
            fill_tables(runner, table_size, shifts, memory_limit)

    return run_scheme(problem, run, epsilon, portals, crossings, run_shifts, certify=certify)


def run_scheme(
    problem: Problem,
    run: Run,
    epsilon: float,
    portals: int,
    crossings: int,
    run_shifts: Callable[[TableRunner], None],
    *,
    certify: bool = False,
) -> PtasResult:
    """Round the problem, compute a lower bound, call `run_shifts`, and make a result of the best pass."""
    epsilon = checked_epsilon(epsilon)
    portals = _checks.integer("portals", portals, minimum=1)
    crossings = _checks.integer("crossings", crossings, minimum=1)
    if portals > _MAX_PORTALS or crossings > _MAX_CROSSINGS:
        raise LimitError(f"a side takes at most {_MAX_PORTALS:,} portals and {_MAX_CROSSINGS:,} crossings")
    theorem = _theorem(problem, epsilon)
    sites = Sites(problem, round_instance(problem, theorem.epsilon), shortest=shortcut_holds(problem, epsilon))
    runner = TableRunner(sites, run, portals, crossings, Random(run.seed + 1))
    incumbent = Incumbent(problem, run, epsilon=epsilon)

    with run.interruptible(), run.stage(reserve=_WRAP_UP_FACTOR * work.wrap_up_seconds(problem)):
        with run.stage(_BOUND_TIME_SHARE):
            iterations = min(_MAX_BOUND_ITERATIONS, _BOUND_ITERATIONS_PER_SITE * len(sites))
            incumbent.prove(work.bound_seconds(len(sites), iterations), may_move_stops=False)
        if certify:
            Certifier(incumbent, runner).run(run_shifts)
        else:
            run_shifts(runner)

    if runner.best is None:
        raise _no_tour_error(runner)
    result = _make_result(incumbent, runner, runner.best, theorem, certify=certify)
    if run.interrupted:
        raise Interrupted(result)
    return result


def _theorem(problem: Problem, epsilon: float) -> Parameters:
    """What the theorem asks for, at the share of the user's epsilon that each step gets."""
    epsilon = checked_epsilon(epsilon)
    return parameters(problem, max(epsilon_per_step(epsilon, shortcut_holds(problem, epsilon)), MIN_EPSILON))


def _no_tour_error(runner: TableRunner) -> BaseException:
    if runner.run.interrupted:
        return Interrupted()
    if message := runner.limit_message:
        if runner.finished:
            message += f". The {runner.finished} shifts that were finished have no light tour"
        return LimitError(message)
    if not runner.finished and runner.run.stopped:
        return LimitError("the call was stopped before any shift was finished")
    if not runner.finished:
        return LimitError(f"no shift was finished within the time_limit of {runner.run.time_limit} s")
    which = "this shift" if runner.finished == 1 else f"any of these {runner.finished} shifts"
    return InfeasibleError(
        f"there is no ({runner.portals}, {runner.crossings})-light tour for {which}: "
        "try more portals, crossings or shifts"
    )


def _make_result(
    incumbent: Incumbent, runner: TableRunner, best: Pass, theorem: Parameters, *, certify: bool
) -> PtasResult:
    problem, run = incumbent.problem, incumbent.run
    sites, rounded = runner.sites, runner.sites.rounded
    is_light = best.table_size is None
    solution, is_reversed = straightened(problem, sites, best.tour)
    path = portal_path(best.result, sites) if is_light else None
    if path is not None and is_reversed:
        path.reverse()
    incumbent.adopt(solution)

    fields = incumbent.result_fields("shifts")
    if not certify and not run.early_end:  # a small enough gap did not end the run
        fields["stop_reason"] = "time_limit" if run.timed_out else "shifts"
    assert incumbent.epsilon is not None
    is_proven = relative_gap(fields["cost"], fields["lower_bound"]) <= incumbent.epsilon
    return PtasResult(
        **fields,
        shortcut=sites.shortest,
        guarantee=incumbent.epsilon if is_proven else None,
        parameters=theorem,
        portals=best.portals,
        crossings=best.crossings,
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

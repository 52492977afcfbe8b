"""The cheapest light tour of one shift by best-first search, as a check on the structure theorem (Theorem 3.4)."""

from __future__ import annotations

from collections.abc import Sequence

from emvrp import _checks
from emvrp._model.problem import Problem
from emvrp._run.clock import Run, StopSignal
from emvrp.ptas._plane import require_papers_problem
from emvrp.ptas._result import PtasResult
from emvrp.ptas._runner import TableRunner
from emvrp.ptas._scheme import run_scheme
from emvrp.ptas._shifts import checked_shift


def light_tour(
    problem: Problem,
    *,
    portals: int,
    crossings: int,
    shift: Sequence[int],
    epsilon: float = 0.1,
    time_limit: float | None = None,
    memory_limit: float = 2**31,
    stop: StopSignal | None = None,
) -> PtasResult:
    """Find the cheapest (m, r)-light tour of one shift by best-first search, at any m and r.

    This is a check on the paper, and not its algorithm. It finds the same ``table_cost`` as the complete table, and
    also runs at the theorem's own m and r. Its time and memory double with each stop.

    Parameters
    ----------
    problem : Problem
        One vehicle without limits, with coordinates and deliveries only.
    portals : int
        m, the portals on each side of a square, up to 1,000,000.
    crossings : int
        r, how often the tour may cross each side, up to 60,000.
    shift : tuple of int
        The shift (a, b) of the quadtree, in grid steps. Both count modulo the grid's span.
    epsilon : float, default 0.1
        The paper's accuracy, from 1e-12 to 1. It sets the grid, and decides whether Theorem 3.2 applies.
    time_limit : float, optional
        The seconds for the whole call.
    memory_limit : float, default 2**31
        The bytes for the search. The default holds about 23 stops.
    stop : threading.Event, optional
        Ends the call early once it is set, as in ``emvrp.solve``. The search has no tour until it ends, so it
        then raises ``LimitError``.

    Returns
    -------
    PtasResult
        The tour. Its ``table_cost`` includes the detours to the portals, and it has no ``table_sizes``.

    Raises
    ------
    InputError
        If the scheme does not cover the problem, or an argument is invalid.
    InfeasibleError
        If the shift has no (m, r)-light tour.
    LimitError
        If an argument is past its limit, or the search needs more memory or time.
    Interrupted
        On Ctrl-C.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 1, 2, 9], vehicle_weight=6)
    >>> theorem = emvrp.ptas.parameters(problem, epsilon=0.1)
    >>> light = emvrp.ptas.light_tour(problem, portals=theorem.m, crossings=theorem.r, shift=(5, 99))
    >>> light.table_cost <= 1.1 * emvrp.solve(problem).cost
    True
    """
    run = Run(time_limit, seed=0, threads=None, stop=stop)
    require_papers_problem(problem)
    memory_limit = _checks.number("memory_limit", memory_limit, positive=True)

    def search(runner: TableRunner) -> None:
        runner.search_light_tour(checked_shift("shift", shift, runner.sites.rounded.span), memory_limit)

    return run_scheme(problem, run, epsilon, portals, crossings, search)

"""The public `Solution` and `Result`, which join an evaluated plan to its reports, and `evaluate`, which makes one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from emvrp._evaluate.cost import evaluate_plan
from emvrp._evaluate.given_routes import clean_routes
from emvrp._evaluate.plan import Plan
from emvrp._model.problem import Problem, require_problem
from emvrp._report.printing import as_html, as_text
from emvrp._report.summary import Proof

Routes = Iterable[Iterable[int]]


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Plan):
    """Routes of a problem, with their cost, their schedule and the rules that they break.

    :func:`evaluate` makes a solution; do not call the constructor. A solution is immutable and can be pickled.
    It prints as a table, both in a terminal and in a notebook.

    Attributes
    ----------
    problem : Problem
        The problem that the routes belong to.
    routes : list of list of int
        For each vehicle that is used, the rows of its stops in the order of driving, without the depots.
    vehicle_types : list of int
        For each route, the index of its type in ``problem.fleet``, or 0 if the problem has no fleet.
    cost : float
        The total cost: the energy of the legs at each type's price, the fixed costs of the vehicles used, and
        the costs of the stops that are skipped. It is infinite if a route drives a leg that has no road.
    distance : float
        The total distance driven.
    violations : list of str
        Each rule that is broken, in words, with its route and stop.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
    >>> solution = emvrp.evaluate(problem, [[1, 2]])
    >>> solution.cost, solution.distance, solution.feasible
    (840.0, 12.0, True)
    >>> print(solution)
    #  Stop   Drop  Load  Distance  Energy
    1  1        10    90         4     440
    2  2        80    80         3     300
       depot           0         5     100
    <BLANKLINE>
    2 stops on 1 route
    Distance   12
    Energy    840
    Feasible.
    """

    @property
    def _proof(self) -> Proof | None:
        return None

    def __repr__(self) -> str:
        violations = "" if self.feasible else f", violations={len(self.violations)}"
        proof = f", gap={self._proof.gap:.3g}, status={self._proof.status!r}" if self._proof else ""
        return f"<{type(self).__name__}: routes={len(self.routes)}, cost={self.cost:.10g}{violations}{proof}>"

    def __str__(self) -> str:
        return as_text(self, self._proof)

    def _repr_html_(self) -> str:
        return as_html(self, self._proof)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Solution):
    """A feasible solution that a solver found, with a proven bound on how far it is from the optimum.

    :func:`solve` and :func:`reorder` return a result. It has every attribute of a :class:`Solution`, and these too.

    Attributes
    ----------
    lower_bound : float
        No feasible solution of the problem costs less than this.
    status : {"optimal", "certified", "feasible"}
        ``"optimal"`` after an exhaustive search, or if the gap is at most 1e-9. ``"certified"`` if the gap is at
        most the ``epsilon`` that was asked for. ``"feasible"`` otherwise.
    stop_reason : str
        Why the run ended: ``"optimal"``, ``"epsilon"``, ``"time_limit"``, ``"interrupted"``, ``"memory"`` or
        ``"iterations"``. The last means that the work was done, which is either the given ``iterations`` or the fixed
        amount of a call with no limit. :func:`reorder` gives ``"completed"`` if it finishes within its time limit,
        and :func:`emvrp.ptas.solve` gives ``"shifts"`` once it has run its shifts, unless ``certify`` ends it first.
    runtime : float
        The seconds that the run took.
    history : list of tuple of float
        ``(seconds, cost, lower bound)`` at each change of the cost or the bound.
    initial_cost : float or None
        The cost of the routes that were given to :func:`reorder` or as ``initial``, or None if there were none.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
    >>> result = emvrp.solve(problem)
    >>> result
    <Result: routes=1, cost=865, gap=0, status='optimal'>
    >>> result.routes, result.lower_bound
    ([[2, 1, 3]], 865.0)
    """

    lower_bound: float
    status: Literal["optimal", "certified", "feasible"]
    stop_reason: str
    runtime: float
    history: list[tuple[float, float, float]]
    initial_cost: float | None

    @property
    def gap(self) -> float:
        """The proven gap ``cost / lower_bound - 1``. The cost is at most this fraction above the optimum.

        It is infinite if the lower bound is 0 and the cost is not.
        """
        return relative_gap(self.cost, self.lower_bound)

    @property
    def _proof(self) -> Proof:
        return Proof(self.gap, self.status)


def evaluate(problem: Problem, routes: Routes | Solution, vehicle_types: Iterable[int] | None = None) -> Solution:
    """Compute the cost of given routes, and list every rule that they break.

    A broken rule is not an error: it is named in the ``violations`` of the solution.

    Parameters
    ----------
    problem : Problem
        The problem whose costs and rules apply.
    routes : iterable of iterable of int, or Solution
        For each vehicle, the rows of its stops in the order of driving. A route may name a depot at either end.
        Routes without stops are dropped.

        A solution may belong to another problem. If both problems have ``names``, its stops are matched by name.
        They keep their rows if either problem has no names, or if the same places have all been given new names.
        Its vehicle types are matched by name too.
    vehicle_types : iterable of int, optional
        For each route, the index of its type in ``problem.fleet``. By default the types are those of the solution,
        or of the file that :func:`read_routes` read. Failing those, the cheapest types that keep the rules and the
        counts are chosen, each among the types that have any depots which its route names.

    Returns
    -------
    Solution
        The routes with their cost, legs, schedule and violations.

    Raises
    ------
    InputError
        If a row or a vehicle type does not exist, if a route passes a depot midway or names a depot that its type
        does not have, or if a stop of another problem's solution is unknown or ambiguous here.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20, capacity=85)
    >>> emvrp.evaluate(problem, [[1], [2]])
    <Solution: routes=2, cost=800>
    >>> emvrp.evaluate(problem, [[1, 2]]).violations
    ['route 1: the load is 90 on the leg from the depot to stop 1, above the capacity of 85']
    """
    require_problem(problem)
    return evaluate_clean(problem, *clean_routes(problem, routes, vehicle_types))


def evaluate_clean(problem: Problem, routes: list[list[int]], vehicle_types: list[int]) -> Solution:
    """Evaluate routes that are known to be non-empty lists of stops, such as those of a search."""
    return Solution(**as_keywords(evaluate_plan(problem, routes, vehicle_types)))


def relative_gap(cost: float, bound: float) -> float:
    if cost == bound:
        return 0.0
    return cost / bound - 1 if bound > 0 else math.inf


def as_keywords(plan: Plan) -> dict[str, Any]:
    """Return the plan's fields as keyword arguments, with which to construct one of its subclasses."""
    return {name: getattr(plan, name) for name in Plan.__dataclass_fields__}

"""The public `Solution` and `Result`, which join an evaluated plan to its reports, and `evaluate`, which makes one.

The reports are imported on first use, which keeps `import emvrp` quick.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from emvrp._evaluate.cost import evaluate_plan
from emvrp._evaluate.given_routes import clean_routes
from emvrp._evaluate.plan import Plan
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem, require_problem
from emvrp._report import stored_plan
from emvrp._report.proof import Proof
from emvrp._report.stored_plan import Status, StopReason

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Self

Routes = Iterable[Iterable[int | str]]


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

    def to_dict(self) -> dict[str, Any]:
        """Return the solution as plain JSON values. `from_dict` makes it again without loss.

        Returns
        -------
        dict
            The document that :func:`write` saves as ``.json``, with None for infinity. A result adds its ``history``
            and a digest of its problem. The problem itself is left out, since one `Problem.to_dict` can serve many
            solutions.

        Examples
        --------
        >>> import emvrp
        >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
        >>> document = emvrp.solve(problem).to_dict()
        >>> document["routes"], document["status"]
        ([[2, 1]], 'optimal')
        """
        from emvrp._report.document import plain

        fields: dict[str, Any] = plain(self._document(None) | self._details())
        return fields

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], problem: Problem) -> Self:
        """Make a solution again from plain JSON values. Called on `Result`, it also restores the bound and the run.

        Parameters
        ----------
        document : dict
            What `to_dict` returns. The content of a ``.json`` plan also serves, but it has no history, and only its
            cost and its feasibility can show that it belongs to ``problem``.
        problem : Problem
            The problem that the document belongs to. To carry a plan over to a changed problem, use
            :func:`read_routes`.

        Returns
        -------
        Solution
            An instance of the class on which this was called.

        Raises
        ------
        InputError
            If the document is not valid, or belongs to another problem, for which its bound would not hold.

        Examples
        --------
        >>> import emvrp
        >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
        >>> emvrp.Result.from_dict(emvrp.solve(problem).to_dict(), problem)
        <Result: routes=1, cost=720, gap=0, status='optimal'>
        """
        with stored_plan.reading(document, cls.__name__):
            solution = evaluate(problem, document["routes"], document.get("vehicle_types"))
            fields = as_keywords(solution)
            fields["cost"] = stored_plan.checked_cost(document, solution)
            return cls(**fields, **cls._run_fields_from(document, solution))

    def to_frame(self) -> pd.DataFrame:
        """Return a pandas frame with one row for each visit, to a stop or to the depot at either end of a route.

        Returns
        -------
        pandas.DataFrame
            ``route`` counts from 1, and ``order`` from 0 at the start depot. ``stop`` is the name, ``row`` the row of
            the problem, and ``is_stop`` is false at a depot. ``vehicle_type`` and ``vehicle_name`` tell the vehicle,
            and ``drop`` and ``pickup`` the weights handled. ``load``, ``distance``, ``energy`` and ``cost`` are those
            of the leg that leads there, and a start depot has the fixed cost. A problem with times adds ``arrival``,
            ``start`` and ``departure``, which are datetimes if its times had dates. Then come any volumes and a
            sheet's further columns. If a vehicle type has a fuel, ``co2e_kg`` is the stop's share, as in
            :func:`emissions`. If one has a ``max_energy``, ``charge`` is what is left at the visit, and
            ``lowest_charge`` is the least on the leg that leads there. If one names a ``profile``, that comes last.
            Skipped stops have no row.

        Raises
        ------
        InputError
            If pandas is not installed.

        Examples
        --------
        >>> import emvrp
        >>> problem = emvrp.Problem([(0, 0), (3, 4)], [0, 10], vehicle_weight=20, names=["Depot", "Mill"])
        >>> emvrp.solve(problem).to_frame()[["stop", "load", "cost"]]
            stop  load   cost
        0  Depot   0.0    0.0
        1   Mill  10.0  150.0
        2  Depot   0.0  100.0
        """
        from emvrp._report.frame import as_frame

        return as_frame(self)

    def _document(self, fuel: Fuel | None) -> dict[str, Any]:
        from emvrp._report.document import document

        return document(self, fuel, self._run_fields())

    def _run_fields(self) -> dict[str, Any]:
        """Return what a subclass adds to the document."""
        return {}

    def _details(self) -> dict[str, Any]:
        """Return what only `to_dict` adds. It would make a file large, or differ between equal runs."""
        return {}

    @classmethod
    def _run_fields_from(cls, document: Mapping[str, Any], solution: Solution) -> dict[str, Any]:
        """Return the arguments that a subclass takes beyond those of a plan."""
        return {}

    @property
    def _proof(self) -> Proof | None:
        return None

    def __repr__(self) -> str:
        violations = "" if self.feasible else f", violations={len(self.violations)}"
        proof = f", gap={self._proof.gap:.3g}, status={self._proof.status!r}" if self._proof else ""
        doubts = self.problem._metadata.doubts
        warnings = f", warnings={len(doubts)}" if doubts else ""
        return f"<{type(self).__name__}: routes={len(self.routes)}, cost={self.cost:.10g}{violations}{proof}{warnings}>"

    def __str__(self) -> str:
        from emvrp._report.printing import as_text

        return as_text(self, self._proof)

    def _repr_html_(self) -> str:
        from emvrp._report.printing import as_html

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
        Why the run ended: ``"optimal"``, ``"epsilon"``, ``"time_limit"``, ``"stopped"`` (by ``stop``),
        ``"interrupted"`` (by Ctrl-C), ``"memory"`` or ``"iterations"``. The last means that the work was done, which
        is either the given ``iterations`` or the fixed amount of a call with no limit. :func:`reorder` gives
        ``"completed"`` if it finishes within its time limit, and :func:`emvrp.ptas.solve` gives ``"shifts"`` once it
        has run its shifts, unless ``certify`` ends it first.
    runtime : float
        The seconds that the run took.
    history : list of tuple of float
        ``(seconds, cost, lower bound)`` at each change of the cost or the bound.
    initial_cost : float or None
        The cost of the routes that were given to :func:`reorder` or as ``initial``, or None if there were none.
        If ``initial`` lacked stops, it is the cost once they had been inserted.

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
    status: Status
    stop_reason: StopReason
    runtime: float
    history: list[tuple[float, float, float]]
    initial_cost: float | None

    @property
    def gap(self) -> float:
        """The proven gap ``cost / lower_bound - 1``. The cost is at most this fraction above the optimum.

        It is infinite if the cost is above 0 and the lower bound is not. If descents make both negative, it is
        ``lower_bound / cost - 1``.
        """
        return relative_gap(self.cost, self.lower_bound)

    @property
    def _proof(self) -> Proof:
        return Proof(self.gap, self.status)

    def _run_fields(self) -> dict[str, Any]:
        names = ("lower_bound", "gap", "status", "stop_reason", "runtime", "initial_cost")
        return {name: getattr(self, name) for name in names}

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"history": self.history, "problem_digest": self.problem._digest()}
        if self.initial_cost == math.inf:  # The null that stands for it would also mean that there was none.
            details["initial_cost_is_infinite"] = True
        return details

    @classmethod
    def _run_fields_from(cls, document: Mapping[str, Any], solution: Solution) -> dict[str, Any]:
        return stored_plan.result_fields(document, solution)


def evaluate(problem: Problem, routes: Routes | Solution, vehicle_types: Iterable[int] | None = None) -> Solution:
    """Compute the cost of given routes, and list every rule that they break.

    A broken rule is not an error: it is named in the ``violations`` of the solution.

    Parameters
    ----------
    problem : Problem
        The problem whose costs and rules apply.
    routes : iterable of iterable of int or str, or Solution
        For each vehicle, its stops in the order of driving. A number is a row, and a text is one of the problem's
        ``names``. A route may name a depot at either end. Routes without stops are dropped.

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
    if cost < 0:  # Descents have charged the batteries, and the bound lies still further from 0.
        return bound / cost - 1
    return cost / bound - 1 if bound > 0 else math.inf


def as_keywords(plan: Plan) -> dict[str, Any]:
    """Return the plan's fields as keyword arguments, with which to construct one of its subclasses."""
    return {name: getattr(plan, name) for name in Plan.__dataclass_fields__}

"""Compares a solution with other routes for the same problem, by default with the shortest ones."""

from __future__ import annotations

import math
from dataclasses import dataclass

from emvrp import _core
from emvrp._checks import LARGEST_VALUE
from emvrp._evaluate.legs import with_depots
from emvrp._evaluate.optional_stops import with_only_these_optional
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem
from emvrp._report.co2 import describe_co2
from emvrp._report.comparison import comparison_lines
from emvrp._report.summary import warning_lines
from emvrp._run.clock import StopSignal
from emvrp._solution import Routes, Solution, evaluate
from emvrp._solver.solve import solve

_HEAVY_VEHICLE = 1e9  # A vehicle that weighs this many times the total load makes the load's cost negligible.


@dataclass(frozen=True, repr=False)
class Comparison:
    """A solution beside other routes for the same problem.

    :func:`compare` makes a comparison. It prints as a table of the totals of both, and of what the solution saves.
    :func:`write` adds it to a workbook, a map or a JSON file.

    Attributes
    ----------
    solution : Solution
        The solution that was compared.
    baseline : Solution
        The routes that it was compared with. Given routes may break rules, which the table then says.
    label : str
        The title of the baseline in the table: ``"Given routes"`` or ``"Shortest routes"``.
    fuel : Fuel or None
        The fuel figures that were given to :func:`compare`.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
    >>> emvrp.compare(emvrp.solve(problem), [[1, 2]])
              This plan  Given routes       Saving
    Distance         12            12     0 (0.0%)
    Energy          720           840  120 (14.3%)
    """

    solution: Solution
    baseline: Solution
    label: str
    fuel: Fuel | None = None

    @property
    def saving(self) -> float:
        """The fraction of the baseline's cost that the solution saves, or of its fuel if ``fuel`` is given.

        It is negative if the baseline is the cheaper one.
        """
        if self.fuel:
            amount, baseline_amount = self.fuel.used(self.solution), self.fuel.used(self.baseline)
        else:
            amount, baseline_amount = self.solution.cost, self.baseline.cost
        if amount == baseline_amount:
            return 0.0
        return (1 - amount / baseline_amount) * math.copysign(1, baseline_amount) if baseline_amount else -math.inf

    def __repr__(self) -> str:
        problem = self.solution.problem
        return "\n".join([*comparison_lines(self), *describe_co2(problem, self.fuel), *warning_lines(problem)])


def compare(
    solution: Solution,
    routes: Routes | Solution | None = None,
    *,
    fuel: Fuel | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    stop: StopSignal | None = None,
) -> Comparison:
    """Compare a solution with given routes, or with the shortest routes that a second search finds.

    The shortest routes keep the same rules and serve at least the same stops. So that the saving is not overstated,
    each is driven in its cheaper direction, by the cheapest vehicle type that can drive it.

    Parameters
    ----------
    solution : Solution
        The solution to compare, such as the result of :func:`solve`.
    routes : iterable of iterable of int, or Solution, optional
        The routes to compare it with, as :func:`evaluate` takes them. By default they are the shortest routes.
    fuel : Fuel, optional
        Adds fuel and CO2 to the table, and makes ``saving`` a fraction of the fuel.
    time_limit : float, optional
        The seconds that the search for the shortest routes may take. By default it does a fixed amount of work.
    seed : int, default 0
        The seed of that search.
    threads : int, optional
        The threads of that search. By default it uses every core.
    stop : threading.Event, optional
        Ends that search early once it is set, as in :func:`solve`.

    Returns
    -------
    Comparison
        Both solutions, and what the first saves.

    Raises
    ------
    InputError
        If ``routes`` or a limit is not valid.
    InfeasibleError
        If the search finds no feasible routes, which can happen only if ``solution`` is infeasible itself.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (1, 0), (1, 1), (0, 1)], [0, 1, 40, 2], vehicle_weight=1)
    >>> comparison = emvrp.compare(emvrp.solve(problem))
    >>> comparison.baseline.routes
    [[3, 2, 1]]
    >>> round(comparison.saving, 2)
    0.21
    """
    problem = solution.problem
    if routes is not None:
        return Comparison(solution, evaluate(problem, routes), "Given routes", fuel)
    initial = solution if solution.feasible else None
    shortest = solve(
        _distance_problem(solution), time_limit=time_limit, seed=seed, threads=threads, initial=initial, stop=stop
    )
    # The routes name their depots but not their types, so `evaluate` chooses the cheapest types with those depots.
    directed = [
        with_depots(_cheaper_direction(problem, route, index), problem._data.types[index])
        for route, index in zip(shortest.routes, shortest.vehicle_types, strict=True)
    ]
    return Comparison(solution, evaluate(problem, directed), "Shortest routes", fuel)


def _distance_problem(solution: Solution) -> Problem:
    """Return the problem of serving the solution's stops under the same rules, where only distance has a cost."""
    problem = with_only_these_optional(solution.problem, solution.skipped)
    if problem.fleet is None:
        # The loads must stay, because the capacity needs them.
        total_load = float(problem.demands.sum() + problem._data.pickups.sum())
        return problem.replace(vehicle_weight=min(_HEAVY_VEHICLE * total_load, LARGEST_VALUE) or 1, load_factor=1)
    types = [vehicle._replace(empty_cost=1, load_cost=0, price=0, fixed_cost=0) for vehicle in problem._data.types]
    return problem._with_types(types)


def _cheaper_direction(problem: Problem, route: list[int], vehicle_type: int) -> list[int]:
    data = problem._data
    group, nodes = data.group_of[vehicle_type], data.node_of[route].tolist()
    forward = _core.route_cost(data.instance, group, nodes)
    backward = _core.route_cost(data.instance, group, nodes[::-1])
    return route if forward <= backward else route[::-1]

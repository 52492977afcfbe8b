"""Routes with their cost. Every cost that the library reports is computed here."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal, NamedTuple

import numpy as np

from emvrp import _checks
from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp._problem import Problem, require_problem

Routes = Iterable[Iterable[int]]

# The package fills this with the reports, which the model does not import.
RENDERERS: dict[str, Callable[[Solution], str]] = {}


class Leg(NamedTuple):
    """One drive from a row to a row. `load` is what is aboard, without the vehicle."""

    origin: int
    destination: int
    distance: float
    load: float
    cost: float


class _Legs(NamedTuple):
    """All legs, a column at a time."""

    origins: Ints
    destinations: Ints
    distances: Floats
    loads: Floats
    costs: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """Routes of a problem, priced and checked."""

    problem: Problem
    routes: list[list[int]]
    cost: float
    distance: float
    violations: list[str]
    _legs: _Legs
    _visit_faults: int  # how many of the violations, at their head, are missing or repeated stops

    @property
    def feasible(self) -> bool:
        return not self.violations

    @cached_property
    def legs(self) -> list[Leg]:
        """Every leg, route after route."""
        return list(map(Leg, *(column.tolist() for column in self._legs)))

    def __repr__(self) -> str:
        state = "" if self.feasible else f", violations={len(self.violations)}"
        return f"<{type(self).__name__}: routes={len(self.routes)}, cost={self.cost:.10g}{state}>"

    def __str__(self) -> str:
        return RENDERERS["text"](self)

    def _repr_html_(self) -> str:
        return RENDERERS["html"](self)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Solution):
    """A feasible solution, with a proven bound on its distance from the optimum."""

    lower_bound: float
    status: Literal["optimal", "certified", "feasible"]
    stop_reason: str
    runtime: float
    history: list[tuple[float, float, float]]  # (seconds, cost, lower bound) at each change
    initial_cost: float | None  # of the routes that the run was given

    @property
    def gap(self) -> float:
        """cost / lower_bound - 1: the optimum is at most this much cheaper."""
        return relative_gap(self.cost, self.lower_bound)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, gap={self.gap:.3g}, status={self.status!r}>"


def relative_gap(cost: float, bound: float) -> float:
    if cost == bound:
        return 0.0
    return cost / bound - 1 if bound > 0 else math.inf


def fields_of(solution: Solution) -> dict[str, Any]:
    """The arguments that make the same solution, for building a subclass."""
    return {name: getattr(solution, name) for name in type(solution).__dataclass_fields__}


def sum_in_order(values: Iterable[float]) -> float:
    """For figures that go into files. `sum` rounds differently from Python 3.12 on."""
    total: float = reduce(operator.add, values, 0)
    return total


def evaluate(problem: Problem, routes: Routes) -> Solution:
    """Price the routes as given, and list every rule that they break."""
    require_problem(problem)
    return evaluate_clean(problem, _clean(problem, routes))


def evaluate_clean(problem: Problem, cleaned: list[list[int]]) -> Solution:
    """For routes that are known to be lists of stops, none of them empty."""
    sizes = np.array([len(route) for route in cleaned], dtype=np.int64)
    stops = np.fromiter(itertools.chain.from_iterable(cleaned), np.int64, int(sizes.sum()))
    ends = np.cumsum(sizes)
    starts = ends - sizes

    # Each route has a leg into each stop, and one home. An open route does not drive that one, but its load must fit.
    origins = np.insert(stops, starts, problem.depot)
    destinations = np.insert(stops, ends, problem.depot)
    first_legs = starts + np.arange(len(cleaned))
    route_of = np.repeat(np.arange(len(cleaned)), sizes + 1)
    loads = _loads(problem.demands, problem.pickups, origins, destinations, route_of)
    driven = (destinations != problem.depot) | problem.closed
    distances = np.where(
        driven, problem._instance.distances.legs(problem._rows[origins], problem._rows[destinations]), 0
    )
    forbidden = np.isinf(distances)
    costs = (problem.vehicle_weight + loads) * np.where(forbidden, 0, distances)
    costs[forbidden] = math.inf
    legs = _Legs(origins, destinations, distances, loads, costs)
    violations = _visit_violations(problem, stops, np.repeat(np.arange(len(cleaned)), sizes))
    visit_faults = len(violations)
    violations += _route_violations(problem, legs, route_of, first_legs, sizes)
    legs = legs if problem.closed else _Legs(*(column[driven] for column in legs))
    return Solution(problem, cleaned, float(costs.sum()), float(distances.sum()), violations, legs, visit_faults)


def _loads(demands: Floats, pickups: Floats | None, origins: Ints, destinations: Ints, route_of: Ints) -> Floats:
    loads = _running_sums(demands[destinations][::-1], route_of[::-1])[::-1]
    return loads if pickups is None else loads + _running_sums(pickups[origins], route_of)


def _running_sums(values: Floats, groups: Ints) -> Floats:
    """Sums within each run of equal groups. Doubling keeps a heavy route's rounding out of a light one."""
    if len(groups) == 0 or groups[0] == groups[-1]:
        return np.cumsum(values)
    sums = values.copy()
    step = 1
    while (same := groups[step:] == groups[:-step]).any():
        sums[step:] += sums[:-step] * same
        step *= 2
    return sums


def _clean(problem: Problem, routes: Routes) -> list[list[int]]:
    """Plain lists of stops, without empty routes or the depot at either end."""
    if isinstance(routes, str | bytes) or not isinstance(routes, Iterable):
        raise InputError(f"routes must be a list of routes, each a list of row numbers, not {routes!r}")
    cleaned = []
    for number, given in enumerate(routes, 1):
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise InputError(f"route {number} is {given!r}, not a list of rows; one route is written [[1, 2, 3]]")
        route = given.tolist() if isinstance(given, np.ndarray) else list(given)
        if route and (set(map(type, route)) != {int} or min(route) < 0 or max(route) >= problem._size):
            name = f"each stop of route {number}"
            route = [_checks.integer(name, stop, most=problem._size - 1) for stop in route]
        if route and route[0] == problem.depot:
            del route[0]
        if route and route[-1] == problem.depot:
            del route[-1]
        if problem.depot in route:
            raise InputError(f"route {number} passes the depot (row {problem.depot}) midway: make it two routes")
        if route:
            cleaned.append(route)
    return cleaned


def _visit_violations(problem: Problem, stops: Ints, route_of: Ints) -> list[str]:
    visits = np.bincount(stops, minlength=problem._size)
    visits[problem.depot] = 1
    found = [f"{problem._label(stop)} is missing: no route visits it" for stop in np.flatnonzero(visits == 0).tolist()]
    repeats: dict[int, list[str]] = {}
    repeated = visits[stops] > 1
    for stop, route in zip(stops[repeated].tolist(), route_of[repeated].tolist(), strict=True):
        repeats.setdefault(stop, []).append(f"route {route + 1}")
    return found + [
        f"{problem._label(stop)} is repeated: visited {len(where)} times ({', '.join(where)})"
        for stop, where in sorted(repeats.items())
    ]


def _route_violations(problem: Problem, legs: _Legs, route_of: Ints, first_legs: Ints, sizes: Ints) -> list[str]:
    def describe(leg: int) -> str:
        origin, destination = (problem._label(int(column[leg])) for column in (legs.origins, legs.destinations))
        ended = not problem.closed and legs.destinations[leg] == problem.depot
        return f"leaving {origin}, its last" if ended else f"the leg from {origin} to {destination}"

    def first_of_each_route(broken: Ints) -> list[int]:
        return [int(leg) for leg in broken[np.diff(route_of[broken], prepend=-1) > 0]]

    found = []
    limited = problem.capacity is not None or problem.max_distance is not None
    vehicles = problem.vehicles or (math.inf if limited else 1)
    if len(sizes) > vehicles:
        found.append(f"{len(sizes)} routes are used, but vehicles is {vehicles}")
    for leg in np.flatnonzero(np.isinf(legs.distances)).tolist():
        found.append(f"route {route_of[leg] + 1}: {describe(leg)} is forbidden (no road)")
    if problem.capacity is not None:
        limit = problem._capacity
        pickups = None if problem.pickups is None else limit.counted(problem.pickups)
        counted = _loads(limit.counted(problem.demands), pickups, legs.origins, legs.destinations, route_of)
        for leg in first_of_each_route(np.flatnonzero(counted > limit.most)):
            found.append(
                f"route {route_of[leg] + 1}: the load is {legs.loads[leg]:.12g} on {describe(leg)}, "
                f"above the capacity of {problem.capacity:.12g}"
            )
    if problem.max_distance is not None:
        limit = problem._max_distance
        service = limit.counted(problem.service_distance * (legs.destinations != problem.depot))
        used = _running_sums(limit.counted(np.where(np.isinf(legs.distances), 0, legs.distances)) + service, route_of)
        for leg in first_of_each_route(np.flatnonzero(used > limit.most)):
            route = route_of[leg]
            total = used[first_legs[route] + sizes[route]]
            found.append(
                f"route {route + 1}: its distance{' with service' if problem.service_distance else ''} is "
                f"{total:.12g}, and passes the max_distance of {problem.max_distance:.12g} on {describe(leg)}"
            )
    return found

"""Turns routes as a caller gives them into plain lists of stops, each with a vehicle type."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from emvrp import _checks, _core
from emvrp._errors import InputError
from emvrp._evaluate.assignment import cheapest_assignment
from emvrp._evaluate.matching import matched_routes, matched_types
from emvrp._evaluate.plan import Plan
from emvrp._model.problem import Problem
from emvrp._model.rows import RowFinder


class TypedRoutes(list[list[int]]):
    """Routes from a file that also names their vehicle types. The types hold only while the list equals `as_read`."""

    vehicle_types: list[int]
    as_read: list[list[int]]


def clean_routes(
    problem: Problem, routes: Iterable[Iterable[int | str]] | Plan, vehicle_types: Iterable[int] | None
) -> tuple[list[list[int]], list[int]]:
    """Return the routes that have stops, without the depots at their ends, and a vehicle type for each."""
    if isinstance(routes, Plan):
        if vehicle_types is None:
            vehicle_types = matched_types(routes, problem)
        routes = matched_routes(routes, problem)
    elif isinstance(routes, TypedRoutes) and vehicle_types is None and problem.fleet and routes == routes.as_read:
        vehicle_types = routes.vehicle_types
    if not _is_collection(routes):
        raise InputError(f"routes must be a list of routes, each a list of row numbers, not {routes!r}")
    given_routes = list(routes)
    given_types = None if vehicle_types is None else _checked_types(problem, vehicle_types, len(given_routes))

    cleaned, allowed_types = [], []
    finder = RowFinder(problem._size, problem.names)
    for number, route in enumerate(given_routes, 1):
        start, stops, end = _split_off_depots(problem, finder, route, number)
        if stops:
            candidates = range(len(problem._data.types)) if given_types is None else [given_types[number - 1]]
            cleaned.append(stops)
            allowed_types.append(_types_with_depots(problem, candidates, start, end, number))
    if all(len(allowed) == 1 for allowed in allowed_types):
        return cleaned, [allowed[0] for allowed in allowed_types]
    return cleaned, _cheapest_types(problem, cleaned, allowed_types)


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _checked_types(problem: Problem, types: Iterable[int], route_count: int) -> list[int]:
    if not _is_collection(types):
        raise InputError(f"vehicle_types must be a list with an index into the fleet for each route, not {types!r}")
    last_type = len(problem._data.types) - 1
    indices = [
        _checks.integer(f"the vehicle type of route {number}", index, maximum=last_type)
        for number, index in enumerate(types, 1)
    ]
    if len(indices) != route_count:
        raise InputError(f"vehicle_types has {len(indices)} entries for {route_count} routes")
    return indices


def _split_off_depots(
    problem: Problem, finder: RowFinder, route: Any, number: int
) -> tuple[int | None, list[int], int | None]:
    """Return the start depot, the stops and the end depot of a route. A depot that it does not name is None."""
    if not _is_collection(route):
        raise InputError(f"route {number} is {route!r}, not a list of rows; one route is written [[1, 2, 3]]")
    rows = route.tolist() if isinstance(route, np.ndarray) else list(route)
    # Checking each row is slow, so it is left out for plain integers that are all in range.
    if rows and (set(map(type, rows)) != {int} or min(rows) < 0 or max(rows) >= problem._size):
        rows = [finder.row(f"each stop of route {number}", row) for row in rows]
    depots = problem._rows.depots
    start = rows.pop(0) if rows and rows[0] in depots else None
    end = rows.pop() if rows and rows[-1] in depots else None
    if passed := set(depots).intersection(rows):
        raise InputError(f"route {number} passes the depot (row {passed.pop()}) midway: make it two routes")
    return start, rows, end


def _types_with_depots(
    problem: Problem, candidates: Iterable[int], start: int | None, end: int | None, number: int
) -> list[int]:
    """Return those candidates that have the depots which a route names. An open route may end with its start."""
    fitting = []
    for index in candidates:
        vehicle = problem._data.types[index]
        if start in (None, vehicle.start) and end in (None, vehicle.end if vehicle.closed else vehicle.start):
            fitting.append(index)
    if not fitting:
        named = [f"{verb} at row {row}" for verb, row in (("starts", start), ("ends", end)) if row is not None]
        raise InputError(f"route {number} {' and '.join(named)}, but its vehicle type has other depots")
    return fitting


def _cheapest_types(problem: Problem, routes: list[list[int]], allowed_types: list[list[int]]) -> list[int]:
    """Choose the types so that as few routes as possible break a rule or a count, and then for least cost."""
    data = problem._data
    # The core merges types that differ only in name and count into one group. An infeasible route costs infinity.
    cost_by_group = np.array(
        [
            [_core.route_cost(data.instance, group, nodes) for group in range(len(data.type_groups))]
            for nodes in (data.node_of[route].tolist() for route in routes)
        ]
    )
    # Feasible costs are scaled to at most 1, so that one penalty outweighs all of them together.
    is_feasible = np.isfinite(cost_by_group)
    penalty = len(routes) + 1.0
    cost_by_group = np.where(is_feasible, cost_by_group / (cost_by_group[is_feasible].max(initial=0) or 1), penalty)

    costs = np.empty((len(routes), len(data.types)))
    for index in range(len(data.types)):
        group = data.group_of.get(index)  # A type with a count of 0 has no group.
        is_allowed = [index in allowed for allowed in allowed_types]
        costs[:, index] = np.where(is_allowed, penalty if group is None else cost_by_group[:, group], math.inf)
    return cheapest_assignment(costs, [vehicle.max_vehicles for vehicle in data.types], overflow_cost=2 * penalty)

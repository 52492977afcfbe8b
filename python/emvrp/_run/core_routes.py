"""Converts between a solution and the core's routes, which use its numbers for nodes and for types of vehicle."""

from __future__ import annotations

from emvrp._model.problem import Problem
from emvrp._solution import Solution, evaluate_clean

CoreRoutes = list[tuple[int, list[int]]]  # each with its type and its stops


def core_routes_of(solution: Solution) -> CoreRoutes:
    data = solution.problem._data
    return [
        (data.group_of.get(index, 0), route if data.keeps_rows else data.node_of[route].tolist())
        for index, route in zip(solution.vehicle_types, solution.routes, strict=True)
    ]


def solution_of(problem: Problem, core_routes: CoreRoutes, types: list[int] | None = None) -> Solution:
    """Price the core's routes. Any `types` take the place of the core's own."""
    routes, core_types = rows_and_types(problem, core_routes)
    return evaluate_clean(problem, routes, core_types if types is None else types)


def rows_and_types(problem: Problem, core_routes: CoreRoutes) -> tuple[list[list[int]], list[int]]:
    """Return the routes and their vehicle types. The routes of a group of types fill it in the fleet's order."""
    data = problem._data
    used = [(group, stops) for group, stops in core_routes if stops]
    types, unused = [], [vehicle.max_vehicles for vehicle in data.types]
    for group, _ in used:
        members = data.type_groups[group]
        types.append(next((index for index in members if unused[index] > 0), members[0]))
        unused[types[-1]] -= 1
    return [stops if data.keeps_rows else data.row_of[stops].tolist() for _, stops in used], types

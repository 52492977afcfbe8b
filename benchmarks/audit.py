"""Recompute a plan's cost and rules with none of the product's code."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emvrp import Problem


def lengths(problem: Problem, origins: ArrayLike, targets: ArrayLike) -> NDArray[np.float64]:
    origins, targets = np.asarray(origins), np.asarray(targets)
    if problem.distances is not None:
        return np.asarray(problem.distances[origins, targets])
    assert problem.coords is not None
    a, b = problem.coords[origins], problem.coords[targets]
    squared = ((a - b) ** 2).sum(axis=-1)
    if problem.metric == "geo":
        a, b = (3.141592 * (np.trunc(v) + 5 * (v - np.trunc(v)) / 3) / 180 for v in (a, b))
        q1, q2, q3 = (np.cos(a[..., 1] - b[..., 1]), np.cos(a[..., 0] - b[..., 0]), np.cos(a[..., 0] + b[..., 0]))
        arc = np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))
        return np.where(squared > 0, np.floor(6378.388 * arc + 1), 0)
    found = {
        "euclidean": np.sqrt(squared),
        "euc_2d": np.floor(np.sqrt(squared) + 0.5),
        "ceil_2d": np.ceil(np.sqrt(squared)),
        "floor_2d": np.floor(np.sqrt(squared)),
        "att": np.ceil(np.sqrt(squared / 10)),
    }
    return np.asarray(found[problem.metric])


def route_cost(problem: Problem, route: list[int]) -> float:
    path = [problem.depot, *route, problem.depot]
    legs = lengths(problem, path[:-1], path[1:])
    legs[-1] *= problem.closed
    loads = problem.demands[route].sum() - np.cumsum(problem.demands[path[:-1]])
    if problem.pickups is not None:
        loads += np.cumsum(problem.pickups[path[:-1]])
    if loads.max() > (problem.capacity or np.inf) * (1 + 1e-9):
        raise AssertionError("a route is over its capacity")
    if legs.sum() + problem.service_distance * len(route) > (problem.max_distance or np.inf) * (1 + 1e-9):
        raise AssertionError("a route is too long")
    return float((problem.vehicle_weight + loads) @ legs)


def plan_cost(problem: Problem, routes: list[list[int]], *, better_direction: bool = False) -> float:
    visited = sorted([problem.depot, *(stop for route in routes for stop in route)])
    if visited != list(range(len(problem.demands))):
        raise AssertionError("the routes do not visit each stop once")
    if len(routes) > (problem.vehicles or (len(visited) if problem.capacity or problem.max_distance else 1)):
        raise AssertionError("there are too many routes")
    directions = (1, -1) if better_direction else (1,)
    return sum(min(route_cost(problem, route[::step]) for step in directions) for route in routes)

"""Recompute a plan's cost and rules with none of the product's code."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emvrp import Problem, VehicleType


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


def vehicle_types(problem: Problem) -> list[VehicleType]:
    if problem.fleet is not None:
        return list(problem.fleet)
    count = problem.vehicles or (None if problem.capacity or problem.max_distance else 1)
    limits: dict[str, Any] = {name: getattr(problem, name) for name in ("capacity", "max_distance", "closed")}
    return [VehicleType(problem.vehicle_weight, count=count, **limits)]


def depots_of(problem: Problem, vehicle: VehicleType) -> tuple[int, int]:
    start = problem.depot if vehicle.start is None else vehicle.start
    return start, start if vehicle.end is None else vehicle.end


def _require(kept: Any, rule: str) -> None:
    if not kept:
        raise AssertionError(f"a route breaks {rule}")


def _within(amount: float, limit: Any) -> bool:
    return limit is None or bool(amount <= limit + 1e-9 * abs(limit))


def _aboard(
    deliveries: NDArray[np.float64], pickups: NDArray[np.float64] | None, path: list[int]
) -> NDArray[np.float64]:
    loads: NDArray[np.float64] = deliveries[path].sum() - np.cumsum(deliveries[path[:-1]])
    return loads if pickups is None else loads + np.cumsum(pickups[path[:-1]])


def _require_times(problem: Problem, vehicle: VehicleType, path: list[int], legs: NDArray[np.float64]) -> None:
    windows = np.tile([0, np.inf], (len(path), 1)) if problem.time_windows is None else problem.time_windows[path]
    if vehicle.shift is not None:
        begins, ends = np.array(vehicle.shift, float)  # an open end is NaN, which fmax and fmin pass over
        windows = np.c_[np.fmax(windows[:, 0], begins), np.fmin(windows[:, 1], ends)]
    service = np.broadcast_to(0 if problem.service_times is None else problem.service_times, len(problem.demands))[path]
    service[0] = 0
    passage = np.r_[0, np.cumsum(service[:-1] + legs / (problem.speed or 1))]
    earliest, latest = (windows - passage[:, None]).T  # as times of leaving, if it never waited
    _require((np.maximum.accumulate(earliest) <= latest + 1e-9 * np.abs(windows[:, 1])).all(), "a window")
    _require(_within(passage[-1] + max(0, earliest.max() - latest.min()), vehicle.max_duration), "its max_duration")


def route_cost(problem: Problem, route: list[int], vehicle: VehicleType) -> float:
    """It knows the rules that the benchmark's cases have."""
    assert vehicle.weight is not None
    assert problem.durations is None
    start, end = depots_of(problem, vehicle)
    path = [start, *route, end]
    legs = lengths(problem, path[:-1], path[1:])
    legs[-1] *= vehicle.closed
    loads = _aboard(problem.demands, problem.pickups, path)
    _require(_within(loads.max(), vehicle.capacity), "its capacity")
    _require(_within(legs.sum() + problem.service_distance * len(route), vehicle.max_distance), "its max_distance")
    if problem.volumes is not None:
        _require(_within(_aboard(problem.volumes, problem.pickup_volumes, path).max(), vehicle.volume), "its volume")
    if problem.skills is not None:
        _require(all(set(problem.skills[stop]) <= set(vehicle.skills) for stop in route), "a skill")
    if problem.time_windows is not None or vehicle.max_duration or vehicle.shift:
        _require_times(problem, vehicle, path, legs)
    energy = float((vehicle.weight + vehicle.load_factor * loads) @ legs)
    _require(_within(energy, vehicle.max_energy), "its max_energy")
    return vehicle.price * energy + vehicle.fixed_cost


def plan_cost(
    problem: Problem, routes: list[list[int]], types: list[int] | None = None, *, better_direction: bool = False
) -> float:
    fleet, types = vehicle_types(problem), types or [0] * len(routes)
    depots = {row for vehicle in fleet for row in depots_of(problem, vehicle)}
    visits = np.bincount([*depots, *(stop for route in routes for stop in route)], minlength=len(problem.demands))
    skip_costs = np.full(len(visits), np.inf) if problem.skip_costs is None else problem.skip_costs
    skipped = float(skip_costs[visits == 0].sum())
    if visits.max() > 1 or skipped == np.inf:
        raise AssertionError("the routes do not visit each stop once")
    if any(not _within(types.count(index), vehicle.count) for index, vehicle in enumerate(fleet)):
        raise AssertionError("there are too many routes")
    directions = (1, -1) if better_direction else (1,)
    return skipped + sum(
        min(route_cost(problem, route[::step], fleet[index]) for step in directions)
        for route, index in zip(routes, types, strict=True)
    )

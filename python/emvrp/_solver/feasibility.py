"""Quick proofs that a problem has no solution, each with its cause. They look only at stops that must be served."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emvrp import _core
from emvrp._checks import LARGEST_VALUE, Floats, Ints
from emvrp._model.problem import LoadDimension, Problem
from emvrp._run.clock import Run
from emvrp._solver.no_plan import impossible
from emvrp._solver.unservable import require_servable_stops

# The proofs find a breach of one of these rules.
_RULES = _core.SIDE_CONSTRAINTS | {"capacity", "volumes", "forbidden_legs"}
# They also stay valid with these features. Any other, such as reloading, might make them false.
_SUPPORTED = _RULES | {
    *("pickups", "open_routes", "several_vehicles", "matrix", "asymmetry", "prices"),
    *("several_types", "several_depots", "optional_stops", "profiles", "hills", "descents", "charge_on_road"),
}
_MAX_ITEMS_PER_BIN = 3  # the largest k for which we count the loads above 1 / (k + 1) of the limit
_MAX_COMPARED = 200  # stops, with the narrowest windows, that are compared in pairs
_MAX_CLIQUES = 5
_MAX_NAMED = 5


class _Group(NamedTuple):
    """Stops that only some types of vehicle may serve."""

    stops: NDArray[np.bool_]
    types: list[int]
    skill: str | None = None

    def vehicles(self, count: int) -> str:
        noun = "vehicle" if count == 1 else "vehicles"
        return f"{count} {noun}" if self.skill is None else f"{count} {noun} with the skill {self.skill!r}"


def require_possible(problem: Problem, run: Run) -> None:
    """Raise InfeasibleError if a quick argument proves that the problem has no plan."""
    features = problem._data.instance.features
    if not features <= _SUPPORTED or not features & _RULES:
        return
    require_servable_stops(problem, run)
    for group in _groups(problem, by_skill="site_dependency" in features):
        vehicles = sum(problem._data.types[index].max_vehicles for index in group.types)
        if vehicles < group.stops.sum():
            for dimension in problem._load_dimensions():
                _require_room(problem, dimension, group)
            if "times" in features:
                _require_time(problem, group, int(vehicles))


def _groups(problem: Problem, *, by_skill: bool) -> Iterator[_Group]:
    """Yield all stops with all types, and then the stops that need each skill with the types that have it."""
    data = problem._data
    yield _Group(data.required, list(data.group_of))
    if not by_skill or problem.skills is None:
        return
    for skill in sorted({tag for tags in set(problem.skills) for tag in tags}):
        stops = data.required & np.array([skill in tags for tags in problem.skills])
        yield _Group(stops, [index for index in data.group_of if skill in data.types[index].skills], skill)


def _named(problem: Problem, rows: list[int]) -> str:
    labels = ", ".join(map(problem._label, rows[:_MAX_NAMED]))
    return f"{labels}, ..." if len(rows) > _MAX_NAMED else labels


def _require_room(problem: Problem, dimension: LoadDimension, group: _Group) -> None:
    """Apply two lower bounds of bin packing: the total load, and the number of large loads."""
    counts = [int(problem._data.types[index].max_vehicles) for index in group.types]
    vehicles, limits = sum(counts), dimension.limits[group.types].tolist()
    if not 0 < max(limits) < math.inf:
        return
    largest = _core.Limit(max(limits))
    room = sum(
        count * _core.Limit(limit).max_raw_sum(problem._size) for count, limit in zip(counts, limits, strict=True)
    )
    up_to = "up to " if len(set(limits)) > 1 else ""
    fleet = f"{group.vehicles(vehicles)} of {dimension.rule} {up_to}{max(limits):.12g}"
    rounded_down = 1 - 1e-15 * (problem._size + len(group.types))
    for noun, amounts in dimension.parts():
        loads = amounts * group.stops
        if loads.sum() * rounded_down > room:
            whose = "" if group.skill is None else " of the stops that need it"
            cause = f"the total {noun}{whose} is {loads.sum():.12g}, more than {fleet} can carry"
            raise impossible(cause, np.flatnonzero(loads).tolist())
        counted = largest.quantise(loads)
        for per_vehicle in range(1, _MAX_ITEMS_PER_BIN + 1):
            large = np.flatnonzero(counted * (per_vehicle + 1) > largest.maximum).tolist()
            if len(large) > per_vehicle * vehicles:
                raise impossible(
                    f"{len(large)} stops have a {noun} so large that only {per_vehicle} fit a vehicle, too many for "
                    f"{fleet}: {_named(problem, large)}",
                    large,
                )


def _require_time(problem: Problem, group: _Group, vehicles: int) -> None:
    """Look greedily for a clique that outnumbers the vehicles, in the graph of stops that cannot share a route."""
    assert problem._data.quantised
    times, clock = problem._data.quantised
    rows = np.flatnonzero(group.stops)
    slack = times.latest - times.earliest - times.service
    rows = rows[np.argsort(slack[rows], kind="stable")[:_MAX_COMPARED]]
    if len(rows) <= vehicles:
        return
    start_of_day = min(0, times.shift_start.min())
    earliest_departure = np.maximum(times.earliest[rows], start_of_day) + times.service[rows]
    rounding = clock.quantum * (problem._size + 2)
    cannot_precede = earliest_departure[:, None] + _min_travel_times(problem, rows) - rounding > times.latest[rows]
    conflicts = cannot_precede & cannot_precede.T & ~np.eye(len(rows), dtype=bool)
    degrees = conflicts.sum(axis=1)
    for first in np.argsort(-degrees, kind="stable")[:_MAX_CLIQUES].tolist():
        clique, candidates = [first], conflicts[first].copy()
        while candidates.any():
            clique.append(int(np.where(candidates, degrees, 0).argmax()))
            candidates &= conflicts[clique[-1]]
        if len(clique) > vehicles:
            raise impossible(
                f"the time windows of {len(clique)} stops each need a vehicle of their own, too many for "
                f"{group.vehicles(vehicles)}: {_named(problem, sorted(rows[clique].tolist()))}",
                rows[clique].tolist(),
            )


def _min_travel_times(problem: Problem, rows: Ints) -> Floats:
    """Return a lower bound on any type's travel time between each two rows, directly or by way of any others."""
    paces: dict[_core.Distances, float] = {}
    for roads in problem._data.roads:
        paces[roads.times] = min(roads.pace, paces.get(roads.times, math.inf))
    return np.asarray(np.min([_min_lengths(problem, matrix, rows) * pace for matrix, pace in paces.items()], axis=0))


def _min_lengths(problem: Problem, matrix: _core.Distances, rows: Ints) -> Floats:
    nodes = problem._data.node_of[rows]

    def between(origins: Ints, targets: Ints) -> Floats:
        return matrix.legs(np.repeat(origins, len(targets)), np.tile(targets, len(origins))).reshape(len(origins), -1)

    direct = between(nodes, nodes)
    if matrix.has_positions:
        if problem.metric not in ("euclidean", "haversine"):  # Rounded lengths break the triangle inequality.
            return np.zeros_like(direct)
        absolute_error = 1e-10 * problem._size if problem.metric == "haversine" else 0
        return direct * (1 - 1e-7) - absolute_error
    # A detour takes at least the quickest leg out of its first row and the quickest leg into its last.
    every_node = np.arange(problem._size)
    legs_out, legs_in = between(nodes, every_node), between(every_node, nodes).T
    legs_out[np.arange(len(rows)), nodes] = legs_in[np.arange(len(rows)), nodes] = math.inf
    detours = legs_out.min(axis=1)[:, None] + legs_in.min(axis=1)
    return np.asarray(np.minimum(direct, detours).clip(max=LARGEST_VALUE) * (1 - 1e-12))

"""Proves that some stop is beyond every vehicle, even one that serves no other stop.

Each test uses the shortest paths from and to the depot, which bound any route through the stop from below, whether or
not the triangle inequality holds.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emvrp import _core
from emvrp._checks import LARGEST_VALUE, Floats
from emvrp._model.problem import Problem
from emvrp._run.clock import Run
from emvrp._solver.hill_energy_bound import least_needs
from emvrp._solver.no_plan import impossible

_MAX_TYPES_NAMED = 4
_ROUNDED_DOWN = 1 - 1e-9  # keeps a sum below its true value

# Takes a matrix, a depot and whether the paths lead away from it. Gives the length of a path for each row.
_PathLengths = Callable[[_core.Distances, int, bool], Floats]


class _Obstacle(NamedTuple):
    bars: NDArray[np.bool_]  # the rows that one rule keeps a type from serving
    explain: Callable[[int], str]  # the reason, for one of those rows
    is_load: bool = False


def require_servable_stops(problem: Problem, run: Run) -> None:
    """Raise InfeasibleError if no type of vehicle can serve some stop that must be served."""
    data = problem._data

    @cache
    def direct(matrix: _core.Distances, depot: int, outward: bool) -> Floats:
        depots = np.full(problem._size, data.node_of[depot])
        return matrix.legs(depots, data.node_of) if outward else matrix.legs(data.node_of, depots)

    @cache
    def shortest(matrix: _core.Distances, depot: int, outward: bool) -> Floats:
        lengths = np.zeros(problem._size)
        by_node = _core.shortest_path_lengths(matrix, data.stops, [int(data.node_of[depot])], outward, run.control)
        lengths[data.row_of[: len(by_node)]] = by_node
        return lengths

    # The direct legs are quick to read, and nearly always show that each stop can be served.
    if not _barred_to_all(problem, direct) or not (rows := _barred_to_all(problem, shortest)):
        return
    first, reasons = rows[0], {}
    for index, *_ in data.type_groups[:_MAX_TYPES_NAMED]:
        obstacles = _SingleStopRoutes(problem, index, shortest).obstacles()
        reasons[index] = next(obstacle.explain(first) for obstacle in obstacles if obstacle.bars[first])
    cause = next(iter(reasons.values()))
    if len(set(reasons.values())) > 1:
        by_type = "; ".join(f"for {problem._type_label(index)}, {reason}" for index, reason in reasons.items())
        cause = f"no vehicle can serve {problem._label(first)}: {by_type}"
    if len(rows) > 1:
        cause += f". Nor can {len(rows) - 1} more be served, such as {problem._label(rows[1])}"
    routes = (_SingleStopRoutes(problem, index, shortest) for index, *_ in data.type_groups)
    if any(route.bars_only_the_load(first) for route in routes):
        cause += ". One vehicle serves a whole row, so split a larger order into several rows that each fit"
    raise impossible(cause, rows)


def _barred_to_all(problem: Problem, path_lengths: _PathLengths) -> list[int]:
    barred_to_all = problem._data.required.copy()
    for index, *_ in problem._data.type_groups:
        barred = np.zeros_like(barred_to_all)
        for obstacle in _SingleStopRoutes(problem, index, path_lengths).obstacles():
            barred |= obstacle.bars
        barred_to_all &= barred
        if not barred_to_all.any():
            return []
    return list(map(int, np.flatnonzero(barred_to_all)))


class _SingleStopRoutes:
    """For one type of vehicle and each row, the best case of a route that serves that row alone."""

    def __init__(self, problem: Problem, index: int, path_lengths: _PathLengths) -> None:
        self._problem, self._data, self._label = problem, problem._data, problem._label
        self._index, self._vehicle = index, problem._data.types[index]
        self._roads = problem._data.roads[index]
        self._path_lengths = path_lengths

    def obstacles(self) -> Iterator[_Obstacle]:
        data, label = self._data, self._label
        if self._problem.skills is not None:
            yield _Obstacle(data.lacks_skills(self._vehicle), self._explain_lacking_skill)
        yield from self._loads()
        if not data.instance.features & {"max_distance", "forbidden_legs", "times", "max_energy"}:
            return
        out, back = self._out_and_back(self._roads.distances)
        forbidden = "those legs are forbidden"
        yield _Obstacle(np.isinf(out), lambda row: f"no road leads from the depot to {label(row)}: {forbidden}")
        yield _Obstacle(np.isinf(back), lambda row: f"no road leads from {label(row)} back to the depot: {forbidden}")
        out, back = np.minimum(out, LARGEST_VALUE), np.minimum(back, LARGEST_VALUE)
        yield self._length(out, back)
        yield self._energy(out, back)
        if data.quantised:
            if self._roads.durations:
                out, back = self._out_and_back(self._roads.durations)
            yield from self._times(out * self._roads.pace, back * self._roads.pace)

    def bars_only_the_load(self, row: int) -> bool:
        """Whether this type could serve a part of a row that it cannot serve whole."""
        return all(obstacle.is_load for obstacle in self.obstacles() if obstacle.bars[row])

    def _out_and_back(self, matrix: _core.Distances) -> tuple[Floats, Floats]:
        vehicle = self._vehicle
        back = self._path_lengths(matrix, vehicle.end, False) if vehicle.closed else np.zeros(self._problem._size)
        return self._path_lengths(matrix, vehicle.start, True), back

    def _explain_lacking_skill(self, row: int) -> str:
        assert self._problem.skills is not None
        needed = self._problem.skills[row]
        available = frozenset().union(*(vehicle.skills for vehicle in self._data.types if vehicle.max_vehicles))
        if unavailable := [tag for tag in needed if tag not in available]:
            return f"{self._label(row)} needs the skill {unavailable[0]!r}, which no vehicle has"
        lacking = next(tag for tag in needed if tag not in self._vehicle.skills)
        return f"{self._label(row)} needs the skill {lacking!r}, which the type lacks"

    def _above(
        self, subject: str, amounts: Floats, rule: str, shown: Callable[[float], str] = "{:.12g}".format
    ) -> Callable[[int], str]:
        """Explain that a row's amount passes a limit. `subject` has a {} for the row's label."""
        return lambda row: f"{subject.format(self._label(row))} {shown(amounts[row])}, above {rule}"

    def _loads(self) -> Iterator[_Obstacle]:
        for dimension in self._problem._load_dimensions():
            stated = dimension.limits[self._index]
            limit = _core.Limit(stated)
            for noun, amounts in dimension.parts():
                explain = self._above(f"the {noun} of {{}} is", amounts, f"the {dimension.rule} of {stated:.12g}")
                yield _Obstacle(limit.quantise(amounts) > limit.maximum, explain, is_load=True)

    def _length(self, out: Floats, back: Floats) -> _Obstacle:
        lengths, limit = out + back + self._problem.service_distance, self._vehicle.max_distance
        explain = self._above("serving {} takes at least", lengths, f"the max_distance of {limit:.12g}")
        return _Obstacle(lengths > _core.Limit(limit).max_raw_sum(2 * self._problem._size), explain)

    def _energy(self, out: Floats, back: Floats) -> _Obstacle:
        vehicle = self._vehicle
        if self._problem.hills is None:
            load_distance = self._problem.demands * out + self._data.pickups * back
            energy = vehicle.weight * (out + back) + vehicle.load_factor * load_distance
        elif vehicle.max_energy < math.inf:
            energy = least_needs(self._data, self._index, self._out_and_back)
        else:
            energy = np.zeros(self._problem._size)
        explain = self._above("serving {} takes an energy of at least", energy, vehicle.describe_max_energy())
        return _Obstacle(energy * _ROUNDED_DOWN > vehicle.max_energy, explain)

    def _times(self, out: Floats, back: Floats) -> Iterator[_Obstacle]:
        assert self._data.quantised
        (times, clock), stated = self._data.quantised, self._data.times
        vehicle, label, size = self._vehicle, self._label, self._problem._size
        as_time, as_duration = self._problem._metadata.time, self._problem._metadata.duration
        shift_start, shift_end = times.shift_start[self._index], times.shift_end[self._index]
        max_duration = times.max_duration[self._index]

        def passes(time: Floats, limit: Any) -> NDArray[np.bool_]:
            # The core rounds each travel time down by up to one quantum, and these sums are not rounded.
            return np.asarray(time - clock.quantum * (2 * size + 8) > limit)

        departure = max(shift_start, times.earliest[vehicle.start])
        yield _Obstacle(
            np.full(size, departure > min(shift_end, times.latest[vehicle.start])),
            lambda row: f"nothing can leave for {label(row)}: the depot's time window and the shift do not meet",
        )
        arrival = departure + out
        yield _Obstacle(
            passes(arrival, times.latest),
            lambda row: (
                f"{label(row)} cannot be reached before {as_time(arrival[row], 10)}, "
                f"but its time window ends at {as_time(stated.latest[row])}"
            ),
        )
        finish = np.maximum(arrival, times.earliest) + times.service + back
        deadlines = [(shift_end, f"the end of the shift at {as_time(vehicle.shift[1])}")]
        if vehicle.closed:
            rule = f"the end of the depot's time window at {as_time(stated.latest[vehicle.end])}"
            deadlines.append((times.latest[vehicle.end], rule))
        for deadline, rule in deadlines:
            explain = self._above("a route to {} ends no sooner than", finish, rule, as_time)
            yield _Obstacle(passes(finish, deadline), explain)
        if max_duration < math.inf:
            duration, rule = out + times.service + back, f"the max_duration of {as_duration(vehicle.max_duration)}"
            explain = self._above("a route to {} lasts at least", duration, rule, as_duration)
            yield _Obstacle(passes(duration, max_duration), explain)

"""Checks each rule, apart from the core, and describes each violation in words.

A rule is a function in `_ROUTE_RULES`. Where a limit builds up along a route, only its first violation is named.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emvrp import _core
from emvrp._checks import Floats, Ints
from emvrp._evaluate.battery import discharge
from emvrp._evaluate.legs import Legs
from emvrp._evaluate.timetable import Timetable
from emvrp._model.problem import Problem


class _Violation(NamedTuple):
    route: int
    text: str
    rows: list[int] | None = None  # those at fault, unless it is the route as a whole


_Violations = Iterator[_Violation]


def visit_violations(legs: Legs) -> list[str]:
    """Name the required stops that no route visits, and then the stops that are visited more than once."""
    problem = legs.problem
    visit_counts = np.bincount(legs.stops, minlength=problem._size)
    violations = [f"{problem._label(stop)} is missing: no route visits it" for stop in _missing(problem, visit_counts)]
    if np.count_nonzero(visit_counts) < len(legs.stops):
        violations += repeated_stops(problem, legs.routes)
    return violations


def _missing(problem: Problem, visit_counts: Ints) -> list[int]:
    return list(map(int, ((visit_counts == 0) & problem._data.required).nonzero()[0]))


def repeated_stops(problem: Problem, routes: list[list[int]]) -> list[str]:
    """Name the stops that are visited more than once, with their routes."""
    visit_counts = Counter(itertools.chain.from_iterable(routes))
    visitors = defaultdict(list)
    for number, route in enumerate(routes, 1):
        for stop in route:
            if visit_counts[stop] > 1:
                visitors[stop].append(f"route {number}")
    return [
        f"{problem._label(stop)} is repeated: visited {len(names)} times ({', '.join(names)})"
        for stop, names in sorted(visitors.items())
    ]


def stops_at_fault(problem: Problem, routes: list[list[int]], vehicle_types: list[int]) -> set[int]:
    """Return the stops that are missing or at which a rule is broken. A limit on a whole route blames all its stops."""
    legs = Legs(problem, routes, vehicle_types)
    rows = set(_missing(problem, np.bincount(legs.stops, minlength=problem._size)))
    for rule in _ROUTE_RULES:
        for violation in rule(legs):
            rows.update(violation.rows or routes[violation.route])
    return rows.difference(problem._rows.depots)


def route_violations(legs: Legs) -> list[str]:
    """Name the vehicle types that are used too often, and then what each rule finds wrong with the routes."""
    problem = legs.problem
    violations = list(_vehicle_counts(legs))
    for rule in _ROUTE_RULES:
        for route, violation, _ in rule(legs):
            vehicle = f", {problem._type_label(int(legs.vehicle_types[route]))}" if problem.fleet else ""
            violations.append(f"route {route + 1}{vehicle}: {violation}")
    return violations


def _describe(legs: Legs, leg: int) -> str:
    origin = legs.problem._label(int(legs.origins[leg]))
    if not legs.is_driven[leg]:
        return f"leaving {origin}, its last"
    return f"the leg from {origin} to {legs.problem._label(int(legs.destinations[leg]))}"


def _first_legs_above(legs: Legs, amounts: Floats, limits: Floats) -> list[tuple[int, int]]:
    """Return each route whose amount passes its vehicle type's limit, with the first leg on which it does."""
    allowed = limits * (1 + _core.TOLERANCE)
    allowed_by_leg = allowed[0] if len(allowed) == 1 else allowed[legs.vehicle_types][legs.route_of]
    above = np.flatnonzero(amounts > allowed_by_leg)
    if not above.size:
        return []
    routes, firsts = np.unique(legs.route_of[above], return_index=True)
    return list(zip(routes.tolist(), above[firsts].tolist(), strict=True))


def _vehicle_counts(legs: Legs) -> Iterator[str]:
    problem = legs.problem
    for index, used in enumerate(np.bincount(legs.vehicle_types).tolist()):
        available = problem._data.types[index].max_vehicles
        if used <= available:
            continue
        if problem.fleet:
            routes_use = "route uses" if used == 1 else "routes use"
            yield f"{used} {routes_use} {problem._type_label(index)}, but its count is {available}"
        else:
            yield f"{used} routes are used, but vehicles is {available}"


def _forbidden_legs(legs: Legs) -> _Violations:
    for leg in np.flatnonzero(legs.is_forbidden).tolist():
        ends = [int(legs.origins[leg]), int(legs.destinations[leg])]
        yield _Violation(int(legs.route_of[leg]), f"{_describe(legs, leg)} is forbidden (no road)", ends)


def _capacities(legs: Legs) -> _Violations:
    for dimension in legs.problem._load_dimensions():
        rounded_loads = legs.aboard(dimension.deliveries, dimension.pickups, dimension.limits)
        overloads = _first_legs_above(legs, rounded_loads, dimension.limits)
        if not overloads:
            continue
        loads = legs.aboard(dimension.deliveries, dimension.pickups)
        for route, leg in overloads:
            load = f"the {dimension.aboard} is {loads[leg]:.12g} on {_describe(legs, leg)}"
            limit = f"the {dimension.rule} of {dimension.limits[legs.vehicle_types[route]]:.12g}"
            yield _Violation(route, f"{load}, above {limit}")


def _distance_limit(legs: Legs) -> _Violations:
    problem = legs.problem
    limits = np.array([vehicle.max_distance for vehicle in problem._data.types])
    if limits.min() == math.inf:
        return
    service = np.full(len(legs.route_of), problem.service_distance)
    service[legs.last_legs] = 0
    so_far = legs.running_sums(legs.rounded_for(limits, legs.finite_distances) + legs.rounded_for(limits, service))
    quantity = "distance with service" if problem.service_distance else "distance"
    for route, leg in _first_legs_above(legs, so_far, limits):
        total = so_far[legs.last_legs[route]]
        limit = f"the max_distance of {legs.vehicle(route).max_distance:.12g}"
        yield _Violation(route, f"its {quantity} is {total:.12g}, and passes {limit} on {_describe(legs, leg)}")


def _skills(legs: Legs) -> _Violations:
    problem = legs.problem
    if problem.skills is None:
        return
    for route, stops in enumerate(legs.routes):
        available = legs.vehicle(route).skills
        for stop in stops:
            if not available.issuperset(problem.skills[stop]):
                lacking = next(skill for skill in problem.skills[stop] if skill not in available)
                text = f"{problem._label(stop)} needs the skill {lacking!r}, which its vehicle lacks"
                yield _Violation(route, text, [stop])


def _times(legs: Legs) -> _Violations:
    """Check time windows, shifts and durations, on the times as the core rounds them."""
    problem = legs.problem
    if problem._data.quantised is None:  # No limit on time can bind.
        return
    rounded_times, clock = problem._data.quantised
    max_durations = rounded_times.max_duration[legs.vehicle_types].tolist()
    as_duration = problem._metadata.duration
    for route, timetable in enumerate(legs.timetables(rounded_times, clock.quantise(legs.travel_times))):
        stops = legs.routes[route]
        if (late := timetable.late) is not None:
            late_stop = [stops[late - 1]] if 0 < late <= len(stops) else None
            yield _Violation(route, _describe_lateness(legs, route, timetable, late), late_stop)
        elif timetable.duration > max_durations[route]:
            span = f"from {problem._label(stops[0])} to {problem._label(stops[-1])} and its end"
            limit = f"the max_duration of {as_duration(legs.vehicle(route).max_duration)}"
            yield _Violation(route, f"{span} it lasts {as_duration(timetable.duration, 10)}, above {limit}")


def _describe_lateness(legs: Legs, route: int, timetable: Timetable, position: int) -> str:
    """Position 0 is the route's start depot, and the position after its last stop is its end."""
    problem, vehicle, stops = legs.problem, legs.vehicle(route), legs.routes[route]
    as_time = problem._metadata.time
    is_start, is_end = position == 0, position > len(stops)

    if is_end and not vehicle.closed:
        event, window_end = "it ends", math.inf
    else:
        row = [vehicle.start, *stops, vehicle.end][position]
        event = f"{problem._label(row)} is {'left' if is_start else 'reached'}"
        window_end = problem._data.times.latest[row]
    if is_end:
        event += f", after {problem._label(stops[-1])},"

    _, shift_end = vehicle.shift
    if (is_start or is_end) and shift_end < window_end:
        deadline = f"the shift ends at {as_time(shift_end)}"
    else:
        deadline = f"its time window ends at {as_time(window_end)}"
    return f"{event} at {as_time(timetable.starts[position], 10)} at the earliest, but {deadline}"


def _battery(legs: Legs) -> _Violations:
    problem = legs.problem
    if all(vehicle.max_energy == math.inf for vehicle in problem._data.types):
        return
    for route, first_leg in enumerate(legs.first_legs.tolist()):
        vehicle = legs.vehicle(route)
        if vehicle.max_energy == math.inf:
            continue
        peaks, allowed = discharge(legs, route).peaks, vehicle.max_energy * (1 + _core.TOLERANCE)
        if max(peaks) <= allowed:
            continue
        leg = first_leg + next(index for index, peak in enumerate(peaks) if peak > allowed)
        need = f"its energy {'is' if problem.hills is None else 'reaches'} {max(peaks):.12g}"
        yield _Violation(route, f"{need}, and passes {vehicle.describe_max_energy()} on {_describe(legs, leg)}")


_ROUTE_RULES = (_forbidden_legs, _capacities, _distance_limit, _skills, _times, _battery)

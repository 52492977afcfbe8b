"""Prices a plan and checks every rule, with none of the library's own logic.

The tests and the benchmarks trust a cost only if this module arrives at it too. It reads the public attributes of
``Problem``, ``VehicleType`` and ``Fuel`` as plain data, and calls no method of the library but the one that gives
the hills as plain values.

A plan takes time and memory that are linear in its stops, so the same code serves for enumeration and for a million
stops. Loads and costs are sums of non-negative terms, so they are accurate at any scale.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, chain, pairwise

import numpy as np
from numpy.typing import NDArray

from emvrp import Problem, VehicleType
from tests.oracles.hill_energy import HillOracle

Route = Sequence[int]
Point = tuple[float, float]
Amounts = NDArray[np.float64] | None  # One value for each row. None means that all are zero.

TOLERANCE = 1e-12  # The library lets an amount exceed its limit by this share of the limit.


class Violation(AssertionError):
    """A plan breaks the rule that the message names."""


def _haversine(a: Point, b: Point) -> float:
    """The great-circle distance in km between two (latitude, longitude) points, at the Earth's mean radius."""
    lat_a, lat_b, lon_change = math.radians(a[0]), math.radians(b[0]), math.radians(a[1] - b[1])
    hav = math.sin((lat_a - lat_b) / 2) ** 2 + math.cos(lat_a) * math.cos(lat_b) * math.sin(lon_change / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(hav))


def _tsplib_geo(a: Point, b: Point) -> float:
    """TSPLIB's GEO distance (Reinelt, 1991), with its own π and radius. A coordinate is written degrees.minutes."""
    if a == b:
        return 0
    lat_a, lon_a, lat_b, lon_b = (3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in (*a, *b))
    q1, q2, q3 = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    cosine = 0.5 * ((1 + q1) * q2 - (1 - q1) * q3)
    return int(6378.388 * math.acos(max(-1, min(1, cosine))) + 1)


def _tsplib_att(a: Point, b: Point) -> float:
    """TSPLIB's pseudo-Euclidean distance."""
    return math.ceil(math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10))


_METRICS: dict[str, Callable[[Point, Point], float]] = {
    "euclidean": math.dist,
    "euc_2d": lambda a, b: math.floor(math.dist(a, b) + 0.5),
    "ceil_2d": lambda a, b: math.ceil(math.dist(a, b)),
    "floor_2d": lambda a, b: math.floor(math.dist(a, b)),
    "att": _tsplib_att,
    "geo": _tsplib_geo,
    "haversine": _haversine,
}


def distance(problem: Problem, origin: int, target: int) -> float:
    """The length of the leg between two rows, which is infinite if there is no road."""
    if origin == target:
        return 0.0
    if problem.distances is not None:
        return problem.distances.item(origin, target)
    assert problem.coords is not None
    coord = problem.coords.item
    return _METRICS[problem.metric]((coord(origin, 0), coord(origin, 1)), (coord(target, 0), coord(target, 1)))


def distance_matrix(problem: Problem) -> list[list[float]]:
    """The lengths of all legs, by origin and then by target."""
    rows = range(len(problem.demands))
    return [[distance(problem, origin, target) for target in rows] for origin in rows]


def fleet_of(problem: Problem) -> list[VehicleType]:
    """The vehicle types. A problem without a fleet has one type, which its keywords describe."""
    if problem.fleet is not None:
        return list(problem.fleet)
    count = problem.vehicles
    if count is None and problem.capacity is None and problem.max_distance is None:
        count = 1
    vehicle = VehicleType(
        problem.vehicle_weight,
        load_factor=problem.load_factor,
        count=count,
        capacity=problem.capacity,
        max_distance=problem.max_distance,
        closed=problem.closed,
    )
    return [vehicle]


def ends_of(problem: Problem, vehicle: VehicleType) -> tuple[int, int]:
    """The rows at which a vehicle starts and, if its route is closed, ends."""
    start = problem.depot if vehicle.start is None else vehicle.start
    end = start if vehicle.end is None else vehicle.end
    return start, end


def depots_of(problem: Problem) -> set[int]:
    """The rows that are depots."""
    return {problem.depot, *(row for vehicle in problem.fleet or () for row in ends_of(problem, vehicle))}


def stops_of(problem: Problem) -> list[int]:
    """The rows that are stops, in ascending order."""
    depots = depots_of(problem)
    return [row for row in range(len(problem.demands)) if row not in depots]


def _loads(route: Route, deliveries: Amounts, pickups: Amounts) -> list[float]:
    """The amount aboard on leaving the start and each stop: the deliveries to come, and the pickups so far."""
    if deliveries is None:
        loads = [0.0] * (len(route) + 1)
    else:
        loads = list(accumulate(map(deliveries.item, reversed(route)), initial=0.0))
        loads.reverse()
    if pickups is not None:
        for position, collected in enumerate(accumulate(map(pickups.item, route)), 1):
            loads[position] += collected
    return loads


def _column(volumes: NDArray[np.float64] | None, index: int) -> Amounts:
    return None if volumes is None else volumes.reshape(len(volumes), -1)[:, index]


def _energy(vehicle: VehicleType, legs: list[float], loads: list[float]) -> float:
    """The energy of a route. An open route has no leg for its last load."""
    if (fuel := vehicle.fuel) is not None:
        when_empty, per_load = fuel.empty / fuel.per, (fuel.full - fuel.empty) / fuel.payload / fuel.per
    else:
        assert vehicle.weight is not None
        when_empty, per_load = vehicle.weight, vehicle.load_factor
    return math.fsum([(when_empty + per_load * load) * leg for leg, load in zip(legs, loads, strict=False)])


class Evaluator:
    """Evaluates the routes and plans of one problem.

    An amount may exceed its limit by the relative ``tolerance``. If ``matrix`` is given, it stands for the problem's
    distances. A ``vehicle_type`` is an index into ``fleet``.
    """

    def __init__(
        self, problem: Problem, *, tolerance: float = TOLERANCE, matrix: list[list[float]] | None = None
    ) -> None:
        self.problem = problem
        self.fleet = fleet_of(problem)
        self._depots = depots_of(problem)
        self._tolerance = tolerance
        self._matrix = matrix
        self._hills = None if problem.hills is None else HillOracle(problem)

    def route_cost(self, route: Route, vehicle_type: int = 0) -> float:
        """The cost of a route, or infinity if it breaks a rule."""
        try:
            return self.check_route(route, vehicle_type)
        except Violation:
            return math.inf

    def check_plan(self, routes: Sequence[Route], vehicle_types: Sequence[int] | None = None) -> float:
        """Return the cost of a plan, with that of the stops that it skips. Raise Violation if it breaks a rule."""
        if vehicle_types is None:
            vehicle_types = [0] * len(routes)
        visited = np.fromiter(chain(self._depots, *routes), int)
        visits = np.bincount(visited, minlength=len(self.problem.demands))
        if visits.max() > 1:
            raise Violation("the plan visits a stop twice, or has a depot among its stops")
        skip_costs = sum(map(self.skip_cost, np.flatnonzero(visits == 0).tolist()))
        if skip_costs == math.inf:
            raise Violation("the plan leaves out a stop that must be served")
        for vehicle_type, used in Counter(vehicle_types).items():
            count = self.fleet[vehicle_type].count
            if count is not None and used > count:
                raise Violation("the plan uses more vehicles of a type than its count")
        route_costs = (self.check_route(route, index) for route, index in zip(routes, vehicle_types, strict=True))
        return math.fsum(route_costs) + skip_costs

    def check_route(self, route: Route, vehicle_type: int = 0) -> float:
        """Return the cost of a route. Raise Violation if it breaks a rule."""
        if len(route) == 0:
            return 0.0
        problem, vehicle = self.problem, self.fleet[vehicle_type]

        loads = _loads(route, problem.demands, problem.pickups)
        self._check_limit("capacity", max(loads), vehicle.capacity)
        if vehicle.volume is not None:
            self._check_volumes(route, vehicle)
        if problem.skills is not None:
            required = {skill for stop in route for skill in problem.skills[stop]}
            if not required.issubset(vehicle.skills):
                raise Violation("a route needs skills that its vehicle lacks")

        path = self.path(route, vehicle)
        legs = self._legs(path, vehicle)
        length = sum(legs)
        if length == math.inf:
            raise Violation("a route has a leg with no road")
        self._check_limit("max_distance", length + problem.service_distance * len(route), vehicle.max_distance)
        if self._has_times(vehicle):
            self._check_limit("max_duration", self.least_duration(path, vehicle), vehicle.max_duration)

        if self._hills is None:
            energy = need = _energy(vehicle, legs, loads)
        else:
            energy, need = self._hills.model(vehicle, path, loads)
        if vehicle.max_energy is not None:
            margin = 0 if self._hills is None else self._hills.safety_margin(vehicle)
            self._check_limit(
                "max_energy", need + margin, vehicle.max_energy * (vehicle.start_charge - vehicle.reserve)
            )
        return vehicle.price * energy + vehicle.fixed_cost

    def skip_cost(self, stop: int) -> float:
        """The cost of leaving a stop out, which is infinite if it must be served."""
        return math.inf if self.problem.skip_costs is None else self.problem.skip_costs.item(stop)

    def path(self, route: Route, vehicle: VehicleType) -> list[int]:
        """The rows that a vehicle visits, with its depots."""
        start, end = ends_of(self.problem, vehicle)
        return [start, *route, end] if vehicle.closed else [start, *route]

    def travel_times(self, path: list[int], vehicle: VehicleType) -> list[float]:
        """The driving time of each leg of a path."""
        _, own_durations = self._profile(vehicle)
        if (durations := self.problem.durations if own_durations is None else own_durations) is not None:
            return [durations.item(origin, target) / vehicle.speed_factor for origin, target in pairwise(path)]
        speed = (self.problem.speed or 1) * vehicle.speed_factor
        return [leg / speed for leg in self._legs(path, vehicle)]

    def service_time(self, row: int) -> float:
        """The time that a vehicle spends at a row."""
        times = self.problem.service_times
        if times is None or row in self._depots:
            return 0.0
        return times.item(row) if isinstance(times, np.ndarray) else times

    def least_duration(self, path: list[int], vehicle: VehicleType) -> float:
        """Return the least time from leaving to the end of a path. Raise Violation if the vehicle cannot be on time.

        The vehicle is first sent off as early as possible, which decides whether it can be on time. Leaving later
        saves as much waiting, up to the forward time slack of Savelsbergh (1992).
        """
        shift_start, shift_end = vehicle.shift or (None, None)
        departure = self._window(path[0])[0]
        if shift_start is not None:
            departure = max(departure, shift_start)
        if departure == -math.inf:
            departure = 0.0

        now, waiting, slack = departure, 0.0, math.inf
        for row, travel_time in zip(path, [0.0, *self.travel_times(path, vehicle)], strict=True):
            if travel_time == math.inf:
                raise Violation("a route has a leg with no road")
            earliest, latest = self._window(row)
            now += travel_time
            if now < earliest:
                waiting += earliest - now
                now = earliest
            self._check_limit("time window", now, latest)
            slack = min(slack, waiting + max(0.0, latest - now))
            now += self.service_time(row)
        self._check_limit("shift", now, shift_end)
        # A delay of at most the waiting does not move the end, so the end of the shift does not limit the slack.
        return now - departure - min(slack, waiting)

    def _profile(self, vehicle: VehicleType) -> tuple[NDArray[np.float64] | None, NDArray[np.float64] | None]:
        """The type's own distances and durations."""
        return (self.problem.profiles or {}).get(vehicle.profile or "", (None, None))

    def _legs(self, path: list[int], vehicle: VehicleType) -> list[float]:
        if (own_distances := self._profile(vehicle)[0]) is not None:
            return [own_distances.item(origin, target) for origin, target in pairwise(path)]
        if (matrix := self._matrix) is not None:
            return [matrix[origin][target] for origin, target in pairwise(path)]
        return [distance(self.problem, origin, target) for origin, target in pairwise(path)]

    def _window(self, row: int) -> tuple[float, float]:
        windows = self.problem.time_windows
        return (-math.inf, math.inf) if windows is None else (windows.item(row, 0), windows.item(row, 1))

    def _has_times(self, vehicle: VehicleType) -> bool:
        return (
            self.problem.time_windows is not None
            or self.problem.durations is not None
            or self._profile(vehicle)[1] is not None
            or vehicle.shift is not None
            or vehicle.max_duration is not None
        )

    def _check_volumes(self, route: Route, vehicle: VehicleType) -> None:
        limits = vehicle.volume if isinstance(vehicle.volume, Sequence) else [vehicle.volume]
        for index, limit in enumerate(limits):
            loads = _loads(route, _column(self.problem.volumes, index), _column(self.problem.pickup_volumes, index))
            self._check_limit("volume", max(loads), limit)

    def _check_limit(self, rule: str, amount: float, limit: float | None) -> None:
        if limit is not None and amount > limit + self._tolerance * abs(limit):
            raise Violation(f"a route breaks its {rule}")


def route_cost(problem: Problem, route: Route, vehicle_type: int = 0) -> float:
    """The cost of a route, or infinity if it breaks a rule."""
    return Evaluator(problem).route_cost(route, vehicle_type)


def plan_cost(problem: Problem, routes: Sequence[Route], vehicle_types: Sequence[int] | None = None) -> float:
    """The cost of a plan, or infinity if it breaks a rule."""
    try:
        return Evaluator(problem).check_plan(routes, vehicle_types)
    except Violation:
        return math.inf

"""Small calls beside VROOM, as a service makes them: from a matrix to the routes, in processor time."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

import emvrp
from benchmarks.harness import Bench, Row, audited_cost, percent_above

T = TypeVar("T")

_SIZES = (8, 12, 16, 20, 30, 50)
_KINDS = ("tour", "capacity", "windows")
_CASES_PER_SEED = 5
_REPEATS = 3  # The least of so many times counts, on either side.
_ITERATIONS = [0, *(round(2 ** (step / 2)) for step in range(4, 37))]
_VROOM_LEVEL = 5  # The default of VROOM's command.

_SIDE = 10_000
_STOPS_PER_ROUTE = 8
_DAY, _WINDOW, _SERVICE = 80_000, 15_000, 1000


@dataclass(frozen=True)
class _Request:
    """The whole numbers that both solvers are given. A leg's time is its length."""

    matrix: NDArray[np.uint32]
    demands: list[int]
    vehicles: int
    capacity: int | None
    windows: list[tuple[int, int]] | None


def _request(kind: str, stops: int, seed: int) -> _Request:
    rng = np.random.default_rng([stops, seed])
    points = rng.uniform(0, _SIDE, (stops + 1, 2))
    matrix = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.uint32)
    demands = [0, *rng.integers(1, 101, stops).tolist()]
    if kind == "tour":
        return _Request(matrix, [0] * (stops + 1), vehicles=1, capacity=None, windows=None)
    routes = max(2, math.ceil(stops / _STOPS_PER_ROUTE))
    openings = rng.integers(0, _DAY - 2 * _WINDOW, stops).tolist()
    windows = [(0, _DAY), *((opening, opening + _WINDOW) for opening in openings)]
    capacity = max(*demands, math.ceil(1.1 * sum(demands) / routes))
    return _Request(matrix, demands, routes + 2, capacity, windows if kind == "windows" else None)


def _problem(request: _Request) -> emvrp.Problem:
    return emvrp.Problem(
        distances=request.matrix,
        demands=request.demands,
        vehicle_weight=1,
        load_factor=0,
        vehicles=request.vehicles,
        capacity=request.capacity,
        time_windows=request.windows,
        service_times=_SERVICE if request.windows else None,
    )


def _emvrp(request: _Request, **options: Any) -> emvrp.Result | None:
    try:
        return emvrp.solve(_problem(request), threads=1, **options)
    except emvrp.InfeasibleError:
        return None


def _vroom(request: _Request) -> Any:
    import vroom

    model = vroom.Input()
    model.set_durations_matrix("car", request.matrix)
    shift = {"time_window": vroom.TimeWindow(*request.windows[0])} if request.windows else {}
    capacity = [] if request.capacity is None else [request.capacity]
    for vehicle in range(request.vehicles):
        # With pyvroom's default max_distance, VROOM would not use its TSP solver.
        model.add_vehicle(vroom.Vehicle(vehicle, start=0, end=0, capacity=capacity, max_distance=None, **shift))
    for row in range(1, len(request.demands)):
        rules: dict[str, Any] = {"delivery": [request.demands[row]]} if capacity else {}
        if request.windows:
            rules |= {"time_windows": [vroom.TimeWindow(*request.windows[row])], "default_service": _SERVICE}
        model.add_job(vroom.Job(row, location=row, **rules))
    return model.solve(_VROOM_LEVEL, nb_threads=1)


def _timed(call: Callable[[], T]) -> tuple[T, float]:
    """Return the call's value and its processor time, with that of any threads that it starts."""
    seconds = math.inf
    for _ in range(_REPEATS):
        start = time.process_time()
        value = call()
        seconds = min(seconds, time.process_time() - start)
    return value, seconds


def _measure(request: _Request) -> Row:
    problem = _problem(request)

    def cost_of(result: emvrp.Result | None) -> float:
        return math.inf if result is None else audited_cost(problem, result.routes)

    solution, vroom_seconds = _timed(partial(_vroom, request))
    jobs = solution.routes[solution.routes["type"] == "job"].groupby("vehicle_id")["location_index"]
    target = audited_cost(problem, [route.tolist() for _, route in jobs])
    row: Row = {"vroom_cost": target, "vroom_seconds": vroom_seconds, "seconds_to_cost": math.inf}
    for iterations in _ITERATIONS:
        call = partial(_emvrp, request, prove=False, iterations=iterations)
        if cost_of(call()) <= target:
            row |= {"iterations": iterations, "seconds_to_cost": _timed(call)[1]}
            break
    for name, proves in (("unproven", False), ("default", True)):
        result, seconds = _timed(partial(_emvrp, request, prove=proves))
        row |= {f"{name}_seconds": seconds, f"{name}_above_%": percent_above(cost_of(result), target)}
    return row


def beside_vroom(bench: Bench) -> None:
    """The processor time in which emvrp reaches VROOM's cost, at 8 to 50 stops.

    Each size has tours, fleets with a capacity, and fleets with time windows too, five of each for each seed. Both
    solvers get the same matrix of whole numbers, minimise the distance on one thread, and are timed from before they
    build their model. VROOM runs at exploration level 5, which is its default. emvrp runs with prove=False, and with
    the fewest iterations that reach VROOM's cost, tried in steps of a factor of 1.4. Since a caller cannot know that
    number, the suite also times two calls with no limit: one with prove=False and a default one.
    """
    for kind in _KINDS:
        for stops in _SIZES:
            for seed in (_CASES_PER_SEED * seed + case for seed in bench.seeds for case in range(_CASES_PER_SEED)):
                if bench.is_selected(name := f"{kind}-{stops}/{seed}"):
                    bench.add_row({"case": name, "kind": kind, "stops": stops, **_measure(_request(kind, stops, seed))})

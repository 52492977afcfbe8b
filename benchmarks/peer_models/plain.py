"""The models of tours and plain fleets for the peers, each as near to our objective as the peer allows.

Every peer runs on one thread. Its clock starts once its model is built, just as ours starts once the Problem is.
"""

from __future__ import annotations

import datetime
import importlib.util
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp import Problem
from tests.oracles.evaluator import distance_matrix

# The peers take whole numbers, so distances are multiplied by a scale and rounded.
_PLANAR_SCALE = 100
_ROAD_SCALE = 1000  # This turns km into metres.
_PYVRP_MIN_EXTENT = 500  # A fleet's map is scaled by a power of ten to at least this many units across.

_VROOM_MAX_DEEP_STOPS = 200  # Up to this many stops, VROOM runs at its deepest exploration level.


@dataclass
class Outcome:
    """One run of a peer."""

    routes: list[list[int]]  # Empty if it found no feasible plan.
    seconds: float
    found_at: float  # When it first had its final cost. For a peer that reports only at its end, this is the end.
    curve: list[tuple[float, float]] = field(default_factory=list)  # (seconds, objective), if that is the energy.


@dataclass(frozen=True)
class Peer:
    """Another solver, and what it can do."""

    run: Callable[[Problem, float, int], Outcome]  # It takes the problem, a time limit and a seed.
    module: str
    prices_load: bool = False
    plans_fleets: bool = True
    takes_seed: bool = False


def _integer_matrix(problem: Problem, planar_scale: float = _PLANAR_SCALE) -> NDArray[np.int64]:
    scale = _ROAD_SCALE if problem.metric == "haversine" else planar_scale
    return np.array(np.rint(scale * np.array(distance_matrix(problem))), np.int64)


def _vehicle_count(problem: Problem) -> int:
    """The peers need a number of vehicles, so an unlimited fleet gets ample ones."""
    return 1 if problem.capacity is None else math.ceil(1.4 * problem.demands.sum() / problem.capacity) + 2


def _capacity(problem: Problem) -> int:
    return int(problem.demands.sum() if problem.capacity is None else problem.capacity)


def ortools_parameters(seconds: float) -> Any:
    """Guided local search from the cheapest-arc start, which is also OR-Tools' automatic choice of start."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * seconds))
    return parameters


def ortools_route(manager: Any, model: Any, solution: Any, vehicle: int) -> list[int]:
    """The stops of one vehicle, reversed into the order in which it delivers."""
    route = []
    index = solution.Value(model.NextVar(model.Start(vehicle)))
    while not model.IsEnd(index):
        route.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return route[::-1]


def ortools(problem: Problem, seconds: float, seed: int) -> Outcome:
    """OR-Tools with exactly our objective. Its load can only grow along a route, so it plans each route backward."""
    from ortools.constraint_solver import pywrapcp

    matrix, vehicles = _integer_matrix(problem), _vehicle_count(problem)
    manager = pywrapcp.RoutingIndexManager(len(matrix), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    empty_costs = np.rint(problem.vehicle_weight * matrix).astype(np.int64)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(empty_costs.tolist()))
    # A dimension takes its transits, the most slack at a stop, its limit, whether it starts at zero, and its name.
    longest_route = int(matrix.max()) * len(matrix)
    model.AddDimension(model.RegisterTransitMatrix(matrix.tolist()), 0, longest_route, True, "distance")
    demands = model.RegisterUnaryTransitVector(problem.demands.astype(int).tolist())
    model.AddDimension(demands, 0, _capacity(problem), True, "load")
    for vehicle in range(vehicles):
        model.SetPathEnergyCostOfVehicle("load", "distance", 1, vehicle)
    parameters = ortools_parameters(seconds)

    curve: list[tuple[float, float]] = []
    best_cost, found_at = math.inf, 0.0
    start = time.perf_counter()

    def record_improvement() -> None:
        nonlocal best_cost, found_at
        if (cost := model.CostVar().Min()) < best_cost:
            best_cost, found_at = cost, time.perf_counter() - start
            curve.append((found_at, best_cost))

    model.AddAtSolutionCallback(record_improvement)
    solution = model.SolveWithParameters(parameters)
    elapsed = time.perf_counter() - start
    if not solution:
        return Outcome([], elapsed, found_at=elapsed)
    routes = [ortools_route(manager, model, solution, vehicle) for vehicle in range(vehicles)]
    return Outcome([route for route in routes if route], elapsed, found_at, curve)


def pyvrp(problem: Problem, seconds: float, seed: int) -> Outcome:
    """PyVRP's shortest routes, with its default parameters. It has no cost that depends on the load."""
    import pyvrp

    assert problem.coords is not None
    scale = _PLANAR_SCALE
    if problem.capacity is not None:
        # Its own benchmarks round the X instances to whole units. Its large fleets do better so, but its tours do not.
        scale = 10 ** math.ceil(math.log10(_PYVRP_MIN_EXTENT / np.ptp(problem.coords, axis=0).max()))
    matrix = _integer_matrix(problem, scale)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in problem.coords.tolist()],
        clients=[pyvrp.Client(row, delivery=[int(problem.demands[row])]) for row in range(1, len(matrix))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(_vehicle_count(problem), [_capacity(problem)])],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )
    best_cost, found_at = math.inf, 0.0
    start = time.perf_counter()

    def should_stop(cost: float) -> bool:
        nonlocal best_cost, found_at
        now = time.perf_counter() - start
        if cost < best_cost:
            best_cost, found_at = cost, now
        return now > seconds

    best = pyvrp.solve(data, should_stop, seed=seed, collect_stats=False).best
    elapsed = time.perf_counter() - start
    routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]
    return Outcome(routes if best.is_feasible() else [], elapsed, found_at)


def vroom(problem: Problem, seconds: float, seed: int) -> Outcome:
    """VROOM's shortest routes, which may come before or after the time limit.

    Large cases run at exploration level 1 of 5. At level 5 it spends all of their time on its start plans, or overruns
    the limit by minutes.
    """
    import vroom

    model = vroom.Input()
    model.set_durations_matrix("car", _integer_matrix(problem).astype(np.uint32))
    is_fleet = problem.capacity is not None
    capacity = [_capacity(problem)] if is_fleet else []
    # pyvroom's default max_distance is a huge number. VROOM takes that for a limit, and then skips its TSP solver.
    for vehicle in range(_vehicle_count(problem)):
        model.add_vehicle(vroom.Vehicle(vehicle, start=0, end=0, capacity=capacity, max_distance=None))
    stops = range(1, len(problem.demands))
    model.add_job(
        [vroom.Job(row, location=row, delivery=[int(problem.demands[row])] if is_fleet else []) for row in stops]
    )
    level = 5 if len(stops) <= _VROOM_MAX_DEEP_STOPS else 1

    start = time.perf_counter()
    solution = model.solve(level, nb_threads=1, timeout=datetime.timedelta(seconds=seconds))
    elapsed = time.perf_counter() - start
    if solution.summary.unassigned:
        return Outcome([], elapsed, found_at=elapsed)
    steps = solution.routes
    routes = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    return Outcome([route.tolist() for _, route in routes], elapsed, found_at=elapsed)


def lkh(problem: Problem, seconds: float, seed: int) -> Outcome:
    """The shortest tour by one run of LKH, where elkai's default is ten. It takes no time limit."""
    import elkai

    model = elkai.DistanceMatrix(_integer_matrix(problem).tolist())
    start = time.perf_counter()
    tour = model.solve_tsp(runs=1)
    elapsed = time.perf_counter() - start
    return Outcome([tour[1:-1]], elapsed, found_at=elapsed)


PEERS = {
    "OR-Tools": Peer(ortools, "ortools", prices_load=True),
    "PyVRP": Peer(pyvrp, "pyvrp", takes_seed=True),
    "VROOM": Peer(vroom, "vroom"),
    "LKH": Peer(lkh, "elkai", plans_fleets=False),
}


def installed_peers(names: Iterable[str]) -> dict[str, Peer]:
    """Those of the named peers that are installed."""
    return {name: PEERS[name] for name in names if importlib.util.find_spec(PEERS[name].module)}

"""The peers, each modelled as near to our objective as it allows. All run on one thread.

A peer's clock starts once its model is built, as ours starts once the Problem is.
"""

from __future__ import annotations

import datetime
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.audit import lengths
from emvrp import Problem

_SCALE = 100  # they take whole numbers
_ROAD_SCALE = 1000  # so that a table in km becomes metres
_COARSE_EXTENT = 500  # units across the stops, at least
_DEEPLY_SEARCHED = 200  # stops, by VROOM


@dataclass
class Outcome:
    routes: list[list[int]]  # none if it found no feasible plan
    seconds: float
    found_at: float  # when it first had that plan's cost. A peer that shows nothing before its end has it then
    curve: list[tuple[float, float]] = field(default_factory=list)  # seconds and objective, if that is the energy


@dataclass(frozen=True)
class Peer:
    run: Callable[[Problem, float, int], Outcome]  # of the seconds and a seed
    module: str
    prices_load: bool = False
    plans_fleets: bool = True
    takes_seed: bool = False


def _matrix(problem: Problem, planar_scale: float = _SCALE) -> NDArray[np.int64]:
    rows = np.arange(len(problem.demands))
    scale = _ROAD_SCALE if problem.metric == "haversine" else planar_scale
    return np.rint(scale * lengths(problem, rows[:, None], rows[None, :])).astype(np.int64)


def _vehicles(problem: Problem) -> int:
    return 1 if problem.capacity is None else math.ceil(1.4 * problem.demands.sum() / problem.capacity) + 2


def ortools(problem: Problem, seconds: float, seed: int) -> Outcome:
    """Our objective exactly, with guided local search. Its load only grows, so it drives each route backward."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    matrix, vehicles = _matrix(problem), _vehicles(problem)
    manager = pywrapcp.RoutingIndexManager(len(matrix), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    empty = np.rint(problem.vehicle_weight * matrix).astype(np.int64)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(empty.tolist()))
    model.AddDimension(
        model.RegisterTransitMatrix(matrix.tolist()), 0, int(matrix.max()) * len(matrix), True, "distance"
    )
    demands = model.RegisterUnaryTransitVector(problem.demands.astype(int).tolist())
    model.AddDimension(demands, 0, int(problem.capacity or problem.demands.sum()), True, "load")
    for vehicle in range(vehicles):
        model.SetPathEnergyCostOfVehicle("load", "distance", 1, vehicle)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * seconds))
    curve: list[tuple[float, float]] = []
    start = time.perf_counter()

    def note() -> None:
        if not curve or model.CostVar().Min() < curve[-1][1]:
            curve.append((time.perf_counter() - start, model.CostVar().Min()))

    model.AddAtSolutionCallback(note)
    solution = model.SolveWithParameters(parameters)
    taken = time.perf_counter() - start
    routes = [ortools_route(manager, model, solution, vehicle) for vehicle in range(vehicles if solution else 0)]
    return Outcome([route for route in routes if route], taken, curve[-1][0] if curve else taken, curve)


def ortools_route(manager: Any, model: Any, solution: Any, vehicle: int) -> list[int]:
    """In our direction."""
    route, index = [], solution.Value(model.NextVar(model.Start(vehicle)))
    while not model.IsEnd(index):
        route.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return route[::-1]


def pyvrp(problem: Problem, seconds: float, seed: int) -> Outcome:
    """The shortest routes: it has no cost that depends on the load."""
    import pyvrp

    assert problem.coords is not None
    # Its own benchmarks round the X instances to whole units, and its large fleets do better so. Its tours do not.
    coarse_scale = 10 ** math.ceil(math.log10(_COARSE_EXTENT / np.ptp(problem.coords, axis=0).max()))
    matrix = _matrix(problem, _SCALE if problem.capacity is None else coarse_scale)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in problem.coords.tolist()],
        clients=[pyvrp.Client(row, delivery=[int(problem.demands[row])]) for row in range(1, len(matrix))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(_vehicles(problem), [int(problem.capacity or problem.demands.sum())])],
        distance_matrices=[matrix],
        duration_matrices=[0 * matrix],
    )
    start = time.perf_counter()
    least, found_at = math.inf, 0.0

    def is_over(best_cost: float) -> bool:
        nonlocal least, found_at
        now = time.perf_counter() - start
        if best_cost < least:
            least, found_at = best_cost, now
        return now > seconds

    best = pyvrp.solve(data, is_over, seed=seed, collect_stats=False).best
    taken = time.perf_counter() - start
    routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]
    return Outcome(routes if best.is_feasible() else [], taken, found_at)


def vroom(problem: Problem, seconds: float, seed: int) -> Outcome:
    """The shortest routes, which may come before the time is up, or after.

    Its deepest search spends a large case's time on start plans, or overruns it by minutes.
    """
    import vroom

    model, capacity = vroom.Input(), [int(problem.capacity)] if problem.capacity else []
    model.set_durations_matrix("car", _matrix(problem).astype(np.uint32))
    # pyvroom's default max_distance is a huge number. VROOM takes that for a limit, and then skips its TSP solver.
    for vehicle in range(_vehicles(problem)):
        model.add_vehicle(vroom.Vehicle(vehicle, start=0, end=0, capacity=capacity, max_distance=None))
    loads = ([int(demand)] * len(capacity) for demand in problem.demands[1:])
    model.add_job([vroom.Job(row, location=row, delivery=load) for row, load in enumerate(loads, 1)])
    level = 5 if len(problem.demands) - 1 <= _DEEPLY_SEARCHED else 1
    start = time.perf_counter()
    solution = model.solve(level, nb_threads=1, timeout=datetime.timedelta(seconds=seconds))
    taken = time.perf_counter() - start
    steps = solution.routes
    routes = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    return Outcome([] if solution.summary.unassigned else [route.tolist() for _, route in routes], taken, taken)


def lkh(problem: Problem, seconds: float, seed: int) -> Outcome:
    """The shortest tour, by one run of LKH. It takes no time limit."""
    import elkai

    model = elkai.DistanceMatrix(_matrix(problem).tolist())
    start = time.perf_counter()
    tour = model.solve_tsp(runs=1)
    taken = time.perf_counter() - start
    return Outcome([tour[1:-1]], taken, taken)


PEERS = {
    "OR-Tools": Peer(ortools, "ortools", prices_load=True),
    "PyVRP": Peer(pyvrp, "pyvrp", takes_seed=True),
    "VROOM": Peer(vroom, "vroom"),
    "LKH": Peer(lkh, "elkai", plans_fleets=False),
}

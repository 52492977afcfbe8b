"""PyVRP and OR-Tools on problems with windows, types and depots. Each gives its routes and their types, or None."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.audit import depots_of, lengths, vehicle_types
from benchmarks.peer_models import ortools_route
from emvrp import Problem

Plan = tuple[list[list[int]], list[int]]

_BARRED = 100  # times the longest leg, to and from a stop that a type may not serve


def _all_lengths(problem: Problem) -> NDArray[np.float64]:
    rows = np.arange(len(problem.demands))
    return lengths(problem, rows[:, None], rows[None, :])


def _service(problem: Problem, depots: list[int]) -> NDArray[np.float64]:
    times = np.zeros(len(problem.demands)) + (0 if problem.service_times is None else problem.service_times)
    times[depots] = 0
    return times


def pyvrp(problem: Problem, seconds: float) -> Plan | None:
    """Distance alone. It takes whole numbers, so as in its own benchmarks all is scaled alike; limits round safely."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    matrix, fleet, size = _all_lengths(problem), vehicle_types(problem), len(problem.demands)
    scale = 1 if (matrix == np.rint(matrix)).all() else 1000
    load_scale = {"floor_2d": 10, "euc_2d": 1000}.get(problem.metric, scale)
    depots = sorted({row for vehicle in fleet for row in depots_of(problem, vehicle)})
    stops = [row for row in range(size) if row not in depots]
    service = _service(problem, depots)

    def window(row: int) -> dict[str, int]:
        ends = () if problem.time_windows is None else problem.time_windows[row]
        return {name: round(scale * end) for name, end in zip(("tw_early", "tw_late"), ends, strict=False)}

    def client(row: int) -> Any:
        prize = np.inf if problem.skip_costs is None else problem.skip_costs[row]
        loads = (problem.demands[row], 0 if problem.pickups is None else problem.pickups[row])
        delivery, pickup = ([int(np.ceil(load_scale * load - 1e-6))] for load in loads)
        options = {"prize": round(scale * prize), "required": False} if prize < np.inf else {}
        return pyvrp.Client(row, delivery, pickup, round(scale * service[row]), **window(row), **options)

    profiles = list(dict.fromkeys(frozenset(vehicle.skills) for vehicle in fleet))
    tables: list[list[NDArray[np.int64]]] = [[], []]
    for skills in profiles:
        barred = np.array([not skills.issuperset(tags) for tags in problem.skills or [()] * size])
        own = np.where((barred[:, None] | barred) & ~np.eye(size, dtype=bool), _BARRED * matrix.max(), matrix)
        tables[0].append(np.rint(scale * own).astype(np.int64))
        tables[1].append(np.ceil(scale * own).astype(np.int64))
    types = [
        pyvrp.VehicleType(
            one.count or len(stops),
            [int(load_scale * (one.capacity or 0))],
            *(depots.index(row) for row in depots_of(problem, one)),
            fixed_cost=round(scale * one.fixed_cost),
            unit_distance_cost=round(one.price),
            profile=profiles.index(frozenset(one.skills)),
            **({"shift_duration": int(scale * one.max_duration)} if one.max_duration else {}),
        )
        for one in fleet
    ]
    data = pyvrp.ProblemData(
        locations=[
            pyvrp.Location(*place) for place in (np.zeros((size, 2)) if problem.coords is None else problem.coords)
        ],
        clients=list(map(client, stops)),
        depots=[pyvrp.Depot(row, **window(row)) for row in depots],
        vehicle_types=types,
        distance_matrices=tables[0],
        duration_matrices=tables[1],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best
    routes = [[stops[visit.idx] for visit in route if visit.is_client()] for route in best.routes()]
    return (routes, [route.vehicle_type() for route in best.routes()]) if best.is_feasible() else None


def ortools(problem: Problem, seconds: float) -> Plan | None:
    """Our objective exactly, for day_cases.generated. Its load only grows, so time runs backward for it."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    assert problem.time_windows is not None
    matrix, fleet = _all_lengths(problem).astype(np.int64), vehicle_types(problem)
    service, end = _service(problem, [0]).astype(np.int64), int(problem.time_windows[0, 1])
    type_of = [index for index, vehicle in enumerate(fleet) for _ in range(vehicle.count or 0)]
    manager = pywrapcp.RoutingIndexManager(len(matrix), len(type_of), 0)
    model = pywrapcp.RoutingModel(manager)
    empty = [model.RegisterTransitMatrix((int(one.weight or 0) * matrix).tolist()) for one in fleet]
    model.AddDimension(model.RegisterTransitMatrix(matrix.tolist()), 0, end, True, "distance")
    demands = model.RegisterUnaryTransitVector(problem.demands.astype(int).tolist())
    model.AddDimensionWithVehicleCapacity(
        demands, 0, [int(fleet[index].capacity or 0) for index in type_of], True, "load"
    )
    model.AddDimension(model.RegisterTransitMatrix((matrix + service[:, None]).tolist()), end, end, False, "time")
    for row, (earliest, latest) in enumerate(problem.time_windows[1:] + service[1:, None], 1):
        time = model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(row))
        time.SetRange(max(0, end - int(latest)), end - int(earliest))
    for vehicle, index in enumerate(type_of):
        model.SetArcCostEvaluatorOfVehicle(empty[index], vehicle)
        model.SetPathEnergyCostOfVehicle("load", "distance", 1, vehicle)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * seconds))
    solution = model.SolveWithParameters(parameters)
    if not solution:
        return None
    routes = [ortools_route(manager, model, solution, vehicle) for vehicle in range(len(type_of))]
    return [route for route in routes if route], [index for index, route in zip(type_of, routes, strict=True) if route]

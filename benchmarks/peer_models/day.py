"""The models for PyVRP and OR-Tools of problems with time windows, vehicle types and several depots."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.peer_models.plain import ortools_parameters, ortools_route
from emvrp import Problem, VehicleType
from tests.oracles.evaluator import Evaluator, distance_matrix, ends_of, fleet_of

# PyVRP has no skills. For a type that may not serve a stop, the legs to and from it get this many times the length of
# the longest leg.
_BARRED_FACTOR = 100


class Plan(NamedTuple):
    """A peer's routes, each with the index of its vehicle type."""

    routes: list[list[int]]
    vehicle_types: list[int]


def _service_times(problem: Problem) -> list[float]:
    return list(map(Evaluator(problem).service_time, range(len(problem.demands))))


class _PyVRPModel:
    """A problem as PyVRP's data, for distance alone.

    PyVRP takes whole numbers, so all values are scaled alike, as in its own benchmarks. Loads and travel times are
    rounded up and limits down, so that its plans are feasible for the original problem.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.fleet = fleet_of(problem)
        self.rows = range(len(problem.demands))
        self.depots = sorted({row for vehicle in self.fleet for row in ends_of(problem, vehicle)})
        self.stops = [row for row in self.rows if row not in self.depots]
        self.distances = np.array(distance_matrix(problem), float)
        self.service_times = _service_times(problem)
        self.scale = 1 if (self.distances == np.rint(self.distances)).all() else 1000
        # day_cases has already scaled the distances of these metrics, so only the loads remain to be scaled.
        self.load_scale = {"floor_2d": 10, "euc_2d": 1000}.get(problem.metric, self.scale)
        # Each set of skills has matrices of its own, which PyVRP calls a profile.
        self.profiles = list(dict.fromkeys(frozenset(vehicle.skills) for vehicle in self.fleet))

    def data(self) -> Any:
        import pyvrp

        coords = np.zeros((len(self.rows), 2)) if self.problem.coords is None else self.problem.coords
        matrices = [self.scale * self._distances_with(skills) for skills in self.profiles]
        return pyvrp.ProblemData(
            locations=[pyvrp.Location(x, y) for x, y in coords],
            clients=[pyvrp.Client(row, **self._client(row)) for row in self.stops],
            depots=[pyvrp.Depot(row, **self._window(row)) for row in self.depots],
            vehicle_types=[pyvrp.VehicleType(**self._vehicle_type(vehicle)) for vehicle in self.fleet],
            distance_matrices=[np.rint(matrix).astype(np.int64) for matrix in matrices],
            duration_matrices=[np.ceil(matrix).astype(np.int64) for matrix in matrices],
        )

    def _distances_with(self, skills: frozenset[str]) -> NDArray[np.float64]:
        distances = self.distances.copy()
        barred = [row for row, required in enumerate(self.problem.skills or ()) if not skills.issuperset(required)]
        distances[barred, :] = distances[:, barred] = _BARRED_FACTOR * self.distances.max()
        np.fill_diagonal(distances, 0)
        return distances

    def _window(self, row: int) -> dict[str, int]:
        if self.problem.time_windows is None:
            return {}
        earliest, latest = self.problem.time_windows[row]
        return {"tw_early": round(self.scale * earliest), "tw_late": round(self.scale * latest)}

    def _load(self, amounts: NDArray[np.float64] | None, row: int) -> list[int]:
        # The small margin keeps a product such as 0.7 × 10 from being rounded up past its whole value.
        return [0 if amounts is None else math.ceil(self.load_scale * amounts[row] - 1e-6)]

    def _client(self, row: int) -> dict[str, Any]:
        problem = self.problem
        client = {
            "delivery": self._load(problem.demands, row),
            "pickup": self._load(problem.pickups, row),
            "service_duration": round(self.scale * self.service_times[row]),
            **self._window(row),
        }
        if problem.skip_costs is not None and problem.skip_costs[row] < math.inf:
            client |= {"prize": round(self.scale * problem.skip_costs[row]), "required": False}
        return client

    def _vehicle_type(self, vehicle: VehicleType) -> dict[str, Any]:
        start, end = ends_of(self.problem, vehicle)
        vehicle_type = {
            "num_available": vehicle.count or len(self.stops),
            "capacity": [int(self.load_scale * (vehicle.capacity or 0))],
            "start_depot": self.depots.index(start),
            "end_depot": self.depots.index(end),
            "fixed_cost": round(self.scale * vehicle.fixed_cost),
            "unit_distance_cost": round(vehicle.price),
            "profile": self.profiles.index(frozenset(vehicle.skills)),
        }
        if vehicle.max_duration is not None:
            vehicle_type["shift_duration"] = int(self.scale * vehicle.max_duration)
        return vehicle_type


def pyvrp(problem: Problem, seconds: float) -> Plan | None:
    """PyVRP's shortest plan with its default parameters, or None if it finds no feasible one."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    model = _PyVRPModel(problem)
    best = pyvrp.solve(model.data(), MaxRuntime(seconds), collect_stats=False).best
    if not best.is_feasible():
        return None
    return Plan(
        routes=[[model.stops[visit.idx] for visit in route if visit.is_client()] for route in best.routes()],
        vehicle_types=[route.vehicle_type() for route in best.routes()],
    )


def ortools(problem: Problem, seconds: float) -> Plan | None:
    """OR-Tools' plan of least energy for a problem of ``day_cases.generated``, or None if it finds none.

    Its load can only grow along a route, so it plans each route backward, and time runs backward from the day's end.
    """
    from ortools.constraint_solver import pywrapcp

    assert problem.time_windows is not None
    distances = np.array(distance_matrix(problem), np.int64)
    service_times = np.array(_service_times(problem), np.int64)
    day_end = int(problem.time_windows[0, 1])
    fleet = fleet_of(problem)
    type_of_vehicle = [index for index, vehicle in enumerate(fleet) for _ in range(vehicle.count or 0)]
    capacities = [int(fleet[index].capacity or 0) for index in type_of_vehicle]

    manager = pywrapcp.RoutingIndexManager(len(distances), len(type_of_vehicle), 0)
    model = pywrapcp.RoutingModel(manager)
    empty_costs = [model.RegisterTransitMatrix((int(vehicle.weight or 0) * distances).tolist()) for vehicle in fleet]
    # A dimension takes its transits, the most slack at a stop, its limit, whether it starts at zero, and its name.
    model.AddDimension(model.RegisterTransitMatrix(distances.tolist()), 0, day_end, True, "distance")
    demands = model.RegisterUnaryTransitVector(problem.demands.astype(int).tolist())
    model.AddDimensionWithVehicleCapacity(demands, 0, capacities, True, "load")
    durations = model.RegisterTransitMatrix((distances + service_times[:, None]).tolist())
    model.AddDimension(durations, day_end, day_end, False, "time")
    for row in range(1, len(distances)):
        earliest_end, latest_end = problem.time_windows[row] + service_times[row]
        time = model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(row))
        time.SetRange(max(0, day_end - int(latest_end)), day_end - int(earliest_end))
    for vehicle, index in enumerate(type_of_vehicle):
        model.SetArcCostEvaluatorOfVehicle(empty_costs[index], vehicle)
        model.SetPathEnergyCostOfVehicle("load", "distance", 1, vehicle)

    solution = model.SolveWithParameters(ortools_parameters(seconds))
    if not solution:
        return None
    plan = Plan(routes=[], vehicle_types=[])
    for vehicle, index in enumerate(type_of_vehicle):
        if route := ortools_route(manager, model, solution, vehicle):
            plan.routes.append(route)
            plan.vehicle_types.append(index)
    return plan

import math
import pickle

import numpy as np
import pytest

import emvrp
from emvrp import Problem, evaluate
from tests.oracles.enumeration import optimum
from tests.oracles.evaluator import route_cost, stops_of
from tests.oracles.problems import awkward_problem, uniform_problem

LINE = [(0, 0), (1, 0), (2, 0), (3, 0)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"coords": [(0, 0), (math.nan, 1)]}, "coords: row 1, column 0"),
        ({"coords": [(0, 0), (1, math.inf)]}, "coords: row 1, column 1"),
        ({"coords": [(0, 0), (1, None)]}, "coords: row 1"),
        ({"coords": [(0, 0), (1,)]}, "coords: row 1 has 1 values"),
        ({"coords": [(0, 0), (1, "east")]}, "coords: row 1 holds 'east'"),
        ({"coords": [(0, 0, 0)]}, "2 columns"),
        ({"coords": []}, "empty"),
        ({"coords": None}, "coords or distances"),
        ({"coords": [(0, 0), (120, 30)], "metric": "haversine"}, "row 1.*swapped"),
        ({"demands": [0, 1, -2, 1]}, "demands: row 2"),
        ({"demands": [0, 1]}, "2 values for 4 rows"),
        ({"demands": [5, 1, 1, 1]}, "row 0 is the depot"),
        ({"demands": {0: 0, 1: 5, 2: 5, 3: 5}}, "not a dict"),
        ({"demands": np.ma.array([0, 1, 2, 3], mask=[0, 0, 1, 0])}, "demands: row 2"),
        ({"pickups": [0, 1, 1, math.nan]}, "pickups: row 3"),
        ({"vehicle_weight": -1}, "vehicle_weight"),
        ({"vehicle_weight": "heavy"}, "vehicle_weight"),
        ({"distances": np.ones((3, 3))}, "4 rows but distances has 3"),
        ({"distances": np.ones((4, 3))}, "square"),
        ({"distances": -np.ones((4, 4))}, "distances: row 0, column 1"),
        ({"metric": "manhattan"}, "metric"),
        ({"depot": 4}, "depot"),
        ({"vehicles": 0}, "vehicles"),
        ({"vehicles": 1.5}, "vehicles"),
        ({"capacity": 0}, "capacity"),
        ({"closed": "no"}, "closed"),
        ({"names": ["a"]}, "names"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(emvrp.InputError, match=message):
        Problem(**{"coords": LINE, "vehicle_weight": 1} | arguments)


def test_a_problem_is_immutable_and_owns_its_arrays():
    matrix, demands = np.ones((3, 3)), np.array([0.0, 1, 2])
    problem = Problem(None, demands, distances=matrix, vehicle_weight=1)
    matrix[:] = demands[:] = 99
    assert evaluate(problem, [[1, 2]]).cost == 4 + 3 + 1
    with pytest.raises(AttributeError):
        problem.capacity = 3
    with pytest.raises(ValueError, match="read-only"):
        problem.demands[1] = 5
    with pytest.raises(ValueError, match="WRITEABLE"):
        problem.distances.flags.writeable = True
    assert (problem.replace(capacity=3).capacity, problem.capacity) == (3, None)


@pytest.mark.parametrize("seed", range(150))
def test_evaluate_agrees_with_a_plain_loop(seed):
    problem = pickle.loads(pickle.dumps(awkward_problem(seed, 7, fleet=True).replace(vehicles=3)))
    stops = np.random.default_rng(seed).permutation(stops_of(problem)).tolist()
    routes = [stops[:1], stops[1:4], stops[4:]]
    expected = sum(route_cost(problem, route) for route in routes)
    solution = evaluate(problem, routes)
    assert solution.feasible == (expected < math.inf)
    if solution.feasible:
        assert solution.cost == pytest.approx(expected, rel=1e-11)
        assert sum(leg.cost for leg in solution.legs) == pytest.approx(expected, rel=1e-11)


def test_legs_carry_deliveries_out_and_pickups_home():
    problem = Problem(LINE[:3], [0, 5, 1], pickups=[0, 2, 0], vehicle_weight=10)
    assert evaluate(problem, [[0, 1, 2, 0]]).legs == [(0, 1, 1, 6, 16), (1, 2, 1, 3, 13), (2, 0, 2, 2, 24)]
    assert evaluate(problem.replace(closed=False), [[1, 2]]).cost == 29


def test_the_diagonal_is_ignored_and_none_is_no_road():
    problem = Problem(distances=[[9999, 1, None], [1, 9999, 1], [1, 1, 9999]], vehicle_weight=0)
    assert evaluate(problem, [[1, 2]]).cost == 3
    assert evaluate(problem, [[2, 1]]).violations == [
        "route 1: the leg from the depot to stop 2 is forbidden (no road)"
    ]


def test_violations_name_the_route_and_the_stop():
    problem = Problem(
        LINE, [0, 4, 4, 1], vehicle_weight=1, capacity=7, vehicles=1, max_distance=3.5, names=list("DABC")
    )
    assert evaluate(problem, [[1], [1, 2]]).violations == [
        "stop 3 (C) is missing: no route visits it",
        "stop 1 (A) is repeated: visited 2 times (route 1, route 2)",
        "2 routes are used, but vehicles is 1",
        "route 2: the load is 8 on the leg from the depot (D) to stop 1 (A), above the capacity of 7",
        "route 2: its distance is 4, and passes the max_distance of 3.5 on the leg from stop 2 (B) to the depot (D)",
    ]


def test_decimal_demands_fit_their_sum():
    assert evaluate(Problem(LINE, [0, 0.1, 0.2, 0.3], vehicle_weight=1, capacity=0.6), [[3, 2, 1]]).feasible


@pytest.mark.parametrize("routes", [[1, 2, 3], [[1, 2, 4]], [[1, -2, 3]], [[1.5]], [[1, 0, 2]], "123", [["1"]]])
def test_malformed_routes_are_refused(routes):
    with pytest.raises(emvrp.InputError, match="route"):
        evaluate(Problem(LINE, vehicle_weight=1), routes)


@pytest.mark.parametrize("load_factor", [0, 0.25, 3])
@pytest.mark.parametrize("rules", [{}, {"capacity": 30}])
def test_a_load_factor_needs_no_fleet(load_factor, rules):
    problem = uniform_problem(0, 6, load_factor=load_factor, **rules)
    result = emvrp.solve(problem)
    assert result.cost == pytest.approx(optimum(problem))
    assert emvrp.compare(result).baseline.distance == pytest.approx(
        optimum(problem.replace(vehicle_weight=1, load_factor=0))
    )
    assert problem.replace(fleet=[emvrp.VehicleType(1)]).load_factor == 1
    with pytest.raises(emvrp.InputError, match="fleet or load_factor"):
        emvrp.Problem(problem.coords, load_factor=load_factor, fleet=[emvrp.VehicleType(1)])
    for step in (emvrp.ptas.solve, emvrp.ptas.parameters):
        with pytest.raises(emvrp.InputError, match="no load_factor"):
            step(problem.replace(capacity=None))

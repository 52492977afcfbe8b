"""Pickles that earlier releases wrote still open.

v1-objects.pickle holds a pickle of each kind of object that a user can get, and of each public class and function.
"""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import emvrp
from emvrp._compatibility import MOVED
from tests.write.plans import ROUTES, SAMPLES, read_day


def stored(name):
    return pickle.loads((SAMPLES / f"v1-{name}.pickle").read_bytes())


OBJECTS = stored("objects")

# For each object, an expression that is true if `x` has come back whole.
CHECKS = {
    "problem": "emvrp.solve(x).cost == 865",
    "sheet": "x.names == ('Depot', 'Mill') and 'Drop (kg)' in str(emvrp.evaluate(x, [[1]]))",
    "vehicle type": "x == emvrp.VehicleType(fuel=emvrp.Fuel(9, 12, 1000), shift=(8, 17), skills=['lift'], name='van')",
    "fuel": "x == emvrp.Fuel(9, 12, 1000)",
    "solution": "(x.vehicle_types, x.skipped, x.schedule[0][2].arrival) == ([1], [3], 8) and 'Skip costs' in str(x)",
    "result": "(x.cost, x.gap, x.legs[0].load) == (865, 0, 95) and str(x).endswith('Proven optimal.')",
    "leg": "(x.destination, x.cost) == (2, 550)",
    "visit": "(x.row, x.departure) == (2, 5)",
    "comparison": "x.saving == 1 - 865 / 935 and 'Given routes' in str(x)",
    "progress": "(x.cost, x.gap) == (865, 0)",
    "typed routes": "(x, x.as_read, x.vehicle_types) == ([[2, 1]], [[2, 1]], [0])",
    "unfinished": "x.result.cost == 865",
    "interrupted": "x.result.cost == x.results[0].cost == 865 and x.results[1].result is None",
    "errors": "list(map(type, x)) == [emvrp.InfeasibleError, emvrp.InputError, emvrp.LimitError] and x[0].proven",
    "ptas result": "(x.cost, x.shift, x.quadtree[-1].sites) == (935, (1, 1), 4) and len(x.portal_places) > 0",
    "square": "x.sites == 4",
    "waypoint": "(x.x, x.y, x.is_portal) == (0, 0, False)",
    "parameters": "(x.k, x.m, x.r) == (80, 55, 800)",
    "rounded": "(x.span, x.coords.shape) == (256, (4, 2))",
    "segment": "(x.stops, x.demand) == ([2], 45)",
    "server": "repr(x) == '<Roads: http://127.0.0.1:5000, for a car>'",
    "map": "repr(x) == '<Roads: town.osm.pbf, for a lorry of 4 m and 18 t>'",
}


@pytest.mark.parametrize("name", OBJECTS)
@pytest.mark.long
def test_each_stored_object_opens_before_emvrp_is_imported(name):
    if name == "map" and sys.platform == "win32":
        pytest.skip("the map's path was stored on POSIX")
    check = f"x is {name}" if name.startswith("emvrp.") else CHECKS[name]
    code = f"import pickle, sys; x = pickle.load(sys.stdin.buffer); import emvrp; assert {check}, x"
    process = subprocess.run([sys.executable, "-c", code], input=OBJECTS[name], capture_output=True)
    assert process.returncode == 0, process.stderr.decode()


@pytest.mark.parametrize("module", MOVED)
def test_a_former_module_has_its_moved_names_and_no_others(module):
    assert all(callable(getattr(sys.modules[module], name)) for name in MOVED[module])
    assert not hasattr(sys.modules[module], "never_there")


def test_a_stored_problem_still_opens_whole():
    problem = stored("problem")
    assert problem.coords.tolist() == [[0, 0], [4, 0], [4, 3], [0, 3], [-2, 5]]
    assert (problem.demands.tolist(), problem.pickups.tolist()) == ([10, 0, 80, 5, 40], [0, 0, 7, 30, 0])
    assert (problem.distances[0].tolist(), problem.distances[2, 1]) == ([0, 4, 5, 3, np.inf], 3.5)
    assert (problem.metric, problem.depot, problem.names) == ("euc_2d", 1, ("Depot", "Café", "=1+1", "北", "007"))
    assert (problem.vehicle_weight, problem.capacity, problem.vehicles) == (120, 90, 3)
    assert (problem.max_distance, problem.service_distance, problem.closed) == (40, 0.5, False)
    assert emvrp.solve(problem).cost == 2365


def test_a_stored_problem_keeps_its_columns(saved, tmp_path):
    texts = []
    for problem in (read_day(saved), stored("sheet")):
        emvrp.write(tmp_path / "plan.csv", plan := emvrp.evaluate(problem, ROUTES))
        texts.append(((tmp_path / "plan.csv").read_bytes(), str(plan)))
    assert texts[0] == texts[1]


def test_a_stored_result_still_opens_whole(tmp_path):
    result = stored("result")
    assert (result.routes, result.cost, result.distance, result.feasible) == ([[2], [0, 3, 4]], 2365, 13, True)
    assert (result.lower_bound, result.gap, result.initial_cost) == (2365, 0, 2365)
    assert (result.status, result.stop_reason) == ("optimal", "optimal")
    assert result.history[-1][1:] == (2365, 2365)
    assert result.legs == emvrp.evaluate(result.problem, result.routes).legs
    assert str(result).endswith("Energy    2,365\nProven optimal.")
    emvrp.write(tmp_path / "again.json", result)
    assert emvrp.read_routes(tmp_path / "again.json", result.problem) == result.routes


def test_other_stored_objects_still_open():
    others = stored("others")
    assert (others["ptas"].cost, others["ptas"].portal_path[0].is_portal) == (935, False)
    assert isinstance(others["comparison"], emvrp.Comparison)
    assert (others["comparison"].saving, others["comparison"].fuel.payload) == (0, 90)
    assert (others["progress"].cost, others["progress"].gap) == (2365, 0)
    assert [type(error) for error in others["errors"]] == [emvrp.InfeasibleError, emvrp.InputError]
    assert others["errors"][0].proven


def test_stored_results_of_the_scheme_still_open():
    guided, light = stored("ptas").values()
    assert (guided.routes, guided.cost, guided.guided, guided.shifts_given_up) == ([[2, 1, 3]], 865, True, 0)
    assert (light.portals, light.crossings, light.shift, light.guided) == (4, 2, (1, 1), False)
    assert light.cost == emvrp.evaluate(light.problem, light.routes).cost <= light.table_cost


def test_a_stored_day_with_hills_and_a_profile_still_opens():
    pickled, document = stored("hills"), json.loads((SAMPLES / "v1-hills.json").read_text())
    loaded = emvrp.Result.from_dict(document["result"], emvrp.Problem.from_dict(document["problem"]))
    for result in (pickled, loaded):
        (vehicle,) = result.problem.fleet
        assert (vehicle.profile, vehicle.speed_factor, vehicle.start_charge, vehicle.reserve) == (
            "lorry",
            0.5,
            0.9,
            0.1,
        )
        assert emvrp.solve(result.problem).cost == pytest.approx(14.087042083) == result.cost
        assert "Hills are counted" in str(result)

"""A problem's profiles and hills, and a type's speed, charge and mass: their checks, and that they survive a copy."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import emvrp
from emvrp import Fuel, Problem, VehicleType
from tests.oracles.hills import E_VAN, HILL_RULES, hilly_day, hilly_problem

STREETS = [[0, 10, 20], [10, 0, 10], [20, 10, 0]]
PATHS = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
VAN, BIKE = VehicleType(100), VehicleType(10, profile="bike")


def arrivals(problem, vehicle_type):
    return [visit.arrival for visit in emvrp.evaluate(problem, [[1, 2]], [vehicle_type]).schedule[0]]


def test_each_type_has_the_distances_and_times_of_its_profile():
    profiles = {"bike": (PATHS, 2 * np.array(PATHS)), "slow": (None, 3 * np.array(STREETS)), "short": (PATHS, None)}
    fleet = [VAN, replace(BIKE, speed_factor=4), replace(VAN, profile="slow"), replace(VAN, profile="short")]
    problem = Problem(distances=STREETS, speed=2, fleet=fleet, profiles=profiles)
    assert [emvrp.evaluate(problem, [[1, 2]], [index]).distance for index in range(4)] == [40, 12, 40, 12]
    expected = [[0, 5, 10, 20], [0, 1.5, 4, 6], [0, 30, 60, 120], [0, 1.5, 4, 6]]
    assert [arrivals(problem, index) for index in range(4)] == expected


def test_profiles_alone_can_state_the_legs():
    assert emvrp.solve(Problem(profiles={"bike": (PATHS, None)}, fleet=[BIKE])).distance == 12


def test_a_labelled_matrix_of_a_profile_follows_the_names():
    shuffled = pd.DataFrame(PATHS, list("abc"), list("abc")).loc[list("cab"), list("bca")]
    problem = Problem(distances=STREETS, names=list("abc"), fleet=[BIKE], profiles={"bike": (shuffled, None)})
    assert problem.profiles["bike"][0].tolist() == PATHS


def test_profiles_cannot_be_changed_afterwards():
    given = np.array(PATHS, float)
    problem = Problem(distances=STREETS, fleet=[BIKE], profiles={"bike": (given, None)})
    given[0, 1] = 99
    assert problem.profiles["bike"][0][0, 1] == 3
    with pytest.raises(TypeError):
        problem.profiles["van"] = (given, None)
    with pytest.raises(ValueError, match="read-only"):
        problem.profiles["bike"][0][0, 1] = 99


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "vehicle type 0 has the profile 'bike', which the problem lacks"),
        ({"fleet": [replace(BIKE, profile="bicycle")]}, "the profile 'bicycle', which the problem lacks"),
        ({"profiles": {"van": (PATHS, None)}}, "lacks: it has 'van'"),
        ({"profiles": [PATHS]}, "profiles must be a dict"),
        ({"profiles": {3: (PATHS, None)}}, "names as its keys"),
        ({"profiles": {"bike": PATHS}}, "'bike': give a pair"),
        ({"profiles": {"bike": (None, None)}}, "'bike': give a pair"),
        ({"profiles": {"bike": ([[0]], None)}}, "distances has 1 rows, but the problem has 3"),
        ({"profiles": {"bike": (PATHS, -np.array(PATHS))}}, "'bike': durations"),
        ({"profiles": {"bike": (PATHS, None)}, "durations": STREETS}, "needs its own too"),
        ({"profiles": {"bike": (PATHS, None)}, "distances": None, "fleet": [VAN, BIKE]}, "a profile to each type"),
    ],
)
def test_bad_profiles_are_refused(arguments, message):
    with pytest.raises(emvrp.InputError, match=message):
        Problem(**{"distances": STREETS, "fleet": [BIKE]} | arguments)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: VehicleType(1, speed_factor=0), "speed_factor"),
        (lambda: VehicleType(1, profile=""), "profile must be a name"),
        (lambda: VehicleType(1, reserve=0.1), "shares of max_energy"),
        (lambda: VehicleType(1, max_energy=5, reserve=10), "write 0.1 for 10%"),
        (lambda: VehicleType(1, max_energy=5, reserve=0.2, start_charge=0.2), "must be above the reserve"),
        (lambda: Fuel(9, 12, 1000, mass=0), "mass"),
        (lambda: Fuel(9, 12, 1000, efficiency=0), "efficiency"),
        (lambda: Fuel(9, 12, 1000, recuperation=65), "write 0.65"),
        (lambda: Fuel(9, 12, 1000, kind="coal"), "one of diesel, petrol"),
        (lambda: Fuel(9, 12, 1000, kind="electricity"), "counted in kWh"),
    ],
)
def test_bad_vehicles_are_refused(make, message):
    with pytest.raises(emvrp.InputError, match=message):
        make()


def test_solving_before_the_roads_are_applied_warns():
    problem = Problem([(47, 9), (47.1, 9)], metric="haversine", fleet=[replace(BIKE, profile="bicycle")])
    with pytest.warns(UserWarning, match="the profile 'bicycle' is not used"):
        assert emvrp.solve(problem).routes == [[1]]


def test_hills_refuse_a_type_whose_mass_or_roads_they_lack():
    problem = hilly_problem(0, 3)
    for vehicle in (VehicleType(fuel=replace(E_VAN, mass=None), name="old"), VehicleType(2000, name="old")):
        with pytest.raises(emvrp.InputError, match=r"vehicle type 1 \(old\) has no .*mass"):
            problem.replace(fleet=[*problem.fleet, vehicle])
    with pytest.raises(emvrp.InputError, match="real mass"):
        problem.replace(fleet=None, vehicle_weight=2000)
    with pytest.raises(emvrp.InputError, match="hills lack the roads of vehicle type 0"):
        problem.replace(fleet=[VehicleType(fuel=E_VAN, profile="lorry")])
    with pytest.raises(emvrp.InputError, match="too large or too small"):
        problem.replace(fleet=[VehicleType(fuel=replace(E_VAN, mass=1e99))])
    with pytest.raises(emvrp.InputError, match="hills are of 4 rows, but the problem has 3"):
        Problem(distances=STREETS, fleet=problem.fleet, hills=problem.hills)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("points", [[91, 0, 0]], "a latitude"),
        ("arcs", [[0, 1, 1, 0, 10**6]], "in range"),
        ("arcs", [[0, 1, -1, 0, 1]], "in range"),
        ("arcs", [[0, 1, 1]], "5 columns"),
        ("places", [[0, 0, -1]] * 4, "in range"),
        ("places", [[-1, -1, -1]] * 4, "has a distance, but no road"),
        ("heights", [], "keys"),
    ],
)
def test_damaged_hills_are_refused(key, value, message):
    document = hilly_problem(0, 3).to_dict()
    document["hills"]["terrains"][""][key] = value
    with pytest.raises(emvrp.InputError, match=message):
        Problem.from_dict(document)


def test_a_day_in_the_hills_survives_a_pickle_and_json():
    problem = hilly_day(3, 5, HILL_RULES).replace(skip_costs=50)
    result = emvrp.solve(problem)
    for copy in (pickle.loads(pickle.dumps(problem)), Problem.from_dict(json.loads(json.dumps(problem.to_dict())))):
        assert copy.fleet == problem.fleet
        assert emvrp.Result.from_dict(result.to_dict(), copy).cost == emvrp.solve(copy).cost == result.cost
    assert len({problem._digest(), problem.replace(hills=None)._digest(), hilly_day(4, 5, HILL_RULES)._digest()}) == 3


def test_what_only_hills_need_leaves_the_digest_of_a_flat_problem_as_it_was():
    def digest(**vehicle):
        return Problem([(47, 9), (47.1, 9)], metric="haversine", fleet=[VehicleType(**vehicle)])._digest()

    before = digest(fuel=Fuel(9, 12, 1000, co2_factor=2.34), max_energy=20)
    petrol = Fuel(9, 12, 1000, kind="petrol", mass=2000)
    assert digest(fuel=petrol, max_energy=40, start_charge=0.5, profile="lorry") == before
    assert digest(fuel=petrol, max_energy=40) != before

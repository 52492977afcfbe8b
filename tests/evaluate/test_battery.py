"""The energy and the charge in the hills, against figures worked by hand and against a simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest

import emvrp
from emvrp import Fuel, VehicleType, _core
from emvrp._evaluate.battery import discharge
from emvrp._evaluate.legs import Legs
from emvrp._evaluate.route_profile import route_profile
from tests.oracles.hill_energy import HillOracle
from tests.oracles.hills import CARGO_BIKE, DIESEL_VAN, E_VAN, hilly_problem

KM = 180 / math.pi / 6378.137  # in degrees along the equator
VAN = Fuel(20, 30, 1000, unit="kWh", mass=2000, efficiency=0.8, recuperation=0.5)
KWH_PER_KG_AND_METRE = 9.80665 / 3.6e6


def one_road(heights, load=0, fuel=VAN, **vehicle):
    """The depot and one stop, at the ends of a straight road whose points are 10 km apart."""
    last = len(heights) - 1
    terrain = {
        "points": [[0, 10 * KM * index, height] for index, height in enumerate(heights)],
        "arcs": [[0, 1, 1, 0, last], [1, 0, 1, last, 0]],
        "places": [[0, 0, 0], [1, 1, last]],
    }
    return emvrp.Problem(
        distances=[[0, 10 * last], [10 * last, 0]],
        demands=[0, load],
        fleet=[VehicleType(fuel=fuel, **vehicle)],
        hills={"terrains": {"": terrain}},
    )


def up(kg, flat):
    """The energy of 10 km that rise by 1,000 m."""
    return flat + kg * 1000 * KWH_PER_KG_AND_METRE / 0.8


def down(kg, flat):
    return 0.5 * (0.8 * flat - kg * 1000 * KWH_PER_KG_AND_METRE)


def is_feasible(*road, **vehicle):
    return emvrp.evaluate(one_road(*road, **vehicle), [[1]]).feasible


def test_a_climb_takes_more_than_the_descent_gives_back():
    solution = emvrp.evaluate(one_road([0, 1000], 1000, price=2), [[1]])
    assert [leg.cost for leg in solution.legs] == pytest.approx([2 * up(3000, 3), 2 * down(2000, 2)])
    assert solution.legs[1].cost < 0
    assert VAN.used(solution) == pytest.approx(solution.cost / 2)


def test_an_engine_recovers_nothing_and_burns_nothing_on_a_descent():
    solution = emvrp.evaluate(one_road([0, 1000], fuel=DIESEL_VAN), [[1]])
    climb = 0.9 + 2100 * 1000 * KWH_PER_KG_AND_METRE / 9.9 / 0.35
    assert [leg.cost for leg in solution.legs] == [pytest.approx(climb), 0]


def test_level_ground_costs_what_it_does_without_hills():
    problem = one_road([700, 700, 700], 400, max_energy=100)
    assert emvrp.solve(problem).cost == pytest.approx(emvrp.solve(problem.replace(hills=None)).cost, rel=1e-9)


def test_the_battery_must_last_over_a_pass_between_two_stops():
    need = 2 * up(2000, 2) + down(2000, 2)  # It is lowest on the pass, on the way home.
    assert is_feasible([0, 1000, 0], max_energy=1.0001 * need / 0.97)
    solution = emvrp.evaluate(one_road([0, 1000, 0], max_energy=0.9999 * need / 0.97), [[1]])
    assert solution.cost < 0.9 * need
    assert solution.violations[0].endswith("on the leg from stop 1 to the depot")
    with pytest.raises(emvrp.InfeasibleError, match="proven"):
        emvrp.solve(solution.problem)


def test_a_full_battery_cannot_recuperate():
    full, half = (emvrp.evaluate(one_road([1000, 0], max_energy=40, start_charge=share), [[1]]) for share in (1, 0.5))
    assert [leg.cost for leg in full.legs] == pytest.approx([0, up(2000, 2)], abs=1e-6)
    assert half.cost == pytest.approx(down(2000, 2) + up(2000, 2))
    assert half._charges[0].at_visits == pytest.approx([20, 20 - down(2000, 2), 20 - half.cost])
    assert not is_feasible([1000, 0], max_energy=0.99 * up(2000, 2))


@pytest.mark.parametrize("heights", [[0, 0], None])
def test_the_reserve_and_the_start_charge_limit_what_a_route_may_use(heights):
    def violations(max_energy):
        problem = one_road([0, 0], max_energy=max_energy, start_charge=0.6, reserve=0.1)
        return emvrp.evaluate(problem if heights else problem.replace(hills=None), [[1]]).violations

    assert violations(8.001) == []
    assert "passes the 3.95 that it may use of the max_energy of 7.9" in violations(7.9)[0]


def test_the_safety_margin_shrinks_on_gentle_ground_and_for_a_low_charge():
    def margin(heights, **vehicle):
        return one_road(heights, max_energy=50, **vehicle)._data.types[0].margin

    assert margin([0, 1000]) == pytest.approx(1.5)
    assert margin([0, 10]) == pytest.approx(up(2000, 0) / 100)
    assert margin([0, 1000], start_charge=0.02) == pytest.approx(0.5)


def test_another_fuel_is_counted_with_its_own_mass():
    solution = emvrp.evaluate(one_road([0, 1000], fuel=DIESEL_VAN), [[1]])
    assert VAN.used(solution) == pytest.approx(up(2000, 2) + down(2000, 2))
    with pytest.raises(emvrp.InputError, match="real mass"):
        Fuel(9, 12, 1000).used(solution)


@pytest.mark.parametrize("seed", range(24))
def test_the_charge_is_never_above_that_of_a_simulation_and_close_to_it(seed):
    rng = np.random.default_rng(seed)
    fuel = [E_VAN, DIESEL_VAN, CARGO_BIKE][seed % 3]
    vehicle = VehicleType(fuel=fuel, max_energy=2 * fuel.full, start_charge=rng.choice([1, 0.99]), closed=seed % 4 > 0)
    demands, pickups = (np.r_[0, rng.dirichlet(np.ones(6)) * fuel.payload / 2] for _ in range(2))
    problem = hilly_problem(seed, 6, [vehicle], demands=demands, pickups=pickups)
    route = (1 + rng.permutation(6)).tolist()
    solution = emvrp.evaluate(problem, [route])
    path = [0, *route, 0] if vehicle.closed else [0, *route]
    energy, need = HillOracle(problem).simulate(vehicle, path, [leg.load for leg in solution.legs])

    charges, profile = solution._charges[0], route_profile(solution, 0)
    counted_need = charges.at_visits[0] - min(charges.lowest)
    assert energy - 1e-6 <= solution.cost <= energy + 0.01 * need
    assert need - 1e-6 <= counted_need <= 1.02 * need
    assert np.interp(profile.visit_km, profile.km, profile.charges) == pytest.approx(charges.at_visits)
    assert profile.charges.min() == pytest.approx(min(charges.lowest), abs=0.02 * need)
    assert profile.km[-1] == pytest.approx(solution.distance)


@pytest.mark.parametrize("seed", range(10))
def test_the_core_and_evaluate_agree_at_the_very_limit(seed):
    vehicle = VehicleType(fuel=E_VAN, max_energy=100, capacity=1500)
    problem, route = hilly_problem(seed, 4, [vehicle], pickups=[0, 0.1, 33.3, 0, 70.7]), [1, 2, 3, 4]
    at_limit = max(discharge(Legs(problem, [route], [0]), 0).peaks) / 0.97 / (1 + _core.TOLERANCE)
    verdicts = set()
    for step in range(-4, 5):
        tight = problem.replace(fleet=[replace(vehicle, max_energy=at_limit + step * math.ulp(at_limit))])
        verdicts.add((emvrp.evaluate(tight, [route]).feasible, _core.route_cost(tight._data.instance, 0, route) < 1e9))
    assert verdicts == {(True, True), (False, False)}

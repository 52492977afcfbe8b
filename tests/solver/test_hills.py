"""The exact method, the search and the bounds with hills and profiles, against the independent enumeration."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import emvrp
from emvrp import VehicleType, _core
from emvrp._run.core_routes import solution_of
from tests.bound.proofs import best_of, proven, worsened
from tests.oracles.enumeration import optimum
from tests.oracles.evaluator import plan_cost
from tests.oracles.hills import CARGO_BIKE, DIESEL_VAN, E_VAN, HILL_RULES, hilly_day, hilly_problem

ROUNDING = {"rel": 1e-6, "abs": 1e-6}  # The library keeps a battery's swings in single precision.


def small_day(seed, stops):
    """Each rule alone on flat ground and in the hills, then each with a battery in the hills, and then mixtures."""
    round_number, rule = divmod(seed, len(HILL_RULES))
    others = [[], ["hills"], ["hills", "battery"]]
    return hilly_day(seed, stops, [HILL_RULES[rule], *others[round_number]] if round_number < len(others) else None)


def best_cost(problem, **limits):
    try:
        result = emvrp.solve(problem, **limits)
    except emvrp.InfeasibleError:
        return math.inf
    assert result.cost == pytest.approx(plan_cost(problem, result.routes, result.vehicle_types), **ROUNDING)
    assert result.lower_bound <= result.cost
    return result.cost


@pytest.mark.parametrize("seed", range(100))
def test_the_exact_solver_equals_enumeration(seed):
    problem = small_day(seed, 2 + seed % 4)
    assert best_cost(problem) == pytest.approx(optimum(problem), **ROUNDING)


@pytest.mark.parametrize("seed", range(100))
def test_the_search_finds_the_optimum_and_each_bound_stays_below_it(seed, request):
    problem = small_day(seed, 4 + seed % 5)
    try:
        best = emvrp.solve(problem)
    except emvrp.InfeasibleError as error:
        assert error.proven  # noqa: PT017
        return
    for methods in (["simple", "held_karp"], ["simple", "lagrangian", "bounded_dp"], ["branch_cut_price"]):
        assert proven(problem, methods, 0.02, worsened(best)).bound <= best.cost
    request.getfixturevalue("search_only")
    costs = (best_cost(problem, iterations=300, seed=attempt) for attempt in range(10))
    assert any(cost == pytest.approx(best.cost, rel=1e-9, abs=1e-9) for cost in costs)


@pytest.mark.parametrize("seed", range(30))
def test_branch_cut_and_price_is_exact_without_a_battery(seed):
    rng = np.random.default_rng(seed)
    rules = [rule for rule in HILL_RULES if rule not in ("battery", "start_charge", "reserve") and rng.random() < 0.4]
    for attempt in itertools.count():
        problem = hilly_day(100 * seed + attempt, 9, [*rules, "hills" if seed % 5 else "profiles"])
        routes = _core.best_plan(problem._data.instance, _core.Control(1, None))
        if routes and all(vehicle.price for vehicle in problem.fleet):
            break
    best = solution_of(problem, routes)
    start = worsened(best)
    scheduler = proven(problem, ["branch_cut_price"], 20, start)
    assert best.cost - 1e-8 * (1 + abs(best.cost)) <= scheduler.bound <= best.cost
    assert best_of(problem, scheduler, start).cost == pytest.approx(best.cost, rel=1e-8)


@pytest.mark.parametrize("fuel", [E_VAN, DIESEL_VAN])
def test_the_lagrangian_bound_counts_the_hills(fuel):
    problem = hilly_problem(1, 22, [VehicleType(fuel=fuel)])
    result = emvrp.solve(problem, iterations=2000)
    on_flat_ground = emvrp.evaluate(problem.replace(hills=None), result).cost
    assert 1.1 * on_flat_ground < proven(problem, ["simple", "lagrangian"], 0.1, result).bound <= result.cost


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.long
def test_larger_mixtures_are_feasible_repeatable_and_never_made_worse(seed):
    problem = hilly_day(seed, 120 if seed == 0 else 30).replace(skip_costs=100)
    result, threaded = (emvrp.solve(problem, iterations=300, threads=threads) for threads in (1, 3))
    assert (result.routes, result.vehicle_types) == (threaded.routes, threaded.vehicle_types)
    assert result.cost == pytest.approx(plan_cost(problem, result.routes, result.vehicle_types), **ROUNDING)
    assert emvrp.solve(problem, initial=result, iterations=20, seed=1).cost <= result.cost
    assert emvrp.reorder(problem, result, iterations=100).cost <= result.cost
    assert emvrp.solve(problem, time_limit=0).feasible
    assert emvrp.compare(result, time_limit=0.1).baseline.feasible


@pytest.mark.parametrize("count", [1, None])
def test_the_progress_of_the_search_on_flattened_ground_has_the_true_costs(count):
    problem = hilly_problem(0, 60, [VehicleType(fuel=E_VAN, count=count, capacity=math.inf if count else None)])
    seen = []

    def note(progress):
        if progress.routes:
            seen.append((progress.cost, emvrp.evaluate(problem, progress.routes).cost))

    emvrp.solve(problem, time_limit=0.3, prove=False, progress=note)
    assert seen
    assert all(reported == pytest.approx(true) for reported, true in seen)


@pytest.mark.parametrize("stops", [6, 20])
def test_a_stop_that_a_lorry_cannot_reach_goes_by_bicycle(stops):
    lorry, bike = VehicleType(fuel=E_VAN, profile="lorry"), VehicleType(fuel=CARGO_BIKE, profile="bicycle", price=1e3)
    problem = hilly_problem(0, stops, [lorry, bike], closed_to_lorries=3)
    result = emvrp.solve(problem, iterations=300)
    assert [route for route, kind in zip(result.routes, result.vehicle_types, strict=True) if kind == 1] == [[3]]
    with pytest.raises(emvrp.InfeasibleError, match="no road leads from the depot to stop 3"):
        emvrp.solve(problem.replace(fleet=[lorry, replace(bike, count=0)]))


def test_a_stop_that_is_too_high_for_the_battery_is_named_before_any_search():
    problem = hilly_problem(4, 20, [VehicleType(fuel=E_VAN, max_energy=100)], relief=900, demands=[0] + [1] * 20)
    needs = [100 - min(emvrp.evaluate(problem, [[stop]])._charges[0].lowest) for stop in range(1, 21)]
    with pytest.raises(emvrp.InfeasibleError, match="takes an energy of at least") as caught:
        emvrp.solve(problem.replace(fleet=[VehicleType(fuel=E_VAN, max_energy=0.6 * max(needs))]))
    assert all(needs[stop - 1] > 0.97 * 0.6 * max(needs) for stop in caught.value.stops)


@pytest.mark.parametrize("stops", [3, 16])
def test_a_plan_that_runs_downhill_has_a_negative_cost_and_a_valid_bound(stops):
    van = VehicleType(fuel=E_VAN, closed=False, max_energy=60, start_charge=0.5)
    problem = hilly_problem(2, stops, [van], relief=1500)
    top = int(problem.hills.terrains[""].heights.argmax())
    problem = problem.replace(demands=np.where(np.arange(stops + 1) == top, 0, 200), depot=top)
    reported = []
    result = emvrp.solve(problem, iterations=500, progress=lambda progress: reported.append(progress.lower_bound))
    assert max(reported) <= result.lower_bound <= result.cost < 0
    assert 0 <= result.gap < math.inf
    assert emvrp.Result.from_dict(result.to_dict(), problem).lower_bound == result.lower_bound

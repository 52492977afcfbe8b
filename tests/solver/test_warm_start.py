"""`initial`, when the orders have changed since its plan was made."""

import numpy as np
import pytest

import emvrp
from emvrp._evaluate.matching import carried_over
from tests.oracles.enumeration import optimum
from tests.oracles.evaluator import Evaluator, plan_cost, stops_of
from tests.oracles.problems import random_day, uniform_problem


def with_rows(problem, rows, *, named=True):
    names = [f"order {row}" for row in rows] if named else None
    return problem.replace(coords=problem.coords[rows], demands=problem.demands[rows], names=names, depot=rows.index(0))


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("rules", [{}, {"capacity": 100}])
@pytest.mark.parametrize("seed", range(3))
def test_a_plan_survives_orders_that_come_go_and_are_sorted(seed, rules, named):
    everything = uniform_problem(seed, 80, **rules)
    old_rows, new_rows = list(range(78)), np.random.default_rng(seed).permutation([0, *range(4, 81)]).tolist()
    old = emvrp.solve(with_rows(everything, old_rows, named=named), iterations=2000, prove=False)
    today = with_rows(everything, new_rows, named=named)

    routes, _ = carried_over(old, today)
    assert [[new_rows[row] for row in route] for route in routes] == [
        [row for row in route if row >= 4] for route in old.routes
    ]
    result = emvrp.solve(today, initial=old, iterations=0)
    assert result.cost == pytest.approx(plan_cost(today, result.routes))
    assert result.cost <= result.initial_cost < 1.2 * old.cost


@pytest.mark.parametrize("seed", range(8))
def test_a_missing_stop_gets_its_cheapest_insertion(seed):
    problem = uniform_problem(seed, 9)
    partial = np.random.default_rng(seed).permutation(range(1, 9)).tolist()
    cheapest = min(plan_cost(problem, [[*partial[:place], 9, *partial[place:]]]) for place in range(9))
    assert emvrp.solve(problem, initial=[partial]).initial_cost == pytest.approx(cheapest)


def test_a_route_that_now_breaks_a_rule_is_mended_and_not_given_up():
    yesterday = uniform_problem(0, 200, capacity=100)
    old = emvrp.solve(yesterday, iterations=20_000, prove=False)
    demands = yesterday.demands.copy()
    demands[max(old.routes, key=lambda route: demands[route].sum())[0]] += 15
    today = yesterday.replace(demands=demands)
    assert not emvrp.evaluate(today, old).feasible
    assert emvrp.solve(today, initial=old, iterations=0).cost < emvrp.solve(today, iterations=0).cost


@pytest.mark.parametrize("seed", range(70))
def test_any_partial_plan_leads_to_the_optimum_under_any_rules(seed):
    problem, rng = random_day(seed, 5), np.random.default_rng(seed)
    stops = rng.permutation(stops_of(problem))[: rng.integers(1, 6)]
    initial = [part.tolist() for part in np.array_split(stops, rng.integers(1, 4))]
    try:
        cost = emvrp.solve(problem, initial=initial).cost
    except emvrp.InfeasibleError:
        cost = float("inf")
    assert cost == pytest.approx(optimum(problem))


@pytest.mark.parametrize("seed", range(35))
def test_the_search_keeps_every_rule_from_a_partial_plan(seed):
    problem = random_day(seed, 30)
    try:
        first = emvrp.solve(problem, iterations=200, prove=False)
    except emvrp.InfeasibleError:
        problem = problem.replace(skip_costs=1e4)
        first = emvrp.solve(problem, iterations=200, prove=False)
    partial = emvrp.evaluate(problem, [route[1:] for route in first.routes], first.vehicle_types)
    result = emvrp.solve(problem, initial=partial, iterations=400, prove=False)
    assert Evaluator(problem).check_plan(result.routes, result.vehicle_types) == pytest.approx(result.cost)


@pytest.mark.parametrize("initial", [[], [[5, 3]]])
@pytest.mark.parametrize("rules", [{}, {"capacity": 100}])
def test_a_partial_plan_is_safe_without_any_time(initial, rules):
    problem = uniform_problem(0, 400, **rules)
    result = emvrp.solve(problem, initial=initial, time_limit=0)
    assert result.cost == pytest.approx(plan_cost(problem, result.routes))


def test_orders_of_one_name_are_told_apart_by_their_places():
    def shops(*xs):
        return emvrp.Problem([(0, 0), *((x, 1) for x in xs)], names=["yard", *["shop"] * len(xs)], vehicle_weight=1)

    assert carried_over(emvrp.evaluate(shops(1, 2, 3), [[3, 1, 2]]), shops(2, 9, 3))[0] == [[3, 2, 1]]


def test_stops_that_only_moved_a_little_keep_their_rows():
    problem = uniform_problem(0, 6)
    old = emvrp.evaluate(problem, [[4, 2, 6, 1, 3, 5]])
    assert carried_over(old, problem.replace(coords=problem.coords + 0.1))[0] == old.routes


def test_a_plan_that_shares_no_stop_gives_a_warning():
    everything = uniform_problem(0, 6)
    old = emvrp.solve(with_rows(everything, [0, 1, 2]))
    with pytest.warns(UserWarning, match="no stop of the initial solution"):
        assert emvrp.solve(with_rows(everything, [0, 4, 5]), initial=old).initial_cost is None


def test_reorder_and_evaluate_stay_strict():
    everything = uniform_problem(0, 6)
    old = emvrp.solve(with_rows(everything, [0, 1, 2]))
    with pytest.raises(emvrp.InputError, match="is missing"):
        emvrp.reorder(with_rows(everything, [0, 1, 2, 3]), old)
    with pytest.raises(emvrp.InputError, match="no row of that name"):
        emvrp.evaluate(with_rows(everything, [0, 1]), old)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_the_command_starts_from_a_plan_whose_orders_have_changed(command, saved, suffix):
    saved("Name,x,y,Weight\nDepot,0,0,\nMill,3,4,12\nFarm,6,8,8\nQuay,9,1,5\n", "old.csv")
    saved("Name,x,y,Weight\nDepot,0,0,\nQuay,9,1,5\nShop,2,7,3\nMill,3,4,12\n", "new.csv")
    assert command(f"solve old.csv --vehicle-weight 9 -o plan.{suffix}")[0] == 0
    status, out, err = command(f"solve new.csv --vehicle-weight 9 --initial plan.{suffix} --no-prove")
    assert (status, "Shop" in out) == (0, True)
    assert "gone, and left out: 'Farm'" in err
    assert command(f"check new.csv plan.{suffix} --vehicle-weight 9")[0] == 2

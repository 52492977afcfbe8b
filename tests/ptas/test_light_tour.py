"""The best-first search for a light tour, against enumeration and the complete table, and the structure theorem."""

import math

import numpy as np
import pytest

import emvrp
from emvrp import ptas
from tests.oracles.enumeration import optimum
from tests.oracles.light_tours import cheapest_light_tour, checked_path_cost, tiny_problem
from tests.oracles.problems import uniform_problem


def random_shift(seed):
    return tuple(np.random.default_rng(seed).integers(2**40, size=2).tolist())


def checked_cost(solver, problem, **options):
    """The solver's `table_cost`, once its path is confirmed to be light, or infinity if it has no tour."""
    try:
        result = solver(problem, **options)
    except emvrp.InfeasibleError:
        return math.inf
    assert checked_path_cost(result) == pytest.approx(result.table_cost, rel=1e-9)
    return result.table_cost


@pytest.mark.parametrize(("stops", "portals", "crossings"), [(1, 2, 1), (4, 1, 1), (4, 2, 1), (3, 1, 2), (2, 1, 3)])
def test_equals_enumeration(stops, portals, crossings, seeds):
    for seed in seeds(10):
        problem = tiny_problem(seed, stops)
        probe = ptas.solve(problem, epsilon=0.4, shifts=[random_shift(seed)])
        expected = cheapest_light_tour(problem, probe.rounded, probe.shift, portals, crossings, probe.shortcut)
        options = {"portals": portals, "crossings": crossings, "shift": probe.shift, "epsilon": 0.4}
        assert checked_cost(ptas.light_tour, problem, **options) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("stops", "portals", "crossings"), [(8, 3, 1), (9, 2, 2), (7, 4, 2), (6, 2, 3), (6, 3, 4)])
def test_equals_the_table(stops, portals, crossings, seeds):
    for seed in seeds(15):
        problem, shift = tiny_problem(seed, stops), random_shift(seed)
        options = {"portals": portals, "crossings": crossings}
        table = checked_cost(ptas.solve, problem, table_size=None, shifts=[shift], **options)
        assert checked_cost(ptas.light_tour, problem, shift=shift, **options) == pytest.approx(table, rel=1e-9)


@pytest.mark.parametrize("rules", [{"beta": 2}, {"beta": 11, "closed": False}, {"vehicle_weight": 0}])
def test_equals_the_table_at_the_theorems_parameters(rules, seeds):
    for seed in seeds(4):
        problem, shift = uniform_problem(seed, 8, **rules), random_shift(seed)
        theorem = ptas.parameters(problem, 0.5)
        options = {"portals": theorem.m, "crossings": theorem.r}
        table = checked_cost(ptas.solve, problem, table_size=None, shifts=[shift], **options)
        assert table < math.inf
        assert checked_cost(ptas.light_tour, problem, shift=shift, **options) == pytest.approx(table, rel=1e-9)


def test_equals_the_table_where_the_limit_on_crossings_binds():
    binding = 0
    for seed in range(12):
        problem, shift = uniform_problem(seed, 10, beta=11), random_shift(seed)
        table, loose = (
            checked_cost(ptas.solve, problem, table_size=None, shifts=[shift], portals=3, crossings=crossings)
            for crossings in (2, 20)
        )
        assert checked_cost(ptas.light_tour, problem, shift=shift, portals=3, crossings=2) == pytest.approx(table)
        binding += table > loose * (1 + 1e-9)
    assert binding >= 3


@pytest.mark.slow
@pytest.mark.parametrize("rules", [{"beta": 1.01}, {"vehicle_weight": 1, "closed": False}])
@pytest.mark.long
def test_equals_the_table_without_bounds_or_order(rules):
    """From 21 stops the table has no bounds, and without demands its portions have no order."""
    problem = uniform_problem(0, 21, **rules)
    if not problem.closed:
        problem = problem.replace(demands=np.zeros_like(problem.demands))
    options = {"portals": 2, "crossings": 2}
    table = checked_cost(ptas.solve, problem, table_size=None, shifts=[random_shift(0)], **options)
    assert checked_cost(ptas.light_tour, problem, shift=random_shift(0), **options) == pytest.approx(table, rel=1e-9)


@pytest.mark.parametrize("rules", [{"beta": 2}, {"beta": 11}, {"vehicle_weight": 0}])
@pytest.mark.long
def test_theorems_3_4_and_3_5_half_of_the_shifts_are_within_epsilon(rules):
    problem = uniform_problem(4, 7, **rules)
    theorem, best = ptas.parameters(problem, 0.1), optimum(problem)
    shifts = [random_shift(seed) for seed in range(6)]
    results = [ptas.light_tour(problem, portals=theorem.m, crossings=theorem.r, shift=shift) for shift in shifts]
    assert np.median([result.table_cost for result in results]) <= 1.1 * best


@pytest.mark.long
def test_more_crossings_never_cost_more():
    problem = uniform_problem(2, 12, beta=11)
    costs = [checked_cost(ptas.light_tour, problem, portals=3, crossings=r, shift=(5, 99)) for r in (1, 2, 3, 2000)]
    assert costs[-1] < costs[0] < math.inf
    assert (np.diff(costs) <= 1e-9 * costs[-1]).all()


@pytest.mark.parametrize("coords", [[(0, 0)], [(1, 1)] * 3, [(i, 0) for i in range(4)]])
@pytest.mark.parametrize("demand", [0, 1])
def test_degenerate_problems(coords, demand):
    problem = emvrp.Problem(coords, [0] + [demand] * (len(coords) - 1), vehicle_weight=0, closed=False)
    options = {"portals": 2, "crossings": 2}
    table = ptas.solve(problem, table_size=None, shifts=[(3, 4)], **options)
    assert ptas.light_tour(problem, shift=(3, 4), **options).table_cost == pytest.approx(table.table_cost)


@pytest.mark.parametrize(
    ("stops", "options", "error", "cause"),
    [
        (40, {}, emvrp.LimitError, "light tour .* needs too much memory"),
        (16, {"memory_limit": 10**5}, emvrp.LimitError, "needs too much memory"),
        (5, {"portals": 10**6, "memory_limit": 10**7}, emvrp.LimitError, "needs too much memory"),
        (20, {"time_limit": 0}, emvrp.LimitError, "time_limit"),
        (5, {"shift": 3}, emvrp.InputError, "shift must be a pair"),
        (5, {"crossings": 0}, emvrp.InputError, "crossings"),
    ],
)
def test_what_cannot_run_is_refused(stops, options, error, cause):
    with pytest.raises(error, match=cause):
        ptas.light_tour(uniform_problem(0, stops), **{"portals": 2, "crossings": 2, "shift": (0, 0)} | options)

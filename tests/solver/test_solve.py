"""solve for one vehicle, and its options."""

import math

import numpy as np
import pytest

import emvrp
from tests.oracles.enumeration import optimum
from tests.oracles.problems import awkward_problem, uniform_problem
from tests.solver.costs import cost_or_infinity


@pytest.mark.parametrize("seed", range(200))
def test_the_exact_solver_equals_enumeration(seed):
    problem = awkward_problem(seed, 1 + seed % 6)
    expected = optimum(problem)
    if expected == math.inf:
        with pytest.raises(emvrp.InfeasibleError, match="forbidden") as error:
            emvrp.solve(problem)
        assert error.value.proven
        return
    result = emvrp.solve(problem)
    assert result.cost == pytest.approx(expected, rel=1e-11)
    assert (result.status, result.gap, result.lower_bound) == ("optimal", 0, result.cost)


@pytest.mark.parametrize("seed", range(200))
def test_the_search_finds_the_exact_optimum_under_every_rule(seed, request):
    problem = awkward_problem(seed, 2 + seed % 13)
    expected = cost_or_infinity(problem)
    request.getfixturevalue("search_only")
    assert cost_or_infinity(problem, iterations=1500) == pytest.approx(expected, rel=1e-9)


def test_the_depot_alone():
    result = emvrp.solve(emvrp.Problem([(3, 4)], vehicle_weight=5))
    assert (result.routes, result.cost, result.gap, result.status) == ([], 0, 0, "optimal")


@pytest.mark.slow
def test_twenty_stops_are_solved_exactly():
    problem = uniform_problem(0, 20, beta=11)
    result = emvrp.solve(problem)
    assert result.status == "optimal"
    assert result.cost <= emvrp.ptas.solve(problem).cost * (1 + 1e-12)


@pytest.mark.parametrize("stops", [60, 3500])
def test_stops_on_a_line_are_served_outward(stops):
    places = np.random.default_rng(0).permutation(stops) + 1.0
    problem = emvrp.Problem([(0, 0), *((x, 0) for x in places)], vehicle_weight=3)
    assert emvrp.solve(problem, iterations=5000).cost == pytest.approx(stops * (stops + 1) / 2 + 3 * 2 * stops)


@pytest.mark.parametrize("side", [6, 12])
def test_a_grid_of_ties_ends_at_its_shortest_tour(side):
    coords = [(5e6 + 0.01 * x, 5e6 + 0.01 * y) for x in range(side) for y in range(side)]
    result = emvrp.solve(emvrp.Problem(coords, np.zeros(side * side), vehicle_weight=1), iterations=3000)
    assert result.cost == pytest.approx(0.01 * side * side, rel=1e-6)


@pytest.mark.parametrize("stops", [40, 4000])
def test_equal_points_cost_nothing(stops):
    result = emvrp.solve(emvrp.Problem([(7.1, 7.1)] * stops, vehicle_weight=1), iterations=200)
    assert (result.cost, result.status) == (0, "optimal")


@pytest.mark.parametrize("weight", [0, 5])
def test_a_planted_tour_is_found_among_forbidden_legs(weight):
    rng = np.random.default_rng(weight)
    matrix = np.where(rng.random((60, 60)) < 0.08, rng.random((60, 60)), math.inf)
    order = rng.permutation(60)
    matrix[order, np.roll(order, 1)] = 2
    assert emvrp.solve(emvrp.Problem(distances=matrix, vehicle_weight=weight), iterations=6000).feasible


@pytest.mark.parametrize("closed", [True, False])
def test_a_long_tour_comes_near_the_expected_length(closed):
    """Past 3,000 stops the tour is improved a region at a time. The shortest is about 0.7124 √(n × area) long."""
    problem = uniform_problem(0, 4000, closed=closed)
    result = emvrp.solve(problem.replace(pickups=problem.demands * (np.arange(4001) % 2)), iterations=10_000)
    assert result.distance < 1.1 * 0.7124 * math.sqrt(4000) * 100


@pytest.mark.slow
@pytest.mark.long
def test_a_long_asymmetric_tour_improves_on_its_start():
    rng = np.random.default_rng(0)
    points = rng.random((3100, 2))
    matrix = np.hypot(*(points[:, None] - points).T) * (1 + 0.3 * rng.random((3100, 3100)))
    problem = emvrp.Problem(distances=matrix, vehicle_weight=3000, depot=17)
    # A random tour is some 35 times as long as the shortest, about 0.71 √n.
    assert emvrp.solve(problem, iterations=8000).distance < 1.6 * 0.71 * math.sqrt(3100)


def test_never_worse_than_initial():
    problem = uniform_problem(1, 150, beta=11)
    good = emvrp.solve(problem, iterations=4000)
    for options in ({"iterations": 0}, {"iterations": 50, "seed": 5}, {"time_limit": 0}):
        again = emvrp.solve(problem, initial=[[0, *good.routes[0], 0]], **options)
        assert again.cost <= again.initial_cost == good.cost


@pytest.mark.parametrize("initial", [[[2], [1, 2]], [[1, 2, 3, 2]]])
def test_initial_must_not_repeat_a_stop(initial):
    with pytest.raises(emvrp.InputError, match="initial must visit each stop once: stop 2 is repeated"):
        emvrp.solve(uniform_problem(0, 3), initial=initial)


@pytest.mark.parametrize(
    "option",
    [{"epsilon": -1}, {"time_limit": math.nan}, {"iterations": 1.5}, {"threads": 0}, {"seed": "x"}, {"progress": True}],
)
def test_bad_options_are_named(option):
    with pytest.raises(emvrp.InputError, match=next(iter(option))):
        emvrp.solve(uniform_problem(0, 3), **option)

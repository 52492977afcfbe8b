"""The complete table (Algorithm 2), against an enumeration of light tours."""

import contextlib
import math

import numpy as np
import pytest

import emvrp
from emvrp import ptas
from tests.oracles.enumeration import optimum
from tests.oracles.light_tours import cheapest_light_tour, checked_path_cost, tiny_problem
from tests.oracles.problems import uniform_problem


@pytest.mark.parametrize(
    ("stops", "portals", "crossings", "count"),
    [(1, 2, 1, 5), (3, 1, 1, 20), (4, 2, 1, 20), (5, 3, 1, 10), (3, 1, 2, 15), (4, 1, 2, 10), (2, 2, 2, 5)],
)
def test_equals_enumeration_and_its_path_is_light(stops, portals, crossings, count, seeds):
    tours = 0
    for seed in seeds(count):
        problem = tiny_problem(seed, stops)
        probe = ptas.solve(problem, epsilon=0.4, shifts=1)
        shift = tuple(np.random.default_rng(seed).integers(probe.rounded.span, size=2).tolist())
        expected = cheapest_light_tour(problem, probe.rounded, shift, portals, crossings, probe.shortcut)
        options = {"epsilon": 0.4, "portals": portals, "crossings": crossings, "table_size": None, "shifts": [shift]}
        if expected == math.inf:
            with pytest.raises(emvrp.InfeasibleError, match="light tour for this shift"):
                ptas.solve(problem, **options)
            continue
        result = ptas.solve(problem, **options)
        assert result.table_cost == pytest.approx(expected, rel=1e-9)
        assert checked_path_cost(result) == pytest.approx(expected, rel=1e-9)
        tours += 1
    assert tours >= len(seeds(count)) // 2


def test_a_shift_with_no_light_tour_is_counted_and_refused():
    problem = uniform_problem(3, 9)
    result = ptas.solve(problem, portals=1, crossings=1, table_size=None, shifts=200)
    assert 0 < result.shifts_without_tour < result.shifts_run == 200

    def solve_each_alone():
        for a in range(200):
            ptas.solve(problem, portals=1, crossings=1, table_size=None, shifts=[(37 * a, 91 * a)])

    with pytest.raises(emvrp.InfeasibleError, match=r"no \(1, 1\)-light tour"):
        solve_each_alone()


def test_straightening_never_raises_the_cost():
    for seed in range(10):
        problem = uniform_problem(seed, 8)
        result = ptas.solve(problem, table_size=None, shifts=8)
        straight = emvrp.evaluate(problem.replace(coords=result.rounded.coords), result.routes)
        assert straight.cost <= result.table_cost * (1 + 1e-12)
        assert checked_path_cost(result) == pytest.approx(result.table_cost)


@pytest.mark.slow
def test_every_shift_is_at_least_as_good_as_any():
    problem = uniform_problem(1, 3)
    every_shift = ptas.solve(problem, epsilon=0.9, table_size=None, shifts="all")
    assert every_shift.shifts_run == every_shift.rounded.span**2
    assert every_shift.table_cost <= ptas.solve(problem, epsilon=0.9, table_size=None, shifts=50).table_cost
    assert every_shift.cost == pytest.approx(optimum(problem))


def test_stops_on_one_grid_point_are_served_together():
    problem = emvrp.Problem([(0, 0), (0, 0), (9, 9), (9, 9), (9, 0)], [0, 1, 2, 3, 4], vehicle_weight=1)
    result = ptas.solve(problem, table_size=None, shifts=30)
    assert checked_path_cost(result) == pytest.approx(result.table_cost)
    assert result.cost == pytest.approx(optimum(problem))


@pytest.mark.parametrize(
    "options", [{"portals": 70, "crossings": 490}, {"portals": 30, "crossings": 4}, {"memory_limit": 300_000}]
)
def test_a_table_past_the_memory_limit_is_refused(options):
    with pytest.raises(emvrp.LimitError, match="complete table"):
        ptas.solve(uniform_problem(0, 50), table_size=None, **options)


def test_threads_do_not_change_the_table():
    problem = uniform_problem(5, 12)
    serial, threaded = (ptas.solve(problem, table_size=None, shifts=5, threads=threads) for threads in (1, 3))
    assert serial.routes == threaded.routes
    assert serial.table_cost == threaded.table_cost
    assert serial.table_sizes == threaded.table_sizes


def test_a_shift_past_the_memory_limit_is_aborted_alone():
    problem, options = uniform_problem(2, 14), {"table_size": None, "portals": 3, "memory_limit": 3e6, "threads": 1}
    shifts = np.random.default_rng(0).integers(2**40, size=(12, 2)).tolist()
    costs = []
    for shift in shifts:
        with contextlib.suppress(emvrp.LimitError):
            costs.append(ptas.solve(problem, shifts=[shift], **options).table_cost)
    result = ptas.solve(problem, shifts=shifts, **options)
    assert 0 < result.shifts_given_up == 12 - len(costs) == 12 - result.shifts_run
    assert (result.table_cost, result.shifts_without_tour) == (min(costs), 0)

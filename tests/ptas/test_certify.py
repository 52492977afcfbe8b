"""``ptas.solve(certify=True)``, against the enumeration of all tours."""

import numpy as np
import pytest

import emvrp
from emvrp import ptas
from tests.oracles.enumeration import optimum
from tests.oracles.light_tours import checked_path_cost, tiny_problem
from tests.oracles.problems import uniform_problem


@pytest.mark.parametrize("table_size", [None, "auto"])
@pytest.mark.parametrize("epsilon", [1, 0.05, 0.002])
def test_the_guarantee_holds_against_the_enumeration(table_size, epsilon, seeds):
    for seed in seeds(12):
        problem = tiny_problem(seed, 1 + seed % 7)
        result = ptas.solve(problem, epsilon=epsilon, certify=True, table_size=table_size, seed=seed)
        best = optimum(problem)
        assert result.guarantee == epsilon
        assert result.stop_reason in ("epsilon", "optimal")
        assert result.lower_bound <= best * (1 + 1e-12)
        assert result.cost <= (1 + epsilon) * best * (1 + 1e-12)


def test_the_complete_table_raises_m_and_r_and_reports_those_of_its_tour():
    raised = 0
    for seed in range(8):
        problem = uniform_problem(seed, 10, beta=11)
        options = {"epsilon": 0.001, "table_size": None}
        result = ptas.solve(problem, certify=True, portals=1, crossings=2, **options)
        again = ptas.solve(
            problem, portals=result.portals, crossings=result.crossings, shifts=[result.shift], **options
        )
        assert (again.routes, again.table_cost) == (result.routes, result.table_cost)
        assert checked_path_cost(result) == pytest.approx(result.table_cost)
        assert result.crossings == 2 * result.portals
        raised += result.portals > 1
    assert raised >= 4


def test_the_bound_does_not_improve_the_tour():
    """One shift of a narrow table gives a poor tour. The bound then finds the optimum, but must not hand it over."""
    problem = uniform_problem(1, 18, beta=11)
    options = {"epsilon": 1e-4, "table_size": 1, "shifts": [(5, 7)]}
    plain, certified = (ptas.solve(problem, certify=certify, **options) for certify in (False, True))
    best = emvrp.solve(problem).cost
    assert certified.routes == plain.routes
    assert certified.cost > 1.01 * best
    assert certified.lower_bound == pytest.approx(best, rel=1e-6)
    assert (certified.guarantee, certified.status, certified.stop_reason) == (None, "feasible", "shifts")


def test_a_smaller_epsilon_takes_more_shifts():
    problem = uniform_problem(0, 40, beta=11)
    loose, tight = (ptas.solve(problem, epsilon=epsilon, certify=True) for epsilon in (0.5, 0.01))
    assert (loose.guarantee, tight.guarantee) == (0.5, 0.01)
    assert loose.shifts_run < tight.shifts_run
    assert tight.gap <= 0.01 < loose.gap <= 0.5


def test_if_the_time_ends_first_only_the_gap_is_claimed():
    result = ptas.solve(uniform_problem(0, 300, beta=11), epsilon=0.001, certify=True, time_limit=0.2)
    assert (result.guarantee, result.status, result.stop_reason) == (None, "feasible", "time_limit")
    assert 0.001 < result.gap < np.inf


@pytest.mark.parametrize(("stops", "table_size", "epsilon"), [(60, "auto", 0.03), (12, None, 0.002)])
def test_threads_do_not_change_the_tour_or_its_proof(stops, table_size, epsilon):
    options = {"epsilon": epsilon, "certify": True, "table_size": table_size, "time_limit": 1e4}
    serial, threaded = (ptas.solve(uniform_problem(3, stops), threads=threads, **options) for threads in (1, 3))
    assert serial.guarantee == epsilon
    assert (serial.routes, serial.lower_bound) == (threaded.routes, threaded.lower_bound)


def test_a_run_without_certify_has_a_guarantee_only_if_its_gap_proves_it():
    problem = uniform_problem(0, 40)
    loose, tight = (ptas.solve(problem, epsilon=epsilon, shifts=2) for epsilon in (0.5, 1e-4))
    assert (loose.guarantee, tight.guarantee) == (0.5, None)
    assert loose.stop_reason == tight.stop_reason == "shifts"


def test_certify_must_be_true_or_false():
    with pytest.raises(emvrp.InputError, match="certify"):
        ptas.solve(uniform_problem(0, 5), certify=0.05)

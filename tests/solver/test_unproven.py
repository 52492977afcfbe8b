"""`prove=False`, which gives the time to the plan."""

import pytest

import emvrp
from emvrp._run import lp
from tests.oracles.enumeration import optimum
from tests.oracles.evaluator import plan_cost
from tests.oracles.problems import random_day
from tests.run.problems import PROBLEMS


@pytest.mark.parametrize("seed", range(42))
def test_the_quick_bound_holds(seed):
    problem = random_day(seed, 6).replace(skip_costs=500)
    result = emvrp.solve(problem, prove=False, iterations=seed % 3 * 20)
    assert result.lower_bound <= optimum(problem) * (1 + 1e-12) <= result.cost * (1 + 2e-12)
    assert result.cost == pytest.approx(plan_cost(problem, result.routes, result.vehicle_types))


def test_it_runs_no_linear_program_and_does_not_depend_on_the_threads(monkeypatch):
    monkeypatch.setattr(lp.LinearProgram, "solve", pytest.fail)
    one, three = (emvrp.solve(PROBLEMS["fleet"], prove=False, threads=threads) for threads in (1, 3))
    assert (one.routes, one.lower_bound) == (three.routes, three.lower_bound)
    assert 0 < one.lower_bound < one.cost


def test_it_excludes_epsilon():
    with pytest.raises(emvrp.InputError, match="epsilon or prove=False"):
        emvrp.solve(PROBLEMS["fleet"], prove=False, epsilon=0.1)

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

import emvrp
from oracles import uniform_problem

IMPOSSIBLE = uniform_problem(0, 5, capacity=0.5)
PROBLEMS = [
    uniform_problem(1, 35),
    IMPOSSIBLE,
    uniform_problem(2, 30, capacity=80),
    "no problem",
    uniform_problem(3, 6),
]


@pytest.fixture(scope="module", params=["processes", "dask"])
def executor(request):
    if request.param == "processes":
        with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
            yield pool
        return
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client.get_executor()


pytestmark = pytest.mark.filterwarnings("default")


def outcome(result):
    if isinstance(result, Exception):
        return type(result), str(result), getattr(result, "proven", None)
    return result.routes, result.cost, result.lower_bound


def test_results_equal_the_serial_ones_and_a_bad_problem_loses_no_other(executor):
    serial = emvrp.solve_many(PROBLEMS, iterations=400, seed=3)
    assert [type(result) for result in serial] == [
        emvrp.Result,
        emvrp.InfeasibleError,
        emvrp.Result,
        emvrp.InputError,
        emvrp.Result,
    ]
    assert outcome(serial[0]) == outcome(emvrp.solve(PROBLEMS[0], iterations=400, seed=3))
    spread = emvrp.solve_many(iter(PROBLEMS), executor=executor, iterations=400, seed=3)
    assert list(map(outcome, spread)) == list(map(outcome, serial))


def test_one_problems_shifts_can_be_spread(executor):
    problem, shifts = uniform_problem(4, 60), [(17 * at, 29 * at) for at in range(6)]
    each = [{"shifts": shifts[:3]}, {"shifts": shifts[3:]}]
    results = emvrp.solve_many([problem] * 2, executor=executor, solver=emvrp.ptas.solve, each=each)
    assert [result.routes for result in results] == [emvrp.ptas.solve(problem, **own).routes for own in each]


def test_ctrl_c_keeps_what_was_finished():
    def solver(problem):
        if problem is IMPOSSIBLE:
            raise KeyboardInterrupt
        return emvrp.solve(problem)

    with pytest.raises(emvrp.Interrupted) as interrupt:
        emvrp.solve_many(PROBLEMS, solver=solver)
    assert [result.problem for result in interrupt.value.results] == PROBLEMS[:1]
    assert pickle.loads(pickle.dumps(emvrp.Interrupted(interrupt.value.results[0]))).result.feasible

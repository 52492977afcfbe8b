"""solve_many: executors, problems that fail, and Ctrl-C."""

import multiprocessing
import pickle
import signal
import threading
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import emvrp
from tests.oracles.problems import uniform_problem

pytestmark = pytest.mark.filterwarnings("default")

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


def outcome(result):
    if isinstance(result, Exception):
        return type(result), str(result), getattr(result, "proven", None)
    return result.routes, result.cost, result.lower_bound


@pytest.mark.long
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
    problem, shifts = uniform_problem(4, 60), [(17 * step, 29 * step) for step in range(6)]
    each = [{"shifts": shifts[:3]}, {"shifts": shifts[3:]}]
    results = emvrp.solve_many([problem] * 2, executor=executor, solver=emvrp.ptas.solve, each=each)
    assert [result.routes for result in results] == [emvrp.ptas.solve(problem, **options).routes for options in each]


def test_ctrl_c_keeps_what_was_finished():
    def solver(problem):
        if problem is IMPOSSIBLE:
            raise KeyboardInterrupt
        return emvrp.solve(problem)

    with pytest.raises(emvrp.Interrupted) as interrupt:
        emvrp.solve_many(PROBLEMS, solver=solver)
    assert [result.problem for result in interrupt.value.results] == PROBLEMS[:1]
    assert pickle.loads(pickle.dumps(emvrp.Interrupted(interrupt.value.results[0]))).result.feasible


def test_ctrl_c_keeps_results_in_their_places_and_stops_the_threads():
    slow, quick = uniform_problem(0, 300), uniform_problem(1, 5)
    problems, running = [slow, quick, IMPOSSIBLE, quick, slow, quick], threading.Semaphore(0)

    def solver(problem, **options):
        has_reported = False

        def report_first_plan(progress):
            nonlocal has_reported
            if problem is slow and progress.cost < float("inf") and not has_reported:
                has_reported = True
                running.release()

        return emvrp.solve(problem, progress=report_first_plan, **options)

    def press_ctrl_c():
        running.acquire()
        running.acquire()
        signal.raise_signal(signal.SIGINT)  # As on Windows, the signal reaches a thread other than the main one.

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    try:
        # Leaving the pool waits for its threads, so the test hangs unless they are stopped.
        with ThreadPoolExecutor(2) as pool, pytest.raises(emvrp.Interrupted) as interrupt:
            emvrp.solve_many(problems, executor=pool, solver=solver, time_limit=3000)
    finally:
        signal.signal(signal.SIGINT, previous)
    results = pickle.loads(pickle.dumps(interrupt.value)).results
    assert [type(result) for result in results[1:4]] == [emvrp.Result, emvrp.InfeasibleError, emvrp.Result]
    assert isinstance(results[0], CancelledError)
    assert all(isinstance(result, CancelledError) for result in results[4:])
    assert all(result.result.stop_reason == "interrupted" for result in results[::4] if result.result)
    assert emvrp.solve(quick).stop_reason == "optimal"


def interrupted_by_the_impossible(problem, **options):
    if problem.capacity == IMPOSSIBLE.capacity:
        raise KeyboardInterrupt
    return emvrp.solve(problem, **options)


def test_a_worker_process_that_gets_ctrl_c_skips_its_queue():
    problems = [PROBLEMS[4], IMPOSSIBLE, PROBLEMS[4], PROBLEMS[4]]
    pool = ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn"))
    with pool, pytest.raises(emvrp.Interrupted) as interrupt:
        emvrp.solve_many(problems, executor=pool, solver=interrupted_by_the_impossible)
    assert [result.status for result in interrupt.value.results] == ["optimal"]

"""Threads share the work, change no answer, and never keep Python from exiting."""

import os
import sys
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import emvrp
from emvrp import _core
from tests.oracles.problems import uniform_problem
from tests.run.failures import run_python
from tests.run.problems import PROBLEMS


@pytest.mark.parametrize("kind", PROBLEMS)
def test_the_answer_depends_on_the_seed_and_not_the_threads(kind):
    problem = PROBLEMS[kind]
    iterations = 2500 if problem.time_windows is None else 1200

    def answer(**options):
        result = emvrp.solve(problem, iterations=iterations, **options)
        return result.routes, result.lower_bound

    assert answer(threads=1) == answer(threads=2) == answer(threads=5, time_limit=3000)
    if len(problem.demands) > 100:
        assert answer(seed=1) != answer(seed=0)


def test_concurrent_calls_equal_serial_ones():
    problems = [PROBLEMS["tour"], PROBLEMS["fleet"]] * 3
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(lambda problem: emvrp.solve(problem, iterations=600).routes, problems))
    assert together == [emvrp.solve(problem, iterations=600).routes for problem in problems]


def routes_and_tasks(search, problem, start, iterations, threads):
    """The routes that a search finds, and the largest number of tasks in any round of its second half."""
    control = _core.Control(threads, None)
    control.time_tasks()
    routes = search(problem._data.instance, start, _core.Budget(control, iterations, 0), 0)
    rounds = control.timed_tasks()
    return routes, max(map(len, rounds[len(rounds) // 2 :]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stops", "capacity", "iterations"),
    [(1500, 100, 110_000), (60, 500, 130_000)],
    ids=["groups", "chains"],
)
@pytest.mark.long
def test_a_long_run_of_a_fleet_has_work_for_more_than_two_threads(stops, capacity, iterations):
    problem = uniform_problem(0, stops, capacity=capacity)
    routes, tasks = routes_and_tasks(_core.search_fleet, problem, [], iterations, threads=2)
    assert (routes, tasks) == routes_and_tasks(_core.search_fleet, problem, [], iterations, threads=5)
    assert tasks >= 4


@pytest.mark.slow
@pytest.mark.long
def test_a_long_tour_has_work_for_more_than_two_threads():
    problem = uniform_problem(0, 3300)
    start = [_core.hilbert_order(problem._data.instance)]
    routes, tasks = routes_and_tasks(_core.search_tour, problem, start, 40_000, threads=2)
    assert (routes, tasks) == routes_and_tasks(_core.search_tour, problem, start, 40_000, threads=5)
    assert tasks >= 4


def test_a_long_guided_run_is_the_same_on_any_threads():
    problem = uniform_problem(0, 25)
    one_thread, three_threads = (
        emvrp.ptas.solve(problem, shifts=500, table_size=4, threads=threads) for threads in (1, 3)
    )
    assert (one_thread.routes, one_thread.shifts_run) == (three_threads.routes, 500)


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_no_helper_thread_outlasts_the_work():
    instance, control = uniform_problem(0, 400, capacity=100)._data.instance, _core.Control(4, None)
    before = set(os.listdir("/proc/self/task"))
    _core.search_fleet(instance, [], _core.Budget(control, 2000, 0), 0)
    allowed = 1 if "tsan" in os.environ.get("LD_PRELOAD", "") else 0  # ThreadSanitizer starts a thread of its own.
    deadline = time.monotonic() + 30
    while len(remaining := set(os.listdir("/proc/self/task")) - before) > allowed:
        assert time.monotonic() < deadline, remaining
        time.sleep(0.01)


@pytest.mark.parametrize(
    "call",
    [
        "emvrp.solve(problem, time_limit=3000)",
        "emvrp.solve(problem.replace(capacity=9), time_limit=3000, progress=lambda _: time.sleep(0.2))",
        "[emvrp.solve(problem, iterations=5) for _ in range(10**6)]",
        "emvrp.ptas.solve(problem, time_limit=3000)",
    ],
)
@pytest.mark.long
def test_a_program_may_exit_while_daemon_threads_solve(call, monkeypatch):
    """The slow destructor makes Python's exit last longer than the interval at which the core polls."""
    if sysconfig.get_config_var("Py_GIL_DISABLED") and "tsan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip(
            "without a GIL, ThreadSanitizer cannot see Python stop the daemon threads before it frees the module"
        )
    # Nobody joins the workers of a run that the exit cuts short. Races are still reported.
    monkeypatch.setenv("TSAN_OPTIONS", os.environ.get("TSAN_OPTIONS", "") + " report_thread_leaks=0")
    assert "gone" in run_python(f"""
import os, sys, threading, time, numpy, emvrp
problem = emvrp.Problem(numpy.random.default_rng(0).random((300, 2)), vehicle_weight=1)
emvrp.solve, emvrp.ptas  # These are imported on first use.
class Slow:
    def __del__(self, sleep=time.sleep, write=os.write):
        sleep(0.4)
        write(1, b"gone")
sys.modules["slow"] = Slow()
for _ in range(2):
    threading.Thread(target=lambda: {call}, daemon=True).start()
time.sleep(0.4)
""")

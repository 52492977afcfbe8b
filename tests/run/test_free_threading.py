"""Threads may share a problem and a result, also where no GIL makes them take turns."""

import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import emvrp
from tests.oracles.benchmark_problems import day_with_windows
from tests.oracles.problems import uniform_problem
from tests.run.failures import run_python

THREADS = 4


def at_once(work):
    """What `work` returns on each of several threads, which start it at the same moment."""
    barrier = threading.Barrier(THREADS)

    def start(_):
        barrier.wait()
        return work()

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(start, range(THREADS)))


def matrix_fleet():
    fleet = uniform_problem(0, 150, capacity=100)
    distances = np.abs(fleet.coords[:, None] - fleet.coords).sum(axis=2)
    return emvrp.Problem(demands=fleet.demands, distances=distances, vehicle_weight=50, capacity=100)


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs a free-threaded Python")
def test_no_import_turns_the_gil_on(monkeypatch):
    monkeypatch.delenv("PYTHON_GIL", raising=False)
    modules = "emvrp._core, emvrp.cli, highspy, python_calamine, charset_normalizer, xlrd, xlsxwriter"
    assert run_python(f"import sys, {modules}; print(sys._is_gil_enabled())").strip() == "False"


@pytest.mark.parametrize(
    "make", [lambda: uniform_problem(0, 60), lambda: day_with_windows(150), matrix_fleet], ids=["tour", "day", "matrix"]
)
def test_threads_solve_one_new_problem(make):
    def answer(problem):
        result = emvrp.solve(problem, iterations=300, threads=2, progress=lambda _: None)
        return result.routes, result.cost, result.lower_bound

    shared = make()
    assert at_once(lambda: answer(shared)) == [answer(make())] * THREADS


def test_threads_run_the_table_on_one_problem():
    problem = uniform_problem(0, 40)
    tours = at_once(lambda: emvrp.ptas.solve(problem, shifts=4, threads=2).routes)
    assert tours == [emvrp.ptas.solve(problem, shifts=4).routes] * THREADS


def test_threads_read_one_new_result():
    def described(result):
        return str(result), result.legs, result.schedule

    routes = emvrp.solve(day_with_windows(150), iterations=50).routes
    shared, alone = (emvrp.evaluate(day_with_windows(150), routes) for _ in range(2))
    assert at_once(lambda: described(shared)) == [described(alone)] * THREADS

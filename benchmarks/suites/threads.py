"""Suites that measure the speed-up on two threads, and calculate it for more from the times of the tasks."""

from __future__ import annotations

import heapq
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from statistics import mean, median
from typing import Any
from unittest import mock

import emvrp
from benchmarks import cases
from benchmarks.harness import Bench, process_pool
from benchmarks.suites.theorem import random_shifts
from emvrp import _core
from emvrp._run.incumbent import Incumbent

# A job takes the number of threads and a factor for its work. It returns an answer that the threads must not change.
Job = Callable[[int, float], object]


def _table(stops: int, shifts: int, *, guided: bool) -> Job:
    def job(threads: int, scale: float) -> object:
        problem = cases.generated(stops).problem
        count = max(4, int(scale * shifts))
        count_or_shifts = count if guided else random_shifts(0, count)
        return emvrp.ptas.solve(problem, shifts=count_or_shifts, table_size=24, threads=threads).routes

    return job


def _search(stops: int, iterations: int, *, route_stops: int | None = None) -> Job:
    """The search alone, with the bound switched off."""

    def job(threads: int, scale: float) -> object:
        problem = cases.generated(stops, route_stops=route_stops).problem
        with mock.patch.object(Incumbent, "prove"):
            return emvrp.solve(problem, iterations=int(scale * iterations), threads=threads).routes

    return job


def _bound(stops: int, iterations: int, *, route_stops: int | None = None) -> Job:
    """The bound, with hardly any of the search that steers it."""

    def job(threads: int, scale: float) -> object:
        problem = cases.generated(stops, route_stops=route_stops).problem
        with mock.patch("emvrp._solver.tuning.GUIDING_SEARCH_WORK", 0.02):
            return emvrp.lower_bound(problem, iterations=int(scale * iterations), threads=threads)

    return job


# Each job takes a few seconds on one thread, and the last about 20.
_JOBS = {
    "table, independent shifts": _table(500, 256, guided=False),
    "table, guided shifts": _table(200, 800, guided=True),
    "search, tour of 500": _search(500, 250_000),
    "search, tour of 20,000": _search(20_000, 250_000),
    "search, fleet of 200": _search(200, 300_000, route_stops=15),
    "search, fleet of 5,000": _search(5000, 300_000, route_stops=15),
    "bound, tour of 1,000": _bound(1000, 120_000),
    "bound, fleet of 5,000": _bound(5000, 150_000, route_stops=15),
    "bound, fleet of 100": _bound(100, 200_000, route_stops=10),
    "bound, fleet of 200": _bound(200, 800_000, route_stops=14),
}
_BRIEF_JOBS = ("table, independent shifts", "search, tour of 500", "search, fleet of 5,000", "bound, tour of 1,000")


def _run_job(name: str, threads: int, scale: float) -> tuple[float, object]:
    """The seconds that a job takes, and its answer."""
    start = time.perf_counter()
    answer = _JOBS[name](threads, scale)
    return time.perf_counter() - start, answer


def _time_tasks(name: str, scale: float) -> tuple[float, list[list[float]]]:
    """The seconds that a job takes on one thread, and those of each task in each of its rounds."""
    controls = []
    make_control = _core.Control

    def make_timing_control(*arguments: Any, **options: Any) -> _core.Control:
        control = make_control(*arguments, **options)
        control.time_tasks()
        controls.append(control)
        return control

    with mock.patch.object(_core, "Control", make_timing_control):
        seconds, _ = _run_job(name, 1, scale)
    return seconds, [tasks for control in controls for tasks in control.timed_tasks()]


def makespan(tasks: list[float], threads: int) -> float:
    """The seconds that a round of tasks takes if each goes in turn to the first free thread (list scheduling).

    >>> [makespan([1, 1, 1, 3], threads) for threads in (1, 2, 8)]
    [6.0, 4.0, 3.0]
    """
    free_at = [0.0] * threads
    for seconds in tasks:
        heapq.heapreplace(free_at, free_at[0] + seconds)
    return max(free_at)


def _relative_throughput(pool: Executor, name: str, scale: float) -> float:
    """The throughput of one run on two threads, divided by that of two simultaneous runs on one thread each."""
    runs = [pool.submit(_run_job, name, 1, scale) for _ in range(2)]
    (first_seconds, serial_answer), (second_seconds, _) = (run.result() for run in runs)
    threaded_seconds, threaded_answer = pool.submit(_run_job, name, 2, scale).result()
    if threaded_answer != serial_answer:
        raise AssertionError(f"{name}: the number of threads changed the answer")
    return mean([first_seconds, second_seconds]) / 2 / threaded_seconds


def _measure(bench: Bench, names: Iterable[str], *, scale: float, repeats: int) -> None:
    scale *= bench.time_scale
    with process_pool(2) as pool:
        # A short job starts both processes and makes their imports, so that neither is timed.
        for warm_up in [pool.submit(_run_job, "bound, fleet of 100", 1, 0.1) for _ in range(2)]:
            warm_up.result()
        for name in filter(bench.is_selected, names):
            throughput = median(_relative_throughput(pool, name, scale) for _ in range(repeats))
            seconds, rounds = pool.submit(_time_tasks, name, scale).result()
            serial_seconds = seconds - sum(map(sum, rounds))
            row = {"work": name, "seconds": seconds, "of_two_processes": throughput}
            row["serial_%"] = 100 * serial_seconds / seconds
            for threads in (2, 8, 16):
                parallel_seconds = sum(makespan(tasks, threads) for tasks in rounds)
                row[f"allows_on_{threads}"] = seconds / (serial_seconds + parallel_seconds)
            bench.add_row(row)


def brief(bench: Bench) -> None:
    """Two threads against two processes, for the table, both searches and the bound.

    The method is that of the suite threads-whole, with one shorter run of each.
    """
    _measure(bench, _BRIEF_JOBS, scale=0.4, repeats=1)


def whole(bench: Bench) -> None:
    """Two threads against two processes for ten kinds of fixed work, and the speed-up that more threads allow.

    The work is done in two one-thread processes at once, and then on two threads. The figure is the threads'
    throughput divided by the processes', as the median of three runs. The suite fails if the answers differ.

    A further run on one thread times each task. The serial share is the time outside all tasks. The speed-up on more
    threads is what those times allow if each task goes to the first free thread. It is calculated and not measured,
    and leaves out what threads lose by sharing memory.
    """
    _measure(bench, _JOBS, scale=1, repeats=3)

"""Neither a lack of memory nor Python's exit may make one of our threads hang or abort the process."""

import concurrent.futures

import pytest

import emvrp
from oracles import uniform_problem
from test_reliability import linux_only, python

# Each child process gets a little more room than the last, from less than a thread's stack to well over it.
SWEEP = """
import os, resource, signal, threading
{imports}
stack = 2**23
threading.stack_size(stack)
for room in range(stack - 2**16, stack + 2**18, 2**13):
    if os.fork() == 0:
        signal.alarm(20)
        {prepare}
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + room, -1))
        try:
            {call}
        except MemoryError:
            os._exit(1)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@linux_only
def test_highs_answers_when_there_is_room_for_a_threads_stack_and_little_more():
    statuses = python(
        SWEEP.format(
            imports="import numpy as np, concurrent.futures.thread; from emvrp._run._lp import LinearProgram",
            prepare="program, one, first = LinearProgram(), np.ones(1), np.zeros(1, np.int32); "
            "program.add_rows(one, one, first, first[:0], one[:0]); program.add_columns(3 * one, 9, first, first, one)",
            call="program.solve(100)[:2] == (True, 3) or os._exit(2)",
        )
    )
    assert set(statuses.split()) == {"0"}


@linux_only
def test_a_request_for_roads_is_refused_when_its_thread_would_die_at_its_start():
    statuses = python(
        SWEEP.format(
            imports="from emvrp.io._roads._blocks import _side_by_side",
            prepare="",
            call="_side_by_side(abs, [1], 1, '')",
        )
    )
    assert set(statuses.split()) == {"1"}


@linux_only
def test_a_thread_may_throw_its_first_exception_when_no_memory_is_left():
    outcome = python("""
import ctypes, os, resource, threading, time, numpy as np, emvrp
malloc = ctypes.CDLL(None).malloc
malloc.restype, malloc.argtypes = ctypes.c_void_p, [ctypes.c_size_t]
problem = emvrp.Problem(np.random.default_rng(0).random((400, 2)), vehicle_weight=5, capacity=14.5)
sizes = [2**20, 2**14, *range(1040, 0, -8)]
def use_all_memory(_):
    resource.setrlimit(resource.RLIMIT_AS, (1, -1))
    for size in sizes:
        while malloc(size):
            pass
    raise MemoryError
def solve(solve=emvrp.solve):
    try:
        solve(problem, time_limit=3000, threads=1, progress=use_all_memory)
    finally:
        os.write(1, b"survived")
        os._exit(0)
threading.Thread(target=solve).start()
time.sleep(3000)
""")
    assert outcome == "survived"


def test_a_thread_that_dies_with_the_answer_costs_only_part_of_the_proof(monkeypatch):
    def run_out_of_memory(*_):
        raise MemoryError

    monkeypatch.setattr(concurrent.futures.Future, "set_result", run_out_of_memory)
    with pytest.warns(UserWarning, match="out of memory"):
        result = emvrp.solve(uniform_problem(5, 30, capacity=80, vehicle_weight=80), epsilon=0, iterations=6000)
    assert 0.9 * result.cost < result.lower_bound <= result.cost


@pytest.mark.parametrize(("daemon", "expected"), [(False, "optimal True"), (True, "feasible False")])
def test_after_the_script_ends_only_a_thread_that_python_waits_for_runs_highs(daemon, expected):
    """If Python exits while a daemon thread is inside HiGHS, the process aborts."""
    outcome = python(f"""
import atexit, threading, highspy, numpy as np, emvrp
problem = emvrp.Problem(np.random.default_rng(0).random((26, 2)), vehicle_weight=5, capacity=4.5)
callers, run = set(), highspy.Highs.run
highspy.Highs.run = lambda highs: callers.add(threading.current_thread()) or run(highs)
def solve(solve=emvrp.solve):
    threading.main_thread().join()
    print(solve(problem, epsilon=0, iterations=6000).status, thread in callers)
thread = threading.Thread(target=solve, daemon={daemon})
thread.start()
atexit.register(thread.join)
""")
    assert outcome.strip() == expected

"""The progress callback, and Ctrl-C."""

import gc
import signal
import threading
import weakref

import pytest

import emvrp
from tests.oracles.problems import uniform_problem
from tests.run.failures import SANITIZED
from tests.run.problems import PROBLEMS


def test_progress_receives_falling_costs_and_the_result():
    reports = []
    result = emvrp.solve(PROBLEMS["large fleet"], time_limit=0.4, progress=reports.append)
    costs = [progress.cost for progress in reports]
    assert len(reports) > 1
    assert costs == sorted(costs, reverse=True)
    assert (reports[-1].cost, reports[-1].lower_bound) == pytest.approx((result.cost, result.lower_bound))


@pytest.mark.parametrize("kind", PROBLEMS)
def test_an_exception_in_progress_ends_the_run(kind):
    with pytest.raises(ZeroDivisionError):
        emvrp.solve(PROBLEMS[kind], time_limit=3000, progress=lambda _: 1 / 0)


def test_a_run_keeps_no_reference_to_its_callback():
    def callback(_):
        pass

    emvrp.solve(PROBLEMS["fleet"], progress=callback)
    reference = weakref.ref(callback)
    del callback
    gc.collect()
    assert reference() is None


def interrupted(call):
    """The exception with which `call` answers Ctrl-C.

    The signal comes from a Python thread, so this also needs the core to release the GIL.
    """
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(2 if SANITIZED else 0.4, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(emvrp.Interrupted) as interrupt:
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    return interrupt.value


@pytest.mark.parametrize(
    "call",
    [
        lambda: emvrp.solve(PROBLEMS["long tour"], time_limit=3000),
        lambda: emvrp.solve(PROBLEMS["large fleet"], epsilon=0, time_limit=3000),
        lambda: emvrp.ptas.solve(PROBLEMS["tour"], time_limit=3000),
        lambda: emvrp.ptas.solve(PROBLEMS["tour"], epsilon=1e-6, certify=True, time_limit=3000),
        lambda: emvrp.reorder(PROBLEMS["tour"], [range(1, 71)], time_limit=3000),
    ],
)
def test_ctrl_c_keeps_the_best_so_far(call):
    result = interrupted(call).result
    assert result.feasible
    assert result.stop_reason == "interrupted"


@pytest.mark.parametrize(
    "call",
    [
        lambda: emvrp.ptas.solve(uniform_problem(0, 90), table_size=None, portals=8, memory_limit=2**32),
        lambda: emvrp.ptas.light_tour(uniform_problem(0, 20), portals=3000, crossings=2, shift=(0, 0)),
    ],
)
def test_ctrl_c_ends_an_unfinished_light_tour(call):
    assert interrupted(call).result is None

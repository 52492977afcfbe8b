"""`stop`, which ends a call early, and the plans that `Progress` carries."""

import asyncio
import logging
import multiprocessing
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

import emvrp
from emvrp._run import lp
from tests.oracles.benchmark_problems import day_with_windows
from tests.oracles.enumeration import optimum
from tests.oracles.evaluator import plan_cost
from tests.oracles.problems import uniform_problem
from tests.run.problems import PROBLEMS

FOR_EVER = {"time_limit": 3000}


class SetAfter:
    """Is set from its nth question on, which stops a run at a like point on any machine."""

    def __init__(self, questions):
        self.left = questions

    def is_set(self):
        self.left -= 1
        return self.left < 0


def assert_stopped_with_a_plan(result):
    assert (result.stop_reason, result.feasible) == ("stopped", True)
    assert result.cost == pytest.approx(plan_cost(result.problem, result.routes, result.vehicle_types))
    assert result.lower_bound <= result.cost


@pytest.mark.parametrize("questions", [0, 20])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_stopped_solve_returns_its_plan(kind, questions):
    assert_stopped_with_a_plan(emvrp.solve(PROBLEMS[kind], stop=SetAfter(questions), **FOR_EVER))


@pytest.mark.parametrize("questions", [0, 15])
@pytest.mark.parametrize(
    "call",
    [
        lambda stop: emvrp.solve(PROBLEMS["large fleet"], epsilon=0, stop=stop, **FOR_EVER),
        lambda stop: emvrp.solve(PROBLEMS["day"], prove=False, stop=stop, **FOR_EVER),
        lambda stop: emvrp.reorder(PROBLEMS["tour"], [range(1, 71)], stop=stop, **FOR_EVER),
        lambda stop: emvrp.ptas.solve(PROBLEMS["tour"], stop=stop, **FOR_EVER),
        lambda stop: emvrp.ptas.solve(PROBLEMS["tour"], epsilon=1e-6, certify=True, stop=stop, **FOR_EVER),
    ],
)
def test_every_other_call_is_stopped_alike(call, questions):
    assert_stopped_with_a_plan(call(SetAfter(questions)))


@pytest.mark.parametrize("seed", range(12))
def test_a_bound_holds_wherever_its_run_is_stopped(seed):
    problem = uniform_problem(seed, 6, capacity=30)
    best = optimum(problem)
    assert emvrp.lower_bound(problem, stop=SetAfter(seed)) <= best * (1 + 1e-12)
    result = emvrp.solve(problem, stop=SetAfter(seed))
    assert result.lower_bound <= best * (1 + 1e-12)
    assert result.status != "optimal" or result.cost == pytest.approx(best)


def test_a_stopped_comparison_still_has_a_baseline():
    result = emvrp.solve(PROBLEMS["large fleet"], iterations=100)
    assert emvrp.compare(result, stop=SetAfter(5), **FOR_EVER).baseline.distance <= result.distance * (1 + 1e-6)


def test_a_call_that_is_stopped_before_it_has_a_plan_says_so():
    with pytest.raises(emvrp.InfeasibleError, match="before the call was stopped") as error:
        emvrp.solve(uniform_problem(0, 40, max_distance=270, vehicles=1), stop=SetAfter(0))
    assert not error.value.proven
    with pytest.raises(emvrp.LimitError, match="stopped before any shift"):
        emvrp.ptas.light_tour(uniform_problem(0, 20), portals=3000, crossings=2, shift=(0, 0), stop=SetAfter(3))


def test_a_stop_that_is_never_set_changes_nothing():
    plain, watched = (emvrp.solve(PROBLEMS["fleet"], iterations=3000, stop=stop) for stop in (None, threading.Event()))
    assert (watched.routes, watched.lower_bound, watched.stop_reason) == (plain.routes, plain.lower_bound, "iterations")


def test_a_stopped_run_does_not_wait_for_highs(monkeypatch):
    stop, may_end = threading.Event(), threading.Event()
    ended = []

    def endless_run(_):
        stop.set()
        ended.append(may_end.wait(60))

    monkeypatch.setattr(lp.LinearProgram, "_run_if_there_is_room", endless_run)
    try:
        result = emvrp.solve(PROBLEMS["fleet"], epsilon=0, stop=stop, **FOR_EVER)
        assert not ended
    finally:
        may_end.set()
    assert_stopped_with_a_plan(result)


def test_a_bad_stop_is_refused_and_its_exception_is_passed_on():
    with pytest.raises(emvrp.InputError, match="is_set"):
        emvrp.solve(PROBLEMS["fleet"], stop=True)
    countdown = SetAfter(20)
    with pytest.raises(ZeroDivisionError):
        emvrp.solve(
            PROBLEMS["large fleet"], stop=SimpleNamespace(is_set=lambda: countdown.is_set() and 1 / 0), **FOR_EVER
        )


def test_one_event_stops_a_batch():
    stop = threading.Event()
    with ThreadPoolExecutor(2) as pool:
        results = emvrp.solve_many(
            [PROBLEMS["day"]] * 4, executor=pool, stop=stop, progress=lambda _: stop.set(), **FOR_EVER
        )
    for result in results:
        assert_stopped_with_a_plan(result)


@pytest.mark.slow
def test_processes_need_an_event_that_they_can_share():
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, mp_context=context) as pool, context.Manager() as manager:
        with pytest.raises(emvrp.InputError, match="Manager"):
            emvrp.solve_many([PROBLEMS["day"]], executor=pool, stop=threading.Event())
        stop = manager.Event()
        threading.Timer(0.5, stop.set).start()
        (result,) = emvrp.solve_many([PROBLEMS["day"]], executor=pool, stop=stop, **FOR_EVER)
    assert_stopped_with_a_plan(result)


def test_the_documented_recipe_for_asyncio_also_stops_when_its_task_is_cancelled(monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "service.md").read_text(encoding="utf-8")
    recipe = {"emvrp": emvrp}
    exec(page[page.index("import asyncio") : page.index("result = asyncio.run")], recipe)
    results, solve = [], emvrp.solve
    monkeypatch.setattr(emvrp, "solve", lambda *problem, **options: results.append(solve(*problem, **options)))

    async def give_up():
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(recipe["plan"](PROBLEMS["day"], timeout=3000), 0.2)

    asyncio.run(give_up())  # This waits for the thread.
    assert_stopped_with_a_plan(*results)


@pytest.mark.parametrize(
    "problem",
    [*PROBLEMS.values(), uniform_problem(0, 2500, capacity=100), uniform_problem(0, 300, load_factor=0)],
)
def test_progress_carries_the_plan_that_has_its_cost(problem):
    reports = []
    stop = SimpleNamespace(is_set=lambda: sum(bool(report.routes) for report in reports) >= 3)
    result = emvrp.solve(problem, prove=False, progress=reports.append, stop=stop, **FOR_EVER)
    for report in reports:
        if report.routes:
            assert plan_cost(problem, report.routes, report.vehicle_types) == pytest.approx(report.cost)
    assert (reports[-1].routes, reports[-1].vehicle_types) == (result.routes, result.vehicle_types)


def test_progress_has_the_users_rows_if_the_depot_is_not_the_first():
    day = day_with_windows(250)
    flipped = {name: getattr(day, name)[::-1] for name in ("coords", "demands", "time_windows")}
    problem, reports = day.replace(depot=250, service_times=None, **flipped), []
    emvrp.solve(
        problem,
        prove=False,
        progress=reports.append,
        stop=SimpleNamespace(is_set=lambda: any(report.routes for report in reports)),
        **FOR_EVER,
    )
    first = next(report for report in reports if report.routes)
    assert plan_cost(problem, first.routes, first.vehicle_types) == pytest.approx(first.cost)


def test_progress_still_unpacks_and_is_the_callers_own():
    def spoil(progress):
        reports.append(pickle.loads(pickle.dumps(progress)))
        progress.routes[0].clear()

    reports = []
    result = emvrp.solve(uniform_problem(0, 5), progress=spoil)
    _, cost, bound = reports[-1]
    assert (cost, bound, reports[-1].routes) == (result.cost, result.lower_bound, result.routes)
    assert emvrp.Progress(0, float("inf"), 0).routes == []


def test_a_run_is_logged(caplog):
    with caplog.at_level(logging.DEBUG, "emvrp"):
        result = emvrp.solve(uniform_problem(0, 5))
    start, *changes, end = caplog.records
    assert "5 stops" in start.getMessage()
    assert f"(optimal): cost {result.cost:.10g}" in end.getMessage()
    assert [record.levelname for record in changes] == ["DEBUG"] * len(result.history)


@pytest.mark.slow
def test_the_log_is_silent_by_default():
    code = "import emvrp; emvrp.solve(emvrp.Problem([(0, 0), (1, 1)], vehicle_weight=1))"
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert process.stdout + process.stderr == b""

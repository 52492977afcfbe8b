"""`solve_many`, which runs a batch of calls and keeps their results through a Ctrl-C."""

from __future__ import annotations

import contextlib
import os
import pickle
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor, wait
from typing import Any

from emvrp._errors import InputError, Interrupted
from emvrp._model.problem import Problem
from emvrp._run import batch
from emvrp._solution import Result
from emvrp._solver import tuning
from emvrp._solver.solve import solve

Outcome = Result | Exception


class Unfinished(CancelledError):
    """Stands in the place of a problem whose call was stopped. `result` is its best so far, or None."""

    def __init__(self, result: Result | None = None) -> None:
        super().__init__("stopped before it finished")
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


def solve_many(
    problems: Iterable[Problem],
    *,
    executor: Executor | None = None,
    solver: Callable[..., Result] = solve,
    each: Iterable[Mapping[str, Any]] | None = None,
    **options: Any,
) -> list[Result | Exception]:
    """Solve many problems, one after another or on an executor.

    Parameters
    ----------
    problems : iterable of Problem
        The problems to solve.
    executor : concurrent.futures.Executor, optional
        Where the calls run. For Dask, pass ``client.get_executor()``. On an executor each call uses one thread unless
        ``threads`` is given. By default the calls run here, in order.
    solver : callable, default `solve`
        What is called for each problem, such as `emvrp.ptas.solve`.
    each : iterable of dict, optional
        Further keywords for each problem, such as its ``seed``.
    **options
        Keywords for every call of ``solver``. Once a ``stop`` among them is set, the running calls return their best
        plans, and the later ones the plans that need no search. On a pool of processes it must be an event that they
        can share, such as ``multiprocessing.Manager().Event()``.

    Returns
    -------
    list of (Result or Exception)
        The outcomes, in the order of the problems. A problem that fails has its exception in its place.

    Raises
    ------
    InputError
        If ``problems`` is not a list, ``each`` has another length, or ``stop`` cannot reach the processes.
    Interrupted
        On Ctrl-C. Its ``results`` has each finished result in its problem's place. An unfinished problem has a
        `concurrent.futures.CancelledError` there, whose ``result`` is its best so far or None. The list may end early
        where no result follows.

    Examples
    --------
    >>> import emvrp
    >>> problems = [emvrp.Problem([(0, 0), (3, 4)], [0, load], vehicle_weight=1) for load in (10, 20)]
    >>> [result.cost for result in emvrp.solve_many(problems, time_limit=5)]
    [60.0, 110.0]
    """
    if not isinstance(problems, Iterable):
        raise InputError(f"problems must be a list of Problems, not {problems!r}")
    problems = list(problems)
    extras = [{}] * len(problems) if each is None else list(each)
    if len(extras) != len(problems):
        raise InputError(f"each has {len(extras)} entries for {len(problems)} problems")
    if isinstance(executor, ProcessPoolExecutor):
        _require_shared(options.get("stop"))
    shared = options if executor is None else {"threads": 1} | options
    batch_key = os.urandom(16).hex()
    tasks = [
        (batch_key, solver, problem, shared | dict(extra)) for problem, extra in zip(problems, extras, strict=True)
    ]
    futures: list[Future[Outcome]] = []
    try:
        for task in tasks:
            futures.append(_done(_attempt(*task)) if executor is None else _submitted(executor, task))
            if batch.is_stopped(batch_key):
                raise KeyboardInterrupt
        for future in futures:
            while not future.done():
                wait([future], 0.05)  # On Windows, Ctrl-C cannot break into a wait.
            if isinstance(_outcome(future), Unfinished) and not future.cancelled():
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        raise _wind_down(batch_key, futures, serial=executor is None) from None
    return list(map(_outcome, futures))


def _require_shared(stop: object) -> None:
    try:
        pickle.dumps(stop)
    except Exception as error:
        raise InputError(
            f"stop cannot be sent to other processes ({error}): use multiprocessing.Manager().Event()"
        ) from None


def _attempt(batch_key: str, solver: Callable[..., Result], problem: Problem, options: dict[str, Any]) -> Outcome:
    if batch.is_stopped(batch_key):
        return Unfinished()
    try:
        with batch.within(batch_key):
            return solver(problem, **options)
    except KeyboardInterrupt as interrupt:
        batch.stop(batch_key)  # A worker process then passes over the calls that are already queued for it.
        return Unfinished(getattr(interrupt, "result", None))
    except Exception as error:
        return error


def _done(outcome: Outcome) -> Future[Outcome]:
    future: Future[Outcome] = Future()
    future.set_result(outcome)
    return future


def _submitted(executor: Executor, task: tuple[Any, ...]) -> Future[Outcome]:
    try:
        return executor.submit(_attempt, *task)
    except Exception as error:
        return _done(error)


def _outcome(future: Future[Outcome]) -> Outcome:
    if future.cancelled() or not future.done():
        return Unfinished()
    error = future.exception()  # There is one if a worker died, or the problem could not be sent.
    if isinstance(error, KeyboardInterrupt):
        return Unfinished()
    return error if isinstance(error, Exception) else future.result()


def _wind_down(batch_key: str, futures: list[Future[Outcome]], *, serial: bool) -> Interrupted:
    """Stop the batch, wait briefly for the running calls, and return the exception that carries their results."""
    with contextlib.suppress(KeyboardInterrupt):  # A second Ctrl-C ends the wait, and loses nothing either.
        batch.stop(batch_key)
        wait([future for future in reversed(futures) if not future.cancel()], tuning.WIND_DOWN_SECONDS)
    outcomes = list(map(_outcome, futures))
    partial = (outcome.result for outcome in outcomes if isinstance(outcome, Unfinished))
    stopped = Interrupted(next((result for result in partial if result is not None), None))
    while outcomes and isinstance(last := outcomes[-1], Unfinished) and (serial or last.result is None):
        outcomes.pop()
    stopped.results = outcomes
    return stopped

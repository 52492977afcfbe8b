from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, Future
from typing import Any

from emvrp._errors import InputError, Interrupted
from emvrp._problem import Problem
from emvrp._solution import Result
from emvrp._solve import solve


def _attempt(solver: Callable[..., Result], problem: Problem, options: dict[str, Any]) -> Result | Exception:
    try:
        return solver(problem, **options)
    except Exception as error:
        return error


def solve_many(
    problems: Iterable[Problem],
    *,
    executor: Executor | None = None,
    solver: Callable[..., Result] = solve,
    each: Iterable[Mapping[str, Any]] | None = None,
    **options: Any,
) -> list[Result | Exception]:
    """Solve each problem, here or on any Executor. A problem that fails has its exception in its place.

    `options` go to every call of `solver`, and `each` holds further options for each problem, such as its seed.
    On an executor each call uses one thread unless `threads` says otherwise.
    """
    if not isinstance(problems, Iterable):
        raise InputError(f"problems must be a list of Problems, not {problems!r}")
    problems = list(problems)
    own = [{}] * len(problems) if each is None else list(each)
    if len(own) != len(problems):
        raise InputError(f"each has {len(own)} entries for {len(problems)} problems")
    shared = options if executor is None else {"threads": 1} | options
    tasks = [(solver, problem, shared | dict(extra)) for problem, extra in zip(problems, own, strict=True)]
    results: list[Result | Exception] = []
    futures: list[Future[Result | Exception]] = []
    try:
        for task in tasks:
            if executor is None:
                results.append(_attempt(*task))
            else:
                futures.append(_submitted(executor, task))
        for future in futures:
            try:
                results.append(future.result())
            except Exception as error:  # a worker died, or the problem could not be sent
                results.append(error)
    except KeyboardInterrupt as interrupt:
        for future in futures:
            future.cancel()
        stopped = Interrupted(getattr(interrupt, "result", None))
        stopped.results = results
        raise stopped from None
    return results


def _submitted(executor: Executor, task: tuple[Any, ...]) -> Future[Result | Exception]:
    try:
        return executor.submit(_attempt, *task)
    except Exception as error:
        failed: Future[Result | Exception] = Future()
        failed.set_result(error)
        return failed

"""The library's exceptions and warnings."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable
from typing import Any


class Error(Exception):
    """The base class of `InputError`, `InfeasibleError` and `LimitError`.

    `Interrupted` is not one of them. It is a `KeyboardInterrupt`, so that no handler of errors swallows a Ctrl-C.

    Examples
    --------
    >>> import emvrp
    >>> try:
    ...     emvrp.solve(emvrp.Problem([(0, 0), (1, 1)], [0, 9], vehicle_weight=1, capacity=5))
    ... except emvrp.Error as error:
    ...     print(type(error).__name__)
    InfeasibleError
    """


class InputError(Error, ValueError):
    """The input is not valid, has a rule that emvrp does not model, or could not be had from a routing engine.

    The message names the cause.

    Examples
    --------
    >>> import emvrp
    >>> try:
    ...     emvrp.Problem([(0, 0), (1, 1)], [5, 5], vehicle_weight=1)
    ... except emvrp.InputError as error:
    ...     print(error)
    demands: row 0 is the depot, so it must be 0, not 5
    """


class InfeasibleError(Error):
    """There is no feasible solution, or none was found.

    Parameters
    ----------
    message : str
        The stops and the rules that are in the way.
    proven : bool, default False
        True if no solution exists, and false if none was found. It is also an attribute.
    stops : iterable of int, optional
        The rows to blame, which the attribute of this name lists in ascending order. They are all the stops that no
        vehicle can serve even alone, or else stops that cannot all be served together, or else those at which the
        closest plan found breaks a rule. The list is empty if no stop can be singled out.

    Examples
    --------
    >>> import emvrp
    >>> try:
    ...     emvrp.solve(emvrp.Problem([(0, 0), (1, 1)], [0, 9], vehicle_weight=1, capacity=5))
    ... except emvrp.InfeasibleError as error:
    ...     print(error.proven, error.stops)
    True [1]
    """

    def __init__(self, message: str, proven: bool = False, stops: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.proven = proven
        self.stops = sorted(map(int, stops))


class LimitError(Error):
    """The input is past a stated limit on size or memory. The message names the limit.

    Examples
    --------
    >>> import emvrp
    >>> van = emvrp.VehicleType(1, volume=[1] * 10)
    >>> try:
    ...     emvrp.Problem([(0, 0), (1, 1)], volumes=[[0] * 10, [2] * 10], fleet=[van])
    ... except emvrp.LimitError as error:
    ...     print(error)
    at most 9 of the weight and the volumes may be limited
    """


class Interrupted(KeyboardInterrupt):
    """A call was stopped by Ctrl-C. It carries what had been found by then.

    Parameters
    ----------
    result : Result, optional
        The best plan so far, or None if nothing feasible was found yet. It is also an attribute.

    Attributes
    ----------
    results : list
        What `solve_many` had finished, each in its problem's place. It is empty for any other call.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (3, 4)], vehicle_weight=1)
    >>> try:
    ...     result = emvrp.solve(problem, time_limit=3600)
    ... except emvrp.Interrupted as interrupted:
    ...     result = interrupted.result
    >>> result.routes
    [[1]]
    """

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result
        self.results: list[Any] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,), vars(self)


def warn_caller(message: str) -> None:
    """Warn at the line that called the library, however many of our own calls lie in between."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "emvrp":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)

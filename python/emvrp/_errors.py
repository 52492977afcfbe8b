from __future__ import annotations

import inspect
import warnings
from typing import Any


class InputError(ValueError):
    """Bad input. The message names the cause."""


class InfeasibleError(Exception):
    """No feasible solution. `proven` is true if none exists, and false if none was found."""

    def __init__(self, message: str, proven: bool = False) -> None:
        super().__init__(message)
        self.proven = proven


class LimitError(Exception):
    """Past a stated size or memory limit."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C. `result` is the best Result so far, or None if nothing feasible was found yet."""

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result
        self.results: list[Any] = []  # what solve_many had finished, each in its problem's place

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,), vars(self)


def warn_caller(message: str) -> None:
    """Warn at the line that called the library, however many of our own calls lie in between."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "emvrp":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)

from __future__ import annotations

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

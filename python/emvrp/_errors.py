from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from emvrp._solution import Result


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
    """Ctrl-C. `result` is the best found so far, or None if nothing feasible was found yet."""

    def __init__(self, result: Result | None = None) -> None:
        super().__init__()
        self.result = result
        self.results: list[Result | Exception] = []  # what solve_many had finished

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)

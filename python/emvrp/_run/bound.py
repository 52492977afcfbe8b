"""A run's lower bound. A failure of the bound is noted and survived, so that it never costs the user a plan."""

from __future__ import annotations

import math
import signal
import traceback
from collections.abc import Callable
from functools import partial

from emvrp import _core
from emvrp._log import logger
from emvrp._run.core_routes import CoreRoutes
from emvrp._run.worker import Abandoned


def linear_program(is_stopped: Callable[[], bool] | None = None) -> object:
    from emvrp._run.lp import LinearProgram  # HiGHS is loaded only by a run that needs it

    return LinearProgram(is_stopped)


class LowerBound:
    """The core's scheduler. After one failure it starts afresh without HiGHS, and after a second it gives up."""

    def __init__(self, instance: _core.Instance, is_stopped: Callable[[], bool]) -> None:
        self._make_program = partial(linear_program, is_stopped)
        self._instance = instance
        self._scheduler: _core.BoundScheduler | None = None
        self.value = -math.inf
        self.better_plan: CoreRoutes = []  # if the last call found one
        self.is_closed = False  # the best plan is proven optimal by an exhaustive search
        self.failures: list[str] = []

    def improve(self, plan: CoreRoutes, target: float, seconds: float, control: _core.Control) -> None:
        """Work for about this long on the reference machine, or until the bound reaches `target` or the run stops."""
        self.better_plan, self.is_closed = [], False
        while len(self.failures) < 2:
            try:
                self._improve(plan, target, seconds, control)
                return
            except Exception as error:
                if _comes_from_signal_handler(error):
                    raise
                # A scheduler that was cut short may have lost part of its search tree, so only its value is kept.
                self._scheduler = None
                self.value = max(self.value, control.best_bound)
                if isinstance(error, Abandoned):
                    return
                self.failures.append(described(error))
                logger.debug("a part of the proof failed", exc_info=True)

    def _improve(self, plan: CoreRoutes, target: float, seconds: float, control: _core.Control) -> None:
        if self._scheduler is None:
            self._scheduler = _core.BoundScheduler(
                self._instance, self._make_program, branch_cut_price=not self.failures
            )
        try:
            self._scheduler.improve(plan, target, seconds, control)
        finally:
            self.value = max(self.value, self._scheduler.bound)
            self.better_plan = self._scheduler.better_plan or self.better_plan
        self.is_closed = self._scheduler.is_closed


def described(error: Exception) -> str:
    """The cause of a failure, for a warning."""
    return "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"


def _comes_from_signal_handler(error: Exception) -> bool:
    """Python runs a handler within our calls to HiGHS. What it raises, such as the user's timeout, must end the run."""
    handlers = (signal.getsignal(number) for number in signal.valid_signals())
    codes = {getattr(getattr(handler, "func", handler), "__code__", None) for handler in handlers}
    return any(frame.f_code in codes for frame, _ in traceback.walk_tb(error.__traceback__))

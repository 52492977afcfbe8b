"""The limits of one call: its clock, threads, seed, Ctrl-C and the caller's `stop`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from emvrp import _checks, _core
from emvrp._errors import InputError
from emvrp._model.core_calls import available_cores
from emvrp._run import batch

MAX_THREADS = 256
_LATE = 0.5  # A stage that is cut short before this share of the time limit is not why the run ended.
_STOP_POLL_SECONDS = 0.01


class StopSignal(Protocol):
    """What `stop` takes, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class _Poll:
    """What the core calls while it works. It must not refer to the Run, which would make a cycle through the core."""

    def __init__(self, stop: StopSignal | None, on_poll: Callable[[float, float], None] | None) -> None:
        if stop is not None and not callable(getattr(stop, "is_set", None)):
            raise InputError(f"stop must have a method is_set(), as a threading.Event has, and {stop!r} has none")
        self._stop, self._on_poll = stop, on_poll
        self.has_seen_stop = False

    def wants_to_stop(self) -> bool:
        if self._stop is not None and not self.has_seen_stop:
            self.has_seen_stop = bool(self._stop.is_set())
        return self.has_seen_stop

    def __call__(self, elapsed: float, bound: float) -> bool:
        if self._on_poll is not None:
            self._on_poll(elapsed, bound)
        return self.wants_to_stop()


class Run:
    """One solving call. Its `control` carries the clock, the threads and the cancellation into the core."""

    def __init__(
        self,
        time_limit: float | None,
        seed: int,
        threads: int | None,
        stop: StopSignal | None = None,
        on_poll: Callable[[float, float], None] | None = None,
    ) -> None:
        self.time_limit = _checks.optional_number("time_limit", time_limit)
        self.seed = _checks.integer("seed", seed, minimum=-(2**63), maximum=2**64 - 1) % 2**64
        threads = available_cores() if threads is None else _checks.integer("threads", threads, minimum=1)
        self._poll = _Poll(stop, on_poll)
        poll_seconds = _core.POLL_SECONDS if stop is None else _STOP_POLL_SECONDS
        self.control = _core.Control(min(threads, MAX_THREADS), self._poll, poll_seconds)
        self.control.deadline = math.inf if self.time_limit is None else self.time_limit
        batch.enrol(self.control)
        _core.prepare_to_throw()  # It needs memory, which there may not be later.
        self.interrupted = False
        self.was_cut_short = False  # The clock cut some stage short.
        self.timed_out = False  # It did so late in the run.
        self.check_stop()

    def check_stop(self) -> bool:
        """Look at the caller's `stop` now, without waiting for the core's next poll. Return whether the run is over."""
        if not self.control.cancelled and self._poll.wants_to_stop():
            self.control.cancel()
        return self.control.cancelled

    @property
    def stopped(self) -> bool:
        """Whether the caller's `stop` has ended the run."""
        return self._poll.has_seen_stop

    @property
    def early_end(self) -> str | None:
        """The `stop_reason` of a run that was ended from outside, or else None."""
        if self.interrupted:
            return "interrupted"
        return "stopped" if self.stopped else None

    @property
    def remaining(self) -> float:
        """Seconds left for the present stage."""
        return 0.0 if self.check_stop() else max(0.0, self.control.deadline - self.control.elapsed)

    @contextmanager
    def stage(self, share: float = 1.0, *, reserve: float = 0.0) -> Iterator[None]:
        """Give the block a share of the time that is left, less `reserve` seconds."""
        outer = self.control.deadline
        if outer < math.inf:
            self.control.deadline = self.control.elapsed + share * max(0.0, self.remaining - reserve)
        try:
            yield
        finally:
            if self.control.elapsed >= self.control.deadline:
                self.was_cut_short = True
                self.timed_out = self.timed_out or self.control.elapsed >= _LATE * (self.time_limit or 0)
            self.control.deadline = outer

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Note a Ctrl-C in the block, so that the caller can still hand over its best. Other errors pass."""
        try:
            yield
            self.control.raise_pending()
            self.interrupted = self.control.cancelled and not self.stopped
        except KeyboardInterrupt:
            self.interrupted = True
            self.control.cancel()

"""A thread that makes calls into a compiled library for its owner."""

from __future__ import annotations

import concurrent.futures
import threading
from collections.abc import Callable

from emvrp import _core
from emvrp._run.memory import require_room_for_thread

_MALLOC_ARENA = 2**26  # bytes that glibc reserves for a thread's heap; without it, each allocation is a system call
_PATIENCE = 0.01  # seconds between checks that the thread still lives, and that its answer is still wanted


class Abandoned(Exception):
    """The owner has stopped waiting for a call, which goes on to its end on the worker's thread."""


class Worker:
    """Starts its thread at the first call. The thread ends with this object, and Python's exit waits for its call."""

    def __init__(self, is_stopped: Callable[[], bool] | None = None) -> None:
        self._is_stopped = is_stopped
        self._executor: concurrent.futures.Executor | None = None
        self._started: list[threading.Thread] = []

    def call(self, function: Callable[[], object]) -> None:
        """Run `function` on the worker's thread and wait for it. If there can be no such thread, run it on this one."""
        try:
            self._executor = self._executor or self._new_executor()
            future = self._executor.submit(function)
        except (MemoryError, RuntimeError):  # the second is how Python refuses, as it does once the main thread ends
            if self._executor is not None:
                self._executor.shutdown(cancel_futures=True)  # it may have taken the call before it failed
                self._executor = None
            # Python's exit does not wait for a daemon thread, and ending one inside C++ code aborts the process.
            if threading.current_thread().daemon:
                raise
            function()
        else:
            self._wait_for(future)

    def _new_executor(self) -> concurrent.futures.Executor:
        require_room_for_thread(_MALLOC_ARENA)
        self._started = []
        return concurrent.futures.ThreadPoolExecutor(1, initializer=_prepare_thread, initargs=(self._started,))

    def _wait_for(self, future: concurrent.futures.Future[object]) -> None:
        """An executor's thread ends if it lacks the memory to hand over an outcome, and its future never finishes."""
        while not concurrent.futures.wait([future], _PATIENCE).done:
            if self._is_stopped is not None and self._is_stopped():
                raise Abandoned
            if not all(thread.is_alive() for thread in self._started) and not future.done():
                raise MemoryError("the worker's thread ended without an answer")
        future.result()


def _prepare_thread(started: list[threading.Thread]) -> None:
    started.append(threading.current_thread())
    _core.prepare_to_throw()

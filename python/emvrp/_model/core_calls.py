"""What a long call into the core needs, where it is no part of a solving call."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from emvrp import _core

_MAX_THREADS = 8


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def interruptible() -> Iterator[_core.Control]:
    """Yield a control that Ctrl-C cancels. The call's result is then unfinished, so the block ends with that error."""
    control = _core.Control(min(available_cores(), _MAX_THREADS), None)
    yield control
    control.raise_pending()

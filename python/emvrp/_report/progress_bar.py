"""The command's progress on standard error, with a bar if that is a terminal. The library itself prints nothing."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from emvrp._log import logger

_BAR_WIDTH = 20
_LINE_WIDTH = 79  # Each line is padded to this, to erase the one before it.
_BLOCK = "###"  # It moves to and fro while the progress is unknown.
_BLOCK_SPEED = 8  # columns a second

Bar = Callable[[float | None, str], None]  # It takes the fraction that is done, if that is known, and a caption.


_is_wanted = ContextVar("progress is wanted", default=False)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Let the calls in the block write their progress to standard error."""
    token = _is_wanted.set(True)
    try:
        yield
    finally:
        _is_wanted.reset(token)


def announce(step: str) -> None:
    """Log a long step. Where progress is wanted but no bar can show it, also print it."""
    logger.info("%s", step)
    if _is_wanted.get() and not _is_shown():
        with suppress(OSError):  # A broken stderr must not end the run.
            print(f"emvrp: {step}", file=sys.stderr)


def _is_shown() -> bool:
    return _is_wanted.get() and sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty()


@contextmanager
def progress_bar() -> Iterator[Bar]:
    """Yield a function that redraws the bar, and erase the bar at the end."""
    if not _is_shown():
        yield lambda *_: None
        return
    columns = shutil.get_terminal_size().columns - 1
    start = time.perf_counter()

    def show(text: str) -> None:
        with suppress(OSError):  # A terminal that has gone away must not end the run.
            print(f"\r{text[:columns].ljust(min(columns, _LINE_WIDTH))}\r", end="", file=sys.stderr, flush=True)

    def draw(fraction: float | None, caption: str) -> None:
        elapsed = time.perf_counter() - start
        if fraction is None:
            travel = _BAR_WIDTH - len(_BLOCK)
            bar = " " * abs(int(elapsed * _BLOCK_SPEED) % (2 * travel) - travel) + _BLOCK
        else:
            bar = "#" * int(_BAR_WIDTH * min(1, fraction))
        show(f"[{bar:{_BAR_WIDTH}}] {elapsed:.1f} s  {caption}".rstrip())

    try:
        yield draw
    finally:
        show("")

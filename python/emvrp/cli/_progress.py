"""A progress bar on stderr, for a terminal only."""

from __future__ import annotations

import math
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from emvrp._report._cells import figure
from emvrp._run._incumbent import Progress

_WIDTH = 20


def _line(progress: Progress, time_limit: float | None) -> str:
    if time_limit:
        bar = "#" * int(_WIDTH * min(1, progress.elapsed / time_limit))
    else:
        bar = " " * abs(int(progress.elapsed * 8) % (2 * _WIDTH - 6) - _WIDTH + 3) + "###"
    cost = f"  energy {figure(progress.cost)}" if progress.cost < math.inf else ""
    gap = f"  gap {progress.gap:.1%}" if progress.gap < math.inf else ""
    return f"[{bar:{_WIDTH}}] {progress.elapsed:.1f} s{cost}{gap}"


@contextmanager
def progress_bar(time_limit: float | None) -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    columns = shutil.get_terminal_size().columns - 1

    def show(text: str) -> None:
        print(f"\r{text[:columns]:{min(columns, 79)}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda progress: show(_line(progress, time_limit))
    finally:
        show("")

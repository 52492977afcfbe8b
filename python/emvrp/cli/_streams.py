"""The command's channels to its caller: the exit status, standard output and standard error.

Either stream may be closed, full or gone. Writing to them never raises, so that the plan still reaches its files.
"""

from __future__ import annotations

import contextlib
import enum
import errno
import io
import os
import sys
from typing import TextIO

from emvrp._report.formatting import printable


class ExitStatus(enum.IntEnum):
    """If several apply, the command exits with the largest."""

    SUCCESS = 0
    INFEASIBLE = 1
    ERROR = 2
    INTERRUPTED = 130  # as a shell reports Ctrl-C


class StandardOutput:
    """Prints lines, and remembers whether any were lost. A pipe that its reader has closed is not a failure."""

    def __init__(self) -> None:
        self.has_failed = False
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.closed:
            sys.stdout.reconfigure(errors="backslashreplace")

    @property
    def is_terminal(self) -> bool:
        return sys.stdout is not None and not sys.stdout.closed and sys.stdout.isatty()

    def print(self, lines: list[str]) -> None:
        error = _write(lines, sys.stdout)
        if error is not None and not _is_closed_pipe(error) and not self.has_failed:
            self.has_failed = True
            say(f"cannot write to standard output: {error.strerror or error}")


def say(message: str) -> None:
    """Write one of the command's own messages to standard error."""
    print_to_stderr([f"emvrp: {printable(message)}"])


def print_to_stderr(lines: list[str]) -> None:
    """Write to standard error. If that fails, there is nowhere left to report it."""
    _write(lines, sys.stderr)


def cause_of(error: Exception) -> str:
    """Return an error in a few words, for a message."""
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error) or type(error).__name__


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports a pipe without a reader as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def _write(lines: list[str], stream: TextIO | None) -> OSError | None:
    if stream is None or stream.closed:
        return OSError("it is closed")
    try:
        print(*lines, sep="\n", file=stream, flush=True)
    except OSError as error:
        # Python flushes the stream again as it exits, and a second failure would replace our exit status.
        with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None

"""The command line. Its first word is a command, or else the suites are run."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable

from benchmarks.commands import figures, publish, run
from benchmarks.public_data import download

_COMMANDS: dict[str, Callable[[list[str]], int]] = {
    "download": download.main,
    "publish": publish.main,
    "figures": figures.main,
}


def main(arguments: list[str]) -> int:
    """Carry out the command, and return its exit status."""
    if arguments and arguments[0] in _COMMANDS:
        return _COMMANDS[arguments[0]](arguments[1:])
    return run.main(arguments)


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A pipe on Windows may have no Greek letters.
    sys.exit(main(sys.argv[1:]))

"""The command `emvrp`."""

from emvrp.cli._commands import main

__all__ = ["main"]

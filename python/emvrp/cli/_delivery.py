"""Gets a finished plan to every output that works. No failure of one output keeps it from another."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import emvrp
from emvrp import Fuel, InputError, Roads, Solution
from emvrp.cli._streams import say


def save(paths: list[str], solution: Solution, fuel: Fuel | None, roads: Roads | None) -> int:
    """Write each file, and return the exit status that this calls for: 0, 2 after a failure, or 130 after Ctrl-C."""
    status = 0
    for path in paths:
        try:
            emvrp.write(path, solution, fuel=fuel, roads=roads)
        except Exception as error:
            say(str(error) if isinstance(error, InputError) else f"{path}: cannot write the file: {cause_of(error)}")
            status = 2
        except KeyboardInterrupt:  # such as while a server is silent
            return 130
    return status


def rescue(solution: Solution, fuel: Fuel | None) -> bool:
    """Save the plan in a new temporary folder and say where. False if that fails too."""
    folder = None
    try:
        folder = tempfile.mkdtemp(prefix="emvrp-")
        emvrp.write(Path(folder, "plan.json"), solution, fuel=fuel)
    except Exception as error:
        say(f"the plan could not be saved in a temporary folder either: {cause_of(error)}")
        if folder is not None:
            shutil.rmtree(folder, ignore_errors=True)
        return False
    say(f"the plan is saved in {Path(folder, 'plan.json')}")
    return True


def cause_of(error: Exception) -> str:
    """An error in a few words, for a message."""
    return "out of memory" if isinstance(error, MemoryError) else str(error) or type(error).__name__

"""Gets a finished plan into every output that works. The failure of one output never keeps it from another."""

from __future__ import annotations

import itertools
import os
import shutil
import tempfile
from pathlib import Path

import emvrp
from emvrp import Fuel, InputError, Roads, Solution
from emvrp._atomic import FileInUseError
from emvrp.cli._streams import ExitStatus, cause_of, say


def save(paths: list[str], solution: Solution, fuel: Fuel | None, roads: Roads | None) -> ExitStatus:
    status = ExitStatus.SUCCESS
    for path in paths:
        try:
            status = max(status, _save_there_or_beside(path, paths, solution, fuel, roads))
        except Exception as error:
            say(str(error) if isinstance(error, InputError) else f"{path}: cannot write the file: {cause_of(error)}")
            status = ExitStatus.ERROR
        except KeyboardInterrupt:  # Writing a map may wait long for a routing server.
            return ExitStatus.INTERRUPTED
    return status


def _save_there_or_beside(
    path: str, all_paths: list[str], solution: Solution, fuel: Fuel | None, roads: Roads | None
) -> ExitStatus:
    """A file that was free before the solve may have been opened since. Its plan then gets a name like plan-2.xlsx."""
    try:
        emvrp.write(path, solution, fuel=fuel, roads=roads)
    except FileInUseError as error:
        say(str(error))
    else:
        return ExitStatus.SUCCESS
    requested = set(map(os.path.realpath, all_paths))
    names = (Path(path).with_stem(f"{Path(path).stem}-{number}") for number in itertools.count(2))
    beside = next(name for name in names if not os.path.lexists(name) and os.path.realpath(name) not in requested)
    emvrp.write(beside, solution, fuel=fuel, roads=roads)
    say(f"{path} is unchanged, and the new plan is saved in {beside}")
    return ExitStatus.ERROR


def save_in_temporary_folder(solution: Solution, fuel: Fuel | None) -> bool:
    """Save the plan as a last resort, and say where it is. Return whether that worked."""
    folder = None
    try:
        folder = tempfile.mkdtemp(prefix="emvrp-")
        path = Path(folder, "plan.json")
        emvrp.write(path, solution, fuel=fuel)
    except Exception as error:
        say(f"the plan could not be saved in a temporary folder either: {cause_of(error)}")
        if folder is not None:
            shutil.rmtree(folder, ignore_errors=True)
        return False
    say(f"the plan is saved in {path}")
    return True

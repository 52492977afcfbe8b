"""Save a solution, whole or not at all."""

from __future__ import annotations

import importlib.util
import io
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emvrp import plot
from emvrp._errors import InputError
from emvrp._fuel import Fuel
from emvrp._problem import Problem
from emvrp._report._routes import has_times
from emvrp._solution import Solution
from emvrp.io import _formats, _geojson, _plan_book, _text

SUFFIXES = (".xlsx", ".csv", ".json", ".sol", ".geojson", ".png", ".svg")


def write(path: _text.FilePath, solution: Solution, *, fuel: Fuel | None = None) -> None:
    """Write .xlsx or .csv (for the drivers), .json, .sol, .geojson, .png or .svg. `fuel` adds litres or kWh."""
    if not isinstance(solution, Solution):
        raise InputError(f"write needs a Solution or a Result, not a {type(solution).__name__}; evaluate makes one")
    check_output(path, solution.problem)
    with _text.naming(path):
        content = _render(Path(path).suffix.lower(), solution, fuel)
    with _text.naming(path), _beside(path) as (draft, target):
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else 0o666  # no one else reads a private plan
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def check_output(path: _text.FilePath, problem: Problem) -> None:
    """Raise now what writing this problem's solution would raise later."""
    with _text.naming(path):
        suffix = Path(path).suffix.lower()
        if suffix not in SUFFIXES:
            raise InputError(f"cannot write the format {suffix!r}; the formats are {', '.join(SUFFIXES)}")
        if suffix == ".geojson" and (problem.coords is None or problem.metric not in ("haversine", "geo")):
            raise InputError("GeoJSON needs latitudes and longitudes, which this problem does not have")
        if suffix in (".png", ".svg") and importlib.util.find_spec("matplotlib") is None:
            raise InputError("a picture needs matplotlib: pip install matplotlib")
        with _beside(path) as (draft, target):
            if not target.parent.is_dir():
                raise InputError(f"there is no folder {Path(path).parent}")
            if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
                raise InputError("this is a folder, or a file that may not be written")
            draft.touch(exist_ok=False)


@contextmanager
def _beside(path: _text.FilePath) -> Iterator[tuple[Path, Path]]:
    """A draft's path and the target's. A rename within one folder is atomic."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_symlink():
            raise InputError("cannot write the file: its symbolic links go round in a loop")
        draft = target.with_name(f".emvrp-{secrets.token_hex(6)}.tmp")
        try:
            yield draft, target
        finally:
            if draft.exists():
                draft.unlink()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the file: {getattr(error, 'strerror', error)}") from None


def _render(suffix: str, solution: Solution, fuel: Fuel | None) -> bytes:
    if suffix == ".xlsx":
        return _plan_book.render(solution, fuel)
    if suffix == ".csv":
        return _formats.driver_list(solution, fuel).encode(errors="backslashreplace")
    if suffix == ".sol":
        return _formats.sol(solution).encode()
    if suffix in (".json", ".geojson"):
        return _formats.as_json(
            _formats.fields(solution, fuel) if suffix == ".json" else _geojson.plan(solution)
        ).encode()
    return _picture(suffix, solution)


def _picture(suffix: str, solution: Solution) -> bytes:
    """With times, the schedule is below the routes."""
    import matplotlib
    from matplotlib.figure import Figure

    heights = [7.0, *[plot._schedule_height(solution)] * bool(has_times(solution.problem) and solution.routes)]
    figure, out = Figure(figsize=(9, sum(heights)), layout="constrained"), io.BytesIO()
    panels = [part.add_subplot() for part in figure.subfigures(len(heights), squeeze=False, height_ratios=heights).flat]
    (plot.load if solution.problem.coords is None else plot.routes)(solution, panels[0])
    for ax in panels[1:]:
        plot.schedule(solution, ax)
    with matplotlib.rc_context({"svg.fonttype": "none"}):  # names stay text
        figure.savefig(out, format=suffix[1:], dpi=150)
    return out.getvalue()

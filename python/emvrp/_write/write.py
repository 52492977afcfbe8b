"""`emvrp.write`, which saves a solution or a problem in the format of the file's extension."""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from emvrp import _atomic
from emvrp._compare import Comparison
from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._model.geography import is_on_the_globe
from emvrp._model.problem import Problem
from emvrp._read.cells import text
from emvrp._report.document import comparison_fields, dumps
from emvrp._roads.roads import Roads, as_roads
from emvrp._solution import Solution
from emvrp._write import csv, geojson, picture, sol
from emvrp._write.open_file import WritableFile, name_of, write_to
from emvrp._write.print_columns import chosen_titles
from emvrp._write.web import page
from emvrp._write.workbook import xlsx

_PICTURE_SUFFIXES = (".png", ".svg")
MAP_SUFFIXES = (".html", ".geojson", *_PICTURE_SUFFIXES)  # the formats that can follow the streets
COMPARISON_SUFFIXES = (".xlsx", ".html", ".json")  # the formats that can show one
_SUFFIXES = (".xlsx", ".csv", ".json", ".sol", *MAP_SUFFIXES)
_BINARY_SUFFIXES = (".xlsx", ".png")

Format = Literal["xlsx", "csv", "json", "sol", "html", "geojson", "png", "svg"]


def write(
    path: text.FilePath | WritableFile,
    solution: Solution | Problem,
    *,
    format: Format | None = None,
    fuel: Fuel | None = None,
    roads: Roads | None = None,
    comparison: Comparison | None = None,
    print_columns: Iterable[str] | None = None,
) -> None:
    """Save a solution, or a problem, in the format of the file's extension.

    An existing file is replaced atomically, and keeps its mode. If the write fails, the old file stays as it was.

    Parameters
    ----------
    path : str, os.PathLike or open file
        The file to write. An open file is left open, and must be binary for ``.xlsx`` and ``.png``. The extension
        is one of these:

        - ``.xlsx``: a workbook to print, with a summary and a sheet for each route.
        - ``.csv``: a driver's list, with a line for each leg.
        - ``.json``: the fields of the solution, for programs.
        - ``.sol``: the solution format of CVRPLIB.
        - ``.html``: a map that opens offline. It needs coordinates.
        - ``.geojson``: points and lines for a GIS. It needs latitudes and longitudes.
        - ``.png`` or ``.svg``: a picture. It needs matplotlib.

        :func:`read_routes` reads the first four back.
    solution : Solution or Problem
        The solution or result to save. :func:`evaluate` makes one from plain routes. A problem can be saved as
        ``.json``, which :func:`read` opens.
    format : str, optional
        One of those extensions without its dot, in place of the file's own. An open file needs it unless its name has
        such an extension.
    fuel : Fuel, optional
        Adds litres or kWh to the workbook, the CSV, the JSON and the map. It also gives the :func:`emissions` of the
        vehicle types that have no fuel of their own.
    roads : Roads, optional
        Makes the map, the GeoJSON and the pictures follow the streets. Without it their legs are straight.
    comparison : Comparison, optional
        What :func:`compare` returned for this solution. The workbook, the map and the JSON then show it too.
    print_columns : iterable of str, optional
        The titles of those further columns of the stops' sheet that a driver sees with each stop, in this order.
        By default the workbook prints them all, and the map has none. The CSV always has them all.

    Raises
    ------
    InputError
        If the format is unknown, if the problem lacks the coordinates that the format needs, if a package that
        the format needs is missing, or if the file cannot be written. Also if ``comparison`` is that of another
        solution, or if one of ``print_columns`` does not exist.

    Examples
    --------
    >>> import pathlib
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
    >>> emvrp.write("plan.sol", emvrp.solve(problem))
    >>> print(pathlib.Path("plan.sol").read_text(), end="")
    Route #1: 2 1
    Cost 720
    """
    if not isinstance(solution, Solution | Problem):
        kind = type(solution).__name__
        raise InputError(f"write needs a Solution, a Result or a Problem, not a {kind}; evaluate makes a Solution")
    if comparison is not None and not _is_comparison_of(solution, comparison):
        raise InputError("comparison must be what compare returned for the solution that is written")
    titles = chosen_titles(solution if isinstance(solution, Problem) else solution.problem, print_columns)
    name = path if isinstance(path, str | os.PathLike) else name_of(path)
    suffix = suffix_of(name) if format is None else "." + str(format).lower().removeprefix(".")
    with text.naming(name):
        _check_suffix(suffix)
    if isinstance(path, str | os.PathLike):
        _atomic.require_writable(path)
    with text.naming(name):
        content = _render(suffix, solution, fuel, as_roads(roads), comparison, titles)
        if not isinstance(path, str | os.PathLike):
            return write_to(path, content, is_text=suffix not in _BINARY_SUFFIXES)
    return _atomic.save(path, content)


def suffix_of(path: text.FilePath) -> str:
    return Path(path).suffix.lower()


def check_path(path: text.FilePath) -> None:
    """Raise now the errors that writing to this path would raise later, whatever the problem is."""
    with text.naming(path):
        _check_suffix(suffix_of(path))
    _atomic.require_writable(path)


def check_format(path: text.FilePath, problem: Problem) -> None:
    """Raise an error if the path's format cannot show this problem."""
    with text.naming(path):
        _check_coordinates(suffix_of(path), problem)


def _check_suffix(suffix: str) -> None:
    if suffix not in _SUFFIXES:
        fault = f"cannot write the format {suffix!r}" if suffix else "the name has no extension to tell the format"
        raise InputError(f"{fault}; the formats are {', '.join(_SUFFIXES)}")
    if suffix in _PICTURE_SUFFIXES and importlib.util.find_spec("matplotlib") is None:
        raise InputError("a picture needs matplotlib: pip install matplotlib")


def _check_coordinates(suffix: str, problem: Problem) -> None:
    if suffix == ".geojson" and not is_on_the_globe(problem):
        raise InputError("GeoJSON needs latitudes and longitudes, which this problem does not have")
    if suffix == ".html" and problem.coords is None:
        raise InputError("a map needs coordinates, and this problem has only distances")


def _is_comparison_of(solution: Solution | Problem, comparison: object) -> bool:
    """The two may be copies of each other, as after pickling."""
    if not isinstance(comparison, Comparison) or isinstance(solution, Problem):
        return False
    names = ("routes", "vehicle_types", "cost")
    return all(getattr(comparison.solution, name) == getattr(solution, name) for name in names)


def _render(
    suffix: str,
    solution: Solution | Problem,
    fuel: Fuel | None,
    roads: Roads | None,
    comparison: Comparison | None,
    print_titles: list[str] | None,
) -> bytes:
    if isinstance(solution, Problem):
        if suffix != ".json":
            raise InputError(f"a Problem can be saved only as .json, and {suffix} needs a Solution or a Result")
        return dumps(solution.to_dict()).encode()
    _check_coordinates(suffix, solution.problem)
    match suffix:
        case ".xlsx":
            return xlsx.render(solution, fuel, comparison, print_titles)
        case ".csv":
            return csv.render(solution, fuel)
        case ".json":
            return dumps(solution._document(fuel) | comparison_fields(comparison)).encode()
        case ".sol":
            return sol.render(solution)
        case ".html":
            return page.render(solution, fuel, roads, comparison, print_titles or [])
        case ".geojson":
            return geojson.render(solution, roads)
        case _:
            return picture.render(solution, roads, file_format=suffix.removeprefix("."))

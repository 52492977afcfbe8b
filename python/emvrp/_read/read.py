"""`emvrp.read`: sorts the caller's keywords into reading options, side files and arguments of `Problem`."""

from __future__ import annotations

import contextlib
import functools
import gc
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal

from emvrp._errors import InputError
from emvrp._log import logger
from emvrp._model import frames
from emvrp._model.fields import fields_of
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem
from emvrp._read import account, column_options
from emvrp._read.assembly import Assembly
from emvrp._read.cells.text import FilePath, naming
from emvrp._read.notes import Notes
from emvrp._read.options import ReadOptions
from emvrp._read.sheets import column_map
from emvrp._read.sheets.selection import parse_conditions
from emvrp._read.sheets.stop_rules import NAMED_ROLES
from emvrp._read.sources import as_path, is_file
from emvrp._read.stops_file import SideFile, open_stops
from emvrp._read.stored_problem import with_changes
from emvrp._read.vehicles import Vehicle
from emvrp._roads.roads import as_roads

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from emvrp._read.keywords import ReadKeywords
    from emvrp._read.sources import Source

SIDE_FILES = ("distances", "durations", "fleet")  # the keywords of Problem that may be given as a path


def read(
    path: Source,
    *,
    vehicle_weight: float | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    ignore_columns: Iterable[str] = (),
    **overrides: Unpack[ReadKeywords],
) -> Problem:
    r"""Read a problem from a spreadsheet, a pandas frame, a GeoJSON file, a benchmark instance or our own JSON.

    The format is recognised by the file's content, whatever its name. The formats are CSV and other delimited text,
    ``.xlsx``, ``.xls``, ``.ods``, GeoJSON points, TSPLIB and VRPLIB, Solomon's and Cordeau's, and the JSON
    that `write` saves for a problem. A frame is read like a sheet, with NaN for an empty cell.

    Parameters
    ----------
    path : str, path-like, open file or pandas.DataFrame
        The stops. An open file, text or binary, is read from its position to its end and is left open.
    vehicle_weight : float, optional
        The weight of the empty vehicle, in the unit of the demands. It is needed unless the file or a fleet gives the
        vehicles' weight or fuel.
    encoding : str, optional
        The encoding of a text file. By default it is detected.
    decimal : {"point", "comma"}, optional
        The decimal mark. It is needed only if the file leaves the meaning of a number such as ``1,200`` open.
    sheet : str, optional
        The name of the workbook's sheet that has the stops. By default the headers decide.
    ignore_columns : iterable of str, optional
        The headers of columns to pass over.
    **overrides
        Any keyword of `Problem`, which then takes the place of what the file says, and the keywords below.

    Other Parameters
    ----------------
    depot : int, str or pair of float, optional
        The depot's row, name or id. For a sheet it may also be coordinates, which add a row 0.
    distances, durations, fleet : str, path-like or open file, optional
        A file that holds them. They may also be given as for `Problem`, and the fleet as a frame with a row for each
        type. ``fleet=None`` leaves out a workbook's sheet of vehicles.
    distances_sheet, durations_sheet, fleet_sheet : str, optional
        The sheet that holds them, in the workbook of the stops unless another file is given.
    fuel : Fuel, optional
        The consumption of every vehicle, in place of ``vehicle_weight`` and of a sheet's figures. With a fleet or with
        hills, each type carries it. Otherwise it only sets the ``vehicle_weight``, and the capacity if that binds.
    roads : Roads, str or path-like, optional
        The source of road distances and travel times for each profile in the fleet, and of any hills. It is not asked
        if ``distances`` is given.
    save_distances : str or path-like, optional
        A ``.json`` file in which to save the matrices from ``roads``, for later use as ``distances``.
    distance_unit : {"km", "m", "mi", "ft", "yd"}, optional
        The unit of distances and planar coordinates that state none.
    time_unit : {"h", "min", "s", "clock"}, optional
        The unit of times that state none. With ``"clock"``, 830 and 8.30 are half past eight.
    load_factor : float, optional
        As on `VehicleType`, for every type. With 0 and a ``vehicle_weight`` of 1, the cost is the distance.
    name_column, place_column, lat_column, lon_column, x_column, y_column : str, optional
        The header of the column that has the names or the coordinates. A place is both coordinates in one cell.
    demand_column, pickup_column, volume_column, skills_column, skip_column : str, optional
        The header of the column that has that amount or requirement, or the cost of skipping.
    window_column, earliest_column, latest_column, service_column : str, optional
        The header of the column that has the time windows, one of their ends, or the service times.
    columns : str, path-like or open file, optional
        A column map in TOML, which gives the role and the unit of each column. Nothing is then guessed from the
        headers, and a column that it lacks draws a warning.
    save_columns : str or path-like, optional
        A file in which to save the columns as they were understood, for later use as ``columns``. It is written even
        if the sheet is then refused, so that you can correct it.
    where, fleet_where : str, iterable of str or mapping, optional
        The orders or the vehicles to plan with, as in ``"Status=Open"``, ``"Status!=Closed"`` or
        ``{"Day": ["Mon", "Tue"]}``. A row must meet the conditions on all columns. Depots are always kept.

    Returns
    -------
    Problem
        The problem. It keeps a sheet's units and further columns, for the reports and files that are made from it.

    Raises
    ------
    InputError
        If a file cannot be read, is ambiguous, or has a rule that is not modelled. The message names the line or
        cell, and the option that decides.
    LimitError
        If a file is too large.

    Warns
    -----
    UserWarning
        For input that is valid but unlikely, such as a stop that is far from all others, and for a column that is not
        understood and could be a rule.

    Examples
    --------
    >>> import pathlib
    >>> import emvrp
    >>> _ = pathlib.Path("stops.csv").write_text("Name,x,y,Weight (kg)\nDepot,0,0,\nMill,3,4,120\nFarm,6,8,80\n")
    >>> problem = emvrp.read("stops.csv", vehicle_weight=1000, capacity=150)
    >>> problem.names
    ('Depot', 'Mill', 'Farm')
    >>> problem.demands.tolist()
    [0.0, 120.0, 80.0]
    """
    keywords = {
        "vehicle_weight": vehicle_weight,
        "encoding": encoding,
        "decimal": decimal,
        "sheet": sheet,
        "ignore_columns": ignore_columns,
    }
    notes = Notes()
    stops_file = as_path(path)
    same_file = {name: stops_file for name in SIDE_FILES if overrides.get(name) is path}  # It can be read only once.
    problem = read_problem(stops_file, keywords | dict(overrides) | same_file, {}, notes)
    for line in account.lines(notes):
        logger.info("%s", line)
    for doubt in notes.doubts:
        warnings.warn(doubt, stacklevel=2)
    return problem


@contextlib.contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """The collector would scan the cells of a large sheet again and again, which takes a third of the reading time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_garbage_collection_paused()
def read_problem(path: FilePath, given: dict[str, Any], flags: Vehicle, notes: Notes) -> Problem:
    """Do the work of `read`. `given` has its keywords, and `flags` the command's flags for fields of `VehicleType`."""
    # Each step takes out the keywords that it understands. Those that remain are for Problem.
    keywords = dict(given)
    if keywords.get("vehicle_weight") is None:
        keywords.pop("vehicle_weight", None)
    if (load_factor := keywords.pop("load_factor", None)) is not None:
        flags = flags | {"load_factor": load_factor}
    if (fuel := keywords.pop("fuel", None)) is not None:
        if not isinstance(fuel, Fuel):
            raise InputError(f"fuel must be a Fuel, not {fuel!r:.80}")
        if "vehicle_weight" in keywords:
            raise InputError("give a vehicle_weight or a fuel, not both: the fuel's figures fix the weight")
        flags = flags | {"fuel": fuel}
    sheet = keywords.pop("sheet", None)
    side_files = _pop_side_files(path, keywords)
    has_matrix = "distances" in side_files or keywords.get("distances") is not None
    roads = as_roads(keywords.pop("roads", None))
    wants_hills = bool(roads and roads._heights)
    if has_matrix:
        roads = None  # They then serve only to draw the plan.
    save = keywords.pop("save_distances", None)
    if save is not None and roads is None:
        raise InputError("--save-distances needs --roads, and no --distances")
    options = _pop_options(keywords, has_matrix=has_matrix, by_road=roads is not None)
    options.has_durations = bool(side_files) or "max_duration" in flags or "service_times" in keywords
    options.has_hills, options.has_own_fuel = wants_hills and not has_matrix, fuel is not None
    map_path = keywords.pop("save_columns", None)
    if unknown := keywords.keys() - {field.name for field in fields_of(Problem)}:
        raise InputError(f"read has no keyword {min(unknown)!r}")

    with column_options.saving(map_path, [path, *(file.path for file in side_files.values())], options, notes):
        file = open_stops(SideFile(path, sheet), side_files.get("fleet"), "fleet" not in keywords, options, notes)
        if isinstance(file, Problem):
            if side_files or (roads and file.distances is None):
                raise InputError(
                    f"a saved problem takes no file of {next(iter(side_files), 'roads')}: open it, and then change it"
                )
            with naming(path):
                return _with_hills_if(wants_hills, with_changes(file, keywords, flags, options))
        if file.book is None and sheet is not None and (matrix_file := side_files.get("distances")):
            # The stops are not in a workbook, so `sheet` can only mean a sheet of the matrix's.
            side_files["distances"] = matrix_file._replace(sheet=matrix_file.sheet or sheet)
        column_options.check_use_of_map(options, notes)
        measure = functools.partial(roads._tables, notes=notes, save=save) if roads else None
        return _with_hills_if(wants_hills, Assembly(file, side_files, options, keywords, notes).problem(flags, measure))


def _with_hills_if(wants_hills: bool, problem: Problem) -> Problem:
    """Roads that only draw the plan add no hills, so their elevation would go unheeded."""
    if wants_hills and problem.hills is None:
        raise InputError(
            "--elevation cannot add hills to distances that come from a file: let --roads measure them again, and "
            "--save-distances then keeps the heights too"
        )
    return problem


def _pop_side_files(path: FilePath, keywords: dict[str, Any]) -> dict[str, SideFile]:
    side_files = {}
    for name in SIDE_FILES:
        sheet = keywords.pop(f"{name}_sheet", None)
        given = keywords.get(name)
        if is_file(given) or (name == "fleet" and frames.is_frame(given)):  # Problem itself aligns a matrix's frame.
            side_files[name] = SideFile(as_path(keywords.pop(name), name), sheet)
        elif sheet is not None:
            if keywords.pop(name, None) is not None:
                raise InputError(f"give {name} or {name}_sheet, not both")
            side_files[name] = SideFile(path, sheet)
    return side_files


def _pop_options(keywords: dict[str, Any], *, has_matrix: bool, by_road: bool) -> ReadOptions:
    ignored = keywords.pop("ignore_columns", ())
    metric, map_file = keywords.get("metric"), keywords.pop("columns", None)
    if map_file is not None and not is_file(map_file):
        raise InputError(f"columns must be a file that save_columns has written, not {map_file!r:.80}")
    return ReadOptions(
        named={role: str(name) for role in NAMED_ROLES if (name := keywords.pop(f"{role}_column", None)) is not None},
        ignored=[ignored] if isinstance(ignored, str) else list(map(str, ignored)),
        encoding=keywords.pop("encoding", None),
        decimal=keywords.pop("decimal", None),
        time_unit=keywords.pop("time_unit", None),
        distance_unit=keywords.pop("distance_unit", None),
        depot=keywords.pop("depot", None),
        metric=metric.lower() if isinstance(metric, str) else None,
        has_matrix=has_matrix,
        by_road=by_road,
        where=parse_conditions(keywords.pop("where", None), "--where"),
        fleet_where=parse_conditions(keywords.pop("fleet_where", None), "--fleet-where"),
        column_map=None if map_file is None else column_map.load(as_path(map_file, "columns")),
    )

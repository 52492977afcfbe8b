"""Recognises a file of stops by its content and, in a workbook, tells the sheets apart."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from emvrp._errors import InputError
from emvrp._model import json_form
from emvrp._model.problem import Problem
from emvrp._read import geojson
from emvrp._read.cells.frame import FrameFile
from emvrp._read.cells.grid import from_text
from emvrp._read.cells.text import FilePath, decode, is_json, naming, parse_json, read_bytes
from emvrp._read.cells.workbook import Workbook, open_workbook
from emvrp._read.instances import classic, sections, tsplib
from emvrp._read.matrices.read import is_matrix, role_by_name
from emvrp._read.notes import Notes, quoted
from emvrp._read.options import ReadOptions
from emvrp._read.sheets import fleet_roles, roles
from emvrp._read.sheets.headers import parse_header
from emvrp._read.sheets.sheet import find_header
from emvrp._read.sheets.stop_sheet import StopSheet
from emvrp._read.sheets.stops import WITH_PLACES, find_sheet, read_places, read_stops, score_as_stops
from emvrp._read.stops import Stops
from emvrp._report import plan_files

_SMALL_MATRIX = 5  # rows. This size is assumed when a matrix must be recognised before the stops are counted.
_SAVED_PROBLEM = re.compile(rf'"format"\s*:\s*"{json_form.FORMAT}"')
_SAVED_PLAN = re.compile(rf'\s*{{\s*"format"\s*:\s*"{plan_files.FORMAT}"')
_INSTANCE_FORMATS = (
    (sections.is_tsplib, tsplib.read_instance),
    (classic.is_solomon, classic.read_solomon),
    (classic.is_cordeau, classic.read_cordeau),
    (classic.is_li_lim, classic.refuse_li_lim),
)


@dataclass
class StopsFile:
    path: FilePath
    stops: Stops
    sheet: StopSheet | None = None  # None for a benchmark instance
    book: Workbook | None = None
    sheet_name: str = ""  # for messages, and only if the workbook has several sheets


def open_stops(path: FilePath, sheet_name: str | None, options: ReadOptions, notes: Notes) -> StopsFile | Problem:
    """Return the stops, or the whole problem if the file is one that `write` saved."""
    with naming(path):
        if isinstance(path, FrameFile):
            sheet = read_stops(find_sheet(path.grid(), options, notes), options, notes)
            return StopsFile(path, sheet.stops, sheet)
        data = read_bytes(path)
        book = open_workbook(data)
        if book is None:
            return _open_text(path, decode(data, options.encoding), options, notes)
        name, depot_sheet = _choose_sheets(book, sheet_name, options)
        grid = book.grid(name)
    notes.sheets_read.add(name)
    depots = None
    if depot_sheet:
        notes.sheets_read.add(depot_sheet)
        # The columns that the caller names, and those that the account lists, are those of the stops alone.
        depot_options, depot_notes = replace(options, named={}), Notes(doubts=notes.doubts)
        with naming(path, depot_sheet):
            entries = find_sheet(book.grid(depot_sheet), depot_options, depot_notes)
            depots = read_places(entries, depot_options, depot_notes)
    shown_name = name if len(book.names) > 1 else ""
    with naming(path, shown_name):
        sheet = read_stops(find_sheet(grid, options, notes), options, notes, depots)
    return StopsFile(path, sheet.stops, sheet, book, shown_name)


def _open_text(path: FilePath, text: str, options: ReadOptions, notes: Notes) -> StopsFile | Problem:
    if is_json(text):
        if _SAVED_PROBLEM.search(text):
            return Problem.from_dict(parse_json(text))
        if _SAVED_PLAN.match(text):
            raise InputError("this is a plan and not a problem: read_routes opens it, and write saves a problem too")
        entries, options = geojson.read_points(text, options)
    elif reader := next((reader for recognises, reader in _INSTANCE_FORMATS if recognises(text)), None):
        if options.named:
            role = next(iter(options.named))
            raise InputError(f"--{role}-column is for tables, and this is a TSPLIB file or one like it")
        stops = Stops(reader(text))
        if options.metric is None and not options.has_matrix:
            tsplib.doubt_rounding(stops.arguments, notes)
        return StopsFile(path, stops)
    else:
        grid = from_text(text, lambda rows: score_as_stops(rows, options), WITH_PLACES)
        entries = find_sheet(grid, options, notes)
    sheet = read_stops(entries, options, notes)
    return StopsFile(path, sheet.stops, sheet)


def _choose_sheets(book: Workbook, given: str | None, options: ReadOptions) -> tuple[str, str | None]:
    """Return the names of the sheet of stops and of the sheet of depots, if there is one."""
    scores = {name: score_as_stops(book.top(name), options) for name in book.visible}
    depot_sheets = [
        name
        for name in scores
        if scores[name] >= 1 and parse_header(name).only("depot") and parse_header(name).meanings
    ]
    stops_sheet = _likeliest_sheet(book, scores, depot_sheets, options) if given is None else book.named(given)
    return stops_sheet, next((name for name in depot_sheets if name != stops_sheet), None)


def _likeliest_sheet(book: Workbook, scores: dict[str, float], depot_sheets: list[str], options: ReadOptions) -> str:
    """A score of 1 means that a sheet could list stops. If none does, the best is taken, for its error message."""
    fitting = [name for name in scores if scores[name] >= 1 and name not in depot_sheets]
    candidates = [name for name in fitting if scores[name] >= WITH_PLACES]
    if not candidates:
        # Without coordinates, a list of stops looks much like a list of vehicles or a matrix.
        candidates = [name for name in fitting if len(fitting) == 1 or not _is_fleet_or_matrix(book, name)]
    if name := book.only(candidates or depot_sheets, "--sheet"):
        return name
    hidden = [name for name in book.names if name not in scores]
    if not scores or any(score_as_stops(book.top(name), options) >= 1 for name in hidden):
        raise InputError(f"no sheet that is shown has the stops: name a hidden one with --sheet ({quoted(hidden)})")
    return max(scores, key=scores.__getitem__)


def _is_fleet_or_matrix(book: Workbook, name: str) -> bool:
    return bool(role_by_name(name)) or _is_fleet(book, name) or is_matrix(book.top(name), _SMALL_MATRIX)


def _is_fleet(book: Workbook, name: str) -> bool:
    """A sheet with a name such as 'Vehicles' needs less evidence from its header than any other."""
    is_named = parse_header(name).has("vehicle") and parse_header(name).only("vehicle", "kind", "available")
    scorer = fleet_roles.header_score if is_named else fleet_roles.is_surely_a_fleet
    return find_header(book.top(name), scorer).score >= 1


def fleet_sheet(book: Workbook, given: str | None, taken: set[str]) -> str | None:
    """The name of the sheet of vehicles, among those that are not `taken` for something else."""
    if given is not None:
        return book.named(given)
    return book.only((name for name in book.visible if name not in taken and _is_fleet(book, name)), "--fleet-sheet")


def note_unread_sheets(book: Workbook, stops: Stops, notes: Notes) -> None:
    unread = [name for name in book.names if name not in notes.sheets_read and book.top(name)]
    if unread:
        notes.state("Not used", f"the {'sheets' if len(unread) > 1 else 'sheet'} {quoted(unread)}")
    has_loads = stops.arguments.keys() & {"demands", "pickups"}
    for name in unread:
        if name not in book.visible:
            continue
        if (role := role_by_name(name)) and is_matrix(book.top(name), stops.size):
            notes.doubt(f"the sheet {name!r} looks like a matrix, and is not used: name it with --{role}-sheet")
        elif not has_loads and _has_demand_column(book, name):
            notes.doubt(f"each stop gets a demand of 1: the weights on the sheet {name!r} must stand beside the places")


def _has_demand_column(book: Workbook, name: str) -> bool:
    header = find_header(book.top(name), lambda entries: len(roles.candidates(entries, {}, (), wanted=["demand"])))
    return header.score >= 1

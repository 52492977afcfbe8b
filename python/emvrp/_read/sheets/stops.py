"""Reads what every sheet of stops has: the names, the places, the loads and the depots."""

from __future__ import annotations

import numpy as np

from emvrp._errors import InputError
from emvrp._read.cells.grid import HEADER_ROWS, Grid, Row, as_text, is_blank
from emvrp._read.cells.numbers import has_commas
from emvrp._read.notes import Notes, listed
from emvrp._read.options import ReadOptions
from emvrp._read.sheets import depots, loads, places
from emvrp._read.sheets.column_scores import LOADS, PLACES, WINDOWS
from emvrp._read.sheets.roles import candidates, choose, place_roles
from emvrp._read.sheets.sheet import HeaderRow, Sheet, find_header, from_grid
from emvrp._read.sheets.stop_sheet import StopSheet
from emvrp._read.stops import Stops

WITH_PLACES = 2  # A header that gives coordinates scores at least this.
_WITHOUT_PLACES = 1  # With a matrix, any header that has one of the basic roles fits.
_BASIC_ROLES = (*PLACES, *LOADS, "id", "name")
_MIN_GRID_METRES = 10_000  # An easting or a northing this large is in metres.


def score_as_stops(rows: list[Row], options: ReadOptions) -> float:
    """Score rows as the top of a sheet of stops. They can be one if the score is at least 1."""
    return _find_header(rows, options).score


def find_sheet(grid: Grid, options: ReadOptions, notes: Notes) -> Sheet:
    """Find the header and the entries in a grid of stops."""
    header = _find_header(grid.rows, options)
    if header.score < 1:
        likeliest = next((row for row in grid.rows[header.row : HEADER_ROWS] if not is_blank(row)), [])
        raise InputError(
            "found no header with x and y, or latitude and longitude (the likeliest is "
            f"{[as_text(cell)[:30] for cell in likeliest[:10]]}): add one, name the columns with --x-column and "
            "--y-column or --lat-column and --lon-column, or give a matrix with --distances"
        )

    def find_key(top: Sheet) -> int | None:
        roles = candidates(top, options.named, options.ignored, _BASIC_ROLES)
        key_roles = [group[0] for group in place_roles(roles)] + ["name", "id"]
        return next((roles[role][0] for role in key_roles if role in roles), None)

    sheet = from_grid(grid, header.row, find_key, options.decimal, notes)
    if not sheet.size:
        raise InputError(f"there are no stops below the header in row {header.row + 1}")
    return sheet


def read_stops(entries: Sheet, options: ReadOptions, notes: Notes, depot_sheet: StopSheet | None = None) -> StopSheet:
    """Read the names, places, loads and depots. Depots that have a sheet of their own become the first rows."""
    sheet = read_places(entries, options, notes)
    stops = sheet.stops
    if depot_coords := depots.given_coords(options.depot, stops):
        _prepend_depots(sheet, _sheet_of_one_depot(stops, depot_coords))
        stops.has_nameless_depot = True
    elif depot_sheet is not None:
        _prepend_depots(sheet, depot_sheet)
    if "coords" in stops.arguments:
        places.doubt_unlikely(stops, options, notes)

    sheet_loads = loads.read(sheet, options, notes)
    finder = depots.DepotFinder(sheet, loads.unloaded_rows(sheet_loads))
    if options.depot is None and depot_sheet is None:
        stops.depots = finder.find(notes)
    else:
        prepended = list(range(sheet.size - entries.size))
        given = prepended if depot_coords or options.depot is None else [_given_depot_row(sheet, options)]
        notes.state("Depot", f"{listed(map(stops.name, given))} (as given)")
        stops.depots = list(dict.fromkeys([*given, *prepended, *finder.besides_the_given()]))
    stops.arguments["depot"] = stops.depots[0]
    sheet.used.update(col for col in sheet.with_role("kind") if _singles_out_the_depots(sheet, col))
    loads.store(sheet, sheet_loads, is_depot_guessed=options.depot is None and not finder.declared)
    return sheet


def read_places(entries: Sheet, options: ReadOptions, notes: Notes) -> StopSheet:
    """Assign the roles of all columns, and read the names and the coordinates."""
    stops = Stops({})
    sheet = StopSheet(**vars(entries), stops=stops, roles=choose(entries, options.named, options.ignored))
    _read_labels(sheet, options, notes)
    if not (axes := places.find_axes(sheet, options, notes)):
        return sheet
    cols = sheet.with_role(*PLACES)
    sheet.used.update(cols)
    sheet.absorbed.update(cols)
    notes.state("Columns", axes.description)

    # If there are commas, the loads are parsed along with the coordinates, since they may prove the decimal mark.
    with_loads = axes.columns + [loads.load_column(sheet, col) for col in sheet.with_role(*LOADS)]
    first, second, *_ = sheet.numbers(with_loads if any(map(has_commas, with_loads)) else axes.columns)
    coords = stops.arguments["coords"] = places.checked_coords(axes, first, second)
    stops.distance_unit = loads.common_unit([column.unit for column in axes.columns], "x and y")
    if axes.on_the_globe:
        stops.arguments["metric"] = "haversine"
    elif sheet.headers[cols[0]].has("metres"):
        sheet.presumes_metres = bool(np.abs(coords).max() >= _MIN_GRID_METRES)
    return sheet


def _find_header(rows: list[Row], options: ReadOptions) -> HeaderRow:
    def header_score(sheet: Sheet) -> float:
        roles = candidates(sheet, options.named, options.ignored, _BASIC_ROLES)
        titled = [role for role, cols in roles.items() if sheet.headers[cols[0]].text]
        tie_break = len(titled) / 100
        if place_roles(roles):
            return WITH_PLACES + tie_break
        if options.has_matrix and titled:
            return _WITHOUT_PLACES + tie_break
        return tie_break

    return find_header(rows, header_score, options.named.values())


def _read_labels(sheet: StopSheet, options: ReadOptions, notes: Notes) -> None:
    """Choose the names to show, and keep all names and ids, since other files may refer to a row by any of them."""
    names, ids = sheet.with_role("name"), sheet.with_role("id")
    plain_ids = [
        col
        for col in ids
        if sheet.headers[col].text and sheet.headers[col].only("code", "number", "party", "site", "order")
    ]
    best_name, other_names = names[:1], names[1:]
    if names and plain_ids and "name" not in options.named:
        # An id is shown instead of names that repeat. It also beats an address, unless it is that of an order.
        is_only_an_address = len(names) == 1 and sheet.headers[names[0]].has("address")
        is_order_id = sheet.headers[plain_ids[0]].has("order")
        if not sheet.values(names[0]).tell_rows_apart or (is_only_an_address and not is_order_id):
            best_name, other_names = [], names
    sheet.stops.labels = [sheet.texts(col) for col in (*best_name, *ids, *other_names)]

    if shown := [*best_name, *plain_ids]:
        texts = sheet.texts(shown[0])
        if not all(texts):
            fallback = sheet.texts(shown[1]) if len(shown) > 1 else texts
            texts = [text or fallback[row] or str(row) for row, text in enumerate(texts)]
        sheet.stops.arguments["names"] = texts
        sheet.mark_used("name", shown[:1], notes)


def _given_depot_row(sheet: StopSheet, options: ReadOptions) -> int:
    row = sheet.stops.row_called(options.depot, "--depot") if isinstance(options.depot, str) else options.depot
    return sheet.stops.row_numbered(row, "depot")


def _singles_out_the_depots(sheet: StopSheet, col: int) -> bool:
    cells, depot_rows = sheet.columns[col], sheet.stops.depots
    return cells.count(cells[depot_rows[0]]) <= len(depot_rows)


def _sheet_of_one_depot(stops: Stops, coords: list[float]) -> StopSheet:
    if "coords" not in stops.arguments:
        raise InputError("--depot gives coordinates, but the stops have none: add a row for the depot")
    name = "Given depot" if stops.rows_called("depot") else "Depot"
    depot = Stops(stops.arguments | {"coords": np.array([coords]), "names": [name]})
    return StopSheet(headers=[], columns=[], size=1, stops=depot, roles={})


def _prepend_depots(sheet: StopSheet, depot_sheet: StopSheet) -> None:
    stops, depot_stops = sheet.stops, depot_sheet.stops
    has_coords = "coords" in stops.arguments
    if stops.on_the_globe != depot_stops.on_the_globe or has_coords != ("coords" in depot_stops.arguments):
        raise InputError("the sheets of stops and of depots must give their places in the same way")
    if has_coords:
        stops.arguments["coords"] = np.vstack([depot_stops.arguments["coords"], stops.arguments["coords"]])

    count = depot_sheet.size
    depot_names = depot_stops.arguments.get("names") or [f"Depot {row + 1}" for row in range(count)]
    stop_names = stops.arguments.get("names") or [str(count + row) for row in range(sheet.size)]
    stops.arguments["names"] = [*depot_names, *stop_names]
    stop_labels = [[""] * count + labels for labels in stops.labels]
    depot_labels = [labels + [""] * sheet.size for labels in depot_stops.labels]
    stops.labels = [stops.arguments["names"], *stop_labels, *depot_labels]

    new_cols = sheet.prepend(depot_sheet, depot_sheet.others(depot_sheet.absorbed))
    for role in WINDOWS:
        if added := [new_cols[col] for col in depot_sheet.with_role(role) if col in new_cols]:
            sheet.roles[role] = list(dict.fromkeys([*sheet.with_role(role), *added]))

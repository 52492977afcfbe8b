"""Recognise a file of stops by its content, and build its Problem."""

from __future__ import annotations

import inspect
import os
from collections.abc import Iterable
from typing import Any

from emvrp._errors import InputError
from emvrp._problem import Problem
from emvrp.io import _classic, _geojson, _grid, _matrix, _sections, _stops, _text, _tsplib, _vehicles
from emvrp.io._stops import Layout, Stops
from emvrp.io._text import FilePath

COLUMN_ROLES = ("name", "x", "y", "lat", "lon", "demand", "pickup")
_INSTANCE_FORMATS = (
    (_sections.is_tsplib, _tsplib.read_instance),
    (_classic.is_solomon, _classic.read_solomon),
    (_classic.is_cordeau, _classic.read_cordeau),
)


def read(
    path: FilePath,
    *,
    vehicle_weight: float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    ignore_columns: Iterable[str] = (),
    **overrides: Any,
) -> Problem:
    """Read TSPLIB, VRPLIB, Solomon's and Cordeau's formats, CSV, TSV, xlsx or GeoJSON. See docs/files.md.

    Keywords of Problem override the file. Here `depot` may also be a name, and `distances` a file's path.
    `name_column`, `x_column`, `y_column`, `lat_column`, `lon_column`, `demand_column` and `pickup_column`
    name a table's columns. `load_factor=0` plans for distance alone.
    """
    options = {"encoding": encoding, "decimal": decimal, "sheet": sheet, "ignore_columns": ignore_columns}
    return read_with_units(path, vehicle_weight=vehicle_weight, **options, **overrides)[0]


def read_with_units(path: FilePath, **keywords: Any) -> tuple[Problem, Stops]:
    encoding, decimal, sheet = (keywords.pop(name, None) for name in ("encoding", "decimal", "sheet"))
    ignored = keywords.pop("ignore_columns", ())
    named = {role: str(name) for role in COLUMN_ROLES if (name := keywords.pop(f"{role}_column", None)) is not None}
    for name in keywords.keys() - inspect.signature(Problem).parameters.keys() - {"load_factor"}:
        raise InputError(f"read has no keyword {name!r}")
    for name in ("vehicle_weight", "depot"):
        if keywords.get(name) is None:
            keywords.pop(name, None)
    depot = keywords.pop("depot", None)
    layout = Layout(
        named,
        [ignored] if isinstance(ignored, str) else list(ignored),
        decimal,
        depot,
        keywords.get("distances") is None,
    )
    with _text.naming(path):
        stops = _read_stops(_text.read_bytes(path), encoding, sheet, layout)
    arguments = stops.arguments
    if isinstance(keywords.get("distances"), str | os.PathLike):
        size = max(len(arguments.get(name, ())) for name in ("coords", "demands", "pickups", "names", "distances"))
        keywords["distances"] = _matrix.read_matrix(keywords["distances"], stops, size, encoding, decimal)
    with _text.naming(path):
        if depot is not None:
            keywords["depot"] = arguments["depot"]
        return Problem(**_vehicles.overriding(arguments, keywords)), stops


def _read_stops(data: bytes, encoding: str | None, sheet: str | None, layout: Layout) -> Stops:
    if _grid.is_workbook(data):
        return _stops.from_grid(_grid.from_workbook(data, sheet, layout.score), layout)
    text = _text.decode(data, encoding)
    if _text.is_json(text):
        return _geojson.read_points(_text.parse_json(text), layout)
    reader = next((reader for recognises, reader in _INSTANCE_FORMATS if recognises(text)), None)
    if reader is None:
        return _stops.from_grid(_grid.from_text(text, layout.score), layout)
    for role in layout.named:
        raise InputError(f"--{role}-column is for tables, and this is a TSPLIB file or one like it")
    stops = Stops(reader(text))
    if layout.depot is not None:
        stops.arguments["depot"] = stops.row_called(layout.depot) if isinstance(layout.depot, str) else layout.depot
    return stops

"""Saves the tables of roads as JSON, which `_read/matrices/saved_roads.py` reads back."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from emvrp import _atomic
from emvrp._checks import Floats
from emvrp._errors import InputError, LimitError
from emvrp._model.terrain import Terrain
from emvrp._read.cells.text import MAX_TEXT_MATRIX_ROWS, FilePath, naming
from emvrp._read.matrices.saved_roads import FORMAT, FORMAT_VERSION
from emvrp._report.geometry import CREDIT
from emvrp._roads.engine import RoadMatrix


class Measurement(NamedTuple):
    """One profile's table, in the engine's units."""

    description: str
    matrix: RoadMatrix
    terrain: Terrain | None


def require_savable(path: FilePath, rows: int, tables: int) -> None:
    with naming(path):
        if Path(path).suffix.lower() != ".json":
            raise InputError("road distances are saved as .json")
        if rows > (most := math.isqrt(MAX_TEXT_MATRIX_ROWS**2 // tables)):  # A larger file could not be read again.
            for_profiles = f" with {tables} profiles" if tables > 1 else ""
            raise LimitError(f"road distances can be saved for at most {most:,} rows{for_profiles}")
    _atomic.require_writable(path)


def save_tables(path: FilePath, places: Floats, main: Measurement, others: Mapping[str, Measurement]) -> None:
    """The main table is at the top level, and the others are under the names of their profiles."""
    head = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "roads": main.description,
        "credit": CREDIT,
        "places": places.tolist(),
    }
    text = _encoded(head, main)
    if others:
        entries = (f'"{name}": {_encoded({"roads": other.description}, other)}}}' for name, other in others.items())
        text += ',\n"profiles": {\n' + ",\n".join(entries) + "}"
    _atomic.save(path, (text + "}\n").encode())


def _encoded(head: dict[str, object], table: Measurement) -> str:
    """Return a JSON object without its closing brace.

    Each row is encoded by itself and gets a line, so that a large matrix never becomes one list of Python floats.
    """
    matrix, terrain = table.matrix, table.terrain
    moved = [None if km == math.inf else km for km in matrix.snap_km.round(3).tolist()]
    parts = [json.dumps(head | {"moved": moved}).removesuffix("}")]
    for name, values in (("metres", matrix.metres), ("seconds", matrix.seconds)):
        rows = ",\n".join(json.dumps(row.tolist(), separators=(",", ":")) for row in values)
        parts.append(f'"{name}": [\n{rows.replace("Infinity", "null")}]')
    if terrain is not None:
        arrays = {"points": terrain.points.tolist(), "arcs": terrain.arcs.tolist(), "places": terrain.places.tolist()}
        parts.append(f'"terrain": {json.dumps(arrays, separators=(",", ":"))}')
    return ",\n".join(parts)

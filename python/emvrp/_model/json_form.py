"""A problem's arguments and metadata as plain JSON values. schemas/problem.schema.json describes the format.

Each key is an argument of `Problem`, and is left out if it has its default. JSON has no infinity, so null stands for
no road, no limit and an open end, as None does in the arguments.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from emvrp import _checks
from emvrp._errors import InputError
from emvrp._model.fields import Field, fields_of
from emvrp._model.fuel import Fuel
from emvrp._model.metadata import NO_METADATA, Metadata
from emvrp._model.terrain import Hills
from emvrp._model.vehicle import VehicleType

FORMAT = "emvrp-problem"
FORMAT_VERSION = 1

_Fields = Iterable[Field[Any, Any]]

# The cells of a user's column that JSON has no type for. Each is stored as an object with one key, which is its kind.
_CELL_PARSERS: dict[str, Any] = {
    "datetime": datetime.fromisoformat,
    "date": date.fromisoformat,
    "time": time.fromisoformat,
    "seconds": lambda seconds: timedelta(seconds=seconds),
    "float": float,
}


def to_document(fields: _Fields, arguments: Mapping[str, Any], metadata: Metadata) -> dict[str, Any]:
    document = {"format": FORMAT, "format_version": FORMAT_VERSION}
    document |= {name: _plain(value) for name, value in _stated(fields, arguments).items()}
    if stated := {name: value for name, value in metadata._asdict().items() if value != getattr(NO_METADATA, name)}:
        document["metadata"] = _plain(stated)
    return document


def from_document(fields: _Fields, document: Any) -> tuple[dict[str, Any], Metadata]:
    """Return the arguments, which are not yet checked, and the metadata."""
    require_format(document, FORMAT, FORMAT_VERSION)
    arguments = {key: value for key, value in document.items() if key not in ("format", "format_version", "metadata")}
    _require_keys("a problem", arguments, [field.name for field in fields])
    if isinstance(fleet := arguments.get("fleet"), list):
        arguments["fleet"] = [_vehicle_type(f"entry {index} of the fleet", entry) for index, entry in enumerate(fleet)]
    return arguments, _metadata(document.get("metadata", {}))


def require_format(document: Any, name: str, version: int) -> None:
    """Raise InputError unless this is a document of the format, in a version that can be read."""
    if not isinstance(document, Mapping):
        raise InputError(f"expected a dict, such as to_dict or json.loads returns, not a {type(document).__name__}")
    if document.get("format") != name or "format_version" not in document:
        found = f', but has "format": {document["format"]!r:.80}' if document.get("format", name) != name else ""
        raise InputError(f'the document needs "format": "{name}" and "format_version": {version}{found}')
    if (stated := _checks.integer("format_version", document["format_version"], minimum=1)) != version:
        raise InputError(f"its format_version is {stated}, but this emvrp reads {version}: upgrade emvrp")


def digest(fields: _Fields, arguments: Mapping[str, Any]) -> str:
    """Return a hash that tells problems apart. Stored results hold it, so a problem's digest must never change."""
    import hashlib  # At the top, these two would make `import emvrp` a quarter slower.
    import json

    stated = _stated(fields, arguments)
    if "fleet" in stated and "hills" not in stated:
        stated["fleet"] = [_on_flat_ground(vehicle, "profiles" in stated) for vehicle in stated["fleet"]]
    if "hills" in stated:
        stated["hills"] = stated["hills"].as_dict()

    hashed = hashlib.sha256()
    for name, value in sorted(stated.items()):
        arrays: list[Any] = []
        hashed.update(json.dumps([name, _plain(_with_shapes(value, arrays))], sort_keys=True).encode())
        for array in arrays:
            hashed.update(np.ascontiguousarray(array, "<f8").data)
    return hashed.hexdigest()


def _with_shapes(value: Any, arrays: list[Any]) -> Any:
    """Move the arrays within a value to the list, and leave their shapes in their places."""
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return value.shape
    if isinstance(value, Mapping):
        return {key: _with_shapes(value[key], arrays) for key in sorted(value)}
    if isinstance(value, tuple) and any(isinstance(item, np.ndarray) for item in value):
        return [_with_shapes(item, arrays) for item in value]
    return value


def _on_flat_ground(vehicle: VehicleType, has_profiles: bool) -> VehicleType:
    """Leave out what cannot matter here. A sheet then keeps its digest, however much more of it is read."""
    changes: dict[str, Any] = {} if has_profiles else {"profile": None}
    if vehicle.fuel:
        changes["fuel"] = dataclasses.replace(vehicle.fuel, kind=None, mass=None, recuperation=None, efficiency=None)
    if vehicle.max_energy is not None:
        usable = vehicle.max_energy * (vehicle.start_charge - vehicle.reserve)
        changes |= {"max_energy": usable, "start_charge": 1, "reserve": 0}
    return dataclasses.replace(vehicle, **changes)


def _stated(fields: _Fields, values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        field.name: values[field.name]
        for field in fields
        if isinstance(values[field.name], np.ndarray) or values[field.name] != field.default
    }


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else {"float": str(value)}
    if isinstance(value, np.ndarray):
        is_finite = np.isfinite(value)
        return (value if is_finite.all() else np.where(is_finite, value, np.array(None))).tolist()
    if isinstance(value, VehicleType):
        stated = _stated(fields_of(VehicleType), vars(value))
        return {name: None if item == math.inf else _plain(item) for name, item in stated.items()}
    if isinstance(value, Fuel):
        implied = value._defaults() | {"co2_factor": None}
        return {name: item for name, item in dataclasses.asdict(value).items() if item != implied.get(name)}
    if isinstance(value, Hills):
        return _plain(value.as_dict())
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, timedelta):
        return {"seconds": value.total_seconds()}
    kind = next(kind for kind in (datetime, date, time) if isinstance(value, kind))
    return {kind.__name__: value.isoformat()}


def _require_keys(what: str, entries: Any, known: Collection[str]) -> None:
    """An unknown key may be a rule, which must not be ignored."""
    if not isinstance(entries, Mapping):
        raise InputError(f"{what} must be an object with keys such as {next(iter(known))!r}, not {entries!r:.80}")
    if unknown := [key for key in entries if key not in known]:
        raise InputError(f"{what} has no key {unknown[0]!r:.80}; it has {', '.join(known)}")


def _vehicle_type(what: str, entry: Any) -> VehicleType:
    _require_keys(what, entry, [field.name for field in fields_of(VehicleType)])
    keywords = dict(entry)
    if keywords.get("capacity", 0) is None:  # With a fuel, None would mean its payload.
        keywords["capacity"] = math.inf
    try:
        if (fuel := keywords.get("fuel")) is not None:
            _require_keys("its fuel", fuel, [field.name for field in dataclasses.fields(Fuel)])
            required: dict[str, Any] = dict.fromkeys(
                ("empty", "full", "payload")
            )  # Fuel then names one that is missing.
            keywords["fuel"] = Fuel(**required | fuel)
        return VehicleType(**keywords)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def _metadata(entries: Any) -> Metadata:
    _require_keys("the metadata", entries, Metadata._fields)
    values = {}
    for name, value in entries.items():
        try:
            values[name] = _metadata_value(name, value)
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise InputError(f"the metadata's {name!r} is not valid: {value!r:.80}") from None
    metadata = Metadata(**values)
    if unknown := [title for title in (*metadata.ids, *metadata.windows) if title not in metadata.columns]:
        raise InputError(f"the metadata names the column {unknown[0]!r:.80}, but has no such column")
    return metadata


def _metadata_value(name: str, value: Any) -> Any:
    default = getattr(NO_METADATA, name)
    if name == "columns":
        return {_of_type(title, str): list(map(_cell, _of_type(cells, list))) for title, cells in value.items()}
    if isinstance(default, tuple):
        return tuple(_of_type(text, str) for text in _of_type(value, list))
    if name == "origin" and value:
        datetime.fromisoformat(value)
    return _of_type(value, type(default))


def _cell(stored: Any) -> Any:
    if not isinstance(stored, Mapping):
        return _of_type(stored, str | int | float | None)
    ((kind, value),) = stored.items()
    return _CELL_PARSERS[kind](value)


def _of_type(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError
    return value

"""The checks of a Problem's arguments.

Each check takes the field's name, its argument and the other arguments. It returns the value to store, or raises an
InputError that names the field and the row at fault.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import numpy as np

from emvrp import _checks, _core
from emvrp._checks import LARGEST_VALUE, Floats
from emvrp._errors import InputError
from emvrp._model.arguments import Arguments, as_array, as_list, depots_used, is_sequence
from emvrp._model.rows import Rows
from emvrp._model.vehicle import VehicleType, with_depots_as_rows, with_shift_in_hours

METRICS = tuple(_core.Metric.__members__)
_OPEN_WINDOW = (-math.inf, math.inf)


def number(name: str, value: Any, _: Arguments) -> float:
    return _checks.number(name, value)


def limit(name: str, value: Any, _: Arguments) -> float | None:
    return _checks.optional_number(name, value, positive=True)


def count(name: str, value: Any, _: Arguments) -> int:
    return _checks.integer(name, value, minimum=1)


def flag(name: str, value: Any, _: Arguments) -> bool:
    return _checks.flag(name, value)


def metric(name: str, value: Any, _: Arguments) -> str:
    if not isinstance(value, str) or value.lower() not in METRICS:
        raise InputError(f"{name} must be one of {', '.join(METRICS)}, not {value!r}")
    return value.lower()


def names(name: str, values: Any, _: Arguments) -> tuple[str, ...]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list with one name for each row, not {values!r}")
    return tuple(map(str, values))


def coords(name: str, values: Any, arguments: Arguments) -> Floats:
    points = _checks.array(name, values, 2)
    if points.shape[1] != 2:
        raise InputError(f"{name} must have 2 columns, but its shape is {points.shape}")
    _checks.require(name, points, np.abs(points) <= LARGEST_VALUE, "a coordinate must be finite (up to 1e100)")
    if arguments["metric"] == "haversine":
        latitudes, longitudes = points.T
        rule = "a latitude lies within ±90. Rows are (lat, lon): are the columns swapped?"
        _checks.require(name, latitudes, np.abs(latitudes) <= 90, rule)
        _checks.require(name, longitudes, np.abs(longitudes) <= 360, "a longitude lies within ±360")
    return points


def matrix(name: str, values: Any, _: Arguments) -> Floats:
    return _square(name, _checks.array(name, values, 2, missing=math.inf))


def _square(name: str, legs: Floats) -> Floats:
    if legs.shape[0] != legs.shape[1]:
        raise InputError(f"{name} must be square, but its shape is {legs.shape}")
    np.fill_diagonal(legs, 0)
    _require_amount_or_infinity(
        name, legs, f"a {name.removesuffix('s')} is from 0 to 1e100, or inf or None for no road"
    )
    return legs


def travel_times(name: str, values: Any, arguments: Arguments) -> Floats:
    return _square(name, _checks.array(name, values, 2, missing=math.inf, convert=arguments.calendar.span_in_hours))


def durations(name: str, values: Any, arguments: Arguments) -> Floats:
    legs = travel_times(name, values, arguments)
    if arguments["speed"] is not None:
        raise InputError("give durations or a speed, not both")
    if len(legs) != arguments.size:
        raise InputError(f"{name} has {len(legs)} rows, but the problem has {arguments.size}")
    return legs


def speed(name: str, value: Any, _: Arguments) -> float:
    checked = _checks.number(name, value, positive=True)
    if checked < 1 / LARGEST_VALUE:
        raise InputError(f"{name} must be at least {1 / LARGEST_VALUE:g}, not {checked:g}")
    return checked


def depot(name: str, value: Any, arguments: Arguments) -> int:
    """The row is a stop after all if it has a load and no type of a fleet starts or ends there."""
    row = arguments.finder.row(name, value)
    used = depots_used(arguments["fleet"] or (), row)
    if not used or row in used:
        return row
    for load in ("demands", "pickups"):
        given = arguments.given.get(load)
        if given is not None and _checks.array(load, given, 1)[row : row + 1].any():
            return used[0]
    return row


def fleet(name: str, values: Any, arguments: Arguments) -> tuple[VehicleType, ...]:
    types = with_depots_as_rows(checked_fleet(values), arguments.finder.row)
    return tuple(with_shift_in_hours(vehicle, arguments.calendar) for vehicle in types)


def checked_fleet(values: Any) -> tuple[VehicleType, ...]:
    types = tuple(values) if is_sequence(values) else ()
    if not types or not all(isinstance(vehicle, VehicleType) for vehicle in types):
        raise InputError(f"fleet must be a list of one VehicleType or more, not {values!r:.200}")
    if all(vehicle.count == 0 for vehicle in types):
        raise InputError("the fleet has no vehicle: every count is 0")
    return types


def weights(name: str, values: Any, arguments: Arguments) -> Floats:
    return _amounts_at_stops(name, _checks.array(name, values, 1), arguments.rows, "a weight")


def volumes(name: str, values: Any, arguments: Arguments) -> Floats:
    if not is_sequence(values):
        raise InputError(f"{name} must have a value or a list of values for each row, not {values!r:.80}")
    has_columns = getattr(values, "ndim", 0) == 2 or any(np.ndim(row) for row in list(values)[:2])
    return _amounts_at_stops(name, _checks.array(name, values, 2 if has_columns else 1), arguments.rows, "a volume")


def pickup_volumes(name: str, values: Any, arguments: Arguments) -> Floats:
    collected, delivered = volumes(name, values, arguments), arguments["volumes"]
    if delivered is not None and delivered.size != collected.size:
        size = arguments.size
        raise InputError(f"volumes has {delivered.size // size} columns, but {name} has {collected.size // size}")
    return collected


def time_windows(name: str, values: Any, arguments: Arguments) -> Floats:
    rows = arguments.rows
    cells = as_array(values)
    if cells is not None and cells.shape == (rows.size, 2):  # A sound array needs no loop over its rows.
        windows = _checks.array(name, arguments.calendar.array_in_hours(cells), 2)
        windows = np.where(np.isnan(windows), _OPEN_WINDOW, windows)
        is_sound = (windows == _OPEN_WINDOW) | (np.abs(windows) <= LARGEST_VALUE)
        if is_sound.all() and (windows[:, 0] <= windows[:, 1]).all():
            return windows
    windows = np.empty((rows.size, 2))
    for row, window in enumerate(_entries(name, values, rows)):
        try:
            windows[row] = _checks.window("the window", window, arguments.calendar.hours)
        except InputError as error:
            raise InputError(f"{name}, {rows.label(row)}: {error}") from None
    return windows


def service_times(name: str, values: Any, arguments: Arguments) -> float | Floats:
    in_hours = arguments.calendar.span_in_hours
    if np.isscalar(values) or isinstance(values, timedelta) or getattr(values, "ndim", 1) == 0:
        return _checks.number(name, in_hours(values))
    return _amounts_at_stops(name, _checks.array(name, values, 1, convert=in_hours), arguments.rows, "a time")


def costs_or_required(name: str, values: Any, arguments: Arguments) -> Floats:
    if np.isscalar(values):
        return np.full(arguments.size, _checks.number(name, values, infinite=True))
    costs = _checks.array(name, values, 1, convert=lambda cell: None if _checks.is_missing(cell) else cell)
    costs[np.isnan(costs)] = math.inf
    _require_each_row(name, len(costs), arguments.rows)
    _require_amount_or_infinity(name, costs, "a cost is from 0 to 1e100, or inf or None if the stop must be served")
    return costs


def tags_at_stops(name: str, values: Any, arguments: Arguments) -> tuple[tuple[str, ...], ...]:
    entries = _entries(name, values, arguments.rows)
    tags = tuple(_checks.tags(f"the {name} of row {row}", entry) for row, entry in enumerate(entries))
    for row in arguments.rows.depots:
        if tags[row]:
            raise InputError(f"{name}: row {row} is a depot, so it must need none, not {tags[row][0]!r}")
    return tags


def _entries(name: str, values: Any, rows: Rows) -> list[Any]:
    if not is_sequence(values):
        raise InputError(f"{name} must be a list with an entry for each row, not {values!r:.80}")
    entries = as_list(values)
    _require_each_row(name, len(entries), rows)
    return entries


def _require_each_row(name: str, given: int, rows: Rows, for_depot: str = "") -> None:
    if given != rows.size:
        raise InputError(f"{name} has {given} values for {rows.size} rows (the depot needs one too{for_depot})")


def _require_amount_or_infinity(name: str, values: Floats, rule: str) -> None:
    _checks.require(name, values, (values >= 0) & ((values <= LARGEST_VALUE) | (values == math.inf)), rule)


def _amounts_at_stops(name: str, values: Floats, rows: Rows, noun: str) -> Floats:
    _require_each_row(name, len(values), rows, ": 0")
    is_amount = (values >= 0) & (values <= LARGEST_VALUE)
    _checks.require(name, values, is_amount, f"{noun} must be finite (up to 1e100) and not negative")
    for row in rows.depots:
        if values[row].any():
            article = "the" if len(rows.depots) == 1 else "a"
            raise InputError(f"{name}: row {row} is {article} depot, so it must be 0, not {values[row].max():g}")
    return values

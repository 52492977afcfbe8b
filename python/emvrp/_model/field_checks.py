"""The checks of a Problem's arguments.

Each check takes the field's name, its argument and the other arguments. It returns the value to store, or raises an
InputError that names the field and the row at fault.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from datetime import timedelta
from functools import cached_property, partial
from typing import Any

import numpy as np

from emvrp import _checks, _core
from emvrp._checks import LARGEST_VALUE, Floats
from emvrp._errors import InputError
from emvrp._model import frames
from emvrp._model.datetimes import Calendar, as_datetime
from emvrp._model.fields import Field
from emvrp._model.rows import RowFinder, Rows
from emvrp._model.vehicle import VehicleType, with_depots_as_rows, with_shift_in_hours

METRICS = tuple(_core.Metric.__members__)
SPHERICAL_METRICS = ("haversine", "geo")


class Arguments(dict[str, Any]):
    """The checked arguments of a Problem. Each is checked at its first use, so one check can depend on another."""

    def __init__(self, fields: Mapping[str, Field[Any, Any]], given: Mapping[str, Any], origin: str) -> None:
        super().__init__({name: None for name, field in fields.items() if field.default is None})
        self._fields = fields
        self.given: dict[str, Any] = {}
        for name, value in given.items():
            if value is None and name in self:
                continue
            self.pop(name, None)
            is_read_twice = fields[name].per_row or name in ("names", "fleet")
            self.given[name] = list(value) if is_read_twice and isinstance(value, Iterator) else value
        geographic = self["metric"] in SPHERICAL_METRICS
        per_row = {name: self.given[name] for name, field in fields.items() if field.per_row and name in self.given}
        if self["names"] is None and (index := frames.index_as_names(per_row)) is not None and self._names_a_depot():
            del self["names"]
            self.given["names"] = index
        names = None if self["names"] is None else self.given["names"]
        self.given |= frames.aligned(per_row, names, geographic=geographic)
        self.calendar = Calendar(partial(_moments, self.given), origin)

    def _names_a_depot(self) -> bool:
        """Whether some depot is given in a way that only names can explain."""
        types = _given_types(self.given)
        depots = [self.given.get("depot"), *(vehicle.start for vehicle in types), *(vehicle.end for vehicle in types)]
        places = self.given.get("coords", self.given.get("distances"))
        size = len(places) if frames.is_frame(places) else math.inf  # type: ignore[arg-type]
        return any(isinstance(row, str) or (isinstance(row, numbers.Integral) and int(row) >= size) for row in depots)

    def __missing__(self, name: str) -> Any:
        field = self._fields[name]
        self[name] = field.check(name, self.given.get(name, field.default), self)
        return self[name]

    @cached_property
    def size(self) -> int:
        """The number of rows."""
        points, matrix = self["coords"], self["distances"]
        if points is None and matrix is None:
            raise InputError("give coords or distances")
        if points is not None and matrix is not None and len(points) != len(matrix):
            raise InputError(f"coords has {len(points)} rows but distances has {len(matrix)}")
        return len(points if matrix is None else matrix)

    @cached_property
    def rows(self) -> Rows:
        depots = {self["depot"], *_depots_used(self["fleet"] or (), self["depot"])}
        return Rows(self.size, sorted(depots), self["names"])

    @cached_property
    def finder(self) -> RowFinder:
        if self["names"] is not None and len(self["names"]) != self.size:
            raise InputError(f"names has {len(self['names'])} values for {self.size} rows")
        return RowFinder(self.size, self["names"])


def _given_types(given: Mapping[str, Any]) -> list[VehicleType]:
    """Return the vehicle types among arguments that are not yet checked."""
    fleet = given.get("fleet")
    return (
        [vehicle for vehicle in fleet if isinstance(vehicle, VehicleType)]
        if fleet is not None and _is_sequence(fleet)
        else []
    )


def _moments(given: Mapping[str, Any]) -> list[Any]:
    """Return the datetimes that set the origin. They are those of the windows, or else those of the shifts."""
    windows = given.get("time_windows")
    entries = _as_list(windows) if _is_sequence(windows) else []
    pairs = [entry for entry in entries if _is_sequence(entry) and getattr(entry, "ndim", 1) > 0]
    moments = [end for pair in pairs for end in pair if as_datetime(end)]
    return moments or [end for vehicle in _given_types(given) for end in vehicle.shift or ()]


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


def durations(name: str, values: Any, arguments: Arguments) -> Floats:
    legs = _square(name, _checks.array(name, values, 2, missing=math.inf, convert=arguments.calendar.span_in_hours))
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
    used = _depots_used(arguments["fleet"] or (), row)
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
    types = tuple(values) if _is_sequence(values) else ()
    if not types or not all(isinstance(vehicle, VehicleType) for vehicle in types):
        raise InputError(f"fleet must be a list of one VehicleType or more, not {values!r:.200}")
    if all(vehicle.count == 0 for vehicle in types):
        raise InputError("the fleet has no vehicle: every count is 0")
    return types


def weights(name: str, values: Any, arguments: Arguments) -> Floats:
    return _amounts_at_stops(name, _checks.array(name, values, 1), arguments.rows, "a weight")


def volumes(name: str, values: Any, arguments: Arguments) -> Floats:
    if not _is_sequence(values):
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
    if type(values) is np.ndarray and values.dtype.kind in "fiu":  # A sound array needs no loop over its rows.
        windows = _checks.array(name, values, 2)
        if windows.shape == (rows.size, 2) and (windows[:, 0] <= windows[:, 1]).all():
            is_open = windows == (-math.inf, math.inf)
            if (is_open | (np.abs(windows) <= LARGEST_VALUE)).all():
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


def _depots_used(types: Sequence[VehicleType], default: int) -> list[int]:
    starts = [default if vehicle.start is None else int(vehicle.start) for vehicle in types]
    return starts + [int(vehicle.end) for vehicle in types if vehicle.end is not None]


def _is_sequence(values: Any) -> bool:
    """Whether the values have an order that can stand for the rows."""
    return isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)


def _as_list(values: Any) -> list[Any]:
    """A frame would iterate over its titles."""
    return list(values.to_numpy() if hasattr(values, "to_numpy") else values)


def _entries(name: str, values: Any, rows: Rows) -> list[Any]:
    if not _is_sequence(values):
        raise InputError(f"{name} must be a list with an entry for each row, not {values!r:.80}")
    entries = _as_list(values)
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

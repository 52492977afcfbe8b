"""The arguments of a Problem while they are being checked, with what several of the checks need to know."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set, Sized
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp._checks import is_missing
from emvrp._errors import InputError, warn_caller
from emvrp._model import frames
from emvrp._model.datetimes import Calendar, as_datetime
from emvrp._model.fields import Field
from emvrp._model.rows import RowFinder, Rows
from emvrp._model.vehicle import VehicleType

SPHERICAL_METRICS = ("haversine", "geo")
_MAX_LIKELY_HOURS = {"time_windows": 7 * 24, "service_times": 4, "durations": 24}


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
        self.per_row = per_row  # as they were given
        self.names_to_follow = None if self["names"] is None else self.given["names"]
        self.given |= frames.aligned(per_row, self.names_to_follow, geographic=geographic)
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

    def doubt_plain_hours(self) -> None:
        """Warn of plain numbers that stand beside datetimes or timedeltas, and are too large to be hours."""
        if not self.calendar.has_converted:
            return
        for name, most in _MAX_LIKELY_HOURS.items():
            if self[name] is not None and _holds_only_numbers(self.given[name]):
                hours = np.abs(np.atleast_1d(self[name]))
                if (largest := hours[np.isfinite(hours)].max(initial=0)) > most:
                    warn_caller(
                        f"{name} is read as hours, since other times are datetimes or timedeltas, but it reaches "
                        f"{largest:g}. If it has another unit, convert it or pass timedeltas"
                    )

    @cached_property
    def size(self) -> int:
        """The number of rows."""
        points, matrix = self["coords"], self["distances"]
        if points is None and matrix is None:
            return _size_of_profiles(self.given.get("profiles"))
        if points is not None and matrix is not None and len(points) != len(matrix):
            raise InputError(f"coords has {len(points)} rows but distances has {len(matrix)}")
        return len(points if matrix is None else matrix)

    @cached_property
    def rows(self) -> Rows:
        depots = {self["depot"], *depots_used(self["fleet"] or (), self["depot"])}
        return Rows(self.size, sorted(depots), self["names"])

    @cached_property
    def finder(self) -> RowFinder:
        if self["names"] is not None and len(self["names"]) != self.size:
            raise InputError(f"names has {len(self['names'])} values for {self.size} rows")
        return RowFinder(self.size, self["names"])


def _size_of_profiles(profiles: Any) -> int:
    """Return the number of rows of a problem that has only these, which are not yet checked."""
    for pair in profiles.values() if isinstance(profiles, Mapping) else ():
        if isinstance(pair, tuple | list) and pair and isinstance(pair[0], Sized) and getattr(pair[0], "ndim", 2) == 2:
            return len(pair[0])
    raise InputError("give coords or distances")


def _given_types(given: Mapping[str, Any]) -> list[VehicleType]:
    """Return the vehicle types among arguments that are not yet checked."""
    fleet = given.get("fleet")
    if fleet is None or not is_sequence(fleet):
        return []
    return [vehicle for vehicle in fleet if isinstance(vehicle, VehicleType)]


def _moments(given: Mapping[str, Any]) -> list[Any]:
    """Return the datetimes that set the origin. They are those of the windows, or else those of the shifts."""
    windows = given.get("time_windows")
    if (cells := as_array(windows)) is not None and cells.dtype.kind == "M" and not np.isnat(cells).all():
        return [cells[~np.isnat(cells)].min()]
    entries = as_list(windows) if is_sequence(windows) else []
    pairs = [entry for entry in entries if is_sequence(entry) and getattr(entry, "ndim", 1) > 0]
    moments = [end for pair in pairs for end in pair if as_datetime(end)]
    return moments or [end for vehicle in _given_types(given) for end in vehicle.shift or ()]


def _holds_only_numbers(values: Any) -> bool:
    if hasattr(values, "__array__") and (kind := np.asarray(values).dtype.kind) != "O":
        return kind in "fiu"
    if is_sequence(values):
        return all(map(_holds_only_numbers, as_list(values)))
    return isinstance(values, numbers.Real) or is_missing(values)


def depots_used(types: Sequence[VehicleType], default: int) -> list[int]:
    starts = [default if vehicle.start is None else vehicle.start for vehicle in types]
    return starts + [vehicle.end for vehicle in types if vehicle.end is not None]


def is_sequence(values: Any) -> bool:
    """Whether the values have an order that can stand for the rows."""
    return isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)


def as_array(values: Any) -> NDArray[Any] | None:
    """Return an array or a frame as an array, if it holds only numbers, only datetimes or only timedeltas."""
    cells = values.to_numpy() if frames.is_frame(values) else values
    return cells if type(cells) is np.ndarray and cells.dtype.kind in "fiumM" else None


def as_list(values: Any) -> list[Any]:
    """A frame would iterate over its titles."""
    return list(values.to_numpy() if hasattr(values, "to_numpy") else values)

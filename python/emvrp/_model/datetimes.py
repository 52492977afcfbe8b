"""Turns datetimes, times of day and timedeltas into hours, which is the unit that sheets and `Roads` use too."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import datetime, time, timedelta, timezone
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp._checks import is_missing
from emvrp._errors import InputError

Time = float | datetime | time | timedelta

_HOUR = timedelta(hours=1)


class Calendar:
    """Converts the times of one problem. Datetimes count from its origin, which is a midnight.

    Unless an origin is given, it is the midnight before the earliest of the `moments`. With a time zone, it has that
    moment's offset from UTC, so that the day's hours read like its clock even if the clocks changed in the night.
    """

    def __init__(self, moments: Callable[[], Iterable[Any]] = tuple, origin: str = "") -> None:
        self._moments, self._given_origin = moments, origin
        self.has_converted = False

    @property
    def origin(self) -> str:
        """The origin in ISO 8601, or "" if none was given or needed."""
        return self._origin.isoformat() if "_origin" in vars(self) else self._given_origin

    def hours(self, value: Any) -> Any:
        """Return a datetime, a time of day or a timedelta in hours. Any other value passes unchanged."""
        if moment := as_datetime(value):
            _require_comparable(moment, self._origin)
            value = moment - self._origin
        elif isinstance(value, time) and value.tzinfo is None:
            value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second + value.microsecond / 1e6)
        return self.span_in_hours(value)

    def array_in_hours(self, cells: NDArray[Any]) -> Any:
        """Do as `hours` for a whole numpy array. NaT becomes NaN."""
        if cells.dtype.kind != "M":
            return self.span_in_hours(cells)
        moments = cells.astype("datetime64[us]")
        if np.isnat(moments).all():
            return np.full(cells.shape, np.nan)
        _require_comparable(moments[~np.isnat(moments)][0].item(), self._origin)
        return self.span_in_hours(moments - np.datetime64(self._origin))

    def span_in_hours(self, value: Any) -> Any:
        """Return a timedelta, or a numpy array of them, in hours. Any other value passes unchanged."""
        if isinstance(value, timedelta):
            hours = value / _HOUR
        elif isinstance(value, np.ndarray | np.timedelta64) and _is_fixed_span(value.dtype):
            hours = value / np.timedelta64(1, "h")  # type: ignore[assignment]
        else:
            return value
        self.has_converted = True
        return hours

    @cached_property
    def _origin(self) -> datetime:
        if self._given_origin:
            return datetime.fromisoformat(self._given_origin)
        moments = list(filter(None, map(as_datetime, self._moments())))
        for moment in moments:
            _require_comparable(moment, moments[0])
        first = min(moments)
        offset = first.utcoffset()
        return datetime(first.year, first.month, first.day, tzinfo=None if offset is None else timezone(offset))


def as_datetime(value: Any) -> datetime | None:
    """Return Python's, pandas' or numpy's datetime as Python's, and None for any other value."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    return value if isinstance(value, datetime) and not is_missing(value) else None


def _is_fixed_span(dtype: np.dtype[Any]) -> bool:
    """numpy also has spans in months and years, and with no unit at all."""
    return dtype.kind == "m" and np.datetime_data(dtype)[0] not in ("generic", "M", "Y")


def _require_comparable(moment: datetime, other: datetime) -> None:
    if (moment.utcoffset() is None) != (other.utcoffset() is None):
        raise InputError(f"of the times {moment} and {other}, only one has a time zone: give one to all or to none")

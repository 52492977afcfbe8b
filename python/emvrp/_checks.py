"""Turns a caller's arguments into clean values, or says what is wrong with them."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp._errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Products of a weight, a distance and a count must stay far from overflow.
LARGEST_VALUE = 1e100


def is_missing(value: Any) -> bool:
    """Whether this is one of the ways in which Python, numpy and pandas say that there is no value."""
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    return any(
        value is none for none in (None, np.ma.masked, getattr(pandas, "NA", None), getattr(pandas, "NaT", None))
    )


def number(name: str, value: Any, *, positive: bool = False, infinite: bool = False) -> float:
    """Return a real number that is not negative."""
    try:
        if isinstance(value, str | bytes | bool | complex | np.timedelta64 | np.datetime64):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if math.isnan(result) or (result > LARGEST_VALUE and not (infinite and result == math.inf)):
        raise InputError(f"{name} must be a finite number of at most {LARGEST_VALUE:g}, not {result}")
    if result < 0 or (positive and result == 0):
        raise InputError(f"{name} must be {'above' if positive else 'at least'} 0, not {value}")
    return result


def optional_number(name: str, value: Any, *, positive: bool = False) -> float | None:
    """Do as `number`, but return None for no limit, which is given as None or infinity."""
    result = math.inf if value is None else number(name, value, positive=positive, infinite=True)
    return None if result == math.inf else result


def share(name: str, value: Any, *, positive: bool = False) -> float:
    """Return a number from 0 to 1."""
    result = number(name, value, positive=positive)
    if result > 1:
        raise InputError(f"{name} is a share from 0 to 1, not {result:g}: write {result / 100:g} for {result:g}%")
    return result


def integer(name: str, value: Any, *, minimum: int = 0, maximum: int | None = None) -> int:
    whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole:
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if value < minimum or (maximum is not None and value > maximum):
        allowed = f"at least {minimum}" if maximum is None else f"from {minimum} to {maximum}"
        raise InputError(f"{name} must be {allowed}, not {value}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def window(name: str, value: Any, in_hours: Callable[[Any], Any]) -> tuple[float, float]:
    """Return (earliest, latest), with an infinity for an open end. `in_hours` converts an end that is no number."""
    ends = (None, None) if not isinstance(value, tuple | list) and is_missing(value) else value
    if isinstance(ends, str | bytes | Mapping | Set) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise InputError(f"{name} must be one pair (earliest, latest), or None, not {value!r}")
    first, last = ends
    earliest, latest = _time(name, first, -math.inf, in_hours), _time(name, last, math.inf, in_hours)
    if latest < earliest:
        raise InputError(f"{name} ends at {latest:.12g}, before it starts at {earliest:.12g}")
    return earliest, latest


def _time(name: str, value: Any, open_end: float, in_hours: Callable[[Any], Any]) -> float:
    if type(value) in (int, float) and abs(value) <= LARGEST_VALUE:
        return float(value)
    if is_missing(value):
        return open_end
    value = in_hours(value)
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Number) or isinstance(value, complex):
        raise InputError(f"{name} must hold datetimes or numbers, such as 8.5 for 08:30, not {value!r}")
    time: Any = value
    if time != open_end and not abs(time) <= LARGEST_VALUE:
        raise InputError(f"{name} cannot {'start' if open_end < 0 else 'end'} at {value}; None leaves an end open")
    return float(time)


def tags(name: str, value: Any) -> tuple[str, ...]:
    """Return the tags sorted, and as text. One tag needs no list."""
    given = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
    # A column of whole numbers that has gaps holds them as floats.
    listed = [int(tag) if isinstance(tag, float) and tag.is_integer() else tag for tag in given if not is_missing(tag)]
    are_tags = all(isinstance(tag, str | numbers.Integral) and not isinstance(tag, bool) for tag in listed)
    if isinstance(value, bytes | Mapping) or not are_tags:
        raise InputError(f"{name} must be a list of tags, each a text or a whole number, not {value!r}")
    return tuple(sorted({str(tag) for tag in listed} - {""}))


def _first_fault(values: Any, dimensions: int) -> str:
    """Say why numpy could not read the values as a block of numbers."""
    width = None
    try:
        for row, item in enumerate(values):
            cells = [item] if dimensions == 1 else list(item)
            width = len(cells) if width is None else width
            if len(cells) != width:
                return f"row {row} has {len(cells)} values but row 0 has {width}"
            for cell in cells:
                try:
                    float(0 if cell is None else cell)
                except (TypeError, ValueError, OverflowError):
                    return f"row {row} holds {cell!r}, which is not a number"
    except TypeError:
        pass
    return f"expected {'a list' if dimensions == 1 else 'rows'} of real numbers"


def array(
    name: str, values: Any, dimensions: int, *, missing: float = math.nan, convert: Callable[[Any], Any] | None = None
) -> Floats:
    """Return a private copy as floats. None and masked cells become `missing`.

    `convert` is applied to the cells that are no plain numbers. It must also take a whole array of timedeltas.
    """
    if isinstance(values, str | bytes | Mapping | Set):
        raise InputError(f"{name} must be a list or an array in row order, not a {type(values).__name__}")
    if hasattr(values, "__iter__") and not hasattr(values, "__array__"):
        values = list(values)
    try:
        raw = np.asarray(values)
        if convert is not None and raw.dtype.kind in "mO":
            # numpy gives the plain numbers in a list the unit of the timedeltas beside them.
            raw = _converted(_as_objects(values) if isinstance(values, list) else raw, convert)
        if raw.dtype.kind in "cmM":  # complex numbers, time spans and dates
            raise TypeError
        if raw.dtype == object:
            raw = np.where(np.equal(raw, np.array(None)), missing, raw)
        result = np.array(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        rows = values.tolist() if hasattr(values, "tolist") else getattr(values, "values", values)
        raise InputError(f"{name}: {_first_fault(rows, dimensions)}") from None
    if hasattr(values, "mask") and hasattr(values, "filled"):
        result[np.broadcast_to(values.mask, result.shape)] = missing
    if result.size == 0:
        raise InputError(f"{name} is empty: it needs at least the depot's row")
    if result.ndim != dimensions:
        kind = "one number for each row" if dimensions == 1 else "a list of rows"
        raise InputError(f"{name} must be {kind}, but its shape is {result.shape}")
    return result


def _as_objects(values: list[Any]) -> NDArray[Any]:
    """Rows that are arrays are taken apart first, since numpy would turn their nanoseconds into integers."""
    return np.array([list(row) if isinstance(row, np.ndarray) and row.ndim else row for row in values], dtype=object)


def _converted(cells: NDArray[Any], convert: Callable[[Any], Any]) -> NDArray[Any]:
    if cells.dtype != object:
        return np.asarray(convert(cells))
    is_plain = set(map(type, cells.flat)) <= {int, float, type(None)}
    return cells if is_plain else np.asarray(np.frompyfunc(convert, 1, 1)(cells))


def require(name: str, values: Floats, good: NDArray[np.bool_], rule: str) -> None:
    """Raise an InputError that names the first cell that is not good, if there is one."""
    if good.all():
        return
    place = np.unravel_index(int(np.argmin(good)), good.shape)
    column = f", column {place[1]}" if len(place) > 1 else ""
    raise InputError(f"{name}: row {place[0]}{column} is {values[place]}, but {rule}")

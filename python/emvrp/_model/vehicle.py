"""A type of vehicle, as the user states it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime, timedelta
from functools import cache
from typing import TYPE_CHECKING, Any

from emvrp import _checks
from emvrp._errors import InputError
from emvrp._model.datetimes import Calendar, Time, as_datetime
from emvrp._model.fields import Field, fields_of
from emvrp._model.fields import dataclass_field as field
from emvrp._model.fuel import Fuel

# These fields take more than a problem's fleet holds, since a problem turns names into rows and datetimes into hours.
# Type checkers are told both, so that code which reads a fleet need not allow for the rest.
if TYPE_CHECKING:
    _Depot = Field[int | str | None, int | None]
    _Shift = Field[tuple[Time | None, Time | None] | None, tuple[float | None, float | None] | None]
    _Duration = Field[float | timedelta | None, float | None]
else:
    _Depot = int | str | None
    _Shift = tuple[Time | None, Time | None] | None
    _Duration = float | timedelta | None

_MAX_SPEED_FACTOR = 1e6


def _limit() -> Any:
    """Declare an upper limit that the core takes as it is. None means that there is no limit."""

    def check(name: str, value: Any) -> float | None:
        return _checks.optional_number(name, value, positive=True)

    return field(check, default=None, unstated=math.inf, to_core=True)


def _fuel(name: str, value: Any) -> Fuel:
    if not isinstance(value, Fuel):
        raise InputError(f"{name} must be a Fuel, not {value!r}")
    return value


def _volume(name: str, value: Any) -> float | tuple[float | None, ...] | None:
    is_list = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    if is_list:
        return tuple(_checks.optional_number(name, limit) for limit in value)
    return _checks.optional_number(name, value)


def _shift(name: str, value: Any) -> tuple[float | datetime | None, ...]:
    """A datetime is kept, since only the problem knows the midnight from which it will count."""
    hours = _checks.window(name, value, Calendar(lambda: value).hours)
    ends = (None, None) if _checks.is_missing(value) else value
    return tuple(None if math.isinf(hour) else as_datetime(end) or hour for end, hour in zip(ends, hours, strict=True))


def _row_or_name(name: str, value: Any) -> int | str:
    return str(value) if isinstance(value, str) else _checks.integer(name, value)


def _duration(name: str, value: Any) -> float | None:
    return _checks.optional_number(name, Calendar().span_in_hours(value), positive=True)


def _speed_factor(name: str, value: Any) -> float:
    factor = _checks.number(name, value, positive=True)
    if not 1 / _MAX_SPEED_FACTOR <= factor <= _MAX_SPEED_FACTOR:
        raise InputError(f"{name} must be from {1 / _MAX_SPEED_FACTOR:g} to {_MAX_SPEED_FACTOR:g}, not {factor:g}")
    return factor


def _profile(name: str, value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(f"{name} must be a name, such as 'bicycle', not {value!r}")
    return str(value)


def _name(_: str, value: Any) -> Any:
    return value and str(value)


@dataclass(frozen=True, repr=False)
class VehicleType:
    """Vehicles that are alike, for the ``fleet`` of a `Problem`.

    The energy of a leg is ``(weight + load_factor * load) * distance``, or what ``fuel`` says. A route costs
    ``price * energy + fixed_cost``. This is a frozen dataclass, so `dataclasses.replace` gives a changed copy.

    Parameters
    ----------
    weight : float, optional
        The weight of the empty vehicle, in the unit of the demands. Give either this or ``fuel``.
    fuel : Fuel, optional
        The consumption when empty and when full, in place of ``weight`` and ``load_factor``. The energy is then in
        litres or kWh, and the fuel's payload is the default ``capacity``.
    load_factor : float, default 1
        How much a unit of load counts beside a unit of ``weight``. With 0, the routes are planned for distance alone.
    price : float, default 1
        The cost of a unit of energy.
    fixed_cost : float, default 0
        The cost of using one vehicle. A vehicle that is not used costs nothing.
    count : int, optional
        How many vehicles there are, which may be 0. By default their number is unlimited.
    capacity : float, optional
        The most weight that may be aboard at any time.
    volume : float or sequence of (float or None), optional
        The most volume that may be aboard, with one limit or None for each column of the problem's ``volumes``.
    start : int or str, optional
        The row at which the routes start, or its name. The default is the problem's ``depot``.
    end : int or str, optional
        The row at which the routes end, or its name. The default is ``start``.
    closed : bool, default True
        If false, a route ends at its last stop, and there is no ``end``.
    shift : pair, optional
        The earliest start and the latest end of a route, in any of the forms of a problem's ``time_windows``.
    max_duration : float or timedelta, optional
        The longest time from leaving to the end of a route, with waiting and service. An open route ends when its
        last service does.
    max_distance : float, optional
        The greatest length of a route.
    max_energy : float, optional
        The most energy that a route may use, such as a battery's. With hills it holds at every point of the road,
        with a safety margin of up to 3%, and a full battery cannot recuperate.
    start_charge : float, default 1
        The share of ``max_energy`` with which a vehicle leaves.
    reserve : float, default 0
        The share of ``max_energy`` below which the charge must never fall.
    profile : str, optional
        The name of the problem's ``profiles`` that has this type's distances and travel times. `Roads` fills in those
        of ``"car"``, ``"bicycle"`` and ``"lorry"``. By default the type has the problem's own.
    speed_factor : float, default 1
        Divides the travel times of this type, so 0.5 makes it half as fast.
    skills : iterable of str, default ()
        Tags such as ``"tail lift"``. The vehicles serve only stops whose ``skills`` are all among them.
    name : str, optional
        The name that reports and messages use.

    Raises
    ------
    InputError
        If a value is of the wrong kind or out of range, or if two arguments exclude each other.

    Examples
    --------
    >>> import emvrp
    >>> van = emvrp.VehicleType(1200, capacity=900, count=2, name="van")
    >>> van
    VehicleType(weight=1200.0, count=2, capacity=900.0, name='van')
    >>> problem = emvrp.Problem([(0, 0), (3, 4)], [0, 100], fleet=[van])
    >>> emvrp.solve(problem).cost
    12500.0
    """

    weight: float | None = field(_checks.number, default=None, kw_only=False)
    _: KW_ONLY
    fuel: Fuel | None = field(_fuel, default=None)
    load_factor: float = field(_checks.number, default=1)
    price: float = field(_checks.number, default=1)
    fixed_cost: float = field(_checks.number, default=0, to_core=True)
    count: int | None = field(_checks.integer, default=None)
    capacity: float | None = _limit()
    volume: float | Sequence[float | None] | None = field(_volume, default=None)
    start: _Depot = field(_row_or_name, default=None)
    end: _Depot = field(_row_or_name, default=None)
    closed: bool = field(_checks.flag, default=True)
    shift: _Shift = field(_shift, default=None)
    max_duration: _Duration = field(_duration, default=None, unstated=math.inf, to_core=True)
    max_distance: float | None = _limit()
    max_energy: float | None = _limit()
    start_charge: float = field(_checks.share, default=1)
    reserve: float = field(_checks.share, default=0)
    profile: str | None = field(_profile, default=None)
    speed_factor: float = field(_speed_factor, default=1)
    skills: Iterable[str] = field(_checks.tags, default=())
    name: str | None = field(_name, default=None)

    def __post_init__(self) -> None:
        try:
            vars(self).update(self._checked())
        except InputError as error:
            label = "vehicle type" if self.name is None else f"vehicle type {self.name!r}"
            raise InputError(f"{label}: {error}") from None

    def _checked(self) -> dict[str, Any]:
        if self.weight is None and self.fuel is None:
            raise InputError("give a weight or a fuel")
        if self.weight is not None and self.fuel is not None:
            raise InputError("give a weight or a fuel, not both")
        values = dict(_checked_defaults())
        for declared in fields_of(VehicleType):
            if (value := getattr(self, declared.name)) is not declared.default:
                values[declared.name] = declared.check(declared.name, value)
        if self.fuel is not None:
            if self.load_factor != 1:
                raise InputError("give a load_factor or a fuel, not both: the fuel's figures fix it")
            # None stands for the payload here, so "no limit" stays infinite, and a copy keeps it.
            values["capacity"] = self.fuel.payload if self.capacity is None else values["capacity"] or math.inf
        if self.end is not None and not self.closed:
            raise InputError("an open route ends at its last stop, so give an end or closed=False, not both")
        charge, reserve = values["start_charge"], values["reserve"]
        if values["max_energy"] is None and (charge, reserve) != (1, 0):
            raise InputError("a start_charge and a reserve are shares of max_energy, so give that too")
        if charge <= reserve:
            raise InputError(f"the start_charge ({charge:g}) must be above the reserve ({reserve:g})")
        return values

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An older pickle lacks the fields that have been added since.
        vars(self).update(_checked_defaults() | state)

    def __repr__(self) -> str:
        given = [field.name for field in fields_of(VehicleType) if getattr(self, field.name) != field.default]
        return f"VehicleType({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"


@cache
def _checked_defaults() -> dict[str, Any]:
    """Most fields keep their defaults, and checking those each time would slow a small call down."""
    return {
        declared.name: None if declared.default is None else declared.check(declared.name, declared.default)
        for declared in fields_of(VehicleType)
    }


def with_depots_as_rows(fleet: Sequence[VehicleType], find_row: Callable[[str, Any], int]) -> list[VehicleType]:
    """Return the types with a row for each start and end. `find_row` takes words for a message, and such a value."""
    placed = []
    for index, vehicle in enumerate(fleet):
        given = {end: depot for end in ("start", "end") if (depot := getattr(vehicle, end)) is not None}
        rows: dict[str, Any] = {end: find_row(f"the {end} of {type_label(fleet, index)}", given[end]) for end in given}
        placed.append(vehicle if rows == given else replace(vehicle, **rows))
    return placed


def with_shift_in_hours(vehicle: VehicleType, calendar: Calendar) -> VehicleType:
    shift: Any = vehicle.shift
    earliest, latest = shift or (None, None)
    if isinstance(earliest, datetime) or isinstance(latest, datetime):
        return replace(vehicle, shift=(calendar.hours(earliest), calendar.hours(latest)))
    return vehicle


def type_label(types: Sequence[VehicleType], index: int) -> str:
    """Name a type of a fleet for a message."""
    name = types[index].name
    return f"vehicle type {index} ({name})" if name else f"vehicle type {index}"

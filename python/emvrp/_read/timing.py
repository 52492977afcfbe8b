"""Brings the windows, shifts, travel times and service times into one unit.

That unit is hours as soon as any time is on the clock or states its unit. Otherwise the times are plain numbers, as in
a benchmark instance. A time that cannot change the plan, because no rule limits the time, causes no error or doubt.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emvrp._errors import InputError
from emvrp._model.datetimes import Calendar
from emvrp._model.vehicle import VehicleType, with_shift_in_hours
from emvrp._read import loading, speeds
from emvrp._read.cells import units
from emvrp._read.cells.numbers import Column
from emvrp._read.cells.text import naming
from emvrp._read.cells.times import MAX_HOUR
from emvrp._read.matrices import plausibility
from emvrp._read.matrices.matrix import Matrix
from emvrp._read.notes import Notes
from emvrp._read.options import ReadOptions
from emvrp._read.sheets import day
from emvrp._read.sheets.durations import parse_durations
from emvrp._read.stops_file import StopsFile
from emvrp._read.vehicles import Arguments

_MAX_LIKELY_SERVICE_HOURS = 4
_NO_SPEED = (
    "clock times need a speed or travel times: give --speed in km/h, --roads, or a matrix with --durations. "
    "A saved reply of a routing service, given with --distances, has them"
)


class ServiceFlag(str):
    """The text of the command's --service-times, which may have a unit."""


class Timing:
    """Adds the times to `arguments`, in place. The times among the caller's `keywords` win over those of the files."""

    def __init__(
        self,
        file: StopsFile,
        options: ReadOptions,
        arguments: Arguments,
        keywords: Arguments,
        notes: Notes,
        *,
        in_hours: bool,
    ) -> None:
        self._stops, self._sheet, self._options, self._notes = file.stops, file.sheet, options, notes
        self._arguments, self._keywords = arguments, keywords
        self._has_time_rule = False
        self.in_hours = in_hours
        self.origin = ""  # the midnight from which the hours count, if the times have dates
        self.by_road = False  # whether the travel times are to come from the roads
        self.by_matrix = False  # whether they are those of a file's matrix

    def read_windows_and_travel(self, durations: Matrix | None, fleet_speeds: speeds.Speeds) -> list[str]:
        """Return what is wrong or missing, so that one message can name it with whatever else is missing."""
        arguments, errors = self._arguments, []
        try:
            self._read_windows()
        except InputError as error:
            errors.append(str(error))
            self.in_hours = True
        has_clock_times = self.in_hours
        self._has_time_rule = (
            has_clock_times or arguments.get("time_windows") is not None or bool(_time_limits(arguments.get("fleet")))
        )
        self._read_travel(durations, fleet_speeds)
        if self._has_travel():
            return errors
        if has_clock_times:
            advice = day.advice_to_ignore_windows(self._sheet) if self._sheet and not errors else ""
            errors.append(_NO_SPEED + advice)
        elif self._sheet and "time_windows" in arguments and "time_windows" not in self._keywords:
            self._notes.doubt("the times have no unit, and a leg takes as long as its distance: see --speed")
        return errors

    def read_service(self) -> None:
        sheet, arguments = self._sheet, self._arguments
        if isinstance(arguments.get("service_times"), ServiceFlag):
            arguments["service_times"] = self._parse_service_flag(str(arguments["service_times"]))
        if sheet is None or not (self._has_time_rule or self._has_travel()):
            return
        has_units = (sheet.stops.on_the_globe and sheet.stops.distance_unit != "m") or day.has_service_unit(sheet)
        if has_units and self._has_travel() and self._could_be_hours():
            self.in_hours = True
        if "service_times" not in self._keywords:
            notes = self._notes if self._has_time_rule else Notes(facts=self._notes.facts)  # The latter drops doubts.
            try:
                arguments["service_times"] = day.service_times(sheet, self._options, self.in_hours, notes)
            except InputError:
                if self._has_time_rule:
                    raise
            loading_times = loading.split_off(arguments.get("service_times"), self._stops)
            if loading_times and self._has_time_rule:
                if "time_windows" in self._keywords:
                    raise InputError("the depot has a loading time: add it to its window, and give service_times too")
                loading.apply(loading_times, arguments, self._stops, self._notes, in_hours=self.in_hours)
        service = arguments.get("service_times")
        if self.in_hours and (self._has_time_rule or self.by_road) and isinstance(service, float | np.ndarray):
            hours = np.atleast_1d(service)
            name = self._stops.name if hours.shape == (self._stops.size,) else lambda _: "each stop"
            doubt_long_service(hours, name, self._notes)

    def _parse_service_flag(self, text: str) -> float:
        (hours,), (plain,) = parse_durations(Column([text], lambda _: "--service-times"), decimal="point")
        if np.isnan(hours):
            return float(plain)
        if not self._could_be_hours():
            raise InputError("--service-times has a unit, but the other times have none: give a plain number")
        return float(hours)

    def _has_travel(self) -> bool:
        return self.by_road or any(self._arguments.get(name) is not None for name in ("speed", "durations"))

    def _could_be_hours(self) -> bool:
        return self.in_hours or could_be_hours(self._arguments.get("time_windows"), self._arguments.get("fleet"))

    def _require_hours(self) -> None:
        """Travel times in hours are about to be added. Windows that the caller passes are trusted to match them."""
        self.in_hours = self._could_be_hours()
        if not self.in_hours and "time_windows" not in self._keywords:
            raise InputError("the travel times have a unit, but the other times have none: see --time-unit")

    def _read_windows(self) -> None:
        if self._sheet is None or "time_windows" in self._keywords:
            return
        if windows := day.windows(self._sheet, self._options, self.in_hours, self._notes):
            self.in_hours |= windows.in_hours
            self.origin = windows.origin
            fleet = self._with_shifts_in_hours(self._arguments.get("fleet") or (), windows.has_dates)
            self._arguments["time_windows"] = day.roll_over_midnight(self._sheet, windows, fleet, self._notes)

    def _with_shifts_in_hours(self, fleet: Sequence[VehicleType], has_dates: bool) -> Sequence[VehicleType]:
        """The caller's shifts may be datetimes. They must count from the same midnight as the sheet's windows."""
        moments = [end for vehicle in fleet for end in vehicle.shift or () if isinstance(end, datetime)]
        if not moments:
            return fleet
        if has_dates and not self.origin:
            raise InputError("the shifts have dates, so write the windows' dates with the year first, as in 2027-01-31")
        calendar = Calendar(lambda: moments, self.origin)
        fleet = self._arguments["fleet"] = [with_shift_in_hours(vehicle, calendar) for vehicle in fleet]
        self.origin, self.in_hours = calendar.origin, True
        return fleet

    def _read_travel(self, durations: Matrix | None, fleet_speeds: speeds.Speeds) -> None:
        """The first of these wins: the caller's speed or durations, a file's matrix, the roads, the fleet's speed."""
        arguments, unit = self._arguments, self._stops.distance_unit or "km"
        if (speed := arguments.get("speed")) is not None:
            # A speed is given in km/h, or in miles an hour if the distances are miles.
            if self.in_hours and unit not in ("km", "mi") and isinstance(speed, int | float):
                arguments["speed"] = speed / units.KM_PER_UNIT[unit]
        elif arguments.get("durations") is not None or "durations" in self._keywords:
            pass
        elif durations is not None:
            self._read_durations(durations)
            self.by_matrix = True
        elif self._options.by_road:
            self._require_hours()
            self.by_road = True
            if fleet_speeds:
                remedy = "the columns 'Profile' and 'Speed factor'" if speeds.differ(fleet_speeds) else "--speed"
                self._notes.doubt(f"the roads give the travel times, and not the vehicles' speed: see {remedy}")
            return
        elif fleet_speeds:
            fastest, arguments["fleet"] = speeds.as_factors(arguments["fleet"], fleet_speeds)
            arguments["speed"] = fastest / units.KM_PER_UNIT[unit]
            self.in_hours = True
            return
        if speeds.differ(fleet_speeds):
            self._notes.doubt(
                "the vehicles' different speeds are not used, since you give the speed or the travel times: a column "
                "'Speed factor' would scale those"
            )

    def _read_durations(self, durations: Matrix) -> None:
        arguments, unit = self._arguments, durations.unit or self._options.duration_unit
        if not self._has_time_rule:
            if unit:
                arguments["durations"] = durations.values / units.UNITS_PER_HOUR[unit]
                self.in_hours = True
            else:
                self._notes.state("Not used", "the travel times, which state no unit")
        elif unit or self.in_hours:
            with naming(durations.path):
                self._require_hours()
                distances = arguments.get("distances")
                arguments["durations"] = plausibility.in_hours(
                    durations.values, unit, distances, self._stops, self._notes
                )
        else:
            arguments["durations"] = durations.values  # They are plain numbers, like the other times.


def _time_limits(fleet: Iterable[VehicleType] | None) -> list[float]:
    """The ends of all shifts, and all limits on a route's duration."""
    limits = (limit for vehicle in fleet or () for limit in (*(vehicle.shift or ()), vehicle.max_duration))
    return [limit for limit in limits if limit is not None]


def could_be_hours(windows: Any, fleet: Iterable[VehicleType] | None) -> bool:
    """Whether all windows and time limits are small enough. They may be unchecked input from the caller."""
    try:
        if isinstance(windows, Sequence):
            windows = [(None, None) if window is None else window for window in windows]
        ends = np.array([] if windows is None else windows, dtype=float)
        largest_end = np.abs(ends[np.isfinite(ends)]).max(initial=0)
        return bool(max([*_time_limits(fleet), largest_end]) <= MAX_HOUR)
    except (TypeError, ValueError):
        return False  # Problem will say what is wrong with them.


def doubt_long_service(hours: NDArray[Any], name: Callable[[int], str], notes: Notes) -> None:
    """A very long service time is probably in minutes. `name` names a row."""
    if hours.dtype.kind == "f" and hours.max(initial=0) > _MAX_LIKELY_SERVICE_HOURS:
        stop = name(int(hours.argmax()))
        notes.doubt(f"the service at {stop} takes {hours.max():.4g} hours: write minutes like '10min'")

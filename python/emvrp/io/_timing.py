"""The times of a day, from the stops' columns, the vehicles and the roads, brought into one unit."""

from __future__ import annotations

from typing import Any

import numpy as np

from emvrp._errors import InputError
from emvrp.io import _units
from emvrp.io._matrices import _read as _matrices
from emvrp.io._matrices._roads import Matrix
from emvrp.io._notes import Notes
from emvrp.io._numbers import Column
from emvrp.io._sheets import _day, _durations
from emvrp.io._sheets._sheet import Sheet
from emvrp.io._stops import Layout, Stops

_TWO_DAYS = 48  # hours. The caller's own times are in another unit if they go beyond
_LONGEST_SERVICE = 4  # hours, beyond which it is doubted
_NO_SPEED = (
    "clock times need a speed or travel times: give --speed in km/h, or a matrix with --durations. "
    "A saved reply of a routing service, given with --distances, has them"
)


class Timing:
    """Adds to `arguments`. What is among the caller's `keywords` stays as it is."""

    def __init__(
        self,
        stops: Stops,
        sheet: Sheet | None,
        layout: Layout,
        arguments: dict[str, Any],
        keywords: dict[str, Any],
        notes: Notes,
    ) -> None:
        self._stops, self._sheet, self._layout, self._notes = stops, sheet, layout, notes
        self._arguments, self._keywords = arguments, keywords
        self.in_hours = False

    def read(self, durations: Matrix | None, fleet_speed: float | None, has_shifts: bool, in_hours: bool) -> list[str]:
        """`has_shifts` is of those that were written as text. Gives what is wrong or lacking."""
        arguments, faults = self._arguments, []
        self.in_hours = in_hours or (has_shifts and self._stops.on_the_globe)
        try:
            self._read_windows()
        except InputError as error:
            faults.append(str(error))
            self.in_hours = True
        needs_travel = self.in_hours
        has_rule = needs_travel or arguments.get("time_windows") is not None or bool(self._shift_ends())
        self._read_travel(durations, fleet_speed, has_rule)
        has_travel = arguments.get("speed") is not None or arguments.get("durations") is not None
        if needs_travel and not has_travel:
            faults.append(_NO_SPEED + (_day.way_without_windows(self._sheet) if self._sheet and not faults else ""))
        elif self._sheet and "time_windows" in arguments and "time_windows" not in self._keywords and not has_travel:
            self._notes.doubt("the times have no unit, and a leg takes as long as its distance: see --speed")
        if not faults:
            self._read_service(has_rule, has_travel)
        return faults

    def _shift_ends(self) -> list[float]:
        fleet = self._arguments.get("fleet") or ()
        return [time for one in fleet for time in (*(one.shift or ()), one.max_duration) if time is not None]

    def _could_be_hours(self) -> bool:
        try:
            windows = self._arguments.get("time_windows")
            times = [
                time
                for own in (() if windows is None else windows)
                if own is not None
                for time in own
                if time is not None
            ]
            return all(abs(time) <= _TWO_DAYS or np.isinf(time) for time in (*times, *self._shift_ends()))
        except TypeError:  # Problem says what is wrong with them
            return False

    def _read_windows(self) -> None:
        sheet, arguments = self._sheet, self._arguments
        if sheet is None or "time_windows" in self._keywords:
            return
        if found := _day.windows(sheet, self._layout, self.in_hours, self._notes):
            self.in_hours |= found.in_hours
            arguments["time_windows"] = _day.on_the_right_day(sheet, found, arguments.get("fleet") or (), self._notes)

    def _read_travel(self, durations: Matrix | None, fleet_speed: float | None, has_rule: bool) -> None:
        arguments, unit = self._arguments, self._stops.distance_unit or "km"
        if (speed := arguments.get("speed")) is not None:
            if self.in_hours and unit not in ("km", "mi") and isinstance(speed, int | float):  # a speed is km/h
                arguments["speed"] = speed / _units.KM_PER_UNIT[unit]
        elif arguments.get("durations") is not None or "durations" in self._keywords:
            return
        elif durations is not None:
            self._read_durations(durations, has_rule)
        elif fleet_speed is not None:
            arguments["speed"], self.in_hours = fleet_speed / _units.KM_PER_UNIT[unit], True

    def _read_durations(self, durations: Matrix, has_rule: bool) -> None:
        arguments, stops = self._arguments, self._stops
        is_plain = not (durations.unit or self._layout.time_unit)
        if is_plain and not self.in_hours and has_rule:
            arguments["durations"] = durations.values
            return
        notes = self._notes if has_rule else Notes()  # without a rule, times that are in doubt are left out
        hours = _matrices.in_hours(durations, arguments.get("distances"), stops, self._layout.time_unit, notes)
        if has_rule and hours is None:
            raise InputError("the travel times state no unit: say which with --time-unit h, min or s")
        if has_rule and not self.in_hours and not self._could_be_hours() and "time_windows" not in self._keywords:
            raise InputError("the travel times have a unit, but the other times have none: see --time-unit")
        if hours is not None and (has_rule or not is_plain):
            arguments["durations"] = hours
            self.in_hours = self._could_be_hours() or self.in_hours
        else:
            self._notes.state("Not used", "the travel times, which state no unit")

    def _read_service(self, has_rule: bool, has_travel: bool) -> None:
        sheet, arguments = self._sheet, self._arguments
        if isinstance(text := arguments.get("service_times"), ServiceFlag):
            shown, plain = _durations.read(Column([str(text)], lambda _: "--service-times"), decimal="point")
            if not np.isnan(shown[0]) and not self._could_be_hours() and not self.in_hours:
                raise InputError("--service-times has a unit, but the other times have none: give a plain number")
            arguments["service_times"] = float(np.fmax(shown, plain)[0])
        if sheet and (has_rule or has_travel):
            has_units = sheet.stops.on_the_globe or _day.has_service_unit(sheet)
            self.in_hours |= has_units and has_travel and self._could_be_hours()
        if sheet and (has_rule or has_travel) and "service_times" not in self._keywords:
            notes = self._notes if has_rule else Notes(self._notes.facts)
            try:
                arguments["service_times"] = _day.service_times(sheet, self._layout, self.in_hours, notes)
            except InputError:
                if has_rule:  # otherwise they cannot change the plan
                    raise
        hours = np.atleast_1d(np.array(arguments.get("service_times")))
        if self.in_hours and has_rule and hours.dtype.kind == "f" and hours.max() > _LONGEST_SERVICE:
            stop = self._stops.name(int(hours.argmax())) if len(hours) > 1 else "each stop"
            self._notes.doubt(f"the service at {stop} takes {hours.max():.4g} hours: write minutes like '10min'")


class ServiceFlag(str):
    """The command's --service-times, which may have a unit."""

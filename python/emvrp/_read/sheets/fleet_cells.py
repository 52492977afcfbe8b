"""Parses one column of a sheet of vehicles, with a method for each kind of value."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emvrp._errors import InputError
from emvrp._read.cells import units
from emvrp._read.cells.grid import DASHES
from emvrp._read.notes import Notes
from emvrp._read.options import ReadOptions
from emvrp._read.sheets.durations import read_limits
from emvrp._read.sheets.profile_words import profile_called
from emvrp._read.sheets.requirements import split_tags
from emvrp._read.sheets.sheet import Roles, Sheet
from emvrp._read.sheets.values import parse_yes_no
from emvrp._read.sheets.windows import TimeColumn, read_windows
from emvrp._read.stops import Stops

WEIGHTS = ("weight", "capacity", "payload", "gross")
SHIFT_ADVICE = "but a shift needs its start and its end, such as '07:00-16:00'"

_NO_LIMIT = {"-", "–", "inf", "none", "n/a", "unlimited", "any", "no limit", "∞"}
_MIN_RANGE_METRES = 5000  # A smaller range without a unit may be meant in km.
_WINDOW_ROLES = {"shift": "window", "shift_start": "earliest", "shift_end": "latest"}


@dataclass
class FleetCells:
    """Each parser takes a column, and returns a value for each row. None or NaN means that the row gives none."""

    sheet: Sheet
    roles: Roles  # Those of the columns that hold anything.
    stops: Stops
    options: ReadOptions
    notes: Notes
    in_hours: bool = False  # This becomes true once a shift or a duration turns out to be in hours.

    def cols(self, *roles: str) -> list[int]:
        return [col for role in roles for col in self.roles.get(role, [])]

    def title(self, role: str) -> str:
        return self.sheet.title(self.roles[role][0])

    @contextmanager
    def naming_row(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"in the row of {self.sheet.where(row, 0)}: {error}") from None

    def numbers_and_unit(self, col: int, spellings: Mapping[str, str]) -> tuple[list[float], str]:
        column = self.sheet.column(col, spellings)
        column.cells = ["" if str(cell).strip().lower() in _NO_LIMIT else cell for cell in column.cells]
        (values,) = self.sheet.numbers([column])
        return values.tolist(), column.unit

    def numbers(self, col: int, spellings: Mapping[str, str] | None = None) -> list[float]:
        """Parse numbers, which may state one of the units in ``spellings``. They are not converted."""
        values, _ = self.numbers_and_unit(col, spellings or {})
        return values

    def money(self, col: int) -> list[float]:
        return self.numbers(col, units.MONEY)

    def energies(self, col: int) -> list[float]:
        return self.numbers(col, units.FUELS)

    def charges(self, col: int, noun: str) -> tuple[list[float], str]:
        """Parse shares of the battery, unless the unit that is returned says kWh. ``noun`` is for a message."""
        return self._shares(col, noun, units.FUELS)

    def shares(self, col: int) -> list[float]:
        values, _ = self._shares(col, "a share", {})
        return values

    def _shares(self, col: int, noun: str, spellings: Mapping[str, str]) -> tuple[list[float], str]:
        column = self.sheet.column(col, spellings)
        texts = self.sheet.texts(col)
        column.cells = [text.removesuffix("%") for text in texts]
        (values,) = self.sheet.numbers([column])
        has_sign = np.array([text.endswith("%") for text in texts])
        # A workbook stores 80% as 0.8.
        if not column.unit and (has_sign.any() or (values > 1).any()):
            if cell := column.first_where((values > 0) & (values < 1) & ~has_sign):
                self.notes.doubt(f"{cell} is taken as less than 1%, since the rest of its column is in per cent")
            values = values / 100
        if cell := column.first_where((values < 0) | ((values > 1) & (not column.unit))):
            raise InputError(f"{cell} is not {noun}, which lies from 0 to 100%")
        return values.tolist(), column.unit

    def profiles(self, col: int) -> list[str | None]:
        """The rules leave a column with an unknown word unused, but a column map may have given it the role."""
        texts = ["" if text in DASHES else text for text in self.sheet.checked_texts(col)]
        for row, text in enumerate(texts):
            if text and not profile_called(text):
                raise InputError(f"{self.sheet.where(row, col)} is {text[:40]!r}, but it needs car, bicycle or lorry")
        return list(map(profile_called, texts))

    def weights(self, col: int) -> list[float]:
        """Parse weights into the stops' unit. A column without a unit has the one that the other weights share."""
        shared_unit = self._shared_weight_unit
        values, unit = self.numbers_and_unit(col, units.LOADS)
        return self._convert(col, values, unit or shared_unit, self.stops.load_unit, units.KG_PER_UNIT)

    def distances(self, col: int) -> list[float]:
        """Parse distances into the stops' unit."""
        values, unit = self.numbers_and_unit(col, units.DISTANCES)
        if not unit and self.stops.distance_unit == "m" and np.nanmax([0, *values]) < _MIN_RANGE_METRES:
            raise InputError(f"the distances are in metres, so {self.sheet.title(col)} needs its unit, such as '(km)'")
        return self._convert(col, values, unit, self.stops.distance_unit, units.KM_PER_UNIT)

    def durations(self, col: int) -> list[float]:
        needs_hours = self.in_hours or self.stops.on_the_globe
        values, has_unit = read_limits(self.sheet.column(col, units.TIMES), needs_hours, self.options)
        self.in_hours |= has_unit
        return values

    def shifts(self, col: int) -> list[tuple[float, float] | None]:
        """Parse the shifts. Their columns depend on each other, so any of them gives the result of all."""
        sheet = self.sheet
        columns = [
            TimeColumn(sheet.columns[part], window_role, sheet.column(part, {}).where, single_time_advice=SHIFT_ADVICE)
            for role, window_role in _WINDOW_ROLES.items()
            for part in self.roles.get(role, [])
        ]
        shifts = read_windows(columns, self.stops.on_the_globe, self.options.time_unit, self.notes)
        self.in_hours |= shifts.in_hours
        return [None if math.isinf(start) and math.isinf(end) else (start, end) for start, end in shifts.ends.tolist()]

    def texts(self, col: int) -> list[str | None]:
        return [text or None for text in self.sheet.checked_texts(col)]

    def depots(self, col: int) -> list[int | None]:
        """Parse the names, ids or numbers of rows of the stops."""
        return [
            None if text in ("", "-") else self.stops.depot_called(text, self.sheet.where(row, col))
            for row, text in enumerate(self.sheet.checked_texts(col))
        ]

    def yes_no(self, col: int) -> list[bool | None]:
        texts = [text.casefold() for text in self.sheet.checked_texts(col)]
        return [parse_yes_no(text, self.sheet.where(row, col)) if text else None for row, text in enumerate(texts)]

    def negated_yes_no(self, col: int) -> list[bool | None]:
        return [None if answer is None else not answer for answer in self.yes_no(col)]

    def tags(self, col: int) -> list[list[str]]:
        return list(map(split_tags, self.sheet.checked_texts(col)))

    def title_as_tag(self, col: int) -> list[list[str]]:
        """Give the column's title as a tag to the rows that say yes."""
        return [[self.sheet.headers[col].text] if answer else [] for answer in self.yes_no(col)]

    @cached_property
    def _shared_weight_unit(self) -> str:
        parsed = [self.numbers_and_unit(col, units.LOADS) for col in self.cols(*WEIGHTS)]
        stated = {unit for _, unit in parsed if unit}
        return stated.pop() if len(stated) == 1 else ""

    def _convert(
        self, col: int, values: list[float], unit: str, stops_unit: str, sizes: Mapping[str, float]
    ) -> list[float]:
        title = self.sheet.title(col)
        if unit in ("", stops_unit):
            return values
        if not stops_unit:
            if unit in ("kg", "km"):  # Stops without a unit are presumably in these.
                return values
            raise InputError(
                f"the column {title} is in {unit}, but the stops state no unit: put it in their "
                "header, as in 'Weight (kg)' or 'x (km)'"
            )
        if unit not in sizes or stops_unit not in sizes:
            raise InputError(f"the column {title} is in {unit}, but the stops are in {stops_unit}")
        return [value * sizes[unit] / sizes[stops_unit] for value in values]

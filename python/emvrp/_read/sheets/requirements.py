"""Reads what each stop requires of its vehicle: certain skills, a certain type, or a certain depot.

All three become skills. A type that a stop names gets its own name as a skill, and the types that start at a depot
that a stop names get a skill such as "from North".
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Sequence
from functools import partial

from emvrp._errors import InputError
from emvrp._model.vehicle import VehicleType
from emvrp._read.cells.grid import first_rows, require_value
from emvrp._read.notes import Notes, listed, quoted
from emvrp._read.sheets.stop_sheet import StopSheet
from emvrp._read.sheets.values import parse_yes_no

Tags = tuple[str, ...]

_NO_TAG = {"", "-", "none", "n/a", "any", "no"}
_FILLER_WORDS = {"needs", "need", "needed", "require", "required", "has", "with", "is"}


def split_tags(text: str) -> list[str]:
    tags = (part.strip(" []'\"") for part in re.split(r"[,;|+\n]", text))
    return [tag for tag in tags if tag.casefold() not in _NO_TAG]


def read(
    sheet: StopSheet, fleet: Sequence[VehicleType], free_cols: list[int], notes: Notes
) -> tuple[list[Tags] | None, list[VehicleType]]:
    """Return the skills that each row requires, and the fleet with any skills that stand for its names and depots.

    ``free_cols`` have no role. One of them counts if its title or its cells refer to the fleet or to the depots.
    """
    reader = _ColumnReader(sheet, fleet)
    columns = []
    for col in [*sheet.with_role("skills"), *free_cols]:
        if column := reader.read(col):
            columns.append(column)
            sheet.mark_used("skills", [col], notes, absorbed=False)
    if not columns:
        return None, list(fleet)
    required = [sum(cells, ()) for cells in zip(*columns, strict=True)]
    for depot in sheet.stops.depots:
        required[depot] = ()
    all_required = {tag for tags in set(required) for tag in tags}

    tagged_fleet = []
    for vehicle in fleet:
        start = sheet.stops.depots[0] if vehicle.start is None else vehicle.start
        implied = {vehicle.name or "", _depot_tag(sheet, start)} & all_required
        tagged_fleet.append(dataclasses.replace(vehicle, skills={*vehicle.skills, *implied}))
    if lacking := sorted(all_required - {tag for vehicle in tagged_fleet for tag in vehicle.skills}):
        notes.doubt(
            f"no vehicle has the skill {quoted(lacking)}: give it with --skills, or in the fleet's column 'Skills'"
        )
    return (required if all_required else None), tagged_fleet


def _key(tag: str) -> str:
    """Normalise a tag, so that "Tail-lift" and "Needs tail lift?" are one skill."""
    words = re.findall(r"[^\W_]+", tag.casefold())
    return "".join(word for word in words if word not in _FILLER_WORDS) or tag


def _depot_tag(sheet: StopSheet, depot: int) -> str:
    return "from " + sheet.stops.name(depot).strip("'")


class _ColumnReader:
    """Turns a column into the tags that each row requires, in the fleet's own spelling."""

    def __init__(self, sheet: StopSheet, fleet: Sequence[VehicleType]) -> None:
        self._sheet = sheet
        self._skills = {_key(tag): tag for vehicle in fleet for tag in vehicle.skills}
        self._spellings = {_key(vehicle.name): vehicle.name for vehicle in fleet if vehicle.name} | self._skills

    def read(self, col: int) -> list[Tags] | None:
        """Return None if the column states no requirements."""
        sheet, header = self._sheet, self._sheet.headers[col]
        if sheet.values(col).is_empty:
            return None
        if col in sheet.with_role("skills"):
            return self._parse_cells(col, self._parse_list)
        if _key(header.text) in self._skills:
            return self._parse_cells(col, partial(self._parse_yes_no, skill=self._skills[_key(header.text)]))
        if header.has("depot") and len(sheet.stops.depots) > 1:
            return self._parse_cells(col, self._parse_depot)
        if header.has("needs") and self._skills:  # A vague title such as "Equipment" must be borne out by a cell.
            required = self._parse_cells(col, self._parse_list)
            if any(tag in self._skills.values() for tags in set(required) for tag in tags):
                return required
        return None

    def _parse_cells(self, col: int, parse: Callable[[str, str], Tags]) -> list[Tags]:
        texts, parsed = self._sheet.texts(col), {}
        for text, row in first_rows(texts).items():
            where = self._sheet.where(row, col)
            require_value(text, where)
            parsed[text] = parse(text, where)
        return [parsed[text] for text in texts]

    def _parse_list(self, text: str, where: str) -> Tags:
        return tuple(self._spellings.get(_key(tag), tag) for tag in split_tags(text))

    def _parse_yes_no(self, text: str, where: str, *, skill: str) -> Tags:
        return (skill,) if parse_yes_no(text, where) else ()

    def _parse_depot(self, text: str, where: str) -> Tags:
        if not split_tags(text):
            return ()
        stops = self._sheet.stops
        rows = stops.depots_called(text)
        if len(rows) != 1:
            raise InputError(
                f"{where} is {text[:40]!r}, but the depots are {listed(map(stops.name, stops.depots))}: "
                "name one, or let any serve through --ignore-columns"
            )
        return (_depot_tag(self._sheet, rows[0]),)

"""The caller's choices on how to read the files."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from emvrp._errors import InputError
from emvrp._read.cells import units
from emvrp._read.sheets.column_map import ColumnMap, Entries
from emvrp._read.sheets.role_sheet import RoleSheet
from emvrp._read.sheets.selection import Condition


@dataclass
class ReadOptions:
    named: Mapping[str, str]  # for a role, such as "demand", the header of the column that has it
    ignored: Collection[str]  # the headers of the columns to pass over
    encoding: str | None
    decimal: str | None
    time_unit: str | None
    distance_unit: str | None
    depot: Any  # a name, a row or coordinates
    metric: str | None
    has_matrix: bool  # whether the caller gives the distances, as a file or an array
    by_road: bool  # whether the distances are to come from Roads
    has_durations: bool = False  # whether a file or a flag gives durations, which may lack a unit
    has_hills: bool = False  # whether the roads or a saved table have heights
    has_own_fuel: bool = False  # whether the caller's Fuel is for all types. Its `per` is then in the problem's unit.
    where: Sequence[Condition] = ()  # what a row of the stops must meet
    fleet_where: Sequence[Condition] = ()
    column_map: ColumnMap | None = None
    sheet_kind: str = "stops"  # or "depots" or "vehicles": the sheet that is being read
    opened_sheets: dict[str, RoleSheet] = field(default_factory=dict)  # by their kind, for saving a column map

    def __post_init__(self) -> None:
        for name, known in (("time_unit", units.TIME_UNITS), ("distance_unit", units.KM_PER_UNIT)):
            if getattr(self, name) not in (None, *known):
                raise InputError(f"{name} must be one of {', '.join(known)}, not {getattr(self, name)!r}")

    def for_sheet(self, kind: str) -> ReadOptions:
        """Return the options for the depots or the vehicles. The columns that the caller names are the stops'."""
        return replace(self, sheet_kind=kind, named={})

    @property
    def mapped(self) -> Entries | None:
        """The column map's entries for the sheet that is being read."""
        return (self.column_map or {}).get(self.sheet_kind)

    @property
    def duration_unit(self) -> str:
        """The unit of a duration that is a plain number, or "" if the caller gave none."""
        return "" if self.time_unit in (None, units.CLOCK_DIGITS) else str(self.time_unit)

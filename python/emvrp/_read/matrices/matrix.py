"""What every reader of a matrix returns."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emvrp._checks import Floats
from emvrp._read.cells import units
from emvrp._read.cells.text import FilePath
from emvrp._read.road_tables import RoadTables

# A file is read in the role "distances" or "durations". These are the spellings of the units of each.
UNITS_OF_ROLE = {"distances": units.DISTANCES, "durations": units.TIMES}
NO_ROAD = {"inf", "+inf", "infinity", "null", "none", "∞"}
# Programs write the largest number of a type for "no road". The two with decimals were then turned from m into km.
_MAX_INTEGERS = (2**31 - 1, 2**32 - 1, 2147483.647, 4294967.295, 2**53 - 1, 2**63, 2**64)
_MAX_FLOAT32 = 3.4e38  # rounded down


class Matrix(NamedTuple):
    values: Floats  # in the order of the stops, with inf for no road
    unit: str  # as the file states it, or ""
    where: Callable[[int, int], str] | None = None  # names the cell of a leg, if the file has cells
    likely_unit: str = ""  # of distances: `unit`, or else the caller's, or else one inferred from their size
    path: FilePath = ""


class Matrices(NamedTuple):
    """The content of one file."""

    description: str  # for messages, such as "the OSRM reply"
    distances: Matrix | None = None
    durations: Matrix | None = None
    from_service: bool = False  # whether a routing service computed them, in which case distances become km
    has_checked_points: bool = False  # whether the file has coordinates, which were compared with the stops'
    durations_sheet: str | None = None  # a sheet of travel times in the same workbook
    road_tables: RoadTables | None = None  # of each profile, if the file is one that Roads saved

    @classmethod
    def of_role(cls, role: str, matrix: Matrix, description: str) -> Matrices:
        return cls(description, distances=matrix) if role == "distances" else cls(description, durations=matrix)


def sentinels_to_inf(values: Floats) -> Floats:
    """Replace, in place, the huge numbers that stand for "no road"."""
    is_large = values >= min(_MAX_INTEGERS)
    if is_large.any():
        large = values[is_large]
        is_sentinel = np.isin(large, np.array(_MAX_INTEGERS, float)) | (large > 1e100)
        is_sentinel |= (large >= _MAX_FLOAT32) & (large < 1.001 * _MAX_FLOAT32)
        values[is_large] = np.where(is_sentinel, math.inf, large)
    return values

"""The types of the further keywords of `read`, for its callers' type checkers. A test holds them against the reader."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from emvrp._model.fuel import Fuel
from emvrp._model.keywords import Matrix, SharedKeywords
from emvrp._model.vehicle import VehicleType
from emvrp._read.cells.text import FilePath
from emvrp._roads.roads import Roads

if TYPE_CHECKING:
    from emvrp._read.sources import OpenFile, Source

Conditions = str | Iterable[str] | Mapping[str, object]


class ReadKeywords(SharedKeywords, total=False):
    depot: int | str | Sequence[float] | None
    distances: Source | Matrix | None
    durations: Source | Matrix | None
    fleet: Source | Iterable[VehicleType] | None
    distances_sheet: str | None
    durations_sheet: str | None
    fleet_sheet: str | None
    fuel: Fuel | None
    roads: Roads | FilePath | None
    save_distances: FilePath | None
    columns: FilePath | OpenFile | None
    save_columns: FilePath | None
    where: Conditions | None
    fleet_where: Conditions | None
    distance_unit: Literal["km", "m", "mi", "ft", "yd"] | None
    time_unit: Literal["h", "min", "s", "clock"] | None
    name_column: str | None
    place_column: str | None
    lat_column: str | None
    lon_column: str | None
    x_column: str | None
    y_column: str | None
    demand_column: str | None
    pickup_column: str | None
    volume_column: str | None
    skills_column: str | None
    skip_column: str | None
    window_column: str | None
    earliest_column: str | None
    latest_column: str | None
    service_column: str | None

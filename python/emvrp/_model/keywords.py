"""The types of the keywords of `Problem`, for the type checkers of those who pass them to `replace` or `read`.

A test holds these lists against the fields, since no type checker can derive one from the other.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

from emvrp._model.vehicle import VehicleType

Metric = Literal["euclidean", "haversine", "euc_2d", "ceil_2d", "floor_2d", "att", "geo"]
Amounts = ArrayLike | Iterable[float]
Points = ArrayLike | Iterable[Iterable[float]]
Matrix = ArrayLike | Iterable[Any]  # mypy takes a list whose rows mix numbers and None for a list of objects.
Profiles = Mapping[str, tuple[Matrix | None, Matrix | None]]
ServiceTimes = ArrayLike | timedelta | Iterable[float | timedelta]
SkipCosts = ArrayLike | Iterable[float | None]


class SharedKeywords(TypedDict, total=False):
    """Those that `read` takes just as `Problem` does."""

    coords: Points | None
    demands: Amounts | None
    load_factor: float
    metric: Metric
    names: Iterable[object] | None
    pickups: Amounts | None
    capacity: float | None
    vehicles: int | None
    max_distance: float | None
    closed: bool
    service_distance: float
    time_windows: Iterable[Any] | None
    service_times: ServiceTimes | None
    speed: float | None
    volumes: Amounts | Points | None
    pickup_volumes: Amounts | Points | None
    skip_costs: SkipCosts | None
    skills: Iterable[Any] | None
    profiles: Profiles | None
    hills: object


class ProblemKeywords(SharedKeywords, total=False):
    vehicle_weight: float | None
    depot: int | str
    distances: Matrix | None
    durations: Matrix | None
    fleet: Iterable[VehicleType] | None

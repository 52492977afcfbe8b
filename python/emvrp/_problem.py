from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emvrp import _checks, _core
from emvrp._checks import LARGEST_VALUE, Floats, Ints
from emvrp._errors import InputError

METRICS = tuple(_core.Metric.__members__)
SPHERICAL_METRICS = ("haversine", "geo")

# Below these a square, or a weight times a distance, would underflow and lose its digits.
_LEAST_EXTENT = 1e-140
_LEAST_SCALE = 1e-280


class Problem:
    """Stops, their demands and the rules of a route. Immutable, validated and picklable.

    A leg costs (vehicle_weight + load aboard) x distance. See docs/api.md for every argument.
    """

    coords: Floats | None
    demands: Floats
    vehicle_weight: float
    distances: Floats | None
    metric: str
    depot: int
    names: tuple[str, ...] | None
    pickups: Floats | None
    capacity: float | None
    vehicles: int | None
    max_distance: float | None
    closed: bool
    service_distance: float

    _arguments: dict[str, Any]
    _size: int
    _pickups: Floats  # zeros if there are none
    _most_routes: int
    _rows: Ints  # the core has the depot first: this swap turns its nodes into rows, and back
    _capacity: _core.Limit
    _max_distance: _core.Limit
    _instance: _core.Instance
    _underflow: str | None  # why it cannot be computed with. It can still be made, rescaled and stored

    def __init__(
        self,
        coords: ArrayLike | None = None,
        demands: ArrayLike | None = None,
        *,
        vehicle_weight: float,
        distances: ArrayLike | None = None,
        metric: str = "euclidean",
        depot: int = 0,
        names: Iterable[object] | None = None,
        pickups: ArrayLike | None = None,
        capacity: float | None = None,
        vehicles: int | None = None,
        max_distance: float | None = None,
        closed: bool = True,
        service_distance: float = 0.0,
    ) -> None:
        if not isinstance(metric, str) or metric.lower() not in METRICS:
            raise InputError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
        metric = metric.lower()
        points = None if coords is None else _coords(coords, metric)
        matrix = None if distances is None else _matrix(distances)
        geometry = points if matrix is None else matrix
        if geometry is None:
            raise InputError("give coords or distances")
        size = len(geometry)
        if points is not None and len(points) != size:
            raise InputError(f"coords has {len(points)} rows but distances has {size}")
        depot = _checks.integer("depot", depot, most=size - 1)
        if demands is None:
            demands = (np.arange(size) != depot) * (1.0 if pickups is None else 0.0)
        arguments = {
            "coords": points,
            "demands": _loads("demands", demands, size, depot),
            "vehicle_weight": _checks.number("vehicle_weight", vehicle_weight),
            "distances": matrix,
            "metric": metric,
            "depot": depot,
            "names": None if names is None else _names(names, size),
            "pickups": None if pickups is None else _loads("pickups", pickups, size, depot),
            "capacity": _checks.optional_number("capacity", capacity, positive=True),
            "vehicles": None if vehicles is None else _checks.integer("vehicles", vehicles, least=1),
            "max_distance": _checks.optional_number("max_distance", max_distance, positive=True),
            "closed": _checks.flag("closed", closed),
            "service_distance": _checks.number("service_distance", service_distance),
        }
        for value in arguments.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        # A view of a read-only array cannot be made writable again.
        views = {name: value.view() for name, value in arguments.items() if isinstance(value, np.ndarray)}
        vars(self).update(arguments | views, _arguments=arguments, _size=size)
        self._build_core()

    def _build_core(self) -> None:
        rows = np.arange(self._size)
        rows[[0, self.depot]] = self.depot, 0
        if self.distances is not None:
            matrix = self.distances if self.depot == 0 else self.distances[np.ix_(rows, rows)]
            distances = _core.Distances.from_matrix(matrix)
        else:
            assert self.coords is not None
            distances = _core.Distances.from_points(self.coords[rows], _core.Metric[self.metric])
        pickups = np.zeros(self._size) if self.pickups is None else self.pickups
        limited = self.capacity is not None or self.max_distance is not None
        most_routes = max(1, min(self.vehicles or (self._size if limited else 1), self._size - 1))
        capacity, max_distance = (_core.Limit(limit or math.inf) for limit in (self.capacity, self.max_distance))
        instance = _core.Instance(
            distances,
            self.demands[rows],
            pickups[rows],
            self.vehicle_weight,
            self.closed,
            most_routes,
            capacity,
            max_distance,
            self.service_distance,
        )
        vars(self).update(_rows=rows, _pickups=pickups, _most_routes=most_routes, _instance=instance)
        vars(self).update(_capacity=capacity, _max_distance=max_distance, _underflow=self._find_underflow())

    def _find_underflow(self) -> str | None:
        longest = self._instance.distances.longest
        if self.distances is None and self.coords is not None and longest < 1:
            extent = np.ptp(self.coords, axis=0).max()
            if 0 < extent < _LEAST_EXTENT:
                return f"coords span only {extent:.3g}, and must span at least {_LEAST_EXTENT:g}"
        heaviest = max(self.vehicle_weight, float(self.demands.max()), float(self._pickups.max()))
        if longest > 0 and heaviest > 0 and min(longest, heaviest, longest * heaviest) < _LEAST_SCALE:
            return (
                f"the longest distance is {longest:.3g} and the heaviest weight {heaviest:.3g}, "
                f"but each and their product must be at least {_LEAST_SCALE:g}"
            )
        return None

    def replace(self, **changes: Any) -> Problem:
        """A copy with some arguments changed."""
        for name in changes.keys() - self._arguments.keys():
            raise InputError(f"Problem has no argument {name!r}; it has {', '.join(self._arguments)}")
        return Problem(**(self._arguments | changes))

    def _label(self, row: int) -> str:
        """A row as messages name it."""
        kind = "the depot" if row == self.depot else f"stop {row}"
        return kind if self.names is None else f"{kind} ({self.names[row]})"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Problem is immutable: use problem.replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Problem is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Problem.__init__(self, **arguments)

    def __repr__(self) -> str:
        optional = ("capacity", "vehicles", "max_distance")
        rules = "".join(f", {name}={getattr(self, name):g}" for name in optional if getattr(self, name))
        return (
            f"<Problem: {self._size - 1} stops, total demand {self.demands.sum():g}, "
            f"vehicle_weight={self.vehicle_weight:g}{rules}{'' if self.closed else ', open'}>"
        )


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not a {type(problem).__name__}; emvrp.read makes one from a file")
    if problem._underflow:
        raise InputError(f"the values are too small to compute with: {problem._underflow}. Use a smaller unit")


def in_degrees(problem: Problem) -> Floats:
    """Rows of (lat, lon) for a spherical metric. TSPLIB's `geo` writes degrees.minutes."""
    assert problem.coords is not None
    whole: Floats = np.trunc(problem.coords)
    return whole + (problem.coords - whole) * (5 / 3) if problem.metric == "geo" else problem.coords


def _coords(coords: ArrayLike, metric: str) -> Floats:
    points = _checks.array("coords", coords, 2)
    if points.shape[1] != 2:
        raise InputError(f"coords must have 2 columns, but its shape is {points.shape}")
    _checks.require("coords", points, np.abs(points) <= LARGEST_VALUE, "a coordinate must be finite (up to 1e100)")
    if metric == "haversine":
        rule = "a latitude lies within ±90. Rows are (lat, lon): are the columns swapped?"
        _checks.require("coords", points[:, 0], np.abs(points[:, 0]) <= 90, rule)
        _checks.require("coords", points[:, 1], np.abs(points[:, 1]) <= 360, "a longitude lies within ±360")
    return points


def _matrix(distances: ArrayLike) -> Floats:
    matrix = _checks.array("distances", distances, 2, missing=math.inf)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"distances must be square, but its shape is {matrix.shape}")
    np.fill_diagonal(matrix, 0)
    good = (matrix >= 0) & ((matrix <= LARGEST_VALUE) | (matrix == math.inf))
    _checks.require("distances", matrix, good, "a distance is from 0 to 1e100, or inf or None for no road")
    return matrix


def _loads(name: str, values: ArrayLike, size: int, depot: int) -> Floats:
    loads = _checks.array(name, values, 1)
    if len(loads) != size:
        raise InputError(f"{name} has {len(loads)} values for {size} rows (the depot needs one too: 0)")
    good = (loads >= 0) & (loads <= LARGEST_VALUE)
    _checks.require(name, loads, good, "a weight must be finite (up to 1e100) and not negative")
    if loads[depot] != 0:
        raise InputError(f"{name}: row {depot} is the depot, so it must be 0, not {loads[depot]:g}")
    return loads


def _names(names: Iterable[object], size: int) -> tuple[str, ...]:
    if isinstance(names, str | bytes) or not isinstance(names, Iterable):
        raise InputError(f"names must be a list with one name for each row, not {names!r}")
    labels = tuple(map(str, names))
    if len(labels) != size:
        raise InputError(f"names has {len(labels)} values for {size} rows")
    return labels

"""The problem that the user states."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from emvrp._checks import LARGEST_VALUE, Floats
from emvrp._errors import InputError
from emvrp._model import field_checks as checks
from emvrp._model import json_form
from emvrp._model import profiles as profile_checks
from emvrp._model.arguments import Arguments
from emvrp._model.fields import Field, fields_of, with_constructor
from emvrp._model.hill_tables import require_masses
from emvrp._model.keywords import (
    Amounts,
    Matrix,
    Metric,
    Points,
    ProblemKeywords,
    Profiles,
    ServiceTimes,
    SkipCosts,
)
from emvrp._model.metadata import NO_METADATA, Metadata
from emvrp._model.problem_data import ProblemData
from emvrp._model.resolved_type import ResolvedType
from emvrp._model.terrain import Hills
from emvrp._model.vehicle import VehicleType, type_label

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Below these a square, or a weight times a distance, would underflow and lose its digits.
_MIN_EXTENT = 1e-140
_MIN_SCALE = 1e-280

_Volumes = Field[Amounts | Points | None, Floats | None]
_Profiles = Field[Profiles | None, Mapping[str, tuple[Floats | None, Floats | None]] | None]
_Number = Field[float | None, float | None]


class LoadDimension(NamedTuple):
    """The weight or a volume, where some type of vehicle limits it."""

    aboard: str  # what messages call the load
    rule: str  # what they call the limit
    deliveries: Floats
    pickups: Floats | None
    limits: Floats  # for each type

    def parts(self) -> list[tuple[str, Floats]]:
        """Return the deliveries and any pickups, each with the word that messages use for it."""
        is_weight = self.rule == "capacity"
        parts = [("demand" if is_weight else self.aboard, self.deliveries)]
        if self.pickups is not None:
            parts.append(("pickup" if is_weight else f"pickup {self.aboard}", self.pickups))
        return parts


@with_constructor
class Problem:
    """The stops, their demands, the vehicles and the rules that a route must keep.

    A leg costs ``(vehicle_weight + load aboard) * distance``. Each place is a row, and rows count from 0. All weights
    share one unit, and so do all times. A problem is immutable and can be pickled. It copies its arrays, and each
    argument is a read-only attribute.

    Times may also be datetimes, times of day and timedeltas. They are stored in hours, so the ``speed`` and any plain
    numbers beside them must be in hours too. Datetimes count from the midnight before the earliest window.

    Parameters
    ----------
    coords : array_like of shape (n, 2), optional
        The position of each row, the depot included. Planar coordinates are (x, y). Geographic ones are (latitude,
        longitude), and give distances in km. Give ``coords``, ``distances`` or both.
    demands : array_like of shape (n,), optional
        The weight that is delivered to each row, with 0 at a depot. The default is 1 for each stop, or 0 if there
        are ``pickups``.
    vehicle_weight : float, optional
        The weight of the empty vehicle, which may be 0. It is required unless there is a ``fleet``.
    load_factor : float, default 1
        How much a unit of load counts beside a unit of ``vehicle_weight``. With 0 and a ``vehicle_weight`` of 1, the
        cost is the distance.
    distances : array_like of shape (n, n), optional
        The distance from each row to each row, which takes precedence over ``coords``. It may be asymmetric.
        Infinity or None means that there is no road. The diagonal is ignored.
    metric : str, default "euclidean"
        How ``coords`` give distances: ``"euclidean"``, ``"haversine"``, or TSPLIB's ``"euc_2d"``, ``"ceil_2d"``,
        ``"floor_2d"``, ``"att"`` or ``"geo"``. In all of them, equal points are 0 apart.
    depot : int or str, default 0
        The row at which routes start and end, or its name. If no type of a ``fleet`` uses this row and it has a demand
        or a pickup, it is a stop, and the first type's start becomes the ``depot``.
    names : iterable, optional
        A name or id for each row, which is kept as text. Labelled pandas frames among the arguments are aligned with
        it. If it is left out and a depot is given by name, the labels of those frames become the names.
    pickups : array_like of shape (n,), optional
        The weight that is collected at each row and carried to the end of the route.
    capacity : float, optional
        The most weight that may be aboard, on every leg and after the last stop of an open route.
    vehicles : int, optional
        The most vehicles that may be used. By default their number is unlimited if there is a ``capacity`` or a
        ``max_distance``, and otherwise there is one.
    max_distance : float, optional
        The greatest length of a route.
    closed : bool, default True
        If false, each route ends at its last stop.
    service_distance : float, default 0
        What each stop counts toward ``max_distance``. It costs nothing.
    time_windows : iterable of pairs, optional
        The earliest and the latest start of service at each row. None, NaN or an infinity leaves an end open, and None
        in place of a pair leaves both open. A depot's window holds for leaving it and for coming back.
    service_times : float, timedelta or array_like of shape (n,), optional
        The time spent at every stop, or at each row with 0 at a depot.
    durations : array_like of shape (n, n), optional
        The travel time from each row to each row. Infinity or None means that there is no road.
    speed : float, optional
        Without ``durations``, a leg takes its distance divided by this speed, which is 1 unless it is given.
    volumes : array_like of shape (n,) or (n, k), optional
        The room that each row's delivery takes, in one measure or in several, such as pallets and cubic metres.
        Volumes weigh nothing. `VehicleType` sets their limits.
    pickup_volumes : array_like of shape (n,) or (n, k), optional
        The room that each row's pickup takes, with the same columns as ``volumes``.
    skip_costs : float or iterable of (float or None), optional
        The cost of leaving out any stop, or each row. None, NaN or infinity means that the stop must be served.
    skills : iterable, optional
        For each row, the tag or tags that its vehicle must have, or None or NaN. Tags are compared as text.
    fleet : iterable of VehicleType, optional
        The types of vehicle. A fleet takes the place of ``vehicle_weight``, ``load_factor``, ``capacity``,
        ``vehicles``, ``max_distance`` and ``closed``, which must then be left out.
    profiles : dict, optional
        For each name, the pair ``(distances, durations)`` of the types that have this ``profile``. Distances of None
        stand for the problem's own. Durations of None follow from the distances and the ``speed``.
    hills : object, optional
        The heights along the roads, as `Roads.apply` measures them with an ``elevation``. The energy then includes
        climbing and recuperation, for which each type needs a `Fuel` with a ``mass``. The value is opaque: pass on that
        of a problem with the same rows, or None for flat ground.

    Raises
    ------
    InputError
        If an argument has the wrong kind, shape or range, or if two arguments exclude each other. The message names
        the argument and the row.
    LimitError
        If more than nine of the capacity and the volumes can bind, or if a problem with hills has over 5,000 rows.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
    >>> problem
    <Problem: 3 stops, total demand 95, vehicle_weight=20>
    >>> emvrp.solve(problem).routes  # The heavy parcel goes first, although that lengthens the route.
    [[2, 1, 3]]
    """

    coords: Field[Points | None, Floats | None] = Field(checks.coords, default=None, kw_only=False, per_row=True)
    demands: Field[Amounts | None, Floats] = Field(
        checks.weights, default=None, kw_only=False, per_row=True, unstated=0, to_core=True
    )
    # This is None with a fleet. Programs that use no fleet should not have to check for that, hence the Any.
    vehicle_weight: Field[float | None, float | Any] = Field(checks.number, default=None, of_one_type=True)
    load_factor: Field[float, float] = Field(checks.number, default=1.0, of_one_type=True)
    distances: Field[Matrix | None, Floats | None] = Field(checks.matrix, default=None, per_row=True)
    metric: Field[Metric, Metric] = Field(checks.metric, default="euclidean")
    depot: Field[int | str, int] = Field(checks.depot, default=0)
    names: Field[Iterable[object] | None, tuple[str, ...] | None] = Field(checks.names, default=None)
    pickups: Field[Amounts | None, Floats | None] = Field(
        checks.weights, default=None, per_row=True, unstated=0, to_core=True
    )
    capacity: _Number = Field(checks.limit, default=None, of_one_type=True)
    vehicles: Field[int | None, int | None] = Field(checks.count, default=None, of_one_type=True)
    max_distance: _Number = Field(checks.limit, default=None, of_one_type=True)
    closed: Field[bool, bool] = Field(checks.flag, default=True, of_one_type=True)
    service_distance: Field[float, float] = Field(checks.number, default=0.0, to_core=True)
    time_windows: Field[Iterable[Any] | None, Floats | None] = Field(
        checks.time_windows, default=None, per_row=True, of_day=True
    )
    service_times: Field[ServiceTimes | None, float | Floats | None] = Field(
        checks.service_times, default=None, per_row=True, unstated=0, of_day=True
    )
    durations: Field[Matrix | None, Floats | None] = Field(checks.durations, default=None, per_row=True, of_day=True)
    speed: _Number = Field(checks.speed, default=None, of_day=True)
    volumes: _Volumes = Field(checks.volumes, default=None, per_row=True, of_day=True)
    pickup_volumes: _Volumes = Field(checks.pickup_volumes, default=None, per_row=True, of_day=True)
    skip_costs: Field[SkipCosts | None, Floats | None] = Field(
        checks.costs_or_required, default=None, per_row=True, unstated=math.inf, to_core=True, of_day=True
    )
    skills: Field[Iterable[Any] | None, tuple[tuple[str, ...], ...] | None] = Field(
        checks.tags_at_stops, default=None, per_row=True, of_day=True
    )
    fleet: Field[Iterable[VehicleType] | None, tuple[VehicleType, ...] | None] = Field(
        checks.fleet, default=None, of_day=True
    )
    profiles: _Profiles = Field(profile_checks.profiles, default=None, of_day=True)
    hills: Field[object, Hills | None] = Field(profile_checks.hills, default=None, of_day=True)

    def _initialise(self, given: Mapping[str, Any], metadata: Metadata = NO_METADATA) -> None:
        checked = Arguments(_FIELDS, given, metadata.origin)
        rows = checked.rows
        arguments = {name: checked[name] for name in _FIELDS}
        _require_one_description_of_vehicles(arguments)
        if arguments["fleet"] is not None:
            profile_checks.require_known_profiles(arguments)
        if arguments["coords"] is None and arguments["distances"] is None:
            arguments["distances"] = profile_checks.default_distances(arguments)
        checked.doubt_plain_hours()
        if arguments["demands"] is None:
            demands = np.full(rows.size, 1.0 if arguments["pickups"] is None else 0.0)
            demands[rows.depots] = 0
            arguments["demands"] = demands
        vars(self).update(arguments)
        for name, value in arguments.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
                vars(self)[name] = value.view()  # A view of a read-only array cannot be made writable again.
        if self.profiles is not None:
            vars(self)["profiles"] = MappingProxyType(self.profiles)
        if self.hills is not None:
            require_masses(self)
        self._arguments: dict[str, Any] = arguments
        self._metadata = metadata.with_calendar(checked.calendar.origin, in_hours=checked.calendar.has_converted)
        self._rows, self._size = rows, rows.size
        self._data = ProblemData(_FIELDS, arguments, rows, self._resolved_types())
        self._require_costs_in_range()
        # A problem whose values are too small to compute with can still be made, rescaled and stored.
        self._underflow = self._cause_of_underflow()
        self._is_frozen = True

    def replace(self, **changes: Unpack[ProblemKeywords]) -> Problem:
        """Return a copy in which some arguments are changed.

        Parameters
        ----------
        **changes
            Any arguments of `Problem`. A new ``fleet`` drops the arguments that it takes the place of. Each of
            ``speed`` and ``durations`` drops the other.

        Returns
        -------
        Problem
            The changed problem.

        Raises
        ------
        InputError
            If an argument is unknown, or the changed problem is not valid.

        Examples
        --------
        >>> import emvrp
        >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20)
        >>> problem.replace(capacity=85)
        <Problem: 2 stops, total demand 90, vehicle_weight=20, capacity=85>
        """
        if unknown := [name for name in changes if name not in self._arguments]:
            raise InputError(f"Problem has no argument {unknown[0]!r}; it has {', '.join(self._arguments)}")
        kept = self._metadata.after(set(changes))
        changed = make_problem(overridden(self._arguments, dict(changes)), Metadata(origin=kept.origin))
        has_same_rows = changed.names == self.names and changed._size == self._size
        if not has_same_rows or ("coords" in changes and not self.names):
            return changed
        return changed._replace({}, kept.with_calendar(changed._metadata.origin, in_hours=changed._metadata.in_hours))

    def to_dict(self) -> dict[str, Any]:
        """Return the problem as plain JSON values, from which `from_dict` makes it again without loss.

        Returns
        -------
        dict
            The format's name and version, and each argument that does not have its default. None stands for infinity.
            What a sheet said beyond the arguments, such as its units and further columns, is under ``"metadata"``.

        Examples
        --------
        >>> import emvrp
        >>> emvrp.Problem(distances=[[0, 5], [None, 0]], vehicle_weight=20).to_dict()  # doctest: +NORMALIZE_WHITESPACE
        {'format': 'emvrp-problem', 'format_version': 1, 'demands': [0.0, 1.0], 'vehicle_weight': 20.0,
         'distances': [[0.0, 5.0], [None, 0.0]]}
        """
        return json_form.to_document(_FIELDS.values(), self._arguments, self._metadata)

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Problem:
        """Make a problem from plain JSON values.

        Parameters
        ----------
        document : dict
            What `to_dict` returns, or a dict in the same format from any other source.

        Returns
        -------
        Problem
            The problem.

        Raises
        ------
        InputError
            If the format or its version is another one, a key is unknown, or the problem is not valid.

        Examples
        --------
        >>> import emvrp
        >>> header = {"format": "emvrp-problem", "format_version": 1}
        >>> emvrp.Problem.from_dict(header | {"coords": [[0, 0], [3, 4]], "fleet": [{"weight": 20, "count": 2}]})
        <Problem: 1 stops, total demand 1, fleet>
        """
        problem = make_problem(*json_form.from_document(_FIELDS.values(), document))
        problem._metadata.require_fit(problem._size, problem._data.volumes.shape[1])
        return problem

    def _digest(self) -> str:
        return json_form.digest(_FIELDS.values(), self._arguments)

    def _replace(self, changes: dict[str, Any], metadata: Metadata) -> Problem:
        """Return a copy with this metadata, and with any changed arguments."""
        if changes:
            return make_problem(overridden(self._arguments, changes), metadata)
        return self._copy(_metadata=metadata)

    def _with_types(self, types: list[ResolvedType]) -> Problem:
        """Return a copy with other vehicles, for a search within the library. Its arguments no longer describe it."""
        return self._copy(_data=ProblemData(_FIELDS, self._arguments, self._rows, types))

    def _copy(self, **attributes: Any) -> Problem:
        copy = object.__new__(Problem)
        vars(copy).update(vars(self), **attributes)
        return copy

    def _resolved_types(self) -> list[ResolvedType]:
        stated = self.pickup_volumes if self.volumes is None else self.volumes
        columns = 0 if stated is None else stated.size // self._size
        fleet = self.fleet
        if fleet is None:
            has_route_limit = self.capacity is not None or self.max_distance is not None
            count = 1 if self.vehicles is None and not has_route_limit else self.vehicles
            limits: dict[str, Any] = {"capacity": self.capacity, "max_distance": self.max_distance}
            fleet = (
                VehicleType(
                    self.vehicle_weight, load_factor=self.load_factor, count=count, closed=self.closed, **limits
                ),
            )
        return [
            ResolvedType(vehicle, self._type_label(index), self.depot, columns, self.hills)
            for index, vehicle in enumerate(fleet)
        ]

    def _heaviest_load(self) -> float:
        return max(float(self.demands.max()), float(self._data.pickups.max()))

    def _require_costs_in_range(self) -> None:
        factor = max(max(vehicle.load_cost, vehicle.load_factor) for vehicle in self._data.types)
        if factor > 1 and factor * self._heaviest_load() > LARGEST_VALUE:
            raise InputError(f"a load times a type's load factor and price must be at most {LARGEST_VALUE:g}")

    def _cause_of_underflow(self) -> str | None:
        longest = self._data.distances.longest
        if self.distances is None and self.coords is not None and longest < 1:
            extent = np.ptp(self.coords, axis=0).max()
            if 0 < extent < _MIN_EXTENT:
                return f"coords span only {extent:.3g}, and must span at least {_MIN_EXTENT:g}"
        load = self._heaviest_load()
        heaviest = max(max(vehicle.empty_cost, vehicle.load_cost * load) for vehicle in self._data.types)
        if longest > 0 and heaviest > 0 and min(longest, heaviest, longest * heaviest) < _MIN_SCALE:
            return (
                f"the longest distance is {longest:.3g} and the heaviest weight {heaviest:.3g}, "
                f"but each and their product must be at least {_MIN_SCALE:g}"
            )
        return None

    def _label(self, row: int) -> str:
        return self._rows.label(row)

    def _type_label(self, index: int) -> str:
        return "the vehicle" if self.fleet is None else type_label(self.fleet, index)

    def _load_dimensions(self) -> Iterator[LoadDimension]:
        data = self._data
        capacities = np.array([vehicle.capacity for vehicle in data.types])
        if capacities.min() < math.inf:
            yield LoadDimension("load", "capacity", self.demands, self.pickups, capacities)
        columns = data.volumes.shape[1]
        for column in range(columns):
            limits = np.array([vehicle.volume[column] for vehicle in data.types])
            if limits.min() == math.inf:
                continue
            if self._metadata.volumes:
                aboard = f"volume {self._metadata.volumes[column]!r}"
            else:
                aboard = "volume" if columns == 1 else f"volume in column {column}"
            yield LoadDimension(aboard, "volume limit", data.volumes[:, column], data.pickup_volumes[:, column], limits)

    def __setattr__(self, name: str, value: object) -> None:
        if "_is_frozen" in vars(self):
            raise AttributeError(f"a Problem is immutable: use problem.replace({name}=...)")
        vars(self)[name] = value

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Problem is immutable")

    def __getstate__(self) -> dict[str, Any]:
        if self._metadata == NO_METADATA:
            return dict(self._arguments)
        return self._arguments | {"_source": self._metadata.as_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        arguments = dict(state)
        metadata = Metadata(**arguments.pop("_source", {}))
        _require_known(arguments)
        self._initialise(arguments, metadata)

    def __repr__(self) -> str:
        stated = [name for name, default in ONE_TYPE_KEYWORDS.items() if getattr(self, name) != default]
        rules = [f"{name}={getattr(self, name):g}" for name in stated if name != "closed"]
        if not self.closed:
            rules.append("open")
        rules += [name for name in DAY_KEYWORDS if getattr(self, name) is not None]
        return f"<Problem: {self._data.stops} stops, total demand {self.demands.sum():g}, {', '.join(rules)}>"


_FIELDS = {field.name: field for field in fields_of(Problem)}
ONE_TYPE_KEYWORDS = {field.name: field.default for field in _FIELDS.values() if field.of_one_type}
DAY_KEYWORDS = tuple(field.name for field in _FIELDS.values() if field.of_day)


def make_problem(arguments: Mapping[str, Any], metadata: Metadata = NO_METADATA) -> Problem:
    """Make a Problem that also carries what its files say beyond the arguments."""
    _require_known(arguments)
    problem = object.__new__(Problem)
    problem._initialise(arguments, metadata)
    return problem


def overridden(arguments: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Apply the changes, and reset the arguments that a changed one takes the place of."""
    reset: dict[str, Any] = {}
    if changes.get("fleet") is not None:
        reset |= ONE_TYPE_KEYWORDS
    if changes.get("speed") is not None or changes.get("durations") is not None:
        reset |= {"speed": None, "durations": None}
    return arguments | reset | changes


def _require_known(arguments: Mapping[str, Any]) -> None:
    if unknown := sorted(arguments.keys() - _FIELDS.keys()):
        raise TypeError(f"Problem() got an unexpected keyword argument {unknown[0]!r}")


def _require_one_description_of_vehicles(arguments: dict[str, Any]) -> None:
    if arguments["fleet"] is None:
        if arguments["vehicle_weight"] is None:
            raise InputError("give a vehicle_weight, or a fleet")
        return
    for name, default in ONE_TYPE_KEYWORDS.items():
        if arguments[name] != default:
            raise InputError(f"give a fleet or {name}, not both: each VehicleType has its own")


def require_problem(problem: object) -> None:
    """Raise InputError unless this is a Problem that can be computed with."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not a {type(problem).__name__}; emvrp.read makes one from a file")
    if problem._underflow:
        raise InputError(f"the values are too small to compute with: {problem._underflow}. Use a smaller unit")

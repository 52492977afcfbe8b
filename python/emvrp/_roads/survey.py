"""Asks the engines for a problem's matrices, one for each profile, and checks the answers."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from emvrp._checks import Floats, Ints
from emvrp._errors import InputError
from emvrp._model.problem import Problem
from emvrp._model.resolved_type import ResolvedType
from emvrp._read.matrices.matrix import Matrix
from emvrp._read.matrices.plausibility import require_non_negative
from emvrp._read.road_tables import close_rows
from emvrp._read.stops import Stops
from emvrp._roads.blocks import Blocks
from emvrp._roads.coverage import Coverage, depots_of, points_of
from emvrp._roads.engine import Engine, RoadMatrix
from emvrp._roads.profile import Profile


def matrices(
    problem: Problem, engines: Mapping[Profile, Engine], profiles: Sequence[Profile], max_snap: float | None
) -> dict[Profile, RoadMatrix]:
    """Return a matrix for each engine, in which the `snap_km` of a row that it does not serve is infinite.

    `profiles` has that of each type. A stop must be served by some profile, and a depot by those that use it.
    """
    available = [pair for pair in zip(profiles, problem._data.types, strict=True) if pair[1].max_vehicles]
    if len(engines) == 1:
        ((profile, engine),) = engines.items()
        coverage = Coverage(engine, problem, range(problem._size), max_snap)
        return {profile: _Survey(engine, problem, [vehicle for _, vehicle in available], coverage).matrix()}

    surveys, in_use = {}, {}
    for profile, engine in engines.items():
        types = [vehicle for own, vehicle in available if own == profile]
        coverage = Coverage(engine, problem, depots_of(types), max_snap)
        with _prefixing(f"for {profile}"):
            surveys[profile] = _Survey(engine, problem, types, coverage)
        if types:
            in_use[profile] = coverage
    _require_some_profile(problem, in_use)
    return {profile: survey.matrix() for profile, survey in surveys.items()}


def _require_some_profile(problem: Problem, coverages: Mapping[Profile, Coverage]) -> None:
    """Refuse the stops that no profile serves, with the reasons of the profile whose roads come nearest."""
    is_served = np.any([coverage.served for coverage in coverages.values()], axis=0)
    is_served[problem._rows.depots] = True
    if unserved := np.flatnonzero(~is_served).tolist():
        nearest = min(coverages, key=lambda name: np.nan_to_num(coverages[name].snap_km[unserved[0]], nan=np.inf))
        with _prefixing(f"some stops are beyond the reach of every vehicle. For {nearest}"):
            coverages[nearest].require(unserved)


@contextlib.contextmanager
def _prefixing(words: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{words}, {error}") from None


class _Survey:
    """The measuring of one profile's roads. The quick checks are made at once, and the long work in `matrix`."""

    def __init__(self, engine: Engine, problem: Problem, types: Sequence[ResolvedType], coverage: Coverage) -> None:
        self._problem, self._types, self._coverage = problem, types, coverage
        self._points, self._blocks = points_of(problem), Blocks(engine)
        places, place_of_row = _distinct(self._points)
        snap_km = engine.snap(places)
        self._has_snapped = snap_km is not None
        if snap_km is not None:
            coverage.check_near(snap_km[place_of_row])
        # The legs of the depots reveal a bad stop before the long wait.
        if types and (len(places) > engine.max_side or not coverage.requires_all):
            self._check_legs_of_depots()

    def _check_legs_of_depots(self) -> None:
        points, rows = self._points, np.flatnonzero(self._coverage.served)
        depots = points[depots_of(self._types)]
        outward, inward = self._blocks.matrix(depots, points[rows]), self._blocks.matrix(points[rows], depots)
        self._check_near(rows, outward.snap_km)
        from_depots, to_depots = np.full((2, len(depots), len(points)), np.inf)
        from_depots[:, rows], to_depots[:, rows] = outward.metres, inward.metres.T
        self._coverage.check_reachable(self._types, from_depots, to_depots)

    def _check_near(self, rows: Ints, snap_km: Floats) -> None:
        """Check what a matrix says about these rows, unless the engine has told that by itself."""
        if not self._has_snapped:
            by_row = self._coverage.snap_km.copy()
            by_row[rows] = snap_km
            self._coverage.check_near(by_row)

    def matrix(self) -> RoadMatrix:
        """Rows at the same place are asked for once, and those that are not served are not asked for."""
        problem, coverage, size = self._problem, self._coverage, len(self._points)
        rows = np.flatnonzero(coverage.served)
        if not rows.size:
            rows = np.zeros(1, np.int64)  # Whatever it has is closed below.
            between_places, place_of = RoadMatrix.no_road(), np.zeros(1, np.int64)
        else:
            places, place_of = _distinct(self._points[rows])
            between_places = self._blocks.matrix(places, places)
            self._check_near(rows, between_places.snap_km[place_of])
        place_of_row = np.zeros(size, np.int64)
        place_of_row[rows] = place_of
        names = {"names": problem.names} if problem.names else {}
        stops = Stops({"coords": self._points, "metric": "haversine"} | names)

        def between_rows(values: Floats, unit: str) -> Floats:
            np.fill_diagonal(values, 0)
            if len(values) < size:
                values = values[np.ix_(place_of_row, place_of_row)]
            close_rows(values, ~coverage.served)
            require_non_negative(Matrix(values, unit), stops)
            return values

        metres = between_rows(between_places.metres, "m")
        if depots := depots_of(self._types):
            coverage.check_reachable(self._types, metres[depots], metres[:, depots].T)
            close_rows(metres, ~coverage.served)
        seconds = between_rows(between_places.seconds, "s")
        return RoadMatrix(metres, seconds, np.where(coverage.served, coverage.snap_km, np.inf))


def _distinct(points: Floats) -> tuple[Floats, Ints]:
    """The distinct points in the order of their first appearance, and the index of each point among them."""
    index_of: dict[tuple[float, ...], int] = {}
    indices = [index_of.setdefault(tuple(point), len(index_of)) for point in points.tolist()]
    return np.array(list(index_of)), np.array(indices)

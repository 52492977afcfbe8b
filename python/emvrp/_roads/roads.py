"""`emvrp.Roads`, which chooses an engine and applies its answers to a problem."""

from __future__ import annotations

import contextlib
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from emvrp import _checks
from emvrp._checks import Floats
from emvrp._errors import InputError, LimitError
from emvrp._evaluate.plan import Plan
from emvrp._model.hill_tables import require_masses
from emvrp._model.problem import Problem, require_problem
from emvrp._model.terrain import OWN_ROADS, Terrain, require_few_enough_rows
from emvrp._read import masses, road_tables
from emvrp._read.cells.text import FilePath, naming
from emvrp._read.notes import Notes, listed
from emvrp._read.road_tables import RoadTable, RoadTables
from emvrp._read.vehicles import NEEDS_ROADS
from emvrp._report.geometry import Street
from emvrp._roads import doubts, drawing, survey
from emvrp._roads.coverage import points_of
from emvrp._roads.engine import Engine, RoadMatrix
from emvrp._roads.map_file import MapFile, open_map
from emvrp._roads.profile import LARGEST_FIRST, PROFILES, Profile, ProfileName, checked_profile, sized_profiles
from emvrp._roads.save import Measurement, require_savable, save_tables
from emvrp._roads.source import open_engines

if TYPE_CHECKING:
    from emvrp._roads.elevation import Heights
    from emvrp._roads.server import Server

_MAX_ROWS = 10_000  # Their matrices take 5 GB on the way into the core.
_MAX_TIMEOUT = 1e6  # seconds. A socket refuses a time-out that is much longer.


class Roads:
    """The streets of an OpenStreetMap file, or of your own OSRM or Valhalla server.

    Give it to `read`, or call `apply`, to plan on road distances and travel times. Give it to `write` or to
    ``plot.routes`` to draw the routes along the streets. Each leg is the engine's quickest way, without traffic.

    A map file needs Python 3.12 or later and the extra ``roads``. Its graph is built on first use, and kept in the
    user's cache folder or in the one that ``EMVRP_CACHE`` names. A server is not contacted until it is needed.

    Parameters
    ----------
    source : str or path-like
        An ``.osm.pbf`` file, an ``.osm`` file that may be packed with gzip or bzip2, or a server's URL. A login or a
        key in the URL is sent with each request and appears in no message, but it is part of a pickle.
    profile : {"car", "bicycle", "lorry"}, default "car"
        The kind of vehicle, for each type that has no ``profile`` of its own. An OSRM server has only the profile that
        it was built with.
    height : float, optional
        The height in metres of a vehicle of that ``profile``, or of the fleet's largest motor vehicle if no type has
        that profile. The default is 2 for a car and 4 for a lorry. A lorry is never smaller than the fleet's cars.
    weight : float, optional
        The same vehicle's gross weight in tonnes, which is only held against weight limits. The default is 2 for a
        car and 18 for a lorry.
    max_snap : float, optional
        The greatest distance in km from a stop to the road that is used for it. By default it is 0.5, and a stop is
        also refused if it has a road over 100 m nearer that is cut off from the others.
    timeout : float, default 60
        The seconds allowed for each request to a server.
    elevation : str or path-like, optional
        A file or a folder of height tiles: SRTM ``.hgt``, which may be zipped or gzipped, or GeoTIFF. The energy then
        includes the hills. It needs a map file, and a `Fuel` with a ``mass`` for every type.

    Raises
    ------
    InputError
        If an argument is invalid, the file is not a map, the extra that a map needs is not installed, or
        ``elevation`` is given with a server.

    Examples
    --------
    >>> import emvrp
    >>> emvrp.Roads("http://localhost:8002", profile="lorry", height=3.1)
    <Roads: http://localhost:8002, for a lorry of 3.1 m and 18 t>
    """

    def __init__(
        self,
        source: FilePath,
        *,
        profile: ProfileName = "car",
        height: float | None = None,
        weight: float | None = None,
        max_snap: float | None = None,
        timeout: float = 60,
        elevation: FilePath | None = None,
    ) -> None:
        # Stored pickles hold the names of these attributes.
        self._profile = checked_profile(profile, height, weight)
        self._limit = _checks.optional_number("max_snap", max_snap, positive=True)
        timeout = min(_checks.number("timeout", timeout, positive=True), _MAX_TIMEOUT)
        self._source: MapFile | Server
        if isinstance(source, str) and re.match(r"\s*\w\w+://", source):
            from emvrp._roads.server import Server

            self._source = Server(source, timeout)
            self._name = self._source.name
        else:
            self._source, self._name = open_map(source), os.fspath(source)
        self._heights = None if elevation is None else _open_heights(elevation, self._source)
        self._last_paths: tuple[bytes, list[Floats]] = (b"", [])

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_heights": None} | state)  # An older pickle has no heights.
        if not isinstance(self._source, MapFile):
            self._name = self._source.name  # The name in an older pickle may show a key.

    def __repr__(self) -> str:
        return f"<Roads: {self._name}, for {self._profile.with_defaults()}{', with heights' if self._heights else ''}>"

    def apply(self, problem: Problem, *, save: FilePath | None = None) -> Problem:
        """Return a copy of a problem that has the distances and travel times of these roads.

        Parameters
        ----------
        problem : Problem
            A problem with latitudes and longitudes (``metric="haversine"``). Its times must be in hours, and its limits
            on distance in km.
        save : str or path-like, optional
            A ``.json`` file in which to save the matrices and any heights. `read` takes it as ``distances``, with no
            need of an engine.

        Returns
        -------
        Problem
            The copy. Its ``distances`` in km and ``durations`` in hours replace any that it had, and its ``speed``.
            Its ``profiles`` are those that the fleet names, and it has ``hills`` only if these roads have heights.

        Raises
        ------
        InputError
            If the coordinates are not degrees, if no vehicle can reach a stop, if a type has an unknown profile, or if
            the engine fails. With heights, also if a type has no mass or a tile is missing. The message names the
            stops, the type or the tile, or repeats what the engine said.
        LimitError
            If the problem has more than 10,000 rows, or 5,000 with heights. With ``save``, the limit is 7,070 rows
            for one profile, 4,999 for two and 4,081 for three.

        Warns
        -----
        UserWarning
            If a stop is over 100 m from its road or only some profiles can reach it, if a vehicle is too heavy for its
            profile, or if the problem's times do not look like hours.

        Examples
        --------
        >>> import emvrp
        >>> problem = emvrp.Problem([(47.141, 9.521), (47.166, 9.510)], metric="haversine", vehicle_weight=2000)
        >>> on_roads = emvrp.Roads("liechtenstein.osm.pbf").apply(problem, save="roads.json")  # doctest: +SKIP
        """
        require_problem(problem)
        metadata, notes = problem._metadata, Notes()
        if problem.distances is not None and metadata.distance_unit not in ("", "km"):
            raise InputError(f"the problem's limits and fuel are for distances in {metadata.distance_unit}, not in km")
        in_hours = metadata.in_hours or doubts.times_could_be_hours(problem, notes)
        doubts.doubt_speed_factors(problem, notes)
        tables = self._tables(problem, notes, save)
        road_tables.doubt_reach(problem, tables, problem._label, notes)
        road_tables.doubt_weights(problem, tables, None, notes)
        changes = road_tables.as_arguments(problem, tables, notes, with_times=True)
        earlier = [doubt for doubt in metadata.doubts if not doubt.endswith(NEEDS_ROADS) and doubt not in notes.doubts]
        metadata = metadata._replace(distance_unit="km", in_hours=in_hours, doubts=(*earlier, *notes.doubts))
        on_roads = problem._replace(changes, metadata)
        for doubt in notes.doubts:
            warnings.warn(doubt, stacklevel=2)
        return on_roads

    def _tables(self, problem: Problem, notes: Notes, save: FilePath | None) -> RoadTables:
        """Measure the roads of each profile in the fleet."""
        points, keys, profiles = points_of(problem), road_tables.profile_keys(problem), self._profiles_of_types(problem)
        self._require_measurable(problem, notes)
        if save is not None:
            require_savable(save, problem._size, len(set(profiles)))
        doubts.doubt_unused_options(self._profile, profiles, notes)

        with self._engines(profiles, problem) as engines:
            matrices = survey.matrices(problem, engines, profiles, self._limit)
        measured = {
            profile: Measurement(engines[profile].description, matrix, self._terrain(problem, profile, matrix))
            for profile, matrix in matrices.items()
        }
        # The main table serves the types without a profile, also those of another fleet that reads the saved file.
        main, *others = sorted(
            measured, key=lambda one: (one.name != self._profile.name, LARGEST_FIRST.index(one.name))
        )
        further = "".join(f", and for {other}" for other in others)
        notes.state("Distances", f"by road, in km: {measured[main].description}{further}")
        if save is not None:
            save_tables(save, points, measured[main], {other.name: measured[other] for other in others})
        tables = {profile: _as_table(engines[profile].profile, measured[profile]) for profile in measured}
        return {key: tables[profile] for key, profile in zip(keys, profiles, strict=True)}

    def _require_measurable(self, problem: Problem, notes: Notes) -> None:
        """Make the cheap checks, before the first request."""
        for key in road_tables.profile_keys(problem):
            if key not in (OWN_ROADS, *PROFILES):
                types = road_tables.types_with(problem, key)
                raise InputError(f"roads have the profiles {listed(PROFILES)}, but not the {key!r:.80} of {types}")
        if problem._size > _MAX_ROWS:
            raise LimitError(f"a table of roads may have at most {_MAX_ROWS:,} rows, not {problem._size:,}")
        if self._heights:
            require_few_enough_rows(problem._size)
            require_masses(problem)
            masses.kg_per_load(problem, notes)

    def _profiles_of_types(self, problem: Problem) -> list[Profile]:
        """A profile of the caller's own making is only ever drawn, and that is done on the default roads."""
        names = [key if key in PROFILES else self._profile.name for key in road_tables.profile_keys(problem)]
        return sized_profiles(self._profile, names)

    def _terrain(self, problem: Problem, profile: Profile, matrix: RoadMatrix) -> Terrain | None:
        if self._heights is None:
            return None
        from emvrp._roads.elevation import measure_terrain

        assert isinstance(self._source, MapFile)
        points, on_road = points_of(problem), np.isfinite(matrix.snap_km)
        return measure_terrain(self._source, profile, self._heights, points, matrix.metres, on_road, problem._label)

    def _require_drawable(self, problem: Problem) -> None:
        """Raise before solving what `_paths` would raise afterwards."""
        if problem.hills is None:
            profiles = self._profiles_of_types(problem)
            with self._engines(profiles, problem) as engines:
                drawing.require_drawable(problem, engines, profiles, self._limit)

    def _paths(self, plan: Plan) -> list[Floats]:
        """Return the path of each leg. The last answer is kept, since a plan is often written in several formats."""
        problem, legs = plan.problem, plan._legs
        if problem.hills is not None:
            return drawing.terrain_paths(plan)
        profiles = self._profiles_of_types(problem)
        of_routes = [profiles[index] for index in plan.vehicle_types]
        arrays = (points_of(problem), legs.origins, legs.destinations, legs.distances)
        key = b"".join([*(array.tobytes() for array in arrays), repr(of_routes).encode()])
        last_key, paths = self._last_paths
        if key != last_key:
            with self._engines(of_routes, problem) as engines:
                paths = drawing.routed_paths(plan, engines, profiles, self._limit)
            self._last_paths = key, paths
            if doubt := drawing.disagreement(plan, paths):
                warnings.warn(doubt, stacklevel=2)
        return paths

    def _streets(self, around: Floats) -> list[Street]:
        """Return the streets around some points, as a picture's background. A server gives none."""
        if not isinstance(self._source, MapFile):
            return []
        from emvrp._roads.streets import streets_around

        with naming(self._name):
            return streets_around(self._source, around)

    @contextlib.contextmanager
    def _engine(self) -> Iterator[Engine]:
        """Open the engine of the default profile, for asking it directly."""
        profile = self._profile.with_defaults()
        with self._engines([profile]) as engines:
            yield engines[profile]

    @contextlib.contextmanager
    def _engines(self, profiles: Sequence[Profile], problem: Problem | None = None) -> Iterator[dict[Profile, Engine]]:
        """Errors within the block name the source."""
        with naming(self._name):
            yield open_engines(self._source, self._name, profiles, problem)


def as_roads(roads: Roads | FilePath | None) -> Roads | None:
    return roads if roads is None or isinstance(roads, Roads) else Roads(roads)


def _open_heights(path: FilePath, source: MapFile | Server) -> Heights:
    from emvrp._roads.elevation import open_heights

    if not isinstance(source, MapFile):
        raise InputError(
            "a routing server cannot give hills, since the heights are smoothed along all of a map's roads: give the "
            "map file itself with the elevation"
        )
    return open_heights(path)


def _as_table(profile: Profile, measured: Measurement) -> RoadTable:
    km, hours, snap_km = measured.matrix  # They are converted in place, as they may be large.
    km /= 1000
    hours /= 3600
    return RoadTable(measured.description, profile.name, profile.weight, km, hours, snap_km, measured.terrain)

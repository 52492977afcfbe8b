"""A client of Valhalla's HTTP API."""

from __future__ import annotations

import contextlib
import math
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._read.cells import units
from emvrp._read.matrices.replies import as_array, expecting_reply_of, valhalla_rows
from emvrp._roads.engine import Engine, RoadMatrix, TooLarge, Unconnected, decode_polyline
from emvrp._roads.profile import LORRY_SPEED, Profile
from emvrp._roads.server import Forbidden, Server
from emvrp._roads.valhalla_edges import Edge, best_place, is_barred, km_to

# Valhalla's names for each profile, as a costing model and in an edge's access restrictions.
_COSTINGS = {"car": "auto", "bicycle": "bicycle", "lorry": "truck"}
_ACCESS_NAMES = {"car": "car", "bicycle": "bicycle", "lorry": "truck"}
_MAX_RADIUS = 200  # metres. This is the server's default limit.

# Valhalla's error codes
_TOO_MANY_LOCATIONS, _PATH_TOO_LONG = 150, 154
_UNCONNECTED = (170, 442)


def is_valhalla(server: Server) -> bool:
    """Whether the server answers /status as Valhalla does. OSRM answers it with an error that has a `code`.

    A gateway may hide /status. An empty request for a matrix then tells the two apart, by the form of its error.
    """
    for action in ("status", "sources_to_targets"):
        with contextlib.suppress(Forbidden):
            keys = server.ask(action).fields.keys()
            if keys & {"tileset_last_modified", "available_actions", "error_code"}:
                return True
            if "code" in keys:
                return False
    return False


class ValhallaServer(Engine):
    max_side = 50
    max_route_points = 20
    workers = 2

    def __init__(self, server: Server, profile: Profile) -> None:
        self.description, self.profile = f"Valhalla at {server.name}, for {profile}", profile
        self._server, self._sizes, self._access_name = server, profile.sizes(), _ACCESS_NAMES[profile.name]
        costing = _COSTINGS[profile.name]
        options = self._sizes | ({"top_speed": LORRY_SPEED} if profile.name == "lorry" else {})
        self._common_fields = {"costing": costing, "costing_options": {costing: options}, "units": "kilometers"}
        self._relocated: dict[tuple[float, ...], dict[str, float]] = {}  # the locations that `snap` puts for points

    def snap(self, points: Floats) -> Floats:
        with expecting_reply_of("Valhalla"):
            edges_of_points = self._locate(points, verbose=bool(self._sizes))
            return np.array([self._snap_km(point, edges) for point, edges in zip(points, edges_of_points, strict=True)])

    def km_to_nearest_road(self, points: Floats) -> Floats:
        with expecting_reply_of("Valhalla"):
            return np.array([km.min() for km in map(km_to, self._locate(points), points)])

    def matrix(self, sources: Floats, destinations: Floats) -> RoadMatrix:
        """Valhalla's matrix makes no second pass by default, so each leg that it lacks is asked for as a route."""
        try:
            matrix = self._first_pass(sources, destinations)
        except Unconnected:
            if len(sources) * len(destinations) > 1:
                raise
            matrix = RoadMatrix.no_road()
        for row, column in np.argwhere(np.isinf(matrix.metres) | np.isinf(matrix.seconds)).tolist():
            with contextlib.suppress(Unconnected), expecting_reply_of("Valhalla"):
                summary = self._route(np.array([sources[row], destinations[column]]))["summary"]
                matrix.metres[row, column] = round(1000 * float(summary["length"]), 1)
                matrix.seconds[row, column] = float(summary["time"])
        return matrix

    def paths(self, points: Floats) -> list[Floats]:
        with expecting_reply_of("Valhalla"):
            return [decode_polyline(leg["shape"]) for leg in self._route(points)["legs"]]

    def _snap_km(self, point: Floats, edges: list[Edge]) -> float:
        """Valhalla ignores the limits on a leg's first and last street, so a stop at a barred street is relocated."""
        if any(is_barred(edge, self._sizes, self._access_name) for edge in edges):
            (nearby,) = self._locate(point[None], verbose=True, radius=_MAX_RADIUS)
            allowed = [edge for edge in nearby if not is_barred(edge, self._sizes, self._access_name)]
            if not allowed:
                return math.nan
            lat, lon = best_place(allowed).tolist()
            self._relocated[tuple(point.tolist())] = {"lat": lat, "lon": lon, "node_snap_tolerance": 0}
            (edges,) = self._locate(point[None])
        # If the nearest road leads nowhere, Valhalla also offers the nearest that does, and drives from that one.
        return float(km_to(edges, point).max())

    def _locate(self, points: Floats, *, verbose: bool = False, **options: float) -> list[list[Edge]]:
        """The edges that Valhalla offers for each point."""
        if len(points) <= self.max_side:
            try:
                locations = [location | options for location in self._locations(points)]
                reply = self._ask("locate", locations=locations, verbose=verbose)
                return [located["edges"] or [] for located, _ in zip(reply, points, strict=True)]
            except TooLarge:
                if len(points) == 1:
                    raise
        return [edges for half in np.array_split(points, 2) for edges in self._locate(half, verbose=verbose, **options)]

    def _first_pass(self, sources: Floats, destinations: Floats) -> RoadMatrix:
        reply = self._ask(
            "sources_to_targets", sources=self._locations(sources), targets=self._locations(destinations), verbose=False
        )
        with expecting_reply_of("Valhalla"):
            rows = valhalla_rows(reply)
            lengths = as_array(rows.distances, len(sources), len(destinations), "Valhalla")
            seconds = as_array(rows.durations, len(sources), len(destinations), "Valhalla")
        metres = np.round(lengths * 1000 * units.KM_PER_UNIT[rows.distance_unit], 1)
        return RoadMatrix(metres, seconds, np.zeros(len(destinations)))

    def _route(self, points: Floats) -> Any:
        return self._ask("route", locations=self._locations(points), directions_type="none")["trip"]

    def _locations(self, points: Floats) -> list[dict[str, float]]:
        return [self._relocated.get((lat, lon), {"lat": lat, "lon": lon}) for lat, lon in points.tolist()]

    def _ask(self, action: str, **request: Any) -> Any:
        reply = self._server.ask(action, content=request | self._common_fields)
        if reply.status == 200:
            return reply.content
        code = reply.fields.get("error_code")
        # A matrix's limit on distance holds for each pair, so a smaller matrix would not help.
        if code == _TOO_MANY_LOCATIONS or (code == _PATH_TOO_LONG and action == "route"):
            raise TooLarge(reply.message)
        if code in _UNCONNECTED:
            raise Unconnected(reply.message)
        raise InputError(reply.message)

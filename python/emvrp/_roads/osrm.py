"""A client of OSRM's HTTP API, and the parts of a request that OSRM on this machine shares with it."""

from __future__ import annotations

from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model.problem import Problem
from emvrp._read.cells.units import in_km
from emvrp._read.matrices.replies import as_array, expecting_reply_of
from emvrp._read.road_tables import profile_keys, profile_of_osrm, types_with
from emvrp._roads.engine import Engine, RoadMatrix, TooLarge, Unconnected, decode_polyline
from emvrp._roads.profile import PROFILES, Profile
from emvrp._roads.server import Server

# Only the steps tell where a leg ends. The matrix lets a vehicle turn round at a stop, so a route must too.
ROUTE_OPTIONS = {"continue_straight": False, "steps": True, "overview": "false", "geometries": "polyline6"}

_ERROR_OF_CODE = {"TooBig": TooLarge, "NoRoute": Unconnected, "NoTable": Unconnected}


def join_steps(polylines: list[str]) -> Floats:
    return np.concatenate(list(map(decode_polyline, polylines)))


def index_points(sources: Floats, destinations: Floats) -> tuple[Floats, list[int], list[int]]:
    """Return the distinct points, and the indices of the sources and of the destinations among them."""
    both = np.vstack([sources, destinations])
    # As complex numbers, the pairs are sorted faster than as rows.
    distinct, indices = np.unique(both[:, 0] + 1j * both[:, 1], return_inverse=True)
    distinct = np.resize(distinct, max(2, len(distinct)))  # OSRM needs two points, so a single one is repeated.
    points = np.column_stack([distinct.real, distinct.imag])
    return points, indices[: len(sources)].tolist(), indices[len(sources) :].tolist()


def require_one_profile(server: Server, problem: Problem) -> None:
    """Refuse a fleet in which a type names another profile than the server's."""
    own = profile_of_osrm(server.address.osrm_profile)
    if other := next((key for key in profile_keys(problem) if key in PROFILES and key != own), None):
        raise InputError(
            f"an OSRM server has only the profile that it was built with, which is taken to be {own}, and cannot be "
            f"asked for the profile {other} of {types_with(problem, other)}: give the map itself, or a Valhalla server"
        )


class OsrmServer(Engine):
    max_side = 100
    max_route_points = 200  # OSRM allows 500, but a proxy may not pass so long a URL.
    workers = 2

    def __init__(self, server: Server, profile: Profile) -> None:
        # OSRM ignores this part of its URL, but a gateway before several servers chooses one by it.
        self._name_in_url = server.address.osrm_profile or "driving"
        self.profile = Profile(profile_of_osrm(self._name_in_url), height=None, weight=None)
        is_default = profile == Profile("car", height=None, weight=None)
        if not is_default and profile != Profile(self.profile.name, None, None).with_defaults():
            raise InputError(
                f"an OSRM server has only the profile that it was built with, and cannot be asked for {profile}: "
                "leave out the profile and the sizes, or give the map itself"
            )
        self._server = server
        self.description = f"OSRM at {server.name}"
        if self._name_in_url != "driving":
            self.description += f", profile {self._name_in_url}"

    def km_to_nearest_road(self, points: Floats) -> Floats:
        with expecting_reply_of("OSRM"):
            metres = [self._ask("nearest", point[None])["waypoints"][0]["distance"] for point in points]
            return in_km(np.array(metres, float), "m")

    def matrix(self, sources: Floats, destinations: Floats) -> RoadMatrix:
        points, source_indices, destination_indices = index_points(sources, destinations)
        reply = self._ask(
            "table",
            points,
            annotations="distance,duration",
            sources=";".join(map(str, source_indices)),
            destinations=";".join(map(str, destination_indices)),
        )
        with expecting_reply_of("OSRM"):
            metres = as_array(reply["distances"], len(sources), len(destinations), "OSRM")
            seconds = as_array(reply["durations"], len(sources), len(destinations), "OSRM")
            snap_metres = np.array([float(point["distance"]) for point in reply["destinations"]])
            return RoadMatrix(metres, seconds, in_km(snap_metres.reshape(len(destinations)), "m"))

    def paths(self, points: Floats) -> list[Floats]:
        reply = self._ask("route", points, **ROUTE_OPTIONS)
        with expecting_reply_of("OSRM"):
            return [join_steps([step["geometry"] for step in leg["steps"]]) for leg in reply["routes"][0]["legs"]]

    def _ask(self, service: str, points: Floats, **options: object) -> dict[str, Any]:
        coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())
        query = "&".join(f"{name}={value}".lower() for name, value in (options | {"generate_hints": False}).items())
        reply = self._server.ask(f"{service}/v1/{self._name_in_url}/{coordinates}", query)
        if "code" not in reply.fields:
            raise InputError(f"this is neither OSRM nor Valhalla: {reply.message}")
        if reply.fields["code"] != "Ok":
            raise _ERROR_OF_CODE.get(str(reply.fields["code"]), InputError)(reply.message)
        return reply.fields

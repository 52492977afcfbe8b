"""A Valhalla server."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp.io import _globe, _units
from emvrp.io._matrices._replies import as_table, in_the_form_of, valhalla_rows
from emvrp.io._roads import _profile
from emvrp.io._roads._engine import Engine, Table, TooLarge, Unconnected, from_polyline
from emvrp.io._roads._http import Reply, Server

_COSTINGS = {"car": "auto", "bicycle": "bicycle", "lorry": "truck"}
_TOO_MANY, _TOO_LONG = 150, 154
_UNCONNECTED = (170, 442)


def is_valhalla(status: Reply) -> bool:
    """By the answer to /status, which OSRM calls an invalid URL."""
    return bool(status.body.keys() & {"tileset_last_modified", "available_actions", "error_code"})


def _places(points: Floats) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": lon} for lat, lon in points.tolist()]


class ValhallaServer(Engine):
    side = 50
    route_points = 20
    workers = 2

    def __init__(self, server: Server, profile: _profile.Profile) -> None:
        self.described, self._server = f"Valhalla at {server.name}, for {profile}", server
        sizes = {"height": profile.height, "weight": profile.weight}
        if profile.name == "lorry":
            sizes |= {"width": _profile.LORRY_WIDTH, "length": _profile.LORRY_LENGTH, "top_speed": _profile.LORRY_SPEED}
        costing = _COSTINGS[profile.name]
        options = {costing: {name: size for name, size in sizes.items() if size}}
        self._vehicle = {"costing": costing, "costing_options": options, "units": "kilometers"}

    def survey(self, points: Floats) -> Floats:
        """Where the nearest road leads nowhere, it also offers the nearest that does, and drives from there."""
        return np.array([max(own) for own in self._roads_near(points)])

    def nearest(self, points: Floats) -> Floats:
        return np.array([min(own) for own in self._roads_near(points)])

    def _roads_near(self, points: Floats) -> list[Floats]:
        """The km to each road that it may use for a point."""
        if len(points) <= self.side:
            try:
                return self._located(points)
            except TooLarge:
                if len(points) == 1:
                    raise
        return [own for half in np.array_split(points, 2) for own in self._roads_near(half)]

    def _located(self, points: Floats) -> list[Floats]:
        reply, found = self._ask("locate", locations=_places(points)), []
        with in_the_form_of("Valhalla"):
            for point, located in zip(points, reply, strict=True):
                roads = [(edge["correlated_lat"], edge["correlated_lon"]) for edge in located["edges"] or ()]
                found.append(_globe.km_between(np.array(roads, float), point) if roads else np.array([math.inf]))
        return found

    def table(self, sources: Floats, destinations: Floats) -> Table:
        reply = self._ask("sources_to_targets", sources=_places(sources), targets=_places(destinations), verbose=False)
        with in_the_form_of("Valhalla"):
            distances, unit, times = valhalla_rows(reply)
            lengths, seconds = (
                as_table(rows, len(sources), len(destinations), "Valhalla") for rows in (distances, times)
            )
        return Table(np.round(lengths * 1000 * _units.KM_PER_UNIT[unit], 1), seconds, np.zeros(len(destinations)))

    def paths(self, points: Floats) -> list[Floats]:
        reply = self._ask("route", locations=_places(points), directions_type="none")
        with in_the_form_of("Valhalla"):
            return [from_polyline(leg["shape"]) for leg in reply["trip"]["legs"]]

    def _ask(self, action: str, **request: Any) -> Any:
        reply = self._server.ask(action, content=request | self._vehicle)
        if reply.status == 200:
            return reply.content
        code = reply.body.get("error_code")
        if code == _TOO_MANY or (code == _TOO_LONG and action == "route"):  # a table's limit is on each pair
            raise TooLarge(reply.said)
        raise (Unconnected if code in _UNCONNECTED else InputError)(reply.said)

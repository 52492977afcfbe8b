"""Opens the engines of a map or of a server."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from emvrp._model.problem import Problem
from emvrp._roads.engine import Engine
from emvrp._roads.map_file import MapFile
from emvrp._roads.profile import Profile

if TYPE_CHECKING:
    from emvrp._roads.server import Server


def open_engines(
    source: MapFile | Server, name: str, profiles: Iterable[Profile], problem: Problem | None
) -> dict[Profile, Engine]:
    """Return an engine for each profile. An OSRM server is refused if it cannot serve the fleet of the `problem`.

    The imports are late, since a map needs the extra, and a server needs ssl.
    """
    different = dict.fromkeys(profiles)
    if isinstance(source, MapFile):
        from emvrp._roads.local import LocalOsrm

        return {profile: LocalOsrm(source, profile, os.path.basename(name)) for profile in different}

    from emvrp._roads.osrm import OsrmServer, require_one_profile
    from emvrp._roads.valhalla import ValhallaServer, is_valhalla

    if is_valhalla(source):
        return {profile: ValhallaServer(source, profile) for profile in different}
    if problem is not None:
        require_one_profile(source, problem)
    return {profile: OsrmServer(source, profile) for profile in different}

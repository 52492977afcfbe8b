"""OSRM on this machine, with no server."""

from __future__ import annotations

import marshal
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._run._clock import available_cores
from emvrp.io._roads import _graph
from emvrp.io._roads._engine import Engine, Table, Unconnected
from emvrp.io._roads._map_file import MapFile
from emvrp.io._roads._osrm import BY_STEPS, from_steps, joined
from emvrp.io._roads._profile import Profile
from emvrp.io._units import in_km


class LocalOsrm(Engine):
    side = 1200  # its reply takes about 300 bytes a pair
    route_points = 500

    def __init__(self, file: MapFile, profile: Profile, name: str) -> None:
        self.described = f"{name}, for {profile}"
        self.workers = available_cores()
        self._graph = _graph.graph_of(file, profile)

    def nearest(self, points: Floats) -> Floats:
        return in_km(np.array(self._ask("nearest", points)), "m")

    def table(self, sources: Floats, destinations: Floats) -> Table:
        points, starts, ends = joined(sources, destinations)
        *found, moved = self._ask(
            "table", points, sources=starts, destinations=ends, annotations=["distance", "duration"]
        )
        metres, seconds = (np.frombuffer(packed).reshape(len(starts), len(ends)) for packed in found)
        return Table(metres, seconds, in_km(np.array(moved), "m"))

    def paths(self, points: Floats) -> list[Floats]:
        return list(map(from_steps, self._ask("route", points, **BY_STEPS)))

    def _ask(self, service: str, points: Floats, **options: Any) -> Any:
        request = marshal.dumps((str(self._graph), service, list(map(tuple, points[:, ::-1].tolist())), options))
        script = [Path(__file__).with_name("_worker.py"), _graph.engine_folder().parent]
        done = subprocess.run([sys.executable, "-S", *script], input=request, capture_output=True, check=False)
        if not done.returncode:
            return marshal.loads(done.stdout)
        words = _graph.complaint(done.stderr.decode(errors="replace"), done.returncode).removeprefix("RuntimeError: ")
        if words.startswith("NoRoute"):
            raise Unconnected(f"OSRM says: {words}")
        raise InputError(f"OSRM failed: {words}. If its graph is damaged, delete {self._graph.parent}")

"""OSRM on this machine, with no server. Each request runs `worker.py` in a process of its own."""

from __future__ import annotations

import contextlib
import io
import marshal
import os
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model.core_calls import available_cores
from emvrp._read.cells.units import in_km
from emvrp._roads import graph
from emvrp._roads.engine import Engine, RoadMatrix, Unconnected
from emvrp._roads.map_file import MapFile
from emvrp._roads.osrm import ROUTE_OPTIONS, index_points, join_steps
from emvrp._roads.profile import Profile

_MAX_WORKERS = 8  # Each may hold 400 MB.
# Page faults for the reply would otherwise take much of a worker's time.
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864"}


class LocalOsrm(Engine):
    max_side = 1200  # A reply takes about 300 bytes for each pair.
    max_route_points = 500

    def __init__(self, file: MapFile, profile: Profile, name: str) -> None:
        self.description, self.profile = f"{name}, for {profile}", profile
        self.workers = min(available_cores(), _MAX_WORKERS)
        self._graph = graph.graph_of(file, profile)
        self._site_packages = graph.engine_folder().parent

    def km_to_nearest_road(self, points: Floats) -> Floats:
        return in_km(np.array(marshal.loads(self._ask("nearest", points))), "m")

    def matrix(self, sources: Floats, destinations: Floats) -> RoadMatrix:
        points, source_indices, destination_indices = index_points(sources, destinations)
        rows = np.empty((1 + 2 * len(sources), len(destinations)))
        annotations = ["distance", "duration"]
        self._ask(
            "table", points, rows, sources=source_indices, destinations=destination_indices, annotations=annotations
        )
        metres, seconds = np.split(rows[1:], 2)
        return RoadMatrix(metres, seconds, snap_km=in_km(rows[0], "m"))

    def paths(self, points: Floats) -> list[Floats]:
        return list(map(join_steps, marshal.loads(self._ask("route", points, None, **ROUTE_OPTIONS))))

    def _ask(self, service: str, points: Floats, out: Floats | None = None, **options: object) -> bytes:
        """Return the worker's reply, or read it straight into the array `out`."""
        request = marshal.dumps((str(self._graph), service, [(lon, lat) for lat, lon in points.tolist()], options))
        # -S starts Python sooner. -P keeps the script's folder off sys.path, where our osrm.py would hide the package.
        command = [sys.executable, "-S", "-P", str(Path(__file__).with_name("worker.py")), str(self._site_packages)]
        with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=_HUGE_PAGES | os.environ) as worker:
            assert worker.stdin
            assert isinstance(worker.stdout, io.BufferedReader)
            with contextlib.suppress(BrokenPipeError):  # The worker's stderr will say why.
                marshal.dump(request, worker.stdin)  # Marshalled a second time, it is read in one piece.
                worker.stdin.flush()
            if out is not None:
                worker.stdout.readinto(out.data)
            reply, errors = worker.communicate()
        if not worker.returncode:
            return reply
        output = errors.decode(errors="replace")
        cause = graph.cause_of_failure(output, worker.returncode).removeprefix("RuntimeError: ")
        if cause.startswith("NoRoute"):
            raise Unconnected(f"OSRM says: {cause}")
        raise InputError(f"OSRM failed: {cause}. If its graph is damaged, delete {self._graph.parent}")

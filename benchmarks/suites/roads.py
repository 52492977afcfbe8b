"""Suites on real streets: the time to get a matrix, the energy that it saves, and the search on it."""

from __future__ import annotations

import itertools
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any
from unittest import mock

import numpy as np
from numpy.typing import NDArray

import emvrp
from benchmarks import hill_cases, road_cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audit, cost_in_better_direction, percent_above, process_pool
from benchmarks.peer_models.plain import installed_peers

_REPEATS = 7


def seconds_of(action: Callable[[], object]) -> float:
    """The time that the action takes."""
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def time_command(map_path: Path, coords: NDArray[np.float64], folder: Path, options: list[str]) -> float:
    """The seconds in which the command plans these stops on the map and writes its web page."""
    stops = folder / "stops.csv"
    np.savetxt(stops, coords, fmt="%.6f", delimiter=",", header="lat,lon", comments="")
    command = [sys.executable, "-m", "emvrp", "solve", str(stops), *options, "--roads", str(map_path)]
    command += ["-o", str(folder / "plan.html")]
    return seconds_of(lambda: subprocess.run(command, check=True, capture_output=True))


def speed(bench: Bench) -> None:
    """The time for the command's first run on Andorra, and for a matrix of 1,000 x 1,000.

    The first run has 100 stops and an empty cache, so it includes building the graph. It also writes the web page. The
    matrix is timed seven times in each of three ways: by `Roads.apply`, by OSRM's own call with its reply left unread,
    and by that call with its reply converted to arrays.
    """
    import osrm

    path = road_cases.map_path(bench.data, "andorra")
    problem = road_cases.on_straight_lines(bench.data, "andorra", "van", 999, is_fleet=True).problem
    assert problem.coords is not None
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, EMVRP_CACHE=cache):
        bench.add_row({"first_run": time_command(path, problem.coords[:101], Path(cache), ["--weight", "3000"])})
        engine = osrm.OSRM(str(next(Path(cache).glob("graph-*/")) / "graph.osrm"))
        points = [(lon, lat) for lat, lon in problem.coords.tolist()]
        request = osrm.TableParameters(coordinates=points, annotations=["distance", "duration"], generate_hints=False)

        def call_and_convert() -> object:
            reply = engine.Table(request)
            return [np.array([list(row) for row in reply[name]]) for name in ("distances", "durations")]

        actions: dict[str, Callable[[], object]] = {
            "ours": lambda: emvrp.Roads(path).apply(problem),
            "call": lambda: engine.Table(request),
            "call_and_arrays": call_and_convert,
        }
        for _ in range(_REPEATS):
            bench.add_row({name: seconds_of(action) for name, action in actions.items()})


def savings(bench: Bench) -> None:
    """The fuel that is saved by planning on the roads, and by pricing the load and the hills.

    Each of a van, a lorry and a fleet of either has four days of 100 stops on each map. A day is planned three times in
    2 s: for least energy on straight lines, for least distance on the roads, and for least energy on the roads with
    their hills. All three plans are priced on the roads with their hills, the shortest routes each in their better
    direction.
    """
    for vehicle, is_fleet in itertools.product(road_cases.VEHICLES, (False, True)):
        fuel, profile = road_cases.VEHICLES[vehicle]
        for region, seed in itertools.product(road_cases.MAPS, range(4)):
            case = road_cases.on_straight_lines(bench.data, region, vehicle, 100, is_fleet=is_fleet, seed=seed)
            if bench.is_selected(case.name):
                straight = Case(case.name, hill_cases.in_litres(case.problem, fuel))
                row = _three_plans(bench, straight, hill_cases.hilly_roads(bench.data, region, profile))
                bench.add_row({"vehicle": vehicle, "is_fleet": is_fleet} | row)


def _three_plans(bench: Bench, straight: Case, roads: emvrp.Roads) -> Row:
    case = Case(straight.name, roads.apply(straight.problem).replace(durations=None))
    road_plan, straight_plan = bench.solve(case, 2), bench.solve(straight, 2)
    limits: dict[str, Any] = {"time_limit": 2 * bench.time_scale, "threads": bench.threads}
    shortest_plan = emvrp.compare(road_plan, **limits).baseline

    straight_litres = hill_cases.energy_in_hills(case.problem, straight_plan.routes)
    shortest_litres = hill_cases.energy_in_hills(case.problem, shortest_plan.routes)
    litres = hill_cases.audited_energy(road_plan, rivals=[straight_litres, shortest_litres])
    return {
        "case": case.name,
        "litres": litres,
        "straight_litres": straight_litres,
        "shortest_litres": shortest_litres,
        "km": road_plan.distance,
        "shortest_km": shortest_plan.distance,
        "straight_above_%": percent_above(straight_litres, litres),
        "shortest_above_%": percent_above(shortest_litres, litres),
        "reported_share_%": 100 * audit(straight, straight_plan)["cost"] / straight_litres,
    }


def beside_peers(bench: Bench) -> None:
    """The energy of PyVRP's and VROOM's shortest routes on 16 road matrices of 100 to 1,000 stops.

    A peer gets n/100 s. emvrp gets the same, or the peer's own time if that is less. Each solver has one thread, and
    each of a peer's routes is driven in its better direction.
    """
    peers = installed_peers(("PyVRP", "VROOM"))
    margins: dict[str, list[float]] = {name: [] for name in peers}
    with process_pool(1) as pool:
        for case, name in itertools.product(bench.select(road_cases.for_peers(bench.data)), peers):
            limit = case.stops / 100 * bench.time_scale
            outcome = pool.submit(peers[name].run, case.problem, limit, 0).result()
            peer_cost = cost_in_better_direction(case.problem, outcome.routes) if outcome.routes else math.inf
            for seed in bench.seeds:
                result = emvrp.solve(case.problem, time_limit=min(outcome.seconds, limit), seed=seed, threads=1)
                row = audit(case, result)
                margin = percent_above(peer_cost, row["cost"])
                margins[name].append(margin)
                bench.add_row(row | {"peer": name, "peer_seconds": outcome.seconds, "margin": margin})
    for name, values in margins.items():
        bench.summarise(f"{name}'s % above ours, least of {len(values)}", min, values)
        bench.summarise(f"{name}'s % above ours, median", median, values)
        bench.summarise(f"{name}'s % above ours, most", max, values)

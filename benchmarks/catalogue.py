"""The suites by name, and what each one needs."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks import day_cases
from benchmarks.harness import Bench
from benchmarks.suites import (
    certify,
    days,
    fleets,
    gaps,
    headers,
    hills,
    hills_simulated,
    peers,
    roads,
    small,
    small_calls,
    speed,
    table,
    table_move,
    theorem,
    threads,
    tours,
)


@dataclass(frozen=True)
class Suite:
    """A measurement. Without one of its sets or packages it is skipped."""

    run: Callable[[Bench], None]
    sets: tuple[str, ...] = ()  # Names in benchmarks.public_data.SETS.
    packages: tuple[str, ...] = ()  # Names in benchmarks.needs.PACKAGES.
    peers: tuple[str, ...] = ()  # Packages of which one is enough. The suite leaves out those that are missing.

    @property
    def method(self) -> str:
        """The docstring of the suite's function."""
        return inspect.getdoc(self.run) or ""


def _cvrplib(*families: str) -> tuple[str, ...]:
    return tuple(f"cvrplib-{family}" for family in families)


_TOUR_SETS = _cvrplib("a", "b", "e", "x")  # For cases.single.
_FLEET_SETS = _cvrplib("cmt", "x")  # For cases.fleet.
_ALL_CVRPLIB = _cvrplib("a", "b", "e", "cmt", "golden", "x", "ags", "xl")
_ALL_PEERS = ("ortools", "pyvrp", "pyvroom", "elkai")
_ROAD_PACKAGES = ("osrm-bindings", "osmium")
_HILL_SETS = ("osm", "elevation")

# In the order of the report.
DEFAULT_SUITES = {
    "table-quality": Suite(table.quality),
    "certify-brief": Suite(certify.brief),
    "table-scaling": Suite(table.scaling),
    "table-complete": Suite(table.complete),
    "peers": Suite(peers.generated, peers=_ALL_PEERS),
    "day": Suite(days.brief, packages=("ortools",)),
    "gaps": Suite(gaps.generated),
}
PUBLIC_SUITES = {
    "files": Suite(speed.public_files, ("tsplib", *_ALL_CVRPLIB, "road", *day_cases.FOLDERS)),
    "table": Suite(table.budgeted, _TOUR_SETS),
    "single": Suite(tours.single, _TOUR_SETS),
    "latency": Suite(tours.latency, ("tsplib",)),
    "tsp": Suite(tours.tsp, ("tsplib",)),
    "huge": Suite(tours.huge, ("tsplib", "cvrplib-ags")),
    "fleet": Suite(fleets.fleet, _FLEET_SETS),
    "fleet-distance": Suite(fleets.distance, ("cvrplib-x",)),
    "fleet-tight": Suite(fleets.tight, _cvrplib("a", "b")),
    "fleet-large": Suite(fleets.large, ("cvrplib-ags",)),
    "fleet-time": Suite(fleets.more_time, ("cvrplib-x",)),
    "flanders": Suite(fleets.flanders, ("cvrplib-ags",)),
    "gaps-single": Suite(gaps.single, _TOUR_SETS),
    "gaps-fleet": Suite(gaps.fleet, _FLEET_SETS),
    "gaps-roads": Suite(gaps.roads, ("osm",), _ROAD_PACKAGES),
    "exact-fleets": Suite(gaps.exact_fleets, _cvrplib("a", "b", "e")),
    "exact-latency": Suite(gaps.latency, ("tsplib",)),
    "peers-public": Suite(peers.public, (*_TOUR_SETS, "cvrplib-cmt"), peers=_ALL_PEERS),
    "day-plans": Suite(days.plans, (*day_cases.FOLDERS, "tsptw")),
    "cumulative": Suite(days.cumulative, _cvrplib("a", "b", "e", "cmt", "golden")),
    "repairmen": Suite(days.repairmen, ("repairmen",)),
    "solomon": Suite(days.solomon, ("vrptw",)),
    "tsptw": Suite(days.tsptw, ("tsptw",)),
    "day-pyvrp": Suite(days.beside_pyvrp, day_cases.FOLDERS, ("pyvrp",)),
    "roads-speed": Suite(roads.speed, ("osm",), _ROAD_PACKAGES),
    "roads-savings": Suite(roads.savings, _HILL_SETS, _ROAD_PACKAGES),
    "roads-peers": Suite(roads.beside_peers, ("osm",), _ROAD_PACKAGES, peers=("pyvrp", "pyvroom")),
    "hills-sumo": Suite(hills_simulated.beside_sumo, _HILL_SETS, (*_ROAD_PACKAGES, "eclipse-sumo")),
    "hills-battery": Suite(hills_simulated.battery, _HILL_SETS, _ROAD_PACKAGES),
    "hills-savings": Suite(hills.savings, _HILL_SETS, _ROAD_PACKAGES),
    "hills-speed": Suite(hills.speed, _HILL_SETS, _ROAD_PACKAGES),
}
EXTRA_SUITES = {
    "calls": Suite(speed.calls),
    "small-calls": Suite(small_calls.beside_vroom, packages=("pyvroom",)),
    "stop": Suite(speed.stop_delays),
    "reading": Suite(speed.reading),
    "headers": Suite(headers.unseen),
    "certify": Suite(certify.within_a_minute),
    "certify-growth": Suite(certify.growth),
    "table-theorem": Suite(table.at_large_parameters),
    "table-reach": Suite(table.reach),
    "table-light-vehicle": Suite(table.light_vehicle, _TOUR_SETS),
    "table-move": Suite(table_move.guided_move),
    "theorem": Suite(theorem.convergence),
    "light-tour": Suite(theorem.search_speed),
    "threads": Suite(threads.brief),
    "threads-whole": Suite(threads.whole),
    "starts": Suite(tours.starts),
    "million": Suite(tours.million),
    "million-fleet": Suite(fleets.million),
    "reorder": Suite(fleets.reorder),
    "gaps-sizes": Suite(gaps.sizes),
    "gaps-rules": Suite(gaps.rules),
    "exact-tours": Suite(gaps.exact_tours),
    "exact-beyond": Suite(gaps.beyond),
    "kernel": Suite(gaps.kernel),
    "short-limits": Suite(small.short_limits),
    "day-types": Suite(days.many_types),
    "day-ortools": Suite(days.beside_ortools, packages=("ortools",)),
    "day-long": Suite(days.long_routes),
    "day-huge": Suite(days.huge),
}
SUITES = DEFAULT_SUITES | PUBLIC_SUITES | EXTRA_SUITES

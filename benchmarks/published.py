"""The suites behind the figures of the README and the docs, with the options that they are measured with."""

from __future__ import annotations

from typing import NamedTuple

from benchmarks.raw_results import Options


class Publication(NamedTuple):
    """How a suite is run for the pages."""

    minutes: float  # Roughly, on the reference machine.
    options: Options = Options(seeds=1)


# The quick ones come first, so that a fault shows early.
PUBLISHED = {
    "table-complete": Publication(0.1),
    "reading": Publication(0.1),
    "headers": Publication(0.1),
    "files": Publication(0.1),
    "day-plans": Publication(0.1),
    "table-scaling": Publication(0.2),
    "light-tour": Publication(0.3),
    "table-theorem": Publication(0.3),
    "calls": Publication(0.3),
    "roads-speed": Publication(0.4),
    "hills-speed": Publication(0.6),
    "hills-sumo": Publication(0.8),
    "starts": Publication(0.9, Options(seeds=2)),
    "stop": Publication(1),
    "certify-growth": Publication(1),
    "day-huge": Publication(1.1),
    "tsp": Publication(1.1, Options(seeds=1, time_scale=0.05)),
    "small-calls": Publication(1.5),
    "hills-battery": Publication(2),
    "hills-savings": Publication(2),
    "day-ortools": Publication(1.5),
    "table": Publication(1.9, Options(seeds=1, time_scale=0.5)),
    "million-fleet": Publication(2.2),
    "latency": Publication(3.1, Options(seeds=1, time_scale=0.25)),
    "table-reach": Publication(3.5),
    "roads-savings": Publication(3.5),
    "fleet-distance": Publication(3.6),
    "solomon": Publication(4.8),
    "theorem": Publication(5),
    "exact-tours": Publication(5.5),
    "exact-fleets": Publication(5.5),
    "fleet-large": Publication(6.2),
    "threads-whole": Publication(7.5),
    "certify": Publication(10),
    "day-pyvrp": Publication(10.7, Options(seeds=1, time_scale=0.5)),
    "peers-public": Publication(14, Options(seeds=3)),
    "gaps-sizes": Publication(16.5),
}

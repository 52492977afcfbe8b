"""Small problems under short time limits, where the search, the exact methods and the bound compete for the time."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from statistics import mean

import numpy as np

import emvrp
from benchmarks import cases, rule_cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, audited, percent_above

_SIZES = range(2, 31)
_LIMITS = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)  # seconds
_PROOF_SECONDS = 20


def mixed_day(stops: int, seed: int) -> Case:
    """Three types of vehicle and wide windows, which leave enumeration the most partial routes."""
    rng = np.random.default_rng([stops, seed, 2])
    coords, demands = rng.random((stops + 1, 2)) * 100, np.r_[0, rng.integers(1, 20, stops)]
    opening = rng.integers(0, 300, stops)
    windows = [(0, 2000), *zip(opening, opening + 600, strict=True)]
    fleet = [emvrp.VehicleType(weight, capacity=room, count=2) for weight, room in ((100, 80), (150, 150), (60, 40))]
    problem = emvrp.Problem(coords, demands, time_windows=windows, service_times=5, fleet=fleet)
    return Case(f"mixed-day-{stops}/{seed}", problem)


def cases_of(stops: int, seed: int) -> Iterator[Case]:
    """Two tours, a plain fleet, a mixed day, and a fleet with each of four rules."""
    yield cases.generated(stops, seed=seed)
    yield cases.generated(stops, ratio=0.1, clusters=min(3, stops), seed=seed)
    yield cases.generated(stops, route_stops=6, seed=seed)
    yield mixed_day(stops, seed)
    for rule in ("pickups", "windows", "optional", "battery"):
        yield rule_cases.with_rule(rule, stops, seed=seed)


def short_limits(bench: Bench) -> None:
    """Every size from 2 to 30 stops at limits from 5 ms to 1 s, against a proven bound on the optimum."""
    proofs = []
    for stops in _SIZES:
        bounded = []
        for case in bench.chosen(case for seed in bench.seeds for case in cases_of(stops, seed)):
            with contextlib.suppress(emvrp.InfeasibleError):  # a battery may not reach the farthest stop
                proof = emvrp.solve(case.problem, epsilon=0, time_limit=_PROOF_SECONDS, threads=bench.threads)
                bounded.append((case, proof.lower_bound))
                proofs.append(proof.status == "optimal")
        for limit in _LIMITS if bounded else ():
            above = []
            for case, bound in bounded:
                result = emvrp.solve(case.problem, time_limit=limit * bench.time_scale, threads=bench.threads)
                above.append(percent_above(audited(case, result)["cost"], bound))
            bench.add(stops=stops, limit=limit, cases=len(above), **{"mean_%": mean(above), "worst_%": max(above)})
    bench.target(f"of {len(proofs)} cases, those whose optimum is proven", proofs, sum)
    for limit in _LIMITS:
        rows = [row for row in bench.report.rows if row["limit"] == limit]
        bench.target(
            f"% above the optimum in {limit:g} s: the worst size's mean", (r["mean_%"] for r in rows), max, at_most=1
        )
        bench.target(f"% above the optimum in {limit:g} s: the worst run", (r["worst_%"] for r in rows), max)

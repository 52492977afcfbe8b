"""Proven gaps. Every suite also fails if a bound passes a known plan or a published value."""

from __future__ import annotations

import math
from collections.abc import Iterable
from statistics import mean

import emvrp
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audited
from emvrp import _core


def _proved(bench: Bench, chosen: Iterable[Case], seconds: float) -> list[Row]:
    rows = []
    for case in bench.chosen(chosen):
        result = emvrp.solve(case.problem, epsilon=0, time_limit=seconds * bench.time_scale, threads=bench.threads)
        rows.append(bench.add(**audited(case, result), status=result.status))
    return rows


def _mean_gap(bench: Bench, what: str, chosen: Iterable[Case], seconds: float, **goal: float) -> list[Row]:
    rows = _proved(bench, chosen, seconds)
    bench.target(
        f"mean proven gap %, {what} ({len(rows)} cases), {seconds:g} s", (row["gap_%"] for row in rows), mean, **goal
    )
    return rows


def generated(bench: Bench) -> None:
    """Generated tours and fleets, 3 s each."""
    chosen = [
        cases.generated(50),
        cases.generated(50, ratio=0.1, clusters=5),
        cases.generated(300),
        cases.generated(100, route_stops=10),
    ]
    _mean_gap(bench, "generated", chosen, 3)


def single(bench: Bench) -> None:
    """One vehicle, on reference/single.csv."""
    assert bench.data
    every = cases.single(bench.data)
    small = [case for case in every if case.size <= 101]
    _mean_gap(bench, "up to 101 points, β = 2", (case for case in small if case.ratio == 1), 20, at_most=2)
    _mean_gap(bench, "up to 101 points, β = 11", (case for case in small if case.ratio < 1), 20, at_most=5)
    closed = _proved(bench, (case for case in small if case.size <= 51 and case.ratio == 1), 60)
    bench.target(
        "of A-n32-k5 and E-n51-k5, proven optimal in 60 s",
        (row["status"] == "optimal" for row in closed),
        sum,
        at_least=2,
    )
    large = (case for case in every if case.size > 101 and case.ratio == 1)
    _mean_gap(bench, "200 to 1,001 points, β = 2", large, 60, at_most=10)


def fleet(bench: Bench) -> None:
    """Fleets, on reference/fleet.csv."""
    assert bench.data
    every = cases.fleet(bench.data)
    _mean_gap(bench, "CMT", (case for case in every if case.name.startswith("CMT")), 30, at_most=3)
    _mean_gap(bench, "X", (case for case in every if case.name.startswith("X")), 60, at_most=6)


def kernel(bench: Bench) -> None:
    """The same rounds of the walk bound on one thread, with each version of its inner loop."""
    case = cases.generated(600, route_stops=5)
    seconds, bounds = {}, set()
    for name, choice in _core.Kernel.__members__.items():
        control = _core.Control(1, None)
        prover = _core.Certifier(
            case.problem._compiled.instance, floors=False, tree=False, bands=False, closing=False, kernel=choice
        )
        prover.improve([], math.inf, 1.2, control)
        seconds[name] = bench.add(case=case.name, kernel=name, seconds=control.elapsed, bound=prover.bound)["seconds"]
        bounds.add(prover.bound)
    if len(bounds) > 1 or 0 in bounds:
        raise AssertionError(f"the kernels give the bounds {bounds}")
    for name in ("portable", "fastest"):
        bench.target(
            f"times the scalar kernel's speed over the whole bound, {name}", [seconds["scalar"] / seconds[name]], max
        )

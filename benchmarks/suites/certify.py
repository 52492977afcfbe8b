"""Suites that time ``ptas.solve(certify=True)``, which runs the table until its tour is proven within 1+ε."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from benchmarks import cases
from benchmarks.harness import Bench, audit
from emvrp import ptas

_SECONDS = 60
_RATIOS = {2: 1, 11: 0.1}  # The vehicle's weight as a share of the total demand, for each β.
_LAYOUTS = {"uniform": 0, "clustered": 5}


class _Goal(NamedTuple):
    stops: int
    epsilons: dict[int, float]  # For each β.
    instances: int  # Of each layout.
    is_complete: bool = False


def _certify(bench: Bench, goal: _Goal, layouts: dict[str, int]) -> None:
    runs = itertools.product(goal.epsilons.items(), layouts.items(), range(goal.instances))
    for (beta, epsilon), (layout, clusters), seed in runs:
        for case in bench.select([cases.generated(goal.stops, ratio=_RATIOS[beta], clusters=clusters, seed=seed)]):
            result = ptas.solve(
                case.problem,
                epsilon=epsilon,
                certify=True,
                table_size=None if goal.is_complete else "auto",
                time_limit=_SECONDS * bench.time_scale,
                threads=bench.threads,
            )
            table = "complete" if goal.is_complete else "budgeted"
            setting = {"table": table, "stops": goal.stops, "beta": beta, "layout": layout, "epsilon": epsilon}
            outcome = {"is_proven": result.guarantee is not None, "shifts": result.shifts_run}
            bench.add_row(audit(case, result) | setting | outcome)


def within_a_minute(bench: Bench) -> None:
    """Whether the table's tour is proven within 1+ε in 60 s, for 12 to 10,000 stops at β = 2 and 11.

    The stops are uniform or in five clusters. There are five instances of each kind at 12 stops, three at 100, and two
    at each larger size. The complete table runs on 12 stops, and the budgeted one on the rest.
    """
    for goal in (
        _Goal(12, {2: 0.02, 11: 0.02}, instances=5, is_complete=True),
        _Goal(100, {2: 0.01, 11: 0.03}, instances=3),
        _Goal(1000, {2: 0.05, 11: 0.12}, instances=2),
        _Goal(10_000, {2: 0.1, 11: 0.25}, instances=2),
    ):
        _certify(bench, goal, _LAYOUTS)


def _sweep(bench: Bench, least_epsilons: dict[int, float], instances: int) -> None:
    for (stops, least), epsilon in itertools.product(least_epsilons.items(), (0.5, 0.2, 0.1, 0.05, 0.02)):
        if epsilon >= least:
            _certify(bench, _Goal(stops, {2: epsilon}, instances, is_complete=stops == 12), {"uniform": 0})


def growth(bench: Bench) -> None:
    """The time to a proven ε, for ε from 0.5 to 0.02 and for 12 to 10,000 uniform stops at β = 2.

    Each size has three instances. The complete table runs on 12 stops, and the budgeted one on the rest. The large
    sizes leave out the values of ε that a minute does not prove.
    """
    _sweep(bench, {12: 0.02, 100: 0.02, 1000: 0.05, 10_000: 0.1}, instances=3)


def brief(bench: Bench) -> None:
    """The time to a proven ε, for ε from 0.5 to 0.02 and for 12 to 1,000 uniform stops at β = 2.

    Each size has one instance. The complete table runs on 12 stops, and the budgeted one on the rest.
    """
    _sweep(bench, {12: 0.02, 100: 0.02, 1000: 0.05}, instances=1)

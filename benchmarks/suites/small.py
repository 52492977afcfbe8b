"""Small problems under short time limits, where the search, the exact methods and the bound compete for the time."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import mean

import emvrp
from benchmarks.cases import Case
from benchmarks.harness import Bench, audit, percent_above
from tests.oracles.benchmark_problems import small_problems

_SIZES = range(2, 31)
_TIME_LIMITS = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)
_PROOF_SECONDS = 20


def _cases_with_proofs(bench: Bench, stops: int) -> Iterator[tuple[Case, emvrp.Result]]:
    """Each case of this size, with the result of a long run that tries to prove its optimum."""
    for seed in bench.seeds:
        cases = (Case(f"{name}/{seed}", problem) for name, problem in small_problems(stops, seed).items())
        for case in bench.select(cases):
            try:
                proof = emvrp.solve(case.problem, epsilon=0, time_limit=_PROOF_SECONDS, threads=bench.threads)
            except emvrp.InfeasibleError:
                continue  # A battery may not reach the farthest stop.
            yield case, proof


def short_limits(bench: Bench) -> None:
    """Every size from 2 to 30 stops, at time limits from 5 ms to 1 s.

    Each size and seed has eight generated problems: two tours, a plain fleet, a day with three types and windows, and
    fleets with pickups, windows, optional stops or a battery. Each cost is compared with the lower bound of a run of
    20 s with epsilon=0, which mostly proves the optimum.
    """
    is_proven = []
    for stops in _SIZES:
        proofs = list(_cases_with_proofs(bench, stops))
        if not proofs:
            continue
        is_proven += [proof.status == "optimal" for _, proof in proofs]
        for limit in _TIME_LIMITS:
            above = [
                percent_above(audit(case, bench.solve(case, limit))["cost"], proof.lower_bound)
                for case, proof in proofs
            ]
            row = {"stops": stops, "limit": limit, "cases": len(above), "mean_%": mean(above), "worst_%": max(above)}
            bench.add_row(row)
    bench.summarise(f"of {len(is_proven)} cases, those whose optimum is proven", sum, is_proven)
    for limit in _TIME_LIMITS:
        rows = [row for row in bench.rows if row["limit"] == limit]
        prefix = f"% above the optimum in {limit:g} s"
        bench.summarise(f"{prefix}: the worst size's mean", max, (row["mean_%"] for row in rows))
        bench.summarise(f"{prefix}: the worst run", max, (row["worst_%"] for row in rows))

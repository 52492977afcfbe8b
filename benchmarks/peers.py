"""Side by side with OR-Tools, PyVRP and LKH. Their routes are each driven in the better direction."""

from __future__ import annotations

import importlib.util
import math
import time
from collections.abc import Iterable
from statistics import median

import emvrp
from benchmarks import cases
from benchmarks.audit import plan_cost
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audited, percent_above
from benchmarks.peer_models import PEERS


class _Ladder:
    """Separate runs of solve, with a time limit that doubles from 5 ms."""

    def __init__(self, case: Case, threads: int) -> None:
        self.case, self.threads = case, threads
        self.points: list[tuple[float, float]] = []

    def first_reaching(self, cost: float, within: float) -> tuple[float, float]:
        """The first run that is as good, or else the longest that the time allows."""
        for rung in range(100):
            limit = min(0.005 * 2**rung, within)
            if rung == len(self.points) or limit == within:
                result = emvrp.solve(self.case.problem, time_limit=limit, threads=self.threads)
                point = (result.runtime, audited(self.case, result)["cost"])
                if limit == within:
                    return point
                self.points.append(point)
            if self.points[rung][1] <= cost * (1 + 1e-9):
                break
        return self.points[rung]


def _compare(bench: Bench, chosen: Iterable[Case], seconds: dict[str, float]) -> None:
    present = [name for name, (_, module, _) in PEERS.items() if importlib.util.find_spec(module)]
    for name in PEERS.keys() - present:
        bench.add(peer=name, outcome=f"skipped: {PEERS[name][1]} is not installed")
    rows: list[Row] = []
    for case in bench.chosen(chosen):
        ladders = {threads: _Ladder(case, threads) for threads in (1, 2)}
        one_second = {threads: ladder.first_reaching(0, bench.time_scale)[1] for threads, ladder in ladders.items()}
        curves = bench.report.curves[case.name] = {}
        for name in present:
            run, _, plans_fleets = PEERS[name]
            if case.problem.capacity and not plans_fleets:
                continue
            start = time.perf_counter()
            routes, curve = run(case.problem, seconds[name] * bench.time_scale)
            taken = min(time.perf_counter() - start, seconds[name] * bench.time_scale)
            if not routes:
                bench.add(case=case.name, peer=name, outcome="no feasible plan")
                continue
            cost = plan_cost(case.problem, routes, better_direction=True)
            curves[name] = [*((at, value * cost / curve[-1][1]) for at, value in curve), (taken, cost)]
            row: Row = {"case": case.name, "peer": name, "seconds": taken}
            for threads, ladder in ladders.items():
                needed, reached = ladder.first_reaching(cost, taken)
                row[f"%_above_our_1_s_on_{threads}"] = percent_above(cost, one_second[threads])
                row[f"times_sooner_on_{threads}"] = taken / needed if reached <= cost * (1 + 1e-9) else 0.0
            rows.append(bench.add(**row))
        curves |= {
            f"emvrp, {threads} thread{'s' * (threads > 1)}": ladder.points for threads, ladder in ladders.items()
        }
    for name in present:
        own = [row for row in rows if row["peer"] == name]
        goal = {"at_least": 100.0} if name == "OR-Tools" else {}
        bench.target(
            f"times sooner than {name}, one thread, median", (row["times_sooner_on_1"] for row in own), median, **goal
        )
        bench.target(
            f"times sooner than {name}, two threads, median", (row["times_sooner_on_2"] for row in own), median
        )
    behind = (row[f"times_sooner_on_{threads}"] == 0 for row in rows for threads in (1, 2))
    bench.target(f"runs above a peer at equal time, of {2 * len(rows)}", behind, sum, at_most=0)


def generated(bench: Bench) -> None:
    """Three generated cases: OR-Tools for 10 s, PyVRP for 2 s and one run of LKH."""
    chosen = [cases.generated(100), cases.generated(250, ratio=0.1, clusters=8), cases.generated(200, route_stops=12)]
    _compare(bench, chosen, {"OR-Tools": 10, "PyVRP": 2, "LKH": math.inf})


def public(bench: Bench) -> None:
    """The reference cases of 100 to 1,000 stops: OR-Tools and PyVRP for 10 s and one run of LKH."""
    assert bench.data
    fleets = [Case(f"{case.name} fleet", case.problem, case.reference) for case in cases.fleet(bench.data)]
    chosen = [case for case in (*cases.single(bench.data), *fleets) if case.size > 100]
    _compare(bench, chosen, {"OR-Tools": 10, "PyVRP": 10, "LKH": math.inf})

"""Figures that compare emvrp's plans with published ones."""

from __future__ import annotations

from statistics import mean

from benchmarks.figures.numbers import count_of, listed, span, spread
from benchmarks.figures.registry import figure
from benchmarks.figures.rows import column, grouped, where
from benchmarks.figures.tables import Table
from benchmarks.harness import above_reference
from benchmarks.raw_results import RawResults


def _best_known_row(
    problem: str, results: RawResults, *, seconds: float = 0, points_per_second: float = 0
) -> list[str]:
    """The time is the suite's own, either fixed or proportional to n, before ``--time-scale``."""
    scale = results.options.time_scale
    time = f"{seconds * scale:g} s" if seconds else f"n/{points_per_second / scale:g} s"
    cases = len(grouped(results.rows, "case"))
    return [problem, f"`{results.suite}`", str(cases), time, spread(mean, above_reference(results.rows))]


@figure("latency", "tsp", "fleet-distance", "fleet-large", "solomon")
def best_known_table(
    latency: RawResults, tsp: RawResults, fleets: RawResults, large_fleets: RawResults, solomon: RawResults
) -> Table:
    """The cost above the best known plans, for five kinds of problem."""
    rows = [
        _best_known_row("Minimum latency", latency, points_per_second=40),
        _best_known_row("TSPLIB, 100 to 2,400 points", tsp, points_per_second=40),
        _best_known_row("CVRP, X instances", fleets, points_per_second=20),
        _best_known_row("CVRP, 3,000 to 10,000 stops", large_fleets, seconds=120),
        _best_known_row("Time windows, Solomon's cases", solomon, seconds=5),
    ]
    return Table(["Problem", "Suite", "Cases", "Time", "Cost above the best known: mean (range)"], rows)


@figure("fleet-large")
def large_fleet_excess(results: RawResults) -> str:
    """The range of the large fleets' lengths above the shortest known plans."""
    return span(above_reference(results.rows), "%")


@figure("latency")
def latency_optima_reached(results: RawResults) -> str:
    """How many of the proven optima of minimum latency are reached."""
    return count_of(excess <= 0 for excess in above_reference(where(results.rows, reference_is_optimal=True)))


def _passed(results: RawResults, total: str, failed: str) -> str:
    names = [name for names in column(results.rows, failed) for name in names]
    count = sum(column(results.rows, total))
    return f"{count - len(names)} of {count}" + (f", all but {listed(names)}" if names else "")


@figure("files")
def public_files_table(results: RawResults) -> Table:
    """How many public instances are read, and how many of their plans have the stated length."""
    rows = [
        ["Public instances that can be read", _passed(results, "instances", "refused")],
        ["Published plans that have their stated length", _passed(results, "plans", "wrong_plans")],
    ]
    return Table(["What is checked", "Result"], rows)


@figure("day-plans")
def variant_plans_confirmed(results: RawResults) -> str:
    """How many published plans of the variants are feasible at their stated cost."""
    return _passed(results, "plans", "wrong_plans")


def variant_plans_table(results: RawResults) -> Table:
    """The figure of ``variant_plans_confirmed``."""
    return Table(["What is checked", "Result"], [["Feasible at the stated cost", variant_plans_confirmed(results)]])

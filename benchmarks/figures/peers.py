"""Figures that compare emvrp with other solvers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from statistics import mean, median

from benchmarks.figures.numbers import count_of, duration, listed, percent, spread
from benchmarks.figures.plots import Panel, Plot
from benchmarks.figures.registry import figure
from benchmarks.figures.rows import column, grouped, where
from benchmarks.figures.tables import Table
from benchmarks.harness import Row, percent_above
from benchmarks.peer_models.plain import PEERS
from benchmarks.raw_results import RawResults

_TIE_PERCENT = 1e-4  # The peers take rounded distances, so costs that are closer than this count as a tie.
_VARIANT_COLUMNS = ("above_%", "pyvrp_above_%")


def _by_peer_and_kind(results: RawResults, objective: str) -> Iterator[tuple[str, str, list[Row]]]:
    for peer in PEERS:
        for kind in ("fleets", "tours"):
            if runs := where(results.rows, objective=objective, peer=peer, kind=kind):
                yield peer, kind.capitalize(), runs


@figure("peers-public")
def distance_table(results: RawResults) -> Table:
    """How much longer each peer's routes are at equal time."""
    rows = []
    for peer, kind, runs in _by_peer_and_kind(results, "distance"):
        margins = column(runs, "above_ours_%")
        wins = sum(margin > _TIE_PERCENT for margin in margins)
        losses = sum(margin < -_TIE_PERCENT for margin in margins)
        rows.append([peer, kind, spread(mean, margins), f"{wins}, {len(margins) - wins - losses}, {losses}"])
    return Table(["Solver", "Problems", "Its routes are longer by: mean (range)", "We win, tie, lose"], rows)


def _times_sooner(runs: list[Row], unit: str = "") -> str:
    return spread(median, column(runs, "times_sooner"), unit)


@figure("peers-public")
def energy_table(results: RawResults) -> Table:
    """How much more energy each peer's plans use, and how much sooner we reach that energy."""
    rows = [
        [peer, kind, spread(median, column(runs, "above_ours_%")), _times_sooner(runs)]
        for peer, kind, runs in _by_peer_and_kind(results, "energy")
    ]
    return Table(["Solver", "Problems", "Extra energy: median (range)", "Times sooner: median (range)"], rows)


def energy_plot(results: RawResults) -> Plot:
    """Each solver's energy against time with the first seed, in a panel for each case."""
    panels = []
    for case, rows in grouped((row for row in results.rows if "curve" in row), "case").items():
        curves = {row.get("peer", "emvrp"): row["curve"] for row in rows if row["curve"]}
        best = min(cost for curve in curves.values() for _, cost in curve)
        lines = {
            solver: [(seconds, percent_above(cost, best)) for seconds, cost in curve]
            for solver, curve in curves.items()
        }
        panels.append(Panel("seconds", "% above the least energy found", lines, case, "symlog", is_stepped=True))
    return Plot(panels)


@figure("peers-public")
def ortools_extra_energy(results: RawResults) -> str:
    """The median and the range of OR-Tools' energy above ours."""
    return spread(median, column(where(results.rows, objective="energy", peer="OR-Tools"), "above_ours_%"))


@figure("peers-public")
def ortools_times_sooner(results: RawResults) -> str:
    """The median and the range of how much sooner we reach OR-Tools' final cost."""
    return _times_sooner(where(results.rows, objective="energy", peer="OR-Tools"), " times")


@figure("peers-public")
def shortest_routes_extra_energy(results: RawResults) -> str:
    """The median energy above ours, over the runs of all peers that cannot price the load."""
    runs = [row for row in where(results.rows, objective="energy") if not PEERS[row["peer"]].prices_load]
    return percent(median(column(runs, "above_ours_%")))


@figure("peers-public")
def vroom_tour_time(results: RawResults) -> str:
    """The range of VROOM's times for a tour."""
    seconds = column(where(results.rows, peer="VROOM", kind="tours"), "its_seconds")
    return f"{duration(min(seconds))} to {duration(max(seconds))}"


@figure("peers-public")
def peer_versions(results: RawResults) -> str:
    """The packages of the peers."""
    return listed(f"{name} {results.versions[name]}" for name in ("ortools", "pyvrp", "pyvroom", "elkai"))


@figure("day-pyvrp")
def variants_table(results: RawResults) -> Table:
    """Both solvers' mean cost above the best known, for the cases of each set in which both have a plan."""
    rows = []
    for name, runs in grouped(results.rows, "set").items():
        compared = [row for row in runs if math.isfinite(row["above_%"] + row["pyvrp_above_%"])]
        means = [percent(mean(column(compared, solver))) if compared else "no plan" for solver in _VARIANT_COLUMNS]
        plans = [count_of(map(math.isfinite, column(runs, solver))) for solver in _VARIANT_COLUMNS]
        rows.append([f"`{name}`", *means, *plans])
    return Table(["Set", "emvrp", "PyVRP", "emvrp has a plan", "PyVRP has a plan"], rows)


@figure("day-pyvrp")
def pyvrp_variant_wins(results: RawResults) -> str:
    """On how many cases PyVRP has the shorter plan."""
    return count_of(row["pyvrp_above_%"] < row["above_%"] - _TIE_PERCENT for row in results.rows)


def day_table(results: RawResults) -> Table:
    """OR-Tools' energy above ours on generated days of each size."""
    by_size = grouped(results.rows, "stops")
    rows = [
        ["OR-Tools", f"{stops:,}", spread(mean, column(runs, "ortools_above_%"))] for stops, runs in by_size.items()
    ]
    return Table(["Solver", "Stops", "Extra energy"], rows)


@figure("day-ortools")
def ortools_day_extra_energy(results: RawResults) -> str:
    """The median and the range of OR-Tools' energy above ours on generated days."""
    return f"a median of {spread(median, column(results.rows, 'ortools_above_%'))}"

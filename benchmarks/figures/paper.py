"""Figures on the paper's table and its theorem."""

from __future__ import annotations

import math
from collections.abc import Callable
from statistics import mean, median

from benchmarks.figures.numbers import count_of, duration, megabytes, number, percent, span, spread
from benchmarks.figures.plots import Panel, Plot
from benchmarks.figures.registry import figure, picture
from benchmarks.figures.rows import column, grouped, where
from benchmarks.figures.tables import Table
from benchmarks.harness import Row
from benchmarks.raw_results import RawResults

_PORTALS_LABEL = "portals on a side, m"


def _excess(value: float) -> str:
    return percent(value) if math.isfinite(value) else "no tour"


def _median_excess(rows: list[Row]) -> float:
    return float(median(column(rows, "above_%")))


def quality_table(results: RawResults) -> Table:
    """The complete table's median excess, for each m and r."""
    by_portals = grouped(results.rows, "m")
    rows = [
        [f"r = {r}", *(_excess(_median_excess(where(runs, r=r))) for runs in by_portals.values())]
        for r in grouped(results.rows, "r")
    ]
    return Table(["Crossings", *(f"m = {m}" for m in by_portals)], rows)


def quality_plot(results: RawResults) -> Plot:
    """The figures of ``quality_table``."""
    lines = {
        f"r = {r}": [(m, _median_excess(runs)) for m, runs in grouped(rows, "m").items()]
        for r, rows in grouped(results.rows, "r").items()
    }
    return Plot([Panel(_PORTALS_LABEL, "% above the optimum", lines, x_ticks=tuple(grouped(results.rows, "m")))])


@figure("table-scaling")
def growth_table(results: RawResults) -> Table:
    """The narrow table's time and memory for each size."""
    rows = []
    for row in results.rows:
        times = [duration(row["seconds"]), duration(1000 * row["seconds"] / row["stops"])]
        rows.append([f"{row['stops']:,}", *times, megabytes(row["MB"])])
    return Table(["Stops", "Time", "Time for each 1,000 stops", "Peak memory"], rows)


def growth_plot(results: RawResults) -> Plot:
    """The narrow table's time, beside a time that is proportional to the stops."""
    times = [(row["stops"], row["seconds"]) for row in results.rows]
    first_stops, first_seconds = times[0]
    lines = {"emvrp": times, "linear growth": [(stops, first_seconds * stops / first_stops) for stops, _ in times]}
    return Plot([Panel("stops", "seconds", lines, y_scale="log")])


@figure("table-complete")
def languages_table(results: RawResults) -> Table:
    """The complete table's time in C++ and in Python."""
    rows = []
    for language, name in (("Python dictionaries", "python_seconds"), ("C++", "seconds")):
        times = column(results.rows, name)
        speed = median(row["python_seconds"] / row[name] for row in results.rows)
        rows.append([language, duration(median(times)), duration(max(times)), number(speed)])
    return Table(["Written in", "Median shift", "Slowest shift", "Relative speed, median"], rows)


@figure("table")
def budgeted_table(results: RawResults) -> Table:
    """How far the budgeted table's tours are above the reference values."""
    rows = []
    for (limit, beta), runs in grouped(results.rows, "limit", "beta").items():
        least, most = min(column(runs, "points")), max(column(runs, "points"))
        points = f"{most:,}" if least == most else f"{least:,} to {most:,}"
        rows.append([points, f"{limit:g} s", f"{beta:g}", spread(mean, column(runs, "above_%"))])
    return Table(["Points", "Time", "β", "Cost above the reference: mean (range)"], rows)


@figure("table-reach")
def reach_table(results: RawResults) -> Table:
    """The complete table's time and size for each setting. An unfinished shift counts with the time that it had."""
    rows = []
    for (stops, m, r, beta), runs in grouped(results.rows, "stops", "m", "r", "beta").items():
        seconds = column(runs, "seconds")
        times = f"{duration(median(seconds))}, {duration(max(seconds))}"
        largest = max(column(runs, "largest_table"))
        entries = f"{largest:,}" if largest else "no tour"
        rows.append([str(stops), f"{m}, {r}", f"{beta:g}", count_of(column(runs, "finished")), times, entries])
    return Table(["Stops", "m, r", "β", "Finished", "Time: median, worst", "Entries of the largest table"], rows)


@figure("table-theorem")
def large_parameters_table(results: RawResults) -> Table:
    """The complete table's time at large m and r, for each size."""
    rows = []
    for stops, runs in grouped(results.rows, "stops").items():
        limits = [sorted({min(values), max(values)}) for values in (column(runs, "m"), column(runs, "r"))]
        parameters = [" to ".join(map(str, pair)) for pair in limits]
        seconds = column(runs, "seconds")
        times = f"{duration(median(seconds))}, {duration(max(seconds))}"
        rows.append([str(stops), *parameters, times, f"{max(column(runs, 'largest_table')):,}"])
    return Table(["Stops", "m", "r", "Time: median, worst", "Entries of the largest table"], rows)


@figure("light-tour")
def light_tour_seconds(results: RawResults) -> str:
    """The range of the times of ptas.light_tour for 20 stops."""
    return span(column(results.rows, "seconds"), " s")


def _mean_start_savings(results: RawResults) -> dict[tuple[int, float], float]:
    settings = grouped(results.rows, "stops", "limit")
    return {setting: mean(column(runs, "saved_%")) for setting, runs in settings.items()}


@figure("starts")
def start_savings_table(results: RawResults) -> Table:
    """The energy that the table's start tours save inside solve."""
    savings = _mean_start_savings(results)
    header = ["Stops, time", *(f"{stops:,}, {limit:g} s" for stops, limit in savings)]
    return Table(header, [["Energy saved", *map(percent, savings.values())]])


@figure("starts")
def best_start_saving(results: RawResults) -> str:
    """The greatest figure of ``start_savings_table``."""
    return percent(max(_mean_start_savings(results).values()))


def _least_parameters(rows: list[Row], share: float) -> str:
    """Each (m, r) that brings this share of the shifts within 1+ε, and that is not above another which does.

    >>> counts = {(2, 2): 1, (4, 2): 3, (4, 3): 4, (8, 2): 4, (8, 3): 4}
    >>> rows = [{"m": m, "r": r, "within_epsilon": count, "shifts": 4} for (m, r), count in counts.items()]
    >>> _least_parameters(rows, 0.5), _least_parameters(rows, 1), _least_parameters(rows[:1], 1)
    ('4, 2', '4, 3 or 8, 2', 'none of those tried')
    """
    enough = [(row["m"], row["r"]) for row in rows if row["within_epsilon"] >= share * row["shifts"]]
    least = [(m, r) for m, r in enough if sum(other_m <= m and other_r <= r for other_m, other_r in enough) == 1]
    return " or ".join(f"{m}, {r}" for m, r in least) or "none of those tried"


@figure("theorem")
def theorem_table(results: RawResults) -> Table:
    """The light tours at the theorem's m and r, and the least m and r that keep its promise."""
    at_theorems: dict[str, Callable[[Row], str]] = {
        "The theorem's m and r, at most": lambda row: f"{row['m']:,}, {row['r']:,}",
        "Shifts within 1+ε at those": lambda row: f"{row['within_epsilon']} of {row['shifts']}",
        "Above the optimum at those: median, worst": lambda row: (
            f"{_excess(row['median_%'])}, {_excess(row['worst_%'])}"
        ),
    }
    on_grid: dict[str, Callable[[list[Row]], str]] = {
        "The least m and r that bring half of the shifts within 1+ε": lambda rows: _least_parameters(rows, 0.5),
        "The least m and r that bring all of them": lambda rows: _least_parameters(rows, 1),
        "Above the optimum at m = 16 and r = 1: median": lambda rows: _excess(where(rows, m=16, r=1)[0]["median_%"]),
    }
    grids = grouped(where(results.rows, is_theorems=False), "vehicle")
    rows = [[label, *map(cell, where(results.rows, is_theorems=True))] for label, cell in at_theorems.items()]
    rows += [[label, *map(cell, grids.values())] for label, cell in on_grid.items()]
    return Table(["Vehicle", *grids], rows)


@figure("theorem")
def unfinished_searches(results: RawResults) -> str:
    """How many of the experiment's searches ran out of time."""

    def unfinished(rows: list[Row]) -> str:
        return f"{sum(column(rows, 'given_up')):,} of the {sum(column(rows, 'shifts')):,} searches"

    grid = where(results.rows, is_theorems=False)
    with_more_crossings = [row for row in grid if row["r"] > 1]
    return f"{unfinished(with_more_crossings)} with r ≥ 2, and {unfinished(where(grid, r=1))} with r = 1"


@picture("docs/convergence.png", "theorem")
def convergence_plot(results: RawResults) -> Plot:
    """The cheapest light tour's median excess against m, for each r from 2 on and each vehicle."""
    panels = []
    for vehicle, rows in grouped(where(results.rows, is_theorems=False), "vehicle").items():
        by_crossings = {r: runs for r, runs in grouped(rows, "r").items() if r > 1}
        lines = {f"r = {r}": [(row["m"], row["median_%"]) for row in runs] for r, runs in by_crossings.items()}
        ticks = tuple(grouped(rows, "m"))
        panels.append(Panel(_PORTALS_LABEL, "% above the optimum, median", lines, vehicle, "log", ticks))
    return Plot(panels, shares_y=True)

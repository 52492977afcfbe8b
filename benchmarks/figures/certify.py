"""Figures on the time that the paper's table needs for a tour that is proven within 1+ε."""

from __future__ import annotations

import math
from statistics import median

from benchmarks.figures.numbers import count_of, duration, listed, span
from benchmarks.figures.plots import Panel, Plot, Points
from benchmarks.figures.registry import figure, picture
from benchmarks.figures.rows import column, grouped, where
from benchmarks.figures.tables import Table
from benchmarks.harness import Row
from benchmarks.raw_results import RawResults

_TIME_LABEL = "seconds to the proof, median"


def _outcome(runs: list[Row]) -> str:
    """The times of the runs that proved their ε, and the gaps of the others.

    >>> proven = {"is_proven": True, "seconds": 2.0, "gap_%": 5.0}
    >>> missed = {"is_proven": False, "seconds": 60.0, "gap_%": 5.6}
    >>> _outcome([proven, proven]), _outcome([proven, missed]), _outcome([missed])
    ('2 of 2, within 2.0 s', '1 of 2, within 2.0 s; otherwise a gap of 5.6%', '0 of 1; a gap of 5.6%')
    """
    if not runs:
        return "not measured"
    text = count_of(column(runs, "is_proven"))
    seconds = column(where(runs, is_proven=True), "seconds")
    if seconds:
        text += f", within {duration(max(seconds))}"
    if gaps := column(where(runs, is_proven=False), "gap_%"):
        text += f"; {'otherwise ' if seconds else ''}a gap of {span(gaps, '%')}"
    return text


@figure("certify")
def certify_table(results: RawResults) -> Table:
    """How many runs proved their ε in the time, for each size, vehicle and layout."""
    layouts = list(grouped(results.rows, "layout"))
    rows = []
    for (table, stops, beta, epsilon), runs in grouped(results.rows, "table", "stops", "beta", "epsilon").items():
        outcomes = [_outcome(where(runs, layout=layout)) for layout in layouts]
        rows.append([table.capitalize(), f"{stops:,}", str(beta), f"{epsilon:g}", *outcomes])
    return Table(["Table", "Stops", "β", "ε", *(f"Proven on {layout} stops" for layout in layouts)], rows)


def _median_seconds(runs: list[Row]) -> float:
    """It is infinite if most runs ended without their proof."""
    return float(median(run["seconds"] if run["is_proven"] else math.inf for run in runs))


def proof_times_table(results: RawResults) -> Table:
    """The median time to the proof, for each size and ε."""
    rows = []
    for (table, stops), runs in grouped(results.rows, "table", "stops").items():
        times = {epsilon: _median_seconds(same) for epsilon, same in grouped(runs, "epsilon").items()}
        cells = {epsilon: duration(time) if time < math.inf else "not proven" for epsilon, time in times.items()}
        row = [cells.get(epsilon, "not tried") for epsilon in grouped(results.rows, "epsilon")]
        rows.append([table.capitalize(), f"{stops:,}", *row])
    return Table(["Table", "Stops", *(f"ε = {epsilon:g}" for epsilon in grouped(results.rows, "epsilon"))], rows)


@figure("certify-growth")
def proof_times(results: RawResults) -> str:
    """The budgeted table's median time to the least ε that was tried, for each size."""
    phrases = []
    for stops, runs in grouped(where(results.rows, table="budgeted"), "stops").items():
        epsilon = min(column(runs, "epsilon"))
        seconds = _median_seconds(where(runs, epsilon=epsilon))
        time = duration(seconds) if seconds < math.inf else "over a minute"
        phrases.append(f"{time} for ε = {epsilon:g} at {stops:,} stops")
    return listed(phrases)


def _times_against(name: str, runs: list[Row]) -> Points:
    return [(value, _median_seconds(same)) for value, same in grouped(runs, name).items()]


@picture("docs/time-against-epsilon.png", "certify-growth")
def time_against_epsilon_plot(results: RawResults) -> Plot:
    """The time to the proof against ε, for each size."""
    sizes = grouped(results.rows, "stops", "table").items()
    lines = {f"{stops:,} stops, {table}": _times_against("epsilon", runs) for (stops, table), runs in sizes}
    return Plot([Panel("ε", _TIME_LABEL, lines, y_scale="log", x_ticks=tuple(grouped(results.rows, "epsilon")))])


@picture("docs/time-against-stops.png", "certify-growth")
def time_against_stops_plot(results: RawResults) -> Plot:
    """The budgeted table's time to the proof against the number of stops, for each ε."""
    epsilons = grouped(where(results.rows, table="budgeted"), "epsilon").items()
    lines = {f"ε = {epsilon:g}": _times_against("stops", runs) for epsilon, runs in epsilons}
    return Plot([Panel("stops", _TIME_LABEL, lines, y_scale="log")])

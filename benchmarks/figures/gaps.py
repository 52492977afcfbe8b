"""Figures on the proven gap."""

from __future__ import annotations

from statistics import mean

from benchmarks.figures.numbers import NOT_MEASURED, count_of, megabytes, percent, span
from benchmarks.figures.plots import Panel, Plot
from benchmarks.figures.registry import figure, picture
from benchmarks.figures.rows import column, grouped, where
from benchmarks.figures.tables import Table
from benchmarks.harness import Row
from benchmarks.raw_results import RawResults

_TABULATED_SIZES = (30, 100, 1000, 10_000, 100_000)


def _mean_gap(rows: list[Row]) -> float:
    return float(mean(column(rows, "gap_%")))


def _default_calls(results: RawResults) -> dict[int, list[Row]]:
    """The runs without a time limit, by their number of stops."""
    return grouped(where(results.rows, limit=None), "stops")


@figure("gaps-sizes")
def gaps_table(results: RawResults) -> Table:
    """The mean gap of a default call, for each size and kind of problem."""
    kinds = grouped(results.rows, "kind")
    rows = []
    for stops, runs in _default_calls(results).items():
        if stops in _TABULATED_SIZES:
            by_kind = grouped(runs, "kind")
            gaps = [percent(_mean_gap(by_kind[kind])) if kind in by_kind else NOT_MEASURED for kind in kinds]
            rows.append([f"{stops:,}", *gaps])
    return Table(["Stops", *kinds], rows)


@figure("gaps-sizes")
def gap_ranges(results: RawResults) -> str:
    """The range of the kinds' mean gaps at three sizes."""

    def at(stops: int) -> str:
        kinds = grouped(_default_calls(results)[stops], "kind")
        return f"{span(map(_mean_gap, kinds.values()), '%')} at {stops:,} stops"

    return f"{at(100)}, {at(1000)}, and {at(100_000)}"


@figure("gaps-sizes")
def default_call_times_table(results: RawResults) -> Table:
    """The range of a default call's time at each size."""
    calls = {stops: runs for stops, runs in _default_calls(results).items() if stops in _TABULATED_SIZES}
    seconds = [span(column(runs, "seconds")) for runs in calls.values()]
    return Table(["Stops", *(f"{stops:,}" for stops in calls)], [["Seconds", *seconds]])


def _gap_panel(rows: list[Row], varied: str, label: str) -> Panel:
    lines = {
        kind: [(x, round(_mean_gap(runs), 4)) for x, runs in grouped(of_kind, varied).items()]
        for kind, of_kind in grouped(rows, "kind").items()
    }
    return Panel(label, "proven gap, %", lines)


@picture("docs/gaps.png", "gaps-sizes")
def gaps_plot(results: RawResults) -> Plot:
    """The mean gap against the size, and against the time limit."""
    panels = [
        _gap_panel(where(results.rows, limit=None), "stops", "stops, in a default call"),
        _gap_panel([row for row in results.rows if row["limit"]], "limit", "seconds, at 100 stops"),
    ]
    return Plot([panel for panel in panels if panel.lines])


def _proven(results: RawResults) -> str:
    return count_of(status == "optimal" for status in column(results.rows, "status"))


@figure("exact-tours")
def proven_tours(results: RawResults) -> str:
    """How many generated tours are proven optimal."""
    return _proven(results)


@figure("exact-fleets")
def proven_fleets(results: RawResults) -> str:
    """How many public fleets are proven optimal."""
    return _proven(results)


@figure("exact-fleets")
def quickly_proven_fleets(results: RawResults) -> str:
    """How many public fleets are proven optimal within 10 s."""
    return count_of(row["status"] == "optimal" and row["seconds"] <= 10 for row in results.rows)


@figure("day-huge")
def huge_day_gap(results: RawResults) -> str:
    """The gap of a day with 10,000 stops."""
    return percent(_mean_gap(results.rows))


@figure("day-huge")
def huge_day_memory(results: RawResults) -> str:
    """The peak memory for that day."""
    return megabytes(results.rows[0]["MB"])


@figure("million-fleet")
def million_gap(results: RawResults) -> str:
    """The gap of a fleet with a million stops."""
    return percent(_mean_gap(results.rows))


@figure("million-fleet")
def million_memory(results: RawResults) -> str:
    """The peak memory for that fleet."""
    return megabytes(results.rows[0]["MB"])

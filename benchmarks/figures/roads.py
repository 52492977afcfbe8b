"""Figures on real streets."""

from __future__ import annotations

from statistics import mean, median

from benchmarks.figures.numbers import duration, number, percent, span
from benchmarks.figures.registry import figure
from benchmarks.figures.rows import column, grouped
from benchmarks.figures.tables import Table
from benchmarks.harness import Row, percent_above
from benchmarks.raw_results import RawResults

_TITLES = {("van", False): "One van", ("van", True): "Vans", ("lorry", False): "One lorry", ("lorry", True): "Lorries"}


def _days_by_vehicles(results: RawResults) -> dict[str, list[Row]]:
    return {_TITLES[vehicles]: days for vehicles, days in grouped(results.rows, "vehicle", "is_fleet").items()}


@figure("roads-savings")
def litres_table(results: RawResults) -> Table:
    """The mean litres of a day, for each way of planning it."""

    def litres(days: list[Row], name: str) -> str:
        used, least = mean(column(days, name)), mean(column(days, "litres"))
        if name == "litres":
            return f"{used:.1f}"
        return f"{used:.1f} ({'+' if used >= least else ''}{percent(percent_above(used, least))})"

    plans = {
        "Least energy on straight lines": "straight_litres",
        "Shortest routes on the roads": "shortest_litres",
        "Least energy on the roads": "litres",
    }
    vehicles = _days_by_vehicles(results)
    rows = [[plan, *(litres(days, name) for days in vehicles.values())] for plan, name in plans.items()]
    return Table(["Planned for", *vehicles], rows)


@figure("roads-savings")
def road_ranges_table(results: RawResults) -> Table:
    """The ranges over the days."""
    figures = {
        "Extra fuel of the shortest road routes": "shortest_above_%",
        "Extra fuel of plans made on straight lines": "straight_above_%",
        "Share of those plans' true energy that straight lines report": "reported_share_%",
    }
    vehicles = _days_by_vehicles(results)
    rows = [[label, *(span(column(days, name), "%") for days in vehicles.values())] for label, name in figures.items()]
    return Table(["Figure", *vehicles], rows)


@figure("roads-savings")
def share_reported_by_straight_lines(results: RawResults) -> str:
    """The range of the share of a plan's true energy that straight lines report."""
    return span(column(results.rows, "reported_share_%"), "%")


@figure("roads-speed")
def matrix_times_table(results: RawResults) -> Table:
    """The time for the first run and for a matrix, and that time against OSRM's own."""
    calls = [row for row in results.rows if "ours" in row]

    def relative_to(name: str) -> str:
        return number(median(row["ours"] / row[name] for row in calls))

    (first_run,) = column(results.rows, "first_run")
    rows = [
        ["The command's first run for 100 stops, including the graph and the web page", duration(first_run)],
        ["`Roads(map).apply` for 1,000 × 1,000", duration(median(column(calls, "ours")))],
        ["Our time divided by OSRM's, including the conversion of its reply to arrays", relative_to("call_and_arrays")],
        ["Our time divided by OSRM's, with its reply left unread", relative_to("call")],
    ]
    return Table(["What is measured", "Result"], rows)

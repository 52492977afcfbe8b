"""Figures on hills."""

from __future__ import annotations

from statistics import mean, median

from benchmarks.figures.numbers import count_of, duration, percent, span, spread
from benchmarks.figures.registry import figure
from benchmarks.figures.rows import column, grouped, where
from benchmarks.figures.tables import Table
from benchmarks.harness import Row, percent_above
from benchmarks.raw_results import RawResults


def _above_theirs(rows: list[Row], name: str) -> list[float]:
    return [percent_above(row[name], row[f"their_{name}"]) for row in rows]


@figure("hills-sumo")
def sumo_table(results: RawResults) -> Table:
    """How far emvrp's energy and need of a battery lie above those of SUMO, or above a reference tour's."""
    generated = grouped((row for row in results.rows if "vehicle" in row), "vehicle", "map")
    tours = {f"{vehicle.capitalize()}, {region.capitalize()}": rows for (vehicle, region), rows in generated.items()}
    tours |= {f"Reference, `{row['case']}`": [row] for row in results.rows if "vehicle" not in row}
    rows = [
        [title, str(len(rows)), *(spread(mean, _above_theirs(rows, name)) for name in ("kwh", "need"))]
        for title, rows in tours.items()
    ]
    return Table(["Tours", "Number", "Our energy is higher by: mean (range)", "Our need is higher by"], rows)


def _runs_empty(route: Row, need: str = "their_need") -> bool:
    return bool(route[need] > route["charge"])


def _days_that_run_empty(routes: list[Row]) -> str:
    return count_of(any(map(_runs_empty, day)) for day in grouped(routes, "case").values())


def _least_left(routes: list[Row], need: str = "their_need") -> str:
    return percent(min(100 * (route["charge"] - route[need]) / route["battery"] for route in routes))


def _given_up(routes: list[Row], need: str = "their_need") -> list[float]:
    return [100 * (route["need"] - route[need]) / route["battery"] for route in routes]


@figure("hills-battery")
def battery_table(results: RawResults) -> Table:
    """What the simulation makes of the plans with hills, and of those for flat ground."""
    rows = [
        [title, _days_that_run_empty(routes), count_of(map(_runs_empty, routes)), _least_left(routes)]
        for title, planned in (("With hills", "hills"), ("On flat ground", "flat"))
        if (routes := where(results.rows, planned=planned))
    ]
    return Table(["Planned", "Days on which a van runs empty", "Routes that run empty", "Lowest charge"], rows)


@figure("hills-battery")
def battery_given_up(results: RawResults) -> str:
    """Our need less the simulated need, as a share of the battery."""
    return spread(mean, _given_up(where(results.rows, planned="hills")))


@figure("hills-battery")
def routes_near_the_limit(results: RawResults) -> str:
    """How many routes emvrp expects to use over 90% of their charge."""
    return count_of(route["need"] > 0.9 * route["charge"] for route in where(results.rows, planned="hills"))


@figure("hills-battery")
def smoothing_table(results: RawResults) -> Table:
    """How the verdict on the plans with hills depends on the simulation's smoothing."""
    routes = where(results.rows, planned="hills")
    rows = [
        [
            title,
            count_of(_runs_empty(route, need) for route in routes),
            _least_left(routes, need),
            count_of(route[need] > route["need"] for route in routes),
            spread(mean, _given_up(routes, need)),
        ]
        for title, need in (("Half", "rougher_need"), ("As above", "their_need"), ("Twice", "smoother_need"))
    ]
    header = ["Smoothing", "Routes that run empty", "Lowest charge", "Routes that need more than we expect"]
    return Table([*header, "Battery given up: mean (range)"], rows)


@figure("hills-savings")
def hill_savings_table(results: RawResults) -> Table:
    """What hills add, what planning for them saves, and the proven gap of the plans with hills."""
    rows = [
        [
            vehicle.capitalize(),
            region.capitalize(),
            span(column(days, "above_flat_%"), "%"),
            spread(mean, column(days, "saved_%")),
            percent(mean(column(days, "gap_%"))),
        ]
        for (vehicle, region), days in grouped(results.rows, "vehicle", "map").items()
    ]
    return Table(["Vehicle", "Map", "Hills add", "Planning for them saves: mean (range)", "Mean proven gap"], rows)


@figure("hills-savings")
def energy_added_by_hills(results: RawResults) -> str:
    """The range of the energy with hills above the flat figure."""
    return span(column(results.rows, "above_flat_%"), "%")


@figure("hills-savings")
def mean_saving_from_hills(results: RawResults) -> str:
    """The mean saving of planning for hills."""
    return percent(mean(column(results.rows, "saved_%")))


@figure("hills-speed")
def hill_times_table(results: RawResults) -> Table:
    """The time for the first run, and for each profile's table."""
    (first_run,) = column(results.rows, "first_run")
    rows = [
        ["The command's first run for 100 stops, with the graph, the heights and the web page", duration(first_run)]
    ]
    for profile, calls in grouped((row for row in results.rows if "profile" in row), "profile").items():
        rows.append([f"`Roads.apply` for 1,000 × 1,000, `{profile}`", duration(median(column(calls, "apply")))])
    return Table(["What is measured", "Time"], rows)

"""Figures on the machine, on short calls and on threads."""

from __future__ import annotations

from statistics import median

from benchmarks.figures.numbers import duration, number, percent, span
from benchmarks.figures.registry import figure
from benchmarks.figures.rows import column, where
from benchmarks.figures.tables import Table
from benchmarks.raw_results import RawResults


@figure("calls")
def machine(results: RawResults) -> str:
    """The hardware and the interpreter."""
    cores, processor, system = (results.machine[name] for name in ("cores", "processor", "system"))
    return f"{cores} cores ({processor}), {system} and Python {results.versions['python']}"


@figure("calls")
def calls_table(results: RawResults) -> Table:
    """The time of small calls and of the import, and the worst overrun of a time limit."""
    rows = [
        [f"A default call for a tour of {row['stops']} stops", duration(row["seconds"])]
        for row in where(results.rows, timed="default call")
    ]
    (importing,) = where(results.rows, timed="import")
    rows.append(["Importing emvrp, once numpy is imported", duration(importing["seconds"])])
    overrun = max(0, *column(results.rows, "overrun"))
    rows.append(["The worst overrun of a limit of 0.1 or 1 s, with up to 100,000 stops", duration(overrun)])
    return Table(["What is measured", "Time"], rows)


@figure("stop")
def stop_table(results: RawResults) -> Table:
    """The longest delay of each call at each size."""
    sizes = list(dict.fromkeys(row["stops"] for row in results.rows))
    rows = [
        [f"`{call}`", *(duration(max(column(where(results.rows, call=call, stops=size), "delay"))) for size in sizes)]
        for call in dict.fromkeys(row["call"] for row in results.rows)
    ]
    return Table(["Stops", *(f"{size:,}" for size in sizes)], rows)


@figure("small-calls")
def small_calls_table(results: RawResults) -> Table:
    """The median processor times for each kind and size, and the worst ratio of a single case."""
    rows = []
    for kind, stops in dict.fromkeys((row["kind"], row["stops"]) for row in results.rows):
        cases = where(results.rows, kind=kind, stops=stops)
        vroom, to_cost, unproven, default = (
            duration(median(column(cases, name)))
            for name in ("vroom_seconds", "seconds_to_cost", "unproven_seconds", "default_seconds")
        )
        worst = max(case["seconds_to_cost"] / case["vroom_seconds"] for case in cases)
        rows.append([kind.capitalize(), str(stops), vroom, to_cost, f"{worst:.2f}", unproven, default])
    titles = ["Kind", "Stops", "VROOM", "emvrp, to VROOM's cost", "Worst ratio", "With `prove=False`", "Default call"]
    return Table(titles, rows)


@figure("small-calls")
def small_call_costs(results: RawResults) -> str:
    """How often a default call's routes are shorter than VROOM's, and how often longer."""
    above = [round(value, 7) for value in column(results.rows, "default_above_%")]
    shorter, longer = sum(value < 0 for value in above), sum(value > 0 for value in above)
    return f"shorter than VROOM's in {shorter} of the {len(above)} cases, and longer in {longer}"


@figure("reading")
def reading_table(results: RawResults) -> Table:
    """The time to read each kind of file."""
    return Table(["File", "Time"], [[row["file"].capitalize(), duration(row["seconds"])] for row in results.rows])


@figure("threads-whole")
def threads_table(results: RawResults) -> Table:
    """The measured throughput on two threads, and the calculated speed-up on more."""
    rows = []
    for row in results.rows:
        measured = [duration(row["seconds"]), f"{row['of_two_processes']:.2f}", percent(row["serial_%"])]
        rows.append([row["work"].capitalize(), *measured, number(row["allows_on_8"]), number(row["allows_on_16"])])
    return Table(["Work", "Time", "Relative throughput", "Serial share", "Speed-up on 8 threads", "On 16"], rows)


@figure("threads-whole")
def two_thread_throughput(results: RawResults) -> str:
    """The range of the throughput of two threads, divided by that of two processes."""
    return span(column(results.rows, "of_two_processes"))


@figure("threads-whole")
def eight_thread_speed_up(results: RawResults) -> str:
    """The range of the calculated speed-ups on eight threads."""
    return span(column(results.rows, "allows_on_8"))

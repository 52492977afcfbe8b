"""The lines that the command prints about its result."""

from __future__ import annotations

import math

import emvrp
from emvrp import Comparison, Fuel, Result, Solution
from emvrp._report import document
from emvrp._report.comparison import comparison_lines
from emvrp._report.formatting import Money, aligned, format_number, printable
from emvrp._report.printing import as_text
from emvrp._report.summary import totals
from emvrp._report.visits import VisitTable
from emvrp._run.progress import Progress
from emvrp._write.workbook.cell_formats import rounded
from emvrp.cli._arguments import Options


def progress_caption(progress: Progress) -> str:
    cost = f"energy {format_number(progress.cost)}" if progress.cost < math.inf else ""
    gap = f"  gap {progress.gap:.1%}" if progress.gap < math.inf else ""
    return cost + gap


def as_json(solution: Solution, comparison: Comparison | None, fuel: Fuel | None) -> str:
    return document.dumps(solution._document(fuel) | document.comparison_fields(comparison)).rstrip()


def report(options: Options, solution: Solution, comparison: Comparison | None, fuel: Fuel | None) -> list[str]:
    remarks = []
    if isinstance(solution, Result):
        if options["command"] == "solve":
            remarks += _advice_on_gap(solution, options.get("epsilon"))
        verb = "Interrupted after" if solution.stop_reason == "interrupted" else "Took"
        remarks.append(f"{verb} {solution.runtime:.2f} s.")
    lines = [as_text(solution, solution._proof, fuel, remarks)]
    if isinstance(solution, emvrp.ptas.PtasResult):
        lines += ["", *_describe_scheme(solution), _describe_guarantee(solution, options)]
    if comparison:
        lines += ["", *comparison_lines(comparison)]
    return lines


def _advice_on_gap(result: Result, epsilon: float | None) -> list[str]:
    if epsilon is not None and result.status == "feasible":
        return [f"The gap of {100 * epsilon:g}% that was asked for is not proven; more time may prove it."]
    if result._proof.is_wide:
        return ["For a tighter proof add --epsilon 0.01, which works toward 1% for up to a minute."]
    return []


def _describe_scheme(result: emvrp.ptas.PtasResult) -> list[str]:
    """Say what the approximation scheme ran."""
    if result.table_size is None:
        lines = [f"Ran m = {result.portals}, r = {result.crossings} and the complete table."]
    else:
        lines = [f"Ran the budgeted table, at most {result.table_size} entries a square. Its tour passes no portal."]
    if result.guided:
        lines.append("Later shifts were guided by the best tour so far, which is iterated improvement.")
    lines.append(f"The best of {result.shifts_run} shifts was {result.shift}.")
    if result.shifts_given_up:
        lines.append(f"Another {result.shifts_given_up} were given up at a limit, and may have better tours.")
    if result.shifts_without_tour:
        lines.append(f"{result.shifts_without_tour} of the shifts have no light tour.")
    if result.shortcut:
        lines.append("The vehicle is heavy enough for Theorem 3.2, so the table looked for the shortest tour.")
    return lines


def _describe_guarantee(result: emvrp.ptas.PtasResult, options: Options) -> str:
    if result.guarantee is not None:
        return f"The lower bound proves that this tour is within 1 + {result.guarantee:g} of the optimum."
    if options.get("certify"):
        return "The tour is not proven to be within 1 + epsilon: only the gap above is. More time may prove it."
    return (
        f"The theorem needs m = {result.parameters.m}, r = {result.parameters.r} and every entry, so it promises "
        "nothing for this run. Add --certify to run until 1 + epsilon is proven."
    )


def whole_plan(solution: Solution) -> list[str]:
    """List every stop of every route. The report leaves some out, which will not do when no file holds the plan."""
    lines = ["", "The whole plan:"]
    for route in VisitTable(solution).routes_by_vehicle:
        vehicle = f" ({route.vehicle_name})" if solution.problem.fleet else ""
        lines.append(printable(f"Route {route.number}{vehicle}: {', '.join(stop.name for stop in route.stops)}"))
    return lines


def changes(solution: Solution, fuel: Fuel | None, planned_totals: dict[str, float]) -> list[str]:
    """List the totals that differ from those which a workbook had when it was written."""
    if not planned_totals:
        return []
    lines = []
    for title, total in totals(VisitTable(solution), fuel).items():
        now = rounded(total)
        planned = planned_totals.get(title, now)
        # The workbooks of earlier releases have money rounded like any other figure.
        if planned not in (now, rounded(float(total))):
            kind = Money if isinstance(total, Money) else float
            change = ("+" if now > planned else "") + format_number(kind(now - planned))
            if planned:
                change += f" ({(now - planned) / abs(planned):+.1%})"
            lines.append([title, format_number(kind(now)), format_number(kind(planned)), change])
    return ["", *aligned([["", "Now", "As planned", "Change"], *lines], left_column=0)] if lines else []


def further_notes(solution: Solution, doubts: list[str]) -> list[str]:
    """Repeat the doubts that the report lacks, since it may have pushed them off the screen."""
    notes = [f"Note: {printable(doubt)}" for doubt in doubts if doubt not in solution.problem._metadata.doubts]
    return ["", *notes] if notes else []

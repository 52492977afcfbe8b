"""The web page's totals, with the verdict, the reader's warnings and any comparison."""

from __future__ import annotations

from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem
from emvrp._report.co2 import describe_co2
from emvrp._report.comparison import Compared, baseline_faults, comparison_cells, comparison_titles
from emvrp._report.formatting import format_number
from emvrp._report.proof import Proof
from emvrp._report.summary import headline, left_out_lines, totals, verdict, warning_count, warning_lines
from emvrp._report.visits import VisitTable
from emvrp._write.web.route_list import escaped

_STRAIGHT_LEGS = "The legs are drawn straight. Their distances are those of the table."


def counts(table: VisitTable) -> str:
    """Return the line under the title. It points to the warnings, which a phone shows only below the routes."""
    line = headline(table)
    if table.skipped:
        line += f", and {len(table.skipped):,} skipped"
    if count := warning_count(table.problem):
        line += f' · <a href="#warnings">{count}</a>'
    return line


def figures(
    table: VisitTable, proof: Proof | None, fuel: Fuel | None, comparison: Compared | None, *, has_streets: bool
) -> str:
    problem = table.problem
    rows = [_row([title, format_number(total)]) for title, total in totals(table, fuel).items()]
    parts = [
        f'<table id="totals">{"".join(rows)}</table>',
        _paragraphs(left_out_lines(problem) + describe_co2(problem, fuel) + verdict(table.plan, proof)),
        f'<div id="warnings">{_notes(warning_lines(problem))}</div>',
    ]
    if comparison:
        head = "".join(f"<th>{escaped(title)}</th>" for title in comparison_titles(comparison))
        body = "".join(map(_row, comparison_cells(comparison)))
        parts.append(f'<table id="comparison"><thead><tr>{head}</tr></thead>{body}</table>')
        parts.append(_notes(baseline_faults(comparison)))
    if not has_streets and _has_a_matrix(problem):
        parts.append(_notes([_STRAIGHT_LEGS]))
    return "\n".join(parts)


def _has_a_matrix(problem: Problem) -> bool:
    matrices = [problem.distances, *(distances for distances, _ in (problem.profiles or {}).values())]
    return any(matrix is not None for matrix in matrices)


def _row(cells: list[str]) -> str:
    title, *amounts = map(escaped, cells)
    return f"<tr><th>{title}</th>{''.join(f'<td>{amount}</td>' for amount in amounts)}</tr>"


def _paragraphs(sentences: list[str]) -> str:
    return "\n".join(f"<p>{escaped(sentence)}</p>" for sentence in sentences)


def _notes(sentences: list[str]) -> str:
    return "\n".join(f'<p class="note">{escaped(sentence)}</p>' for sentence in sentences)

"""A solution for a notebook."""

from __future__ import annotations

import html

from emvrp._report._summary import footer, table, units_of
from emvrp._solution import Solution


def as_html(solution: Solution) -> str:
    units = units_of(solution.problem)

    def escaped(text: str) -> str:
        return html.escape(text).replace("$", "<span>$</span>")  # a notebook would read $x$ as mathematics

    lines = [
        "".join(f"<{'td' if at else 'th'}>{escaped(cell)}</{'td' if at else 'th'}>" for cell in row)
        for at, row in enumerate(table(solution, None, units))
    ]
    totals = "<br>".join(map(escaped, footer(solution, None, units)))
    return f"<div><p>{totals}</p><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></div>"

"""A solution for a terminal."""

from __future__ import annotations

from emvrp._fuel import Fuel
from emvrp._report._cells import aligned
from emvrp._report._summary import Units, footer, table, units_of
from emvrp._solution import Solution


def as_text(solution: Solution, fuel: Fuel | None = None, units: Units | None = None) -> str:
    units = units or units_of(solution.problem)
    lines = [*aligned(table(solution, fuel, units), left={1}), ""] if solution.routes else []
    return "\n".join(lines + footer(solution, fuel, units))

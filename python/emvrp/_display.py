"""Solutions as text for a terminal, and as HTML for a notebook."""

from __future__ import annotations

import html
import math
import unicodedata
from collections.abc import Container, Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from emvrp._fuel import Fuel
    from emvrp._problem import Problem
    from emvrp._solution import Leg, Solution

Cell = str | float

_MOST_LINES = 30
_WIDEST_NAME = 40


class Units(NamedTuple):
    load: str = ""
    distance: str = ""


def units_of(problem: Problem) -> Units:
    return Units("", "km" if problem.distances is None and problem.metric in ("haversine", "geo") else "")


def name_of(problem: Problem, row: int) -> str:
    if problem.names is not None:
        return problem.names[row]
    return "depot" if row == problem.depot else str(row)


def legs_by_route(solution: Solution) -> Iterator[list[Leg]]:
    start = 0
    for route in solution.routes:
        end = start + len(route) + solution.problem.closed
        yield solution.legs[start:end]
        start = end


def printable(text: str) -> str:
    """Control characters would move the cursor or change colours."""
    return "".join(
        repr(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") else char for char in text
    )


def figure(value: float) -> str:
    if not math.isfinite(value) or (value and not 1e-4 <= abs(value) < 1e15):
        return f"{value:.4g}"
    decimals = max(0, min(6, 4 - math.floor(math.log10(abs(value))))) if value else 0
    text = f"{value:,.{min(decimals, 3) if abs(value) >= 1 else decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def aligned(rows: list[list[str]], left: Container[int]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        space = " " * (widths[column] - _width(cell))
        return cell + space if column in left else space + cell

    return ["  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in rows]


def _titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def totals(solution: Solution, fuel: Fuel | None, units: Units | None = None) -> dict[str, float]:
    units = units or units_of(solution.problem)
    found = {_titled("Distance", units.distance): solution.distance}
    found[_titled("Energy", f"{units.load}·{units.distance}" if all(units) else "")] = solution.cost
    if fuel:
        found[f"Fuel ({fuel.unit})"] = fuel.used(solution)
    if fuel and (co2 := fuel.co2(solution)) is not None:
        found[f"CO2 (kg, at {fuel.co2_factor:g} each)"] = co2
    return found


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _verdict(solution: Solution) -> list[str]:
    gap = getattr(solution, "gap", None)
    if gap is None:
        more = len(solution.violations) - _MOST_LINES
        faults = [f"  {printable(fault)}" for fault in solution.violations[:_MOST_LINES]] + [f"  and {more:,} more"] * (
            more > 0
        )
        return [f"Infeasible: {_count(len(solution.violations), 'violation')}", *faults] if faults else ["Feasible."]
    if getattr(solution, "status", "") == "optimal":
        return ["Proven optimal."]
    if gap == math.inf:
        return ["No bound on the distance from the optimum was proven."]
    decimals = 1 if gap >= 0.001 else 1 - math.floor(math.log10(100 * gap))
    percent = math.ceil(100 * gap * 10**decimals) / 10**decimals  # rounding down would claim too much
    return [f"Proven to be at most {percent:,.{decimals}f}% above the optimum."]


def _figures(rows: list[list[Cell]]) -> list[list[str]]:
    """Each column's numbers get the same decimals: enough for four digits of the largest, or none if all are whole."""

    def column_of(cells: tuple[Cell, ...]) -> list[str]:
        numbers = [cell for cell in cells if not isinstance(cell, str) and math.isfinite(cell)]
        largest = max(numbers, default=0)
        needed = next((places for places in range(6) if all(round(n, places) == n for n in numbers)), 6)
        decimals = min(needed, max(0, 3 - math.floor(math.log10(largest or 1))))
        style = f",.{decimals}f" if largest == 0 or 1e-3 <= largest < 1e15 else ".4g"
        return [cell if isinstance(cell, str) else format(cell, style) for cell in cells]

    return [list(row) for row in zip(*map(column_of, zip(*rows, strict=True)), strict=True)]


def _table(solution: Solution, fuel: Fuel | None, units: Units) -> list[list[str]]:
    """Stop by stop while that is short or there is one route, otherwise route by route."""
    problem = solution.problem
    last = fuel.unit.replace("litres", "Litres") if fuel else "Energy"

    def name(row: int, widest: int = _WIDEST_NAME) -> str:
        text = printable(name_of(problem, row))
        return text if len(text) <= widest else text[: widest - 1] + "…"

    def spent(legs: list[Leg]) -> list[float]:
        energy = sum(fuel.for_leg(leg.distance, leg.load) if fuel else leg.cost for leg in legs)
        return [sum(leg.distance for leg in legs), energy]

    def shortened(count: int, noun: str, columns: int) -> Iterator[int | list[Cell]]:
        hidden = count - _MOST_LINES + 6
        if hidden <= 6:
            yield from range(count)
            return
        yield from range(_MOST_LINES - 12)
        yield ["", f"... {hidden:,} more {noun}", *[""] * (columns - 2)]
        yield from range(count - 6, count)

    measures = [_titled("Load", units.load), _titled("Distance", units.distance), last]
    routes = list(legs_by_route(solution))
    if len(routes) > 1 and len(solution.legs) > _MOST_LINES:
        rows: list[list[Cell]] = [["Route", "Stops", *measures]]
        for at in shortened(len(routes), "routes", len(rows[0])):
            if isinstance(at, int):
                stops = solution.routes[at]
                names = ", ".join(name(stop, 16) for stop in stops[:3]) + ", ..." * (len(stops) > 3)
                at = [
                    str(at + 1),
                    f"{len(stops)}: {names}",
                    max(leg.load for leg in routes[at]),
                    *spent(routes[at]),
                ]
            rows.append(at)
        return _figures(rows)
    weights = {"Drop": problem.demands} | ({} if problem.pickups is None else {"Pickup": problem.pickups})
    rows = [["#", "Stop", *(_titled(title, units.load) for title in weights), *measures]]
    for number, legs in enumerate(routes, 1):
        for at in shortened(len(legs), "stops", len(rows[0])):
            if isinstance(at, int):
                stop = legs[at].destination
                order = "" if stop == problem.depot else f"{number}.{at + 1}" if len(routes) > 1 else str(at + 1)
                handled: list[Cell] = [float(values[stop]) if order else "" for values in weights.values()]
                at = [order, name(stop), *handled, legs[at].load, *spent([legs[at]])]
            rows.append(at)
    return _figures(rows)


def _footer(solution: Solution, fuel: Fuel | None, units: Units) -> list[str]:
    size = f"{_count(sum(map(len, solution.routes)), 'stop')} on {_count(len(solution.routes), 'route')}"
    figures = [[name, figure(value)] for name, value in totals(solution, fuel, units).items()]
    return [size, *aligned(figures, left={0}), *_verdict(solution)]


def as_text(solution: Solution, fuel: Fuel | None = None, units: Units | None = None) -> str:
    units = units or units_of(solution.problem)
    table = [*aligned(_table(solution, fuel, units), left={1}), ""] if solution.routes else []
    return "\n".join(table + _footer(solution, fuel, units))


def as_html(solution: Solution) -> str:
    units = units_of(solution.problem)

    def escaped(text: str) -> str:
        return html.escape(text).replace("$", "<span>$</span>")  # a notebook would read $x$ as mathematics

    lines = [
        "".join(f"<{'td' if at else 'th'}>{escaped(cell)}</{'td' if at else 'th'}>" for cell in row)
        for at, row in enumerate(_table(solution, None, units))
    ]
    footer = "<br>".join(map(escaped, _footer(solution, None, units)))
    return f"<div><p>{footer}</p><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></div>"

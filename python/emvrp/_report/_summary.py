"""What a report says of a solution, whatever it is shown on: a table, and the totals below it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from emvrp._fuel import Fuel
from emvrp._problem import Problem
from emvrp._report._cells import Cell, aligned, figure, figures, printable
from emvrp._solution import Leg, Solution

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


def table(solution: Solution, fuel: Fuel | None, units: Units) -> list[list[str]]:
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
        return figures(rows)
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
    return figures(rows)


def footer(solution: Solution, fuel: Fuel | None, units: Units) -> list[str]:
    size = f"{_count(sum(map(len, solution.routes)), 'stop')} on {_count(len(solution.routes), 'route')}"
    rows = [[name, figure(value)] for name, value in totals(solution, fuel, units).items()]
    return [size, *aligned(rows, left={0}), *_verdict(solution)]

"""Prices routes. Every cost that the library reports is computed here, and not taken from a search."""

from __future__ import annotations

import math

import numpy as np

from emvrp._evaluate.battery import leg_energies
from emvrp._evaluate.legs import Legs
from emvrp._evaluate.optional_stops import cost_of_skipping, has_optional_stops, skipped_rows
from emvrp._evaluate.plan import LegColumns, Plan
from emvrp._evaluate.violations import route_violations, visit_violations
from emvrp._model.problem import Problem

_ROUNDING = 1e-12


def has_prices(problem: Problem) -> bool:
    """Whether a plan's cost can differ from its energy, through prices, fixed costs or skipped stops."""
    return problem.fleet is not None or has_optional_stops(problem)


def evaluate_plan(problem: Problem, routes: list[list[int]], vehicle_types: list[int]) -> Plan:
    """Price and check routes that are known to be non-empty lists of stops, without depots."""
    legs = Legs(problem, routes, vehicle_types)
    leg_costs = (legs.by_leg("empty_cost") + legs.by_leg("load_cost") * legs.loads) * legs.finite_distances
    if problem.hills is not None:
        price = legs.by_leg("price")
        distance_cost = legs.by_leg("empty_cost") - price * legs.by_leg("weight")  # what is not the price of energy
        leg_costs = price * leg_energies(legs) + distance_cost * legs.finite_distances
    leg_costs[legs.is_forbidden] = math.inf  # even for an empty vehicle that weighs nothing
    cost = float(leg_costs.sum())
    if cost < 0 and cost > -_ROUNDING * np.abs(leg_costs).sum():  # A route's energies may cancel to a little below 0.
        cost = 0.0
    if has_prices(problem):
        fixed_costs = float(legs.by_route("fixed_cost").sum())
        cost += fixed_costs + cost_of_skipping(problem, skipped_rows(problem, legs.stops))

    columns = LegColumns(legs.origins, legs.destinations, legs.distances, legs.loads, leg_costs)
    if not legs.is_driven.all():
        columns = LegColumns._make(column[legs.is_driven] for column in columns)

    missing_or_repeated = visit_violations(legs)
    return Plan(
        problem=problem,
        routes=routes,
        vehicle_types=vehicle_types,
        cost=cost,
        distance=float(legs.distances.sum()),
        violations=missing_or_repeated + route_violations(legs),
        _legs=columns,
        _visit_faults=len(missing_or_repeated),
    )

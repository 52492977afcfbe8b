"""Theorems 3.4 and 3.5 by experiment: the cheapest light tour of a random shift, beside the true optimum."""

from __future__ import annotations

import itertools
import math
from random import Random
from statistics import mean, median

import emvrp
from benchmarks import cases
from benchmarks.harness import Bench, percent_above
from emvrp import ptas

EPSILON = 0.1
STOPS, INSTANCES, SHIFTS = 12, 8, 8
VEHICLES = {"β = 2": 1, "β = 11": 0.1, "weightless": 0}  # weights, as shares of the demand
PORTALS, CROSSINGS = (2, 4, 8, 16, 32), (1, 2, 3, 4, 8)
SECONDS = 2  # for one search


def random_shifts(seed: int, count: int) -> list[tuple[int, int]]:
    rng = Random(seed)
    return [(rng.getrandbits(40), rng.getrandbits(40)) for _ in range(count)]


def _optimum(problem: emvrp.Problem) -> float:
    result = emvrp.solve(problem)
    if result.status != "optimal":
        raise AssertionError("the optimum is not proven")
    return result.cost


def _excess(problem: emvrp.Problem, optimum: float, m: int, r: int, shift: tuple[int, int], seconds: float) -> float:
    """In percent. Infinite if there is no light tour, and NaN if the search was given up."""
    try:
        found = ptas.light_tour(problem, portals=m, crossings=r, shift=shift, epsilon=EPSILON, time_limit=seconds)
    except emvrp.InfeasibleError:
        return math.inf
    except emvrp.LimitError:
        return math.nan
    return percent_above(found.table_cost, optimum)


def convergence(bench: Bench) -> None:
    """Light tours of 12 stops as m and r grow, and at the theorem's own. A search that is given up counts as a miss."""
    for vehicle, ratio in VEHICLES.items():
        problems = [cases.generated(STOPS, ratio=ratio, seed=seed).problem for seed in range(INSTANCES)]
        optima = [_optimum(problem) for problem in problems]
        theorem = [ptas.parameters(problem, EPSILON) for problem in problems]
        ladder = [[pair] * INSTANCES for pair in itertools.product(PORTALS, CROSSINGS)]
        rows = []
        for pairs in [*ladder, [(one.m, one.r) for one in theorem]]:
            found = [
                _excess(problems[seed], optima[seed], m, r, shift, SECONDS * bench.time_scale)
                for seed, (m, r) in enumerate(pairs)
                for shift in random_shifts(seed, SHIFTS)
            ]
            above = [math.inf if math.isnan(one) else one for one in found]
            figures = {
                "median_%": median(above),
                "worst_%": max(above),
                "within_%": 100 * mean(one <= 100 * EPSILON for one in above),
                "given_up": sum(map(math.isnan, found)),
            }
            rows.append(bench.add(vehicle=vehicle, m=max(pairs)[0], r=max(r for _, r in pairs), **figures))
        bench.target(
            f"% of shifts within 1+ε at the theorem's m and r, {vehicle}", [rows[-1]["within_%"]], min, at_least=50
        )
        for r in CROSSINGS:
            enough = (row["m"] for row in rows[:-1] if row["r"] == r and row["within_%"] >= 50)
            bench.target(f"least m for half of the shifts at r = {r}, {vehicle}", enough, min)


def search_speed(bench: Bench) -> None:
    """`ptas.light_tour` on 20 stops, at the m and r of the theorem."""
    seconds = []
    for (vehicle, ratio), seed in itertools.product(VEHICLES.items(), range(3)):
        problem = cases.generated(20, ratio=ratio, seed=seed).problem
        theorem = ptas.parameters(problem, EPSILON)
        found = ptas.light_tour(problem, portals=theorem.m, crossings=theorem.r, shift=random_shifts(seed, 1)[0])
        seconds.append(bench.add(vehicle=vehicle, m=theorem.m, r=theorem.r, seconds=found.runtime)["seconds"])
    bench.target("seconds for 20 stops, worst", seconds, max, at_most=10)

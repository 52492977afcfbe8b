"""Suites that test the paper's Theorems 3.4 and 3.5 by experiment.

The theorems say that, for large enough m portals and r crossings, half of all shifts of the quadtree have a light tour
within 1+ε of the optimum.
"""

from __future__ import annotations

import itertools
import math
from random import Random
from statistics import median
from typing import NamedTuple

import emvrp
from benchmarks import cases
from benchmarks.harness import Bench, Row, percent_above
from emvrp import ptas

EPSILON = 0.1
STOPS = 12
INSTANCES = 8
SHIFTS = 8
VEHICLES = {"β = 2": 1, "β = 11": 0.1, "weightless": 0}  # Each vehicle's weight, as a share of the total demand.
PORTALS = (2, 4, 8, 16, 32)
CROSSINGS = (1, 2, 3, 4, 8)
SECONDS_PER_SEARCH = 2
_TOO_SLOW = (32, 1)  # At this m and r, most searches run out of time.


class _Instance(NamedTuple):
    seed: int
    problem: emvrp.Problem
    optimum: float


def random_shifts(seed: int, count: int) -> list[tuple[int, int]]:
    """Independent shifts of the quadtree, which the library reduces to the size of its grid."""
    rng = Random(seed)
    return [(rng.getrandbits(40), rng.getrandbits(40)) for _ in range(count)]


def proven_optimum(problem: emvrp.Problem) -> float:
    """The least cost of a problem that is small enough to be solved exactly."""
    result = emvrp.solve(problem)
    if result.status != "optimal":
        raise AssertionError("the optimum is not proven")
    return result.cost


def _instance(ratio: float, seed: int) -> _Instance:
    problem = cases.generated(STOPS, ratio=ratio, seed=seed).problem
    return _Instance(seed, problem, proven_optimum(problem))


def _light_tours(bench: Bench, instances: list[_Instance], parameters: list[tuple[int, int]]) -> Row:
    """How far the cheapest light tours of random shifts lie above the optimum. Each instance has its own (m, r)."""
    above = []
    given_up = 0
    limit = SECONDS_PER_SEARCH * bench.time_scale
    for (seed, problem, optimum), (m, r) in zip(instances, parameters, strict=True):
        for shift in random_shifts(seed, SHIFTS):
            try:
                tour = ptas.light_tour(problem, portals=m, crossings=r, shift=shift, epsilon=EPSILON, time_limit=limit)
                above.append(percent_above(tour.table_cost, optimum))
            except emvrp.InfeasibleError:
                above.append(math.inf)
            except emvrp.LimitError:
                above.append(math.inf)
                given_up += 1
    return {
        "m": max(m for m, _ in parameters),
        "r": max(r for _, r in parameters),
        "median_%": median(above),
        "worst_%": max(above),
        "shifts": len(above),
        "within_epsilon": sum(excess <= 100 * EPSILON for excess in above),
        "given_up": given_up,
    }


def convergence(bench: Bench) -> None:
    """The cheapest light tours of 12 stops against the optimum, as m and r grow and at the theorem's own values.

    Each of three vehicle weights has 8 uniform instances with 8 random shifts each, and ε is 0.1. A tour's cost
    includes its detours through the portals. A search that does not finish in 2 s counts as having no tour.
    """
    for vehicle in filter(bench.is_selected, VEHICLES):
        instances = [_instance(VEHICLES[vehicle], seed) for seed in range(INSTANCES)]
        for m, r in itertools.product(PORTALS, CROSSINGS):
            if (m, r) == _TOO_SLOW:
                continue
            row = _light_tours(bench, instances, [(m, r)] * INSTANCES)
            bench.add_row({"vehicle": vehicle, "is_theorems": False} | row)
        theorem = [ptas.parameters(instance.problem, EPSILON) for instance in instances]
        row = _light_tours(bench, instances, [(parameters.m, parameters.r) for parameters in theorem])
        bench.add_row({"vehicle": vehicle, "is_theorems": True} | row)


def search_speed(bench: Bench) -> None:
    """The time of ptas.light_tour for 20 stops, at the theorem's m and r for ε = 0.1.

    Each of three vehicle weights has three uniform instances, with one random shift each.
    """
    seconds = []
    for (vehicle, ratio), seed in itertools.product(VEHICLES.items(), range(3)):
        problem = cases.generated(20, ratio=ratio, seed=seed).problem
        theorem = ptas.parameters(problem, EPSILON)
        (shift,) = random_shifts(seed, 1)
        tour = ptas.light_tour(problem, portals=theorem.m, crossings=theorem.r, shift=shift)
        seconds.append(tour.runtime)
        bench.add_row({"vehicle": vehicle, "m": theorem.m, "r": theorem.r, "seconds": tour.runtime})
    bench.summarise("seconds for 20 stops, worst", max, seconds)

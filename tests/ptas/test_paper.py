"""The paper's example and theorems, against enumerated optima."""

import itertools
import math

import numpy as np
import pytest

import emvrp
from emvrp import ptas
from emvrp.ptas._parameters import epsilon_per_step
from tests.oracles.enumeration import optimum
from tests.oracles.evaluator import distance, route_cost, stops_of
from tests.oracles.problems import uniform_problem

ROOT3 = math.sqrt(3)
EXAMPLE = emvrp.Problem([(0, 0), (ROOT3 / 2, 0.5), (ROOT3, 0), (ROOT3 / 2, -0.5)], [0, 1, 20, 1], vehicle_weight=1)


def length(problem, path):
    return sum(distance(problem, a, b) for a, b in itertools.pairwise(path))


def test_the_example():
    assert emvrp.evaluate(EXAMPLE, [[1, 2, 3]]).cost == pytest.approx(48)
    assert emvrp.evaluate(EXAMPLE, [[2, 1, 3]]).cost == pytest.approx(45.837, abs=5e-4)
    assert ptas.solve(EXAMPLE).cost == pytest.approx(23 * ROOT3 + 6)
    assert ptas.solve(EXAMPLE, table_size=None, portals=4, crossings=1, shifts=64).cost == pytest.approx(23 * ROOT3 + 6)


def test_no_vehicle_weight_is_weighted_latency():
    problem = uniform_problem(0, 5, vehicle_weight=0)
    route = [3, 1, 5, 2, 4]
    latency = sum(problem.demands[stop] * length(problem, [0, *route[: i + 1]]) for i, stop in enumerate(route))
    assert emvrp.evaluate(problem, [route]).cost == pytest.approx(latency)
    assert ptas.solve(problem).cost == pytest.approx(optimum(problem))


def test_no_demand_is_the_tsp():
    problem = uniform_problem(0, 6).replace(demands=np.zeros(7), vehicle_weight=1)
    result = ptas.solve(problem)
    assert result.shortcut
    assert result.cost == pytest.approx(result.distance) == pytest.approx(optimum(problem))


def test_parameters_of_the_worked_case():
    problem = uniform_problem(0, 49, beta=2)
    theorem = ptas.parameters(problem, 0.1)
    assert (theorem.k, theorem.m, theorem.r) == (49, 70, 490)
    assert theorem.g == pytest.approx(0.1 * np.ptp(problem.coords, axis=0).max() / 50 / 2)
    assert theorem.log10_table_size > 1000
    assert ptas.parameters(problem.replace(vehicle_weight=1e9), 0.1).k == 2


@pytest.mark.parametrize("seed", range(12))
def test_theorem_3_1_shortest_segments(seed):
    problem, epsilon = uniform_problem(seed, 6, beta=2 + seed), [0.3, 0.6, 1.0][seed % 3]
    best = min(itertools.permutations(stops_of(problem)), key=lambda order: route_cost(problem, order))
    cut = ptas.segments(problem, best, epsilon)
    total = problem.demands.sum()
    assert len(cut) == ptas.parameters(problem, epsilon).k
    assert cut[0].demand == pytest.approx(epsilon * total / (1 + epsilon))
    assert cut[-1].demand == pytest.approx(cut[-2].demand / epsilon)
    assert cut[-1].demand + cut[-2].demand <= epsilon * problem.vehicle_weight  # Eq. 12
    # Eq. 19: drive each segment's shortest path with the whole of its load aboard.
    start, aboard, bound = 0, total, 0.0
    for segment in cut:
        assert sum(segment.parts) == pytest.approx(segment.demand)
        *inner, end = [*segment.stops, 0] if segment is cut[-1] else segment.stops
        shortest = min(length(problem, [start, *order, end]) for order in itertools.permutations(inner))
        bound += (problem.vehicle_weight + aboard) * shortest
        start, aboard = end, aboard - segment.demand
    assert route_cost(problem, best) <= bound <= (1 + epsilon) * route_cost(problem, best)


@pytest.mark.parametrize("seed", range(12))
def test_theorem_3_2_shortest_tour(seed):
    epsilon = [0.1, 0.5, 1.0][seed % 3]
    problem = uniform_problem(seed, 6, beta=1 + epsilon * 0.999)
    shortest = min(itertools.permutations(stops_of(problem)), key=lambda order: length(problem, [0, *order, 0]))
    costs = sorted(route_cost(problem, order) for order in (shortest, shortest[::-1]))
    assert costs[1] <= (1 + epsilon) * optimum(problem)
    assert costs[0] <= (1 + epsilon / 2) * optimum(problem)
    result = ptas.solve(problem, epsilon=epsilon)
    assert result.shortcut
    assert result.cost <= route_cost(problem, result.routes[0][::-1])
    assert not ptas.solve(problem, epsilon=epsilon * 0.9, shifts=1).shortcut


@pytest.mark.parametrize("seed", range(12))
def test_theorem_3_3_rounding(seed):
    problem, epsilon = uniform_problem(seed, 5, beta=1.1 + seed), [0.1, 0.5, 1.0][seed % 3]
    rounded = ptas.round_instance(problem, epsilon)
    assert rounded.pitch == ptas.parameters(problem, epsilon).g
    assert np.abs(rounded.coords - problem.coords).max() <= rounded.pitch / 2 * (1 + 1e-9)
    moved = problem.replace(coords=rounded.coords)
    orders = itertools.permutations(stops_of(problem))
    change = max(abs(route_cost(problem, order) - route_cost(moved, order)) for order in orders)
    assert 0 < change <= math.sqrt(2) / 2 * epsilon * optimum(problem)


@pytest.mark.parametrize("epsilon", [0.001, 0.1, 0.5, 1])
def test_the_shares_of_epsilon_add_up(epsilon):
    s = epsilon_per_step(epsilon, shortcut=False)
    assert (1 + s / math.sqrt(2)) * (1 + s) ** 2 + s / math.sqrt(2) <= 1 + epsilon
    s = epsilon_per_step(epsilon, shortcut=True)
    assert (1 + epsilon / 2) * ((1 + s / math.sqrt(2)) * (1 + s) + s / math.sqrt(2)) <= 1 + epsilon

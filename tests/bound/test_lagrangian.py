"""The Lagrangian bound and the bounded DP, without the other methods."""

import numpy as np
import pytest

import emvrp
from emvrp import _core
from emvrp._run.core_routes import solution_of
from tests.bound.proofs import best_of, first_feasible, proven, small_solved_problem, worsened
from tests.oracles.benchmark_problems import plain_problem
from tests.oracles.problems import RULES, random_day, uniform_problem


@pytest.mark.parametrize("seed", range(2 * len(RULES)))
def test_the_bound_stays_below_the_optimum_under_each_rule(seed):
    rules = [RULES[seed]] if seed < len(RULES) else ["skipping", RULES[seed % len(RULES)]]
    problem, best = first_feasible(random_day(seed + 100 * attempt, 9, rules) for attempt in range(100))
    assert proven(problem, ["lagrangian"], 0.02).bound <= best.cost


@pytest.mark.parametrize("rules", [{}, {"capacity": 150}])
@pytest.mark.long
def test_the_k_d_tree_finds_the_same_missing_arcs_as_a_scan_of_all_pairs(rules):
    problem = uniform_problem(0, 200, **rules)
    matrix = problem.replace(distances=np.hypot(*(problem.coords[:, None] - problem.coords).T))
    cost = emvrp.solve(problem, iterations=3000).cost
    indexed, scanned = (proven(variant, ["lagrangian"], 0.3).bound for variant in (problem, matrix))
    assert 0.9 * cost < indexed <= cost
    assert indexed == pytest.approx(scanned, rel=0.02)


def test_the_k_d_tree_prices_the_legs_inside_clusters_as_a_scan_does():
    """The checked build also prices every leg of some stops from the definition."""
    problem = plain_problem(170, ratio=0.1, clusters=3)
    matrix = problem.replace(distances=np.hypot(*(problem.coords[:, None] - problem.coords).T))
    cost = emvrp.solve(problem, iterations=500).cost
    indexed, scanned = (proven(variant, ["lagrangian"], 0.15).bound for variant in (problem, matrix))
    assert 0.7 * cost < indexed <= cost
    assert indexed == pytest.approx(scanned, rel=0.04)


@pytest.mark.parametrize("seed", range(6))
def test_cuts_keep_the_bound_tight_on_clusters_with_fractional_demands(seed):
    rng = np.random.default_rng(seed)
    coords = rng.random((4, 2))[rng.integers(4, size=19)] * 100 + rng.random((19, 2)) * 8
    demands = np.r_[0, rng.random(18) ** 2]
    problem = emvrp.Problem(coords, demands, vehicle_weight=seed * demands.sum() / 10, closed=seed % 2 == 0)
    best = emvrp.solve(problem).cost
    assert 0.9 * best < proven(problem, ["lagrangian"], 0.1).bound <= best


def test_all_kernels_and_thread_counts_give_the_same_bits():
    problem = uniform_problem(0, 25)
    bounds = {
        proven(problem, ["lagrangian"], 0.03, kernel=kernel, threads=threads).bound
        for kernel in _core.Kernel
        for threads in (1, 2)
    }
    assert len(bounds) == 1
    assert bounds.pop() > 0


@pytest.mark.parametrize(("max_labels", "min_share_closed"), [(1_000_000, 0.9), (4, 0.5)])
@pytest.mark.long
def test_the_bounded_dp_finds_the_optimum_from_a_worse_plan(max_labels, min_share_closed, seeds):
    """With few labels, the DP can finish only by branching."""
    closed = 0
    for seed in seeds(80):
        problem, best = small_solved_problem(seed, fleet=False)
        given = worsened(best)
        scheduler = proven(problem, ["lagrangian", "bounded_dp"], 0.1, given, max_labels=max_labels)
        assert scheduler.bound <= best.cost, f"seed {seed}"
        if scheduler.is_closed:
            assert best_of(problem, scheduler, given).cost == pytest.approx(best.cost, rel=1e-10), f"seed {seed}"
            closed += 1
    assert closed > min_share_closed * len(seeds(80))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.long
def test_a_tour_of_20_stops_agrees_with_the_subset_dp(seed):
    problem = uniform_problem(seed, 20, beta=11 if seed % 2 else 2, closed=seed % 3 > 0)
    has_pickups = seed > 3
    if has_pickups:
        problem = problem.replace(pickups=np.r_[0, problem.demands[:0:-1]])
    tour = solution_of(problem, _core.best_tour(problem._data.instance, _core.Control(1, None)))
    result = emvrp.solve(problem)
    assert (result.status, result.cost) == ("optimal", pytest.approx(tour.cost, rel=1e-12))
    bound = proven(problem, ["lagrangian", "bounded_dp"], 0.15, worsened(tour), max_labels=3).bound
    assert (0.8 if has_pickups else 0.97) * tour.cost < bound <= tour.cost

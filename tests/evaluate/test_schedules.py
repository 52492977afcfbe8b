"""evaluate on days with times and vehicle types: its costs, verdicts and schedules."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import emvrp
from emvrp import Problem, VehicleType
from tests.oracles.evaluator import Evaluator, plan_cost, stops_of
from tests.oracles.problems import random_day

LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]


@pytest.mark.parametrize("seed", range(100))
def test_evaluate_agrees_with_the_oracle_on_any_plan(seed):
    problem, rng = random_day(seed, 5), np.random.default_rng(seed)
    for _ in range(10):
        stops = rng.permutation(stops_of(problem))
        if problem.skip_costs is not None:
            stops = stops[:-1]
        routes = [part.tolist() for part in np.split(stops, sorted(rng.integers(0, 5, 3))) if len(part)]
        types = rng.integers(0, len(problem.fleet), len(routes)).tolist()
        plan, expected = emvrp.evaluate(problem, routes, types), plan_cost(problem, routes, types)
        assert (plan.cost if plan.feasible else math.inf) == pytest.approx(expected, rel=1e-11)
        if len(routes) < 4:
            # When no types are given, evaluate must choose the cheapest that keep the rules.
            assignments = itertools.product(range(len(problem.fleet)), repeat=len(routes))
            cheapest = min(plan_cost(problem, routes, assignment) for assignment in assignments)
            if cheapest < math.inf:
                assert emvrp.evaluate(problem, routes).cost == pytest.approx(cheapest, rel=1e-8)


@pytest.mark.parametrize("seed", range(60))
def test_a_schedule_keeps_every_window_and_is_as_short_as_it_can_be(seed):
    rules = ["windows", "shift", "depots", "open", "skipping"]
    if seed % 2:
        rules.append("durations")
    problem = random_day(seed, 6, rules)
    evaluator = Evaluator(problem)
    result = emvrp.solve(problem.replace(skip_costs=1e6))
    for visits, route, vehicle_type in zip(result.schedule, result.routes, result.vehicle_types, strict=True):
        vehicle = problem.fleet[vehicle_type]
        path = evaluator.path(route, vehicle)
        assert [visit.row for visit in visits] == path
        legs = zip(itertools.pairwise(visits), evaluator.travel_times(path, vehicle), strict=True)
        for (previous, visit), travel_time in legs:
            earliest, latest = problem.time_windows[visit.row]
            assert visit.arrival == pytest.approx(previous.departure + travel_time)
            assert visit.start == pytest.approx(max(visit.arrival, earliest))
            assert visit.start <= latest + 1e-9
            assert visit.departure == pytest.approx(visit.start + evaluator.service_time(visit.row))
        assert visits[-1].departure - visits[0].departure == pytest.approx(evaluator.least_duration(path, vehicle))


def test_a_vehicle_leaves_late_rather_than_wait():
    windows = [(6, 18), (9, 10), (12, 13), None]
    problem = Problem(LINE, time_windows=windows, service_times=0.5, speed=20, fleet=[VehicleType(1, max_duration=5.5)])
    plan = emvrp.evaluate(problem, [[1, 2, 3]])
    assert plan.feasible
    assert plan.schedule == [
        [(0, 9.5, 9.5, 9.5), (1, 10, 10, 10.5), (2, 11, 12, 12.5), (3, 13, 13, 13.5), (0, 15, 15, 15)]
    ]
    shorter_day = problem.replace(fleet=[VehicleType(1, max_duration=5.4)])
    assert "lasts 5.5, above" in emvrp.evaluate(shorter_day, plan).violations[0]


@pytest.mark.parametrize("offset", [0, 1.7e9, -50])
@pytest.mark.parametrize("far", [None, 1e9, 1e18])
def test_tenths_add_up_whatever_stands_for_an_open_end(offset, far):
    def day(last):
        windows = [(offset, None if far is None else offset + far), None, None, (None, offset + last)]
        return Problem(LINE, vehicle_weight=1, time_windows=windows, service_times=[0, 0.1, 0.2, 0], speed=100)

    assert emvrp.evaluate(day(0.6), [[1, 2, 3]]).feasible
    assert not emvrp.evaluate(day(0.59), [[1, 2, 3]]).feasible


@pytest.mark.parametrize("no_road", ["distances", "durations"])
def test_an_open_routes_schedule_ignores_the_leg_home(no_road):
    matrices = {"distances": 5 - 5 * np.eye(3), "durations": 5 - 5 * np.eye(3)}
    matrices[no_road][1:, 0] = math.inf
    fleet = [VehicleType(1, closed=False, max_duration=13, count=1)]
    problem = Problem(**matrices, time_windows=[(0, 99), (0, 50), (40, 60)], service_times=1, fleet=fleet)
    assert emvrp.evaluate(problem, [[1, 2]]).schedule == [[(0, 29, 29, 29), (1, 34, 34, 35), (2, 40, 40, 41)]]
    shorter_day = problem.replace(fleet=[replace(fleet[0], max_duration=11)])
    assert "it lasts 12" in emvrp.evaluate(shorter_day, [[1, 2]]).violations[0]

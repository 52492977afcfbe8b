"""A day that is stated wrongly, or cannot be driven: each error names the stop and the rule."""

import datetime
import math

import numpy as np
import pytest

import emvrp
from emvrp import Fuel, Problem, VehicleType

NAMES = ["Depot", "Mill", "Farm", "Quay"]


def line(**rules):
    rules = rules if "fleet" in rules else {"vehicle_weight": 1} | rules
    return Problem([(0, 0), (10, 0), (20, 0), (30, 0)], names=NAMES, **rules)


def one(**terms):
    return {"fleet": [VehicleType(1, **terms)]}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"time_windows": [None, None, (9, 8), None]}, r"stop 2 \(Farm\).*ends at 8, before it starts at 9"),
        ({"time_windows": np.array([(0, 9), (0, 9), (0, 9), (9, 8)])}, r"stop 3 \(Quay\).*before it starts"),
        ({"time_windows": np.array([(0, 9), (0, 1e200), (0, 9), (0, 9)])}, "Mill.*cannot end at 1e"),
        ({"time_windows": [None, (math.inf, None), None, None]}, "Mill.*cannot start at inf"),
        ({"time_windows": [None, ("8:00", "9:00"), None, None]}, "Mill.*8.5 for 08:30"),
        ({"time_windows": [None, (datetime.date(2027, 1, 4), None), None, None]}, "Mill.*8.5 for 08:30"),
        ({"time_windows": [None, [(1, 2), (3, 4)], None, None]}, "Mill.*must hold datetimes or numbers"),
        ({"time_windows": [None, (1, 2, 3), None, None]}, "Mill.*one pair"),
        ({"time_windows": [(0, 9)] * 3}, "3 values for 4 rows"),
        ({"time_windows": [(0, 1), (1e17, None), None, None]}, "too widely"),
        ({"service_times": [1, 1, 1, 1]}, "row 0 is the depot"),
        ({"service_times": -1}, "service_times must be at least 0"),
        ({"speed": 0}, "speed must be above 0"),
        ({"speed": 2, "durations": np.ones((4, 4))}, "not both"),
        ({"durations": np.ones((3, 3))}, "3 rows"),
        ({"durations": -np.ones((4, 4))}, "durations: row 0, column 1"),
        ({"volumes": [0, 1, -1, 1]}, "volumes: row 2"),
        ({"volumes": [[0, 0], [1], [1, 1], [1, 1]]}, "row 1 has 1 values"),
        ({"volumes": np.zeros((4, 2)), "pickup_volumes": np.zeros(4)}, "2 columns"),
        ({"volumes": np.zeros((4, 2)), **one(volume=3)}, "each of the 2 columns"),
        ({"skip_costs": [0, 1, -1, 1]}, "skip_costs: row 2"),
        ({"skills": "abcd"}, "an entry for each row"),
        ({"skills": [["crane"], [], [], []]}, "row 0 is a depot"),
        ({"skills": [None, 1.5, None, None]}, "skills of row 1"),
        ({"fleet": []}, "one VehicleType or more"),
        ({"fleet": VehicleType(1)}, "must be a list"),
        (one(count=0), "no vehicle"),
        (one(end=4, name="van"), r"end of vehicle type 0 \(van\)"),
        ({"demands": [0, 1, 1, 1], **one(end=2)}, "row 2 is a depot"),
        ({"vehicle_weight": None}, "vehicle_weight, or a fleet"),
        *(
            ({name: 3, **one()}, f"fleet or {name}")
            for name in ("vehicle_weight", "capacity", "vehicles", "max_distance")
        ),
        ({"closed": False, **one()}, "fleet or closed"),
    ],
)
def test_a_bad_problem_is_named(rules, message):
    with pytest.raises(emvrp.InputError, match=message):
        line(**rules)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"weight": None}, "a weight or a fuel"),
        ({"fuel": Fuel(1, 2, 3)}, "not both"),
        ({"weight": None, "fuel": Fuel(1, 2, 3), "load_factor": 0}, "load_factor or a fuel"),
        ({"shift": (16, 7), "name": "van"}, "'van': shift ends at 7"),
        ({"closed": False, "end": 0}, "open route"),
        ({"price": -1}, "price"),
        ({"count": 1.5}, "count"),
        ({"volume": [1, "2"]}, "volume"),
        ({"max_energy": 0}, "max_energy"),
    ],
)
def test_a_bad_vehicle_type_is_named(terms, message):
    with pytest.raises(emvrp.InputError, match=message):
        VehicleType(**{"weight": 1} | terms)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"skills": [None, None, "crane", None]}, r"stop 2 \(Farm\) needs the skill 'crane', which no vehicle has"),
        ({"time_windows": [None, None, (0, 19), None]}, "Farm.*before 20, but its time window ends at 19"),
        ({"time_windows": [(0, 59), None, None, None]}, "Quay.*60, above the end of the depot's time window at 59"),
        ({"time_windows": [(9, 99), None, None, None], **one(shift=(0, 8))}, "Mill.*do not meet"),
        (one(shift=(5, 64)), "Quay.*65, above the end of the shift"),
        (one(max_duration=59), "Quay.*lasts at least 60, above the max_duration"),
        (one(max_energy=89), "Quay.*energy of at least 90, above the max_energy"),
        ({"volumes": [0, 1, 5, 1], **one(volume=4)}, "volume of stop 2.*5, above the volume limit of 4"),
        ({"volumes": [0, 2, 2, 2], **one(volume=2.5, count=2)}, "total volume is 6, more than 2 vehicles"),
        ({"time_windows": [None, (50, 55), (50, 55), (50, 55)], "vehicles": 2}, "too many for 2 vehicles.*Mill.*Quay"),
        (
            {"skills": [(), "a", "a", ()], "fleet": [VehicleType(1, skills="a", count=1, capacity=1), VehicleType(1)]},
            "1 vehicle with the skill 'a'",
        ),
        (
            {
                "skills": [(), (), (), "a"],
                "fleet": [VehicleType(1, skills="a", max_distance=50), VehicleType(1, name="van")],
            },
            r"no vehicle can serve stop 3.*type 0.*max_distance.*type 1 \(van\).*'a'",
        ),
    ],
)
def test_what_no_vehicle_can_do_is_proven_without_a_search(rules, message, monkeypatch):
    assert emvrp.solve(line(**rules, skip_costs=1e6)).skipped
    monkeypatch.setattr("emvrp._core.best_plan", None)
    monkeypatch.setattr("emvrp._core.search_fleet", None)
    with pytest.raises(emvrp.InfeasibleError, match=f"{message}.*skip_costs") as caught:
        emvrp.solve(line(**rules))
    assert caught.value.proven


def test_a_stop_that_is_in_time_only_by_way_of_another_is_not_refused():
    durations = np.full((4, 4), 100.0)
    durations[[0, 1, 2, 3], [1, 2, 3, 0]] = 1
    assert emvrp.solve(line(durations=durations, time_windows=[(0, 4)] * 4)).routes == [[1, 2, 3]]


@pytest.mark.parametrize(("stops", "proven"), [(6, True), (40, False)])
def test_when_no_plan_is_found_the_closest_one_shows_why(stops, proven):
    coords = np.random.default_rng(0).random((stops + 1, 2))
    problem = Problem(coords, vehicle_weight=1, time_windows=[None] + [(0, 5 * stops)] * stops, service_times=6)
    with pytest.raises(emvrp.InfeasibleError, match=r"time windows.*stop \d+ is reached at.*skip_costs") as caught:
        emvrp.solve(problem, iterations=200)
    assert caught.value.proven == proven


@pytest.mark.parametrize(
    ("routes", "types", "message"),
    [
        ([[1], [2]], [0], "1 entries for 2 routes"),
        ([[1, 2]], [2], "vehicle type of route 1 must be from 0 to 1"),
        ([[3, 1, 2]], [0], "starts at row 3, but its vehicle type has other depots"),
        ([[1, 3, 2]], None, "passes the depot"),
    ],
)
def test_bad_types_for_routes_are_named(routes, types, message):
    with pytest.raises(emvrp.InputError, match=message):
        emvrp.evaluate(line(fleet=[VehicleType(1), VehicleType(1, start=3)]), routes, types)


@pytest.mark.parametrize(
    "rules",
    [
        {"time_windows": [None] * 4},
        {"skip_costs": 1},
        {"skills": [()] * 4},
        {"volumes": np.zeros(4)},
        {"durations": np.ones((4, 4))},
        one(),
    ],
)
def test_the_papers_scheme_refuses_by_name(rules):
    with pytest.raises(emvrp.InputError, match=f"does not cover {next(iter(rules))}"):
        emvrp.ptas.solve(line(**rules))


def test_too_many_limited_volumes_are_refused():
    with pytest.raises(emvrp.LimitError, match="at most 9"):
        line(volumes=np.outer([0, 1, 1, 1], np.ones(10)), **one(volume=[2] * 10))

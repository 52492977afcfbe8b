"""Each stop's share of the CO2e, against shares worked by hand and a plain second implementation."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import emvrp
from emvrp import Fuel, Problem, VehicleType
from tests.oracles.problems import random_day
from tests.write.plans import ROUTES, day_plan, read_day

INF = math.inf
FUEL = Fuel(10, 20, 1000, co2_factor=2)
LINE = [(0, 0), (10, 0), (40, 0)]


def shares(problem, route=(1, 2)):
    plan = emvrp.evaluate(problem, [route])
    kg = emvrp.emissions(plan, FUEL)
    assert kg.sum() == pytest.approx(FUEL.co2(plan))
    return (kg / kg.sum()).tolist()


def test_a_share_follows_the_weight_handled_and_the_direct_distance_in_any_order():
    problem = Problem(LINE, [0, 300, 50], pickups=[0, 0, 125], vehicle_weight=1)
    for route in ([1, 2], [2, 1]):
        assert shares(problem, route) == pytest.approx([0, 0.3, 0.7])
    litres = 0.1 * 13.5 + 0.3 * 10.5 + 0.4 * 11.25
    assert emvrp.emissions(emvrp.evaluate(problem, [[1, 2]]), FUEL)[1] == pytest.approx(0.3 * 2 * litres)


@pytest.mark.parametrize(
    ("from_depot", "demands", "expected"),
    [
        ((10, INF), (3, 1), (2 / 3, 1 / 3)),  # The route reaches the second stop after 15.
        ((10, 30), (0, 0), (0.25, 0.75)),
        ((0, 30), (5, 0), (0, 1)),
        ((0, 0), (1, 3), (0.25, 0.75)),
        ((0, 0), (0, 0), (0.5, 0.5)),
    ],
)
def test_the_total_is_kept_without_a_road_a_weight_or_a_distance(from_depot, demands, expected):
    problem = Problem(distances=[[0, *from_depot], [7, 0, 5], [7, 5, 0]], demands=[0, *demands], vehicle_weight=1)
    assert shares(problem) == pytest.approx([0, *expected])


def test_infeasible_routes_keep_their_totals():
    assert shares(Problem(LINE, [0, 2, 1], vehicle_weight=1), [1, 2, 1]) == pytest.approx([0, 0.5, 0.5])
    problem = Problem(distances=[[0, 1, 1], [1, 0, 1], [INF, 1, 0]], demands=[0, 0, 1], vehicle_weight=1)
    assert emvrp.emissions(emvrp.evaluate(problem, [[1, 2]]), FUEL).tolist() == [0, INF, INF]


def test_the_direct_distance_is_on_the_types_own_roads():
    by_bicycle = [[0, 30, 10], [1, 0, 1], [1, 1, 0]]
    fleet = [VehicleType(fuel=FUEL, profile="bicycle")]
    problem = Problem(LINE, [0, 1, 1], fleet=fleet, profiles={"bicycle": (by_bicycle, None)})
    assert shares(problem) == pytest.approx([0, 0.75, 0.25])


@pytest.mark.parametrize("seed", range(12))
def test_random_days_agree_with_a_plain_sum(seed):
    day = random_day(seed, 7, ["types", "depots", "pickups"])
    own = [Fuel(8, 12, 90, kind="petrol"), Fuel(20, 30, 90, unit="kWh"), None, Fuel(9, 11, 50, kind="lpg")]
    fleet = [
        replace(vehicle, weight=None, load_factor=1, fuel=fuel) if fuel else vehicle
        for vehicle, fuel in zip(day.fleet, own, strict=False)
    ]
    problem = day.replace(fleet=fleet)
    stops = [row for row in range(len(problem.demands)) if row not in problem._rows.depots]
    plan = emvrp.evaluate(problem, [stops[:3], stops[3:-1]], [seed % len(fleet), (seed + 1) % len(fleet)])

    expected = np.zeros(len(problem.demands))
    for route, index in zip(plan.routes, plan.vehicle_types, strict=True):
        legs = emvrp.evaluate(problem, [route], [index]).legs
        litres = sum((own[index] or FUEL).for_leg(leg.distance, leg.load) for leg in legs)
        direct = np.array([emvrp.evaluate(problem, [[stop]], [index]).legs[0].distance for stop in route])
        activity = (problem.demands + problem.pickups)[route] * direct
        expected[route] = [2.34, 0.177, 2, 1.56][index] * litres * activity / activity.sum()
    assert emvrp.emissions(plan, FUEL) == pytest.approx(expected)


def test_bad_arguments_are_named():
    with pytest.raises(emvrp.InputError, match="route 1 .* vehicle type 1 has no Fuel"):
        emvrp.emissions(day_plan())
    with pytest.raises(emvrp.InputError, match="needs a Solution"):
        emvrp.emissions(day_plan().problem)
    with pytest.raises(emvrp.InputError, match="must be a Fuel"):
        emvrp.emissions(day_plan(), 2.66)


def written(plan, folder, **keywords):
    """Return the lines of the CSV, the JSON and the workbook, each of which must read back."""
    for suffix in ("csv", "json", "xlsx"):
        emvrp.write(folder / f"plan.{suffix}", plan, **keywords)
        assert emvrp.read_routes(folder / f"plan.{suffix}", plan.problem) == plan.routes
    lines = list(csv.DictReader((folder / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    return lines, json.loads((folder / "plan.json").read_bytes()), openpyxl.load_workbook(folder / "plan.xlsx")


def test_each_file_has_each_customers_share_after_the_columns_that_it_had(saved, tmp_path):
    plan, fuel = emvrp.evaluate(read_day(saved), ROUTES), Fuel(20, 30, 200, unit="kWh")
    kg = emvrp.emissions(plan, fuel)
    assert (kg.sum(), kg[0], kg[4]) == (pytest.approx(0.177 * fuel.used(plan)), 0, 0)
    lines, fields, workbook = written(plan, tmp_path, fuel=fuel)
    assert list(lines[0])[-2:] == ["Skip cost", "co2e_kg"]
    assert [float(line["co2e_kg"]) for line in lines] == pytest.approx([kg[int(line["row"])] for line in lines])
    assert (fields["emissions"], fields["co2"]["kg"]) == (kg.tolist(), pytest.approx(kg.sum()))
    assert (fields["co2_factors"][0]["source"], fields["fuel"]["co2_kg"]) == ("UK government, 2025", None)
    assert [row[1:] for row in list(workbook["Emissions"].values)[-3:]] == [
        ("Co-op", "007", 100, 30, round(kg[1], 3)),
        ("Co-op", "008", 20.5, 50, round(kg[2], 3)),
        ("Shop;=1+1", "009", 50, 30, round(kg[3], 3)),
    ]
    totals = {row[0]: row[1] for row in workbook["Summary"].values}
    assert totals["CO2 (kg, at 0.177 each)"] == pytest.approx(kg.sum(), rel=5e-3)


def test_a_route_with_no_fuel_has_empty_cells_and_the_plan_no_total(tmp_path):
    plan = day_plan()
    van_alone = emvrp.evaluate(plan.problem, [[2, 3]], [0])
    kg = emvrp.emissions(van_alone)
    lines, fields, workbook = written(plan, tmp_path)
    assert (lines[0]["co2e_kg"], float(lines[1]["co2e_kg"])) == ("", pytest.approx(kg[2]))
    assert (fields["emissions"], "co2" in fields) == ([*kg[:4], None, 0], False)
    assert [row[-1] for row in list(workbook["Emissions"].values)[-3:]] == [None, *kg[2:4].round(3)]
    assert plan.to_frame()["co2e_kg"].tolist() == pytest.approx([0, math.nan, 0, kg[2], kg[3], 0], nan_ok=True)
    assert "CO2e of type 1 is unknown" in str(plan)
    assert ["CO2 (kg)" in str(shown) for shown in (van_alone, plan, emvrp.compare(van_alone, plan))] == [1, 0, 0]

"""Hills, profiles and the charge in every report, on one pass whose figures are worked by hand."""

import csv
import html
import json
import math
import re
from dataclasses import replace
from importlib.resources import files

import jsonschema
import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

import emvrp
from emvrp import Fuel, Problem, VehicleType
from tests.oracles.hills import hilly_day
from tests.write.plans import ROUTES
from tests.write.test_every_report import report

KM_PER_DEGREE = math.radians(6378.137)  # along the equator
FUEL = Fuel(20, 30, 1000, unit="kWh", mass=2600, efficiency=0.8, recuperation=0.5)
VAN = VehicleType(fuel=FUEL, max_energy=50, start_charge=0.8, reserve=0.1, closed=False, name="van")

# The van takes 1,000 kg up 1,000 m in 10 km, and down again in 10 km to the mill. Then it drives 10 km on the level.
LIFT = 3600 * 9.80665 * 1000 / 3.6e6  # kWh
UP, DOWN, LEVEL = 3 + LIFT / 0.8, (3 * 0.8 - LIFT) * 0.5, 2
CHARGES, LOWEST = [40, 40 - UP - DOWN, 40 - UP - DOWN - LEVEL], 40 - UP


def over_the_pass(vehicle=VAN, heights=(500, 1500, 500, 500), points_per_km=1):
    km = np.linspace(0, 30, 30 * points_per_km + 1)
    points = np.column_stack([0 * km, km / KM_PER_DEGREE, np.interp(km, [0, 10, 20, 30], heights)])
    at = [0, 20 * points_per_km, 30 * points_per_km]
    arcs = [[tail, head, 1, at[tail], at[head]] for tail, head in ((0, 1), (1, 0), (1, 2), (2, 1))]
    terrain = {"points": points, "arcs": arcs, "places": [[row, row, point] for row, point in enumerate(at)]}
    problem = Problem(
        points[at, :2],
        [0, 1000, 0],
        metric="haversine",
        distances=np.abs(np.subtract.outer(km[at], km[at])),
        names=["Yard", "<b>Mill", "Farm"],
        fleet=[vehicle],
        hills={"terrains": {"": terrain}},
    )
    return emvrp.evaluate(problem, [[1, 2]])


def test_the_files_for_programs_have_the_energy_the_climb_and_the_charge(tmp_path):
    plan = over_the_pass()
    lines = list(csv.DictReader(report(plan, tmp_path / "plan.csv", fuel=FUEL).splitlines()))
    frame = plan.to_frame()
    expected = {"energy": [UP + DOWN, LEVEL], "charge": CHARGES[1:], "lowest_charge": [LOWEST, CHARGES[2]]}
    for title, values in expected.items():
        assert [float(line[title]) for line in lines] == pytest.approx(values)
        assert frame[title].tolist()[1:] == pytest.approx(values)
    assert [float(line["kWh"]) for line in lines] == pytest.approx(expected["energy"])
    assert emvrp.emissions(plan).sum() == pytest.approx(0.177 * (UP + DOWN + LEVEL))

    fields = json.loads(report(plan, tmp_path / "plan.json"))
    assert (fields["hills_counted"], "hills_not_counted" in fields) == (True, False)
    assert fields["energies"] + fields["climbs"] == pytest.approx([UP + DOWN, LEVEL, 1000])
    assert fields["charges"][0].pop("at_visits") == pytest.approx(CHARGES)
    assert fields["charges"] == [pytest.approx({"lowest": LOWEST, "lowest_at": 10, "reserve": 5})]
    line = json.loads(report(plan, tmp_path / "plan.geojson"))["features"][-1]["properties"]
    assert [line["energy"], line["climb"], line["lowest_charge"]] == pytest.approx([UP + DOWN + LEVEL, 1000, LOWEST])


def test_a_driver_sees_the_charge_at_each_stop_and_where_it_is_lowest(tmp_path):
    plan = over_the_pass()
    sentences = (
        "The charge is lowest between Yard and <b>Mill, after 10 km: 49% (24.7 kWh). The reserve is 10% (5 kWh)."
    )
    page, summary = (report(plan, tmp_path / name) for name in ("plan.html", "plan.xlsx"))
    assert sentences in page
    assert "<b>Mill" not in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert re.findall(r"<i>charge (.*?)</i>", page) == ["80% (40 kWh)", "57% (28.4 kWh)", "53% (26.4 kWh)"]
    _, _, remarks, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Route 1 van"].values
    assert remarks[0] == f"The route climbs 1,000 m. {sentences}"
    assert [row[-1] for row in rows] == ["Charge", *(round(charge / 50, 3) for charge in CHARGES)]
    for text in (page, summary, str(plan), html.unescape(plan._repr_html_())):
        assert ("Hills are counted" in text, "Hills are not" in text) == (True, False)
        assert f"{UP + DOWN + LEVEL:.2f}"[:-1] in text
    assert re.search(r"Climb \(m\) +1,000 +1,000", str(emvrp.compare(plan, plan)))


@pytest.mark.parametrize(
    ("heights", "place"),
    [
        ((500, 500, 500, 500), "at Farm, after 30 km"),
        ((500, 1000, 1500, 500), "at <b>Mill, after 20 km"),
        ((2500, 1900, 1200, 500), "at the start, after 0 km"),
    ],
)
def test_the_lowest_charge_may_be_at_a_visit(tmp_path, heights, place):
    assert f"lowest {place}:" in report(over_the_pass(heights=heights), tmp_path / "plan.html")


def test_the_pages_picture_is_thinned_and_keeps_its_extremes(tmp_path):
    chart = re.search("<svg class=.chart.*?</svg>", report(over_the_pass(points_per_km=300), tmp_path / "plan.html"))[0]
    ground, line = (
        np.array([point.split(",") for point in points.split()], float)
        for points in re.findall('points="(.*?)"', chart)
    )
    dot = [float(number) for number in re.search('cx="(.*?)" cy="(.*?)"', chart).groups()]
    assert len(chart) < 3000
    assert line[line[:, 1].argmax()].tolist() == dot
    assert ground[ground[:, 1].argmin()].tolist() == [dot[0], 16]
    assert dot[0] == pytest.approx(300 / 3, abs=2)


def test_the_plots_show_the_height_the_charge_and_the_true_energy():
    plan = over_the_pass()
    ax = emvrp.plot.charge(plan, Figure().add_subplot(), route=0)
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert ax.lines[0].get_ydata()[[0, 10, 20, 30]] == pytest.approx(2 * np.insert(CHARGES, 1, LOWEST))
    assert (lines["lowest"].ravel(), lines["reserve"][0, 1]) == (pytest.approx([10, 2 * LOWEST]), 10)
    assert ax.figure.axes[1].lines[0].get_ydata().max() == 1500
    title = emvrp.plot.load(plan, Figure().add_subplot()).get_title()
    assert title == f"The area is the energy on flat ground: 8. With hills it is {UP + DOWN + LEVEL:.3f}"
    with pytest.raises(emvrp.InputError, match="index below 1"):
        emvrp.plot.charge(plan, route=1)
    with pytest.raises(emvrp.InputError, match="needs hills, or"):
        emvrp.plot.charge(emvrp.evaluate(Problem([(0, 0), (1, 1)], vehicle_weight=1), [[1]]))


def test_a_full_battery_gains_nothing_on_a_descent():
    plan = over_the_pass(replace(VAN, start_charge=1), heights=(2500, 1900, 1200, 500))
    assert plan.to_frame()["charge"].tolist() == pytest.approx([50, 50, 50])
    assert emvrp.emissions(plan) == pytest.approx(0, abs=1e-6)


def test_a_route_that_only_descends_has_negative_energy_in_every_report(tmp_path):
    plan = over_the_pass(heights=(2500, 1900, 1200, 500))
    assert plan.cost < 0
    assert emvrp.emissions(plan).sum() == pytest.approx(0.177 * plan.cost)
    for text in (str(plan), report(plan, tmp_path / "plan.html"), report(plan, tmp_path / "plan.xlsx")):
        assert float(re.search(r"Energy \(kWh\)\D*?(-[\d.]+)", text)[1]) == pytest.approx(plan.cost, abs=0.01)
    assert "The lowest charge is 80%" in report(plan, tmp_path / "plan.svg")
    assert "%" not in next(line for line in str(emvrp.compare(plan, plan)).splitlines() if line.startswith("Cost"))


@pytest.mark.parametrize("seed", range(6))
def test_any_day_reads_back_and_its_figures_add_up(tmp_path, seed):
    problem = hilly_day(seed, 6)
    stops = [row for row in range(len(problem.demands)) if row not in problem._rows.depots]
    plan = emvrp.evaluate(problem, [stops[:2], stops[2:]], [0, len(problem.fleet) - 2])
    for suffix in ("xlsx", "csv", "json"):
        emvrp.write(tmp_path / f"plan.{suffix}", plan)
        assert emvrp.read_routes(tmp_path / f"plan.{suffix}", problem) == plan.routes
    fields = json.loads((tmp_path / "plan.json").read_bytes())
    jsonschema.validate(fields, json.loads((files("emvrp") / "schemas/plan.schema.json").read_text()))
    assert plan.to_frame()["co2e_kg"].sum() == pytest.approx(fields["co2"]["kg"] or math.inf)
    assert report(plan, tmp_path / "plan.html") == report(plan, tmp_path / "again.html")


def test_the_charge_follows_the_users_columns_in_the_workbook(problem, tmp_path):
    electric = problem.replace(fleet=[replace(vehicle, max_energy=1e5) for vehicle in problem.fleet])

    def rows(problem, **keywords):
        emvrp.write(tmp_path / "plan.xlsx", emvrp.evaluate(problem, ROUTES, [0, 1]), **keywords)
        assert emvrp.read_routes(tmp_path / "plan.xlsx", problem) == ROUTES
        return list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Route 1 van"].values)

    assert rows(electric)[3] == (*rows(problem)[3], "Charge")
    assert rows(electric, print_columns=["Phone"])[5][0] == "Charge: 100.0%"


def test_each_type_is_said_to_drive_the_legs_that_it_does(tmp_path):
    fleet = [VehicleType(9, name="van"), VehicleType(1, profile="bicycle", name="trike")]
    waiting = Problem([(47, 9), (47, 9.1), (47.1, 9)], metric="haversine", fleet=fleet)
    plan = emvrp.evaluate(waiting, [[1], [2]], [0, 1])
    assert all(words in str(plan) for words in ("Distances are straight", "for the profile bicycle", "trike (bicycle)"))
    assert plan.to_dict()["profiles_not_counted"] == ["bicycle"]

    problem = waiting.replace(profiles={"bicycle": (12 - 12 * np.eye(3), 1 - np.eye(3))})
    both, trike = (emvrp.evaluate(problem, [[1], [2]], types) for types in ([0, 1], [1, 1]))
    assert "The distances of van are straight lines" in str(both)
    assert not re.search("straight|no distances", str(trike) + json.dumps(trike.to_dict()))
    assert trike.to_frame()[["arrival", "profile"]].values.tolist()[1] == [1, "bicycle"]
    assert "Route 1: trike (bicycle)" in report(trike, tmp_path / "plan.html")
    assert "bicycle" in report(trike, tmp_path / "plan.xlsx")
    timed_only = waiting.replace(profiles={"bicycle": (None, 1 - np.eye(3))})
    assert "Distances are straight" in str(emvrp.evaluate(timed_only, [[1, 2]], [1]))
    assert "Arrival" in str(emvrp.evaluate(waiting.replace(fleet=[VehicleType(1, speed_factor=2)]), [[1, 2]]))

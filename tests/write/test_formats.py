"""The formats for programs, against their stored samples, and the choice of a format by its path."""

import csv
import json
import os
import pickle
import re

import pytest

import emvrp
from tests.oracles.problems import uniform_problem
from tests.write.plans import FUEL, PLAN, SAMPLES, day_plan


def without_last_column(path):
    """The CSV as the stored samples have it, which were written before the emissions were added."""
    path.write_bytes(re.sub(rb",[^,]*\r\n", b"\r\n", path.read_bytes()))


def restricted_to(stored, written):
    """The written JSON with only the keys that the stored one has, at any depth and in the written order."""
    if isinstance(stored, dict):
        return {key: restricted_to(stored[key], value) for key, value in written.items() if key in stored}
    if isinstance(stored, list):
        return [restricted_to(*pair) for pair in zip(stored, written, strict=True)]
    return written


@pytest.mark.parametrize("suffix", [".csv", ".json", ".sol", ".geojson"])
def test_each_format_equals_its_stored_sample(tmp_path, suffix):
    emvrp.write(path := tmp_path / f"plan{suffix}", PLAN, fuel=FUEL)
    stored = (SAMPLES / f"v1{suffix}").read_bytes()
    if suffix == ".csv":
        without_last_column(path)
    if suffix == ".json":
        path.write_bytes(json.dumps(restricted_to(json.loads(stored), json.loads(path.read_bytes()))).encode() + b"\n")
    assert path.read_bytes() == stored
    assert os.listdir(tmp_path) == [f"plan{suffix}"]


def test_geojson_has_longitude_first_and_is_cut_at_the_date_line():
    features = json.loads((SAMPLES / "v1.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [179, 50]
    assert features[5]["geometry"]["coordinates"][0] == [[179, 50], [180, 50]]


def test_a_results_json_has_its_fields_and_no_infinity(tmp_path):
    emvrp.write(tmp_path / "a.json", emvrp.solve(uniform_problem(0, 4000), time_limit=0))
    fields = json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail)
    assert {
        "format_version",
        "routes",
        "cost",
        "lower_bound",
        "gap",
        "status",
        "stop_reason",
        "runtime",
    } <= fields.keys()


@pytest.mark.parametrize(
    ("name", "message"), [("plan.cvs", "formats are"), ("no/plan.csv", "no folder"), ("plan.geojson", "latitudes")]
)
def test_a_bad_path_is_named(tmp_path, name, message):
    with pytest.raises(emvrp.InputError, match=message):
        emvrp.write(tmp_path / name, emvrp.solve(uniform_problem(0, 3)))


@pytest.fixture
def plan():
    return day_plan()


def parts_of(path):
    """Words and numbers, as the last digits of a sine may differ between systems."""
    parts = re.split(r"(\d+\.\d+)", path.read_text(encoding="utf-8"))
    return parts[::2], [float(part) for part in parts[1::2]]


@pytest.mark.parametrize("suffix", ["csv", "sol", "geojson"])
def test_a_days_formats_equal_their_stored_samples(plan, tmp_path, suffix):
    emvrp.write(tmp_path / f"plan.{suffix}", plan)
    if suffix == "csv":
        without_last_column(tmp_path / "plan.csv")
    written, stored = (parts_of(path) for path in (tmp_path / f"plan.{suffix}", SAMPLES / f"v1-day.{suffix}"))
    assert written == (stored[0], pytest.approx(stored[1], rel=1e-12))


def test_a_days_json_keeps_every_stored_field(plan, tmp_path):
    emvrp.write(tmp_path / "plan.json", plan)
    written, stored = (
        json.loads(path.read_text(encoding="utf-8"), parse_float=lambda text: round(float(text), 9))
        for path in (tmp_path / "plan.json", SAMPLES / "v1-day.json")
    )
    assert restricted_to(stored, written) == stored


@pytest.mark.filterwarnings("ignore:the plan takes no account.*'arrival'")
def test_a_stored_days_geojson_still_opens(plan):
    with pytest.warns(UserWarning, match="far from all other stops: 'Far'"):
        problem = emvrp.read(SAMPLES / "v1-day.geojson", vehicle_weight=1)
    assert (problem.names, problem.demands.tolist()) == (plan.problem.names, plan.problem.demands.tolist())


def test_a_stored_day_still_opens_whole(plan):
    stored = pickle.loads((SAMPLES / "v1-day.pickle").read_bytes())
    assert (stored.problem.fleet, stored.vehicle_types, stored.skipped) == (plan.problem.fleet, [1, 0], [5])
    assert str(stored) == str(plan)


def test_each_format_has_the_vehicles_and_the_schedule(plan, tmp_path):
    for suffix in ("csv", "json", "geojson"):
        emvrp.write(tmp_path / f"plan.{suffix}", plan)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert list(rows[0])[:9] == ["route", "order", "stop", "row", "drop", "pickup", "load", "distance", "energy"]
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(plan.cost)
    assert [rows[2][title] for title in ("stop", "vehicle_name", "from", "start", "volume_0")] == [
        "Farm",
        "'=van $x$",
        "Mill",
        "10",
        "1",
    ]
    assert float(rows[1]["energy"]) == pytest.approx(plan.problem.fleet[0].fuel.for_leg(plan.legs[1].distance, 500))
    assert (rows[-1]["route"], rows[-1]["stop"]) == ("skipped", "Far")
    fields = json.loads((tmp_path / "plan.json").read_text())
    assert [[tuple(visit.values()) for visit in visits] for visits in fields["schedule"]] == plan.schedule
    assert (fields["fleet"][1]["skills"], fields["skipped"]) == (["lift"], [5])
    features = [feature["properties"] for feature in json.loads((tmp_path / "plan.geojson").read_text())["features"]]
    assert [feature["role"] for feature in features[:6]] == ["depot", "depot", "stop", "stop", "stop", "skipped"]
    assert (features[3]["start"], features[6]["vehicle_type"], features[6]["departure"]) == (10, 1, 6)

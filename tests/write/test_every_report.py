"""What every report must say: the reader's warnings, what was left out, money, the CO2 factors and a comparison."""

import html
import json
import pickle
import zipfile
from importlib.resources import files

import jsonschema
import openpyxl
import pytest

import emvrp
from emvrp import Fuel, Problem, VehicleType
from tests.write.plans import ROUTES

DOUBT, LEFT_OUT = "the column <Status> is not used", "12 orders, by Status=Open"


def mixed_fleet(third_fuel=None):
    """Each stop is 50 km away. With 500 kg out and none back, the diesel takes 11 litres and the petrol van 9."""
    fleet = [
        VehicleType(fuel=Fuel(10, 14, 1000), price=1.5, fixed_cost=30, name="Diesel"),
        VehicleType(fuel=Fuel(8, 12, 1000, co2_factor=2.3), price=2, name="Petrol"),
        *([VehicleType(fuel=third_fuel, name="Electric")] if third_fuel else []),
    ]
    distances = [[0, 50, 50], [50, 0, 200], [50, 200, 0]]
    return Problem([(47, 9), (47, 9.1), (47.1, 9)], [0, 500, 500], metric="haversine", distances=distances, fleet=fleet)


def report(plan, path, **keywords):
    """Return the words of a file. Those of a workbook are its summary's."""
    emvrp.write(path, plan, **keywords)
    if path.suffix == ".xlsx":
        return "\n".join(str(cell) for row in openpyxl.load_workbook(path)["Summary"].values for cell in row if cell)
    return html.unescape(path.read_text(encoding="utf-8"))


def test_warnings_follow_the_proof_and_what_was_left_out_is_counted(tmp_path):
    stored = mixed_fleet().to_dict() | {"metadata": {"doubts": [DOUBT], "left_out": [LEFT_OUT]}}
    jsonschema.validate(stored, json.loads((files("emvrp") / "schemas/problem.schema.json").read_text()))
    result = emvrp.solve(pickle.loads(pickle.dumps(Problem.from_dict(stored))))
    saved = [report(result, tmp_path / name) for name in ("plan.xlsx", "plan.html")]
    for text in (str(result), html.unescape(result._repr_html_()), *saved):
        assert f"Left out: {LEFT_OUT}" in text
        after_proof = text.split("Proven optimal.")[1][:200]
        assert "1 warning about the input" in after_proof
        assert DOUBT in after_proof
    for name in ("plan.json", "plan.geojson"):
        fields = json.loads(report(result, tmp_path / name))
        assert (fields["warnings"], fields["left_out"]) == ([DOUBT], [LEFT_OUT])
    assert "1 warning about the input" in report(result, tmp_path / "plan.svg")
    assert DOUBT in str(emvrp.compare(result, result))
    assert repr(result).endswith("status='optimal', warnings=1>")
    assert "warning" not in str(emvrp.solve(mixed_fleet()))


def test_each_type_has_its_own_co2_factor_and_the_reports_name_it(tmp_path):
    plan = emvrp.evaluate(mixed_fleet(), [[1], [2]], [0, 1])
    other = Fuel(1, 2, 1000, co2_factor=9)  # It must not take the place of the types' own.
    saved = [report(plan, tmp_path / name, fuel=other) for name in ("plan.xlsx", "plan.html")]
    for text in (str(plan), str(emvrp.compare(plan, plan)), *saved):
        assert "of Diesel is counted at 2.66 kg a litre, for mineral diesel at the exhaust, not upstream (UK" in text
        assert "of Petrol is counted at 2.3 kg a litre, as given." in text
        assert (text.count("CO2 (kg"), "49.96" in text) == (1, True)
    co2 = json.loads(report(plan, tmp_path / "plan.json"))["co2"]
    assert co2 == {"kg": pytest.approx(11 * 2.66 + 9 * 2.3), "factors": [2.66, 2.3]}
    assert "0.2 kg a kWh, as given" in str(emvrp.solve(mixed_fleet(Fuel(20, 30, 1000, unit="kWh", co2_factor=0.2))))


def test_an_electric_van_keeps_the_fleets_total():
    text = str(emvrp.evaluate(mixed_fleet(Fuel(20, 30, 1000, unit="kWh")), [[1], [2]], [0, 2]))
    assert "0.177 kg a kWh, for generation for the UK's grid, not upstream (UK government, 2025)" in text
    assert float(text.split("CO2 (kg)")[1].split()[0]) == pytest.approx(11 * 2.66 + 22.5 * 0.177, abs=1e-3)


def test_a_comparison_is_saved_with_its_plan_and_money_has_two_decimals(tmp_path):
    plan = emvrp.evaluate(mixed_fleet(), [[1], [2]], [1, 1])  # 18 litres at 2
    comparison = emvrp.compare(plan, emvrp.evaluate(plan.problem, [[1], [1]], [0, 0]))  # 22 at 1.5, and twice 30
    page = report(plan, tmp_path / "plan.html", comparison=comparison)
    assert "<th>Cost</th><td>36.00</td><td>93.00</td><td>57.00 (61.3%)</td>" in page
    assert "Given routes break a rule" in page
    assert "Given routes break a rule" in report(plan, tmp_path / "plan.xlsx", comparison=comparison)
    total, compared = (row for row in openpyxl.load_workbook(tmp_path / "plan.xlsx").active if row[0].value == "Cost")
    assert [cell.value for cell in compared[1:5]] == [36, 93, 57, 0.613]
    assert {cell.number_format for cell in (total[1], *compared[1:4])} == {"#,##0.00"}
    fields = json.loads(report(plan, tmp_path / "plan.json", comparison=comparison))
    jsonschema.validate(fields, json.loads((files("emvrp") / "schemas/plan.schema.json").read_text()))
    assert (fields["comparison"]["cost"], fields["comparison"]["saving"]) == pytest.approx((93, 57 / 93))
    with pytest.raises(emvrp.InputError, match="for the solution that is written"):
        emvrp.write(tmp_path / "plan.json", comparison.baseline, comparison=comparison)


def test_routes_are_listed_by_vehicle_and_keep_their_numbers(problem, tmp_path):
    plan = emvrp.evaluate(problem, ROUTES, [1, 0])
    assert str(plan).index("2.1") < str(plan).index("1.1")
    emvrp.write(tmp_path / "plan.xlsx", plan)
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames[1:3] == ["Route 2 van", "Route 1 bike"]
    assert emvrp.read_routes(tmp_path / "plan.xlsx", problem) == ROUTES


def test_a_workbook_holds_no_time_of_writing_and_a_page_no_column_unasked(problem, tmp_path):
    plan = emvrp.evaluate(problem, ROUTES)
    emvrp.write(tmp_path / "plan.xlsx", plan)
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert archive.read("docProps/core.xml").count(b"2000-01-01T") == 2
    assert not any(words in report(plan, tmp_path / "plan.html") for words in ("Order no", "7946 000"))

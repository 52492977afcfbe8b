"""The workbook that `emvrp template` writes."""

import json

import openpyxl
import pytest

import emvrp
from emvrp._write.template_columns import SHEETS


@pytest.fixture
def template(command, tmp_path):
    assert command("template day.xlsx")[0] == 0
    return tmp_path / "day.xlsx"


def test_it_solves_as_it_is_without_a_warning(command, template):
    status, out, err = command("solve day.xlsx --json")
    assert (status, "note:" in err) == (0, False)
    assert sorted(name for route in json.loads(out)["route_names"] for name in route) == [
        "Bakery",
        "Bookshop",
        "Canteen",
        "Garden centre",
    ]


def test_each_title_has_a_note_and_each_figure_a_check(template):
    for sheet in openpyxl.load_workbook(template):
        checked = {str(rule.sqref).partition(":")[0] for rule in sheet.data_validations.dataValidation}
        for title, first in zip(sheet[1], sheet[2], strict=True):
            assert title.comment.text.startswith(("Required. ", "Optional. "))
            assert first.number_format == "@" or first.coordinate in checked


def test_each_column_is_understood_once_it_is_filled(template):
    filled = {
        "Orders": {"Depot": "Main depot", "Cost of skipping": 500, "Cancelled": "no", "Phone": "020 7946 0101"},
        "Vehicles": {"Driver": "Kim", "Max duration (h)": 7, "Max distance (km)": 90, "Max stops": 3}
        | {"Recuperation (%)": 50, "Efficiency (%)": 80, "Profile": "car", "Speed factor": 0.9},
    }
    book = openpyxl.load_workbook(template)
    for name, cells in filled.items():
        assert cells.keys() == {column.title for column in SHEETS[name] if not column.examples}
        for title in book[name][1]:
            book[name].cell(2, title.column, cells.get(title.value))
    book["Orders"]["P5"] = "yes"
    book.save(template)
    with pytest.warns(UserWarning, match="'Profile' needs --roads"):
        problem = emvrp.read(template)
    van = problem.fleet[0]
    assert (problem.names, problem.skip_costs[1]) == (("Main depot", "Bakery", "Garden centre", "Bookshop"), 500)
    assert (van.max_duration, van.max_distance, van.max_energy, van.volume) == (7 - 20 / 60, 90, 60, (4, 3))
    assert (van.start_charge, van.reserve, van.profile, van.speed_factor) == (0.9, 0.1, "car", 0.9)
    assert (van.fuel.mass, van.fuel.recuperation, van.fuel.efficiency) == (2100, 0.5, 0.8)


@pytest.mark.parametrize(
    ("name", "message"), [("day.xlsx", "exists"), ("day.csv", ".xlsx"), ("no/day.xlsx", "no folder")]
)
def test_it_overwrites_nothing(command, template, name, message):
    before = template.read_bytes()
    status, _, err = command(f"template {name}")
    assert (status, message in err, template.read_bytes()) == (2, True, before)

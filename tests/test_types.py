"""A user's type checker accepts every example in the docs, and rejects common mistakes."""

import json
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import get_args

import pytest

import emvrp
from emvrp._model.field_checks import METRICS
from emvrp._model.fields import fields_of
from emvrp._model.keywords import Metric, ProblemKeywords
from emvrp._read.cells import units
from emvrp._read.keywords import ReadKeywords
from emvrp._read.read import SIDE_FILES
from emvrp._read.sheets.stop_rules import NAMED_ROLES
from emvrp._write.write import _SUFFIXES, Format

ROOT = Path(__file__).parents[1]

PRELUDE = """\
import dataclasses, datetime, io, threading
import emvrp
problem = emvrp.Problem([(0, 0), (3, 4)], vehicle_weight=1)
result = emvrp.solve(problem)
"""
MISTAKES = [
    'emvrp.Problem([(0, 0)], vehicle_weight=1, metric="haversin")',
    "emvrp.Problem([(0, 0)], vehicle_weigth=1)",
    "problem.replace(capasity=3)",
    'problem.replace(capacity="3")',
    'problem.replace(metric="haversin")',
    'emvrp.read("stops.csv", capasity=3)',
    'emvrp.read("stops.csv", time_unit="minutes")',
    "emvrp.read(7)",
    'emvrp.write(io.BytesIO(), result, format="excel")',
    "emvrp.solve(problem, stop=True)",
    "emvrp.solve(problem, progress=lambda progress: progress.route)",
    'emvrp.VehicleType(1, capacity="large")',
    'emvrp.Fuel(9, 12, 800, unit="gallons")',
    'emvrp.Roads("map.osm.pbf", profile="truck")',
    "emvrp.Solution.from_dict({}, problem).lower_bound",
]
SOUND_CALLS = [
    "emvrp.Problem(distances=[[0, None], [1.5, 0]], vehicle_weight=1, skip_costs=[None, 5]).demands.sum()",
    'problem.replace(metric="haversine", capacity=None, service_times=datetime.timedelta(minutes=5))',
    'problem.replace(metric=problem.metric, depot="yard", distances=problem.distances, fleet=problem.fleet)',
    'emvrp.read(open("stops.csv"), fleet=open("fleet.xlsx", "rb"), depot=(51.5, -0.1), demand_column="kg")',
    'emvrp.write(open("plan.csv", "w"), result)',
    "emvrp.VehicleType(1, shift=(datetime.time(8), None), max_duration=datetime.timedelta(hours=8))",
    "[(one.start or 0) + (one.max_duration or 0) + ((one.shift or (0, 0))[0] or 0) for one in problem.fleet or ()]",
    'dataclasses.replace(emvrp.VehicleType(1, start="yard"), end=2, shift=(8, 17))',
    "emvrp.solve(problem, stop=threading.Event(), initial=result.routes).to_frame().head()",
    "emvrp.Result.from_dict({}, problem).lower_bound",
]


def mypy_faults(folder):
    command = [sys.executable, "-m", "mypy", "--strict", "--ignore-missing-imports", "--output=json", "."]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    reports = [json.loads(line) for line in output.splitlines() if line]
    return {(one["file"], one["line"]): one["message"] for one in reports if one["severity"] == "error"}


def pyright_faults(folder):
    command = [sys.executable, "-m", "pyright", "--outputjson", "--pythonpath", sys.executable, "."]
    output = json.loads(subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout)
    errors = [one for one in output["generalDiagnostics"] if one["severity"] == "error"]
    return {(Path(one["file"]).name, one["range"]["start"]["line"] + 1): one["message"] for one in errors}


@pytest.mark.long
@pytest.mark.parametrize("faults_in", [mypy_faults, pyright_faults])
def test_a_type_checker_finds_each_mistake_and_no_fault_in_the_examples(faults_in, tmp_path, pytestconfig):
    if missing := [name for name in ("mypy", "pyright", "ortools", "pyvrp", "vroom") if not find_spec(name)]:
        reason = f'no {missing[0]}: this needs the extras "lint" and "peers"'
        (pytest.fail if pytestconfig.getoption("--no-skips") else pytest.skip)(reason)
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        name = re.sub(r"\W", "_", str(page.relative_to(ROOT)))
        (tmp_path / f"{name}.py").write_text("\n".join(blocks), encoding="utf-8")
    for example in ROOT.glob("examples/*.py"):
        (tmp_path / f"example_{example.name}").write_bytes(example.read_bytes())
    (tmp_path / "calls.py").write_text(PRELUDE + "\n".join(MISTAKES + SOUND_CALLS))

    faults = faults_in(tmp_path)
    expected = {("calls.py", PRELUDE.count("\n") + number): call for number, call in enumerate(MISTAKES, 1)}
    unexpected = [f"{file}:{line}: {fault}" for (file, line), fault in faults.items() if (file, line) not in expected]
    assert not unexpected, "\n".join(unexpected)
    assert [call for place, call in expected.items() if place not in faults] == []


def test_the_typed_keywords_are_the_real_ones():
    fields = {field.name for field in fields_of(emvrp.Problem)}
    assert ProblemKeywords.__optional_keys__ == fields
    columns, sheets = ({f"{role}_column" for role in NAMED_ROLES}, {f"{name}_sheet" for name in SIDE_FILES})
    options = {"fuel", "roads", "save_distances", "distance_unit", "time_unit"}
    options |= {"columns", "save_columns", "where", "fleet_where"}
    assert ReadKeywords.__optional_keys__ == fields - {"vehicle_weight"} | columns | sheets | options


def test_the_typed_choices_are_the_real_ones():
    assert set(get_args(Metric)) == set(METRICS)
    assert {f".{name}" for name in get_args(Format)} == set(_SUFFIXES)
    for name, known in (("time_unit", units.TIME_UNITS), ("distance_unit", units.KM_PER_UNIT)):
        assert set(re.findall(r"'(\w+)'", ReadKeywords.__annotations__[name].__forward_arg__)) == set(known)

"""Problems and results as plain JSON values, and their schemas."""

import dataclasses
import datetime
import io
import json
import math
from importlib.resources import files

import numpy as np
import pytest
from jsonschema import Draft202012Validator

import emvrp
from emvrp._model.fields import fields_of
from emvrp._model.metadata import Metadata
from tests.oracles.problems import awkward_problem, random_day, uniform_problem
from tests.write.plans import ROUTES, SAMPLES, day_plan, read_day

SCHEMAS = {
    name: json.loads((files("emvrp") / "schemas" / f"{name}.schema.json").read_text()) for name in ("problem", "plan")
}
HEADER = {"format": "emvrp-problem", "format_version": 1}
SMALL = HEADER | {"coords": [[0, 0], [3, 4]], "vehicle_weight": 1}


def through_json(document, schema):
    """The document after strict JSON. It must come back equal, so it holds no tuple, array or infinity."""
    received = json.loads(json.dumps(document, allow_nan=False))
    assert received == document
    Draft202012Validator(SCHEMAS[schema]).validate(received)
    return received


def assert_same_problem(problem, other):
    for field in fields_of(emvrp.Problem):
        np.testing.assert_equal(getattr(other, field.name), getattr(problem, field.name))
    columns = [{title: list(cells) for title, cells in one._metadata.columns.items()} for one in (problem, other)]
    assert problem._metadata._replace(columns=columns[0]) == other._metadata._replace(columns=columns[1])


def assert_same_result(result, other):
    assert type(other) is type(result)
    for field in dataclasses.fields(result):
        value, other_value = (getattr(one, field.name) for one in (result, other))
        if field.name == "rounded":
            value, other_value = vars(value), vars(other_value)
        if field.name != "problem":
            np.testing.assert_equal(other_value, value, err_msg=field.name)


@pytest.mark.parametrize("seed", range(40))
def test_any_problem_and_its_result_come_back_whole(seed):
    problem = random_day(seed, 5) if seed % 2 else awkward_problem(seed, 5, fleet=True)
    received = emvrp.Problem.from_dict(through_json(problem.to_dict(), "problem"))
    assert_same_problem(problem, received)
    try:
        result = emvrp.solve(problem)
    except emvrp.InfeasibleError:
        result = emvrp.evaluate(problem, [np.setdiff1d(range(problem._size), problem._rows.depots)])
    assert_same_result(result, type(result).from_dict(through_json(result.to_dict(), "plan"), received))


@pytest.mark.parametrize("options", [{}, {"table_size": None, "crossings": 2}])
def test_a_result_of_the_scheme_comes_back_whole(options):
    result = emvrp.ptas.solve(uniform_problem(0, 5), **options)
    document = through_json(result.to_dict(), "plan")
    assert document.keys() <= SCHEMAS["plan"]["properties"].keys()
    assert_same_result(result, emvrp.ptas.PtasResult.from_dict(document, result.problem))


def test_what_null_could_confuse_is_kept_apart():
    fuel = emvrp.Fuel(9, 12, 800, unit="kWh")
    fleet = [emvrp.VehicleType(fuel=fuel), emvrp.VehicleType(fuel=fuel, capacity=math.inf)]
    problem = emvrp.Problem(distances=[[0, 1, None], [1, 0, 1], [1, 1, 0]], fleet=fleet)
    received = emvrp.Problem.from_dict(through_json(problem.to_dict(), "problem"))
    assert [vehicle.capacity for vehicle in received.fleet] == [800, math.inf]
    result = emvrp.solve(problem, initial=[[2, 1]])
    assert emvrp.Result.from_dict(through_json(result.to_dict(), "plan"), received).initial_cost == math.inf


def test_a_sheets_columns_and_units_come_back(saved):
    problem = read_day(saved)
    cells = [
        datetime.datetime(2027, 1, 4, 8, 30),
        datetime.date(2027, 1, 4),
        datetime.time(8),
        datetime.timedelta(hours=26),
        True,
    ]
    columns = {**problem._metadata.columns, "Kinds": cells, "Numbers": [7, 7.5, math.inf, None, "inf"]}
    problem = problem._replace({}, problem._metadata._replace(columns=columns))
    received = emvrp.Problem.from_dict(through_json(problem.to_dict(), "problem"))
    assert_same_problem(problem, received)
    assert str(emvrp.evaluate(received, ROUTES)) == str(emvrp.evaluate(problem, ROUTES))


def test_the_stored_samples_still_open_whole(saved):
    for name, problem in (("day", day_plan().problem), ("sheet", read_day(saved))):
        assert_same_problem(problem, emvrp.read(SAMPLES / f"v1-problem-{name}.json"))
        Draft202012Validator(SCHEMAS["problem"]).validate(json.loads((SAMPLES / f"v1-problem-{name}.json").read_text()))
    problem, document = day_plan().problem, json.loads((SAMPLES / "v1-result.json").read_text())
    result = emvrp.Result.from_dict(document, problem)
    assert (result.routes, result.status, result.history[-1][1]) == (document["routes"], "optimal", result.cost)


@pytest.mark.parametrize("name", ["v1.json", "v1-day.json", "v1-result.json"])
def test_stored_plans_fit_their_schema(name):
    document = json.loads((SAMPLES / name).read_text())
    Draft202012Validator(SCHEMAS["plan"]).validate(document)
    assert document.keys() <= SCHEMAS["plan"]["properties"].keys()


def test_the_schemas_are_valid_and_know_each_field():
    for schema in SCHEMAS.values():
        Draft202012Validator.check_schema(schema)
    schema = SCHEMAS["problem"]
    assert schema["properties"].keys() == {*HEADER, "metadata", *(field.name for field in fields_of(emvrp.Problem))}
    assert schema["properties"]["metric"]["enum"] == list(emvrp._model.keywords.Metric.__args__)
    for name, kind in (("vehicleType", emvrp.VehicleType), ("fuel", emvrp.Fuel)):
        assert schema["$defs"][name]["properties"].keys() == {field.name for field in dataclasses.fields(kind)}
    assert tuple(schema["$defs"]["metadata"]["properties"]) == Metadata._fields


def test_the_documented_request_is_valid():
    page = (SAMPLES.parents[1] / "docs" / "service.md").read_text(encoding="utf-8")
    request = through_json(json.loads(page.split("```json")[1].split("```")[0]), "problem")
    assert emvrp.solve(emvrp.Problem.from_dict(request)).cost == 110 * 4 + 100 * 3 + 20 * 5


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ([], "expected a dict"),
        ({"coords": [[0, 0]], "vehicle_weight": 1}, 'needs "format"'),
        (SMALL | {"format": "emvrp"}, "but has \"format\": 'emvrp'"),
        (SMALL | {"format_version": 2}, "upgrade emvrp"),
        (SMALL | {"breaks": []}, "no key 'breaks'"),
        (SMALL | {"capacity": "large"}, "capacity must be a number"),
        (SMALL | {"demands": [0, None]}, "demands: row 1"),
        (SMALL | {"names": "ab"}, "names must be a list"),
        (
            HEADER | {"coords": [[0, 0]], "fleet": [{"weight": 1, "trips": 2}]},
            "entry 0 of the fleet has no key 'trips'",
        ),
        (HEADER | {"coords": [[0, 0]], "fleet": [7]}, "must be an object"),
        (HEADER | {"coords": [[0, 0]], "fleet": [{"fuel": {"empty": 1, "full": 2}}]}, "payload must be a number"),
        (SMALL | {"metadata": {"in_hours": "yes"}}, "'in_hours' is not valid"),
        (SMALL | {"metadata": {"columns": {"Note": [{"colour": 1}, ""]}}}, "'columns' is not valid"),
    ],
)
def test_a_bad_document_is_refused_by_the_library_and_by_the_schema(document, cause):
    with pytest.raises(emvrp.InputError, match=cause):
        emvrp.Problem.from_dict(document)
    assert not Draft202012Validator(SCHEMAS["problem"]).is_valid(document)


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_document_gives_an_input_error_or_a_usable_object(seed, saved):
    """Each value in turn, at any depth, is replaced by one of another kind."""

    def damaged(value):
        yield [None, "x", -1, [], {"a": 1}, [[1e400, True]]][seed]
        for key in value if isinstance(value, dict) else range(min(2, len(value))) if isinstance(value, list) else ():
            for item in damaged(value[key]):
                copy = value.copy()
                copy[key] = item
                yield copy

    result, refused = emvrp.solve(read_day(saved)), 0
    readers = [
        (result.problem, lambda document: emvrp.evaluate(emvrp.Problem.from_dict(document), ROUTES)),
        (result, lambda document: emvrp.Result.from_dict(document, result.problem)),
    ]
    for original, from_dict in readers:
        for document in damaged(original.to_dict()):
            try:
                emvrp.write(io.BytesIO(), from_dict(document), format="csv")
            except emvrp.InputError:
                refused += 1
    assert refused > 20


def test_a_bound_is_not_carried_to_another_problem():
    problem = uniform_problem(0, 6, capacity=30)
    document = emvrp.solve(problem).to_dict()
    looser = problem.replace(capacity=300)
    assert emvrp.Solution.from_dict(document, looser).cost == document["cost"]
    with pytest.raises(emvrp.InputError, match="lower bound does not hold"):
        emvrp.Result.from_dict(document, looser)
    with pytest.raises(emvrp.InputError, match="another problem: it costs"):
        emvrp.Solution.from_dict(document, problem.replace(vehicle_weight=1))
    with pytest.raises(emvrp.InputError, match="lacks the key 'lower_bound'"):
        emvrp.Result.from_dict(emvrp.evaluate(problem, document["routes"]).to_dict(), problem)


def test_a_saved_problem_takes_keywords_and_flags(command, tmp_path):
    problem = uniform_problem(0, 5)
    emvrp.write(tmp_path / "day.json", problem)
    assert_same_problem(problem.replace(capacity=30, load_factor=0), emvrp.read("day.json", capacity=30, load_factor=0))
    status, out, _ = command("solve day.json --capacity 30 --json")
    assert (status, json.loads(out)["cost"]) == (0, emvrp.solve(problem.replace(capacity=30)).cost)
    for flags in ("--fixed-cost 5", "--time-unit min", "--distances day.json", "--service-times 5min"):
        status, _, err = command(f"solve day.json {flags}")
        assert (status, "saved problem" in err) == (2, True)
    with pytest.raises(emvrp.InputError, match="only as .json"):
        emvrp.write("day.csv", problem)

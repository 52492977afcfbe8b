"""The public surface, which later releases may add to but never change."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import emvrp
from emvrp import plot, ptas
from emvrp.cli._arguments import _parser

LIMITS = "time_limit=None, iterations=None, seed=0, threads=None"
SIGNATURES = {
    emvrp.Problem: "coords=None, demands=None, *, vehicle_weight=None, load_factor=1.0, distances=None, "
    "metric='euclidean', depot=0, "
    "names=None, pickups=None, capacity=None, vehicles=None, max_distance=None, closed=True, service_distance=0.0, "
    "time_windows=None, service_times=None, durations=None, speed=None, volumes=None, pickup_volumes=None, "
    "skip_costs=None, skills=None, fleet=None, profiles=None, hills=None",
    emvrp.VehicleType: "weight=None, *, fuel=None, load_factor=1, price=1, fixed_cost=0, count=None, capacity=None, "
    "volume=None, start=None, end=None, closed=True, shift=None, max_duration=None, max_distance=None, "
    "max_energy=None, start_charge=1, reserve=0, profile=None, speed_factor=1, skills=(), name=None",
    emvrp.solve: f"problem, *, epsilon=None, {LIMITS}, initial=None, progress=None, stop=None, prove=True",
    emvrp.evaluate: "problem, routes, vehicle_types=None",
    emvrp.reorder: f"problem, routes, *, {LIMITS}, progress=None, stop=None",
    emvrp.lower_bound: f"problem, *, {LIMITS}, stop=None",
    emvrp.solve_many: "problems, *, executor=None, solver=solve, each=None, **options",
    emvrp.read: "path, *, vehicle_weight=None, encoding=None, decimal=None, sheet=None, ignore_columns=(), **overrides",
    emvrp.read_routes: "path, problem, *, encoding=None",
    emvrp.write: "path, solution, *, format=None, fuel=None, roads=None, comparison=None, print_columns=None",
    emvrp.Roads: "source, *, profile='car', height=None, weight=None, max_snap=None, timeout=60, elevation=None",
    emvrp.Fuel: "empty, full, payload, *, unit='litres', per=100, co2_factor=None, kind=None, mass=None, "
    "recuperation=None, efficiency=None",
    emvrp.compare: "solution, routes=None, *, fuel=None, time_limit=None, seed=0, threads=None, stop=None",
    emvrp.emissions: "solution, fuel=None",
    ptas.solve: "problem, *, epsilon=0.1, portals=None, crossings=None, table_size='auto', shifts=None, "
    "time_limit=None, seed=0, threads=None, memory_limit=1073741824, certify=False, stop=None",
    ptas.light_tour: "problem, *, portals, crossings, shift, epsilon=0.1, time_limit=None, "
    "memory_limit=2147483648, stop=None",
    ptas.parameters: "problem, epsilon=0.1",
    ptas.round_instance: "problem, epsilon=0.1",
    ptas.segments: "problem, route, epsilon=0.1",
    plot.routes: "solution, ax=None, *, roads=None",
    plot.load: "solution, ax=None",
    plot.charge: "solution, ax=None, *, route=None",
    plot.schedule: "solution, ax=None",
    plot.quadtree: "result, ax=None",
    plot.convergence: "result, ax=None",
}
FIELDS = {
    emvrp.Solution: "problem routes cost distance violations feasible legs vehicle_types skipped schedule "
    "to_dict from_dict to_frame",
    emvrp.Result: "lower_bound gap status stop_reason runtime history initial_cost",
    ptas.PtasResult: "shortcut guarantee parameters portals crossings table_size shift shifts_run shifts_without_tour "
    "shifts_given_up guided "
    "rounded table_cost table_sizes portal_path portal_places quadtree",
    emvrp.Comparison: "solution baseline label fuel saving",
}
SHARED_FLAGS = (
    "-h --help --depot --distances --durations --speed --service-times --service-distance --skip-costs "
    "--metric --roads --profile --height --gross-weight --max-snap --timeout --save-distances --fleet "
    "--vehicle-weight --weight --vehicles --count --capacity --volume --shift --max-duration --max-distance "
    "--max-energy --start --end --closed --open --load-factor --price --fixed-cost --skills --name "
    "--name-column --place-column --lat-column --lon-column --x-column --y-column --demand-column "
    "--pickup-column --window-column --earliest-column --latest-column --service-column --volume-column "
    "--skills-column --skip-column --ignore-columns --decimal --encoding --sheet --distances-sheet "
    "--durations-sheet --fleet-sheet --time-unit --fuel-empty --fuel-full --payload --fuel --fuel-unit "
    "--co2-factor --distance-unit -o --output --json --compare --print-columns --where --fleet-where --columns "
    "--save-columns --elevation --start-charge --reserve --speed-factor --fuel-kind --mass --recuperation --efficiency"
)
FLAGS = {
    "solve": "--time-limit --seed --threads --iterations --epsilon --initial --no-prove",
    "ptas": "--time-limit --seed --threads --epsilon --certify --portals --crossings --table-size --shifts "
    "--memory-limit",
    "reorder": "--time-limit --seed --threads --iterations",
    "check": "",
}


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__name__)
def test_signatures(function):
    parameters = [one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values()]
    assert re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(parameters))) == f"({SIGNATURES[function]})"


@pytest.mark.parametrize("kind", FIELDS)
def test_fields(kind):
    found = {name for name in (*dir(kind), *(field.name for field in dataclasses.fields(kind))) if name[0] != "_"}
    assert found == {name for base in kind.__mro__ for name in FIELDS.get(base, "").split()}


def test_the_models_attributes_are_its_arguments():
    problem = emvrp.Problem([(0, 0), (1, 1)], vehicle_weight=1, time_windows=[(0, 9), (0, 9)])
    others = (
        (problem, "replace to_dict from_dict"),
        (emvrp.VehicleType(1), ""),
        (emvrp.Fuel(1, 2, 3), "co2 for_leg used vehicle_weight"),
    )
    for made, more in others:
        expected = {*inspect.signature(type(made)).parameters, *more.split()}
        assert {name for name in dir(made) if name[0] != "_"} == expected
    heard = []
    result = emvrp.solve(problem, progress=heard.append)
    assert result.legs[0]._fields == ("origin", "destination", "distance", "load", "cost")
    assert result.schedule[0][0]._fields == ("row", "arrival", "start", "departure")
    assert heard[0]._fields == ("elapsed", "cost", "lower_bound")


def test_the_commands_flags():
    (commands,) = (action.choices for action in _parser()._actions if action.dest == "command")
    found = {name: {flag for one in own._actions for flag in one.option_strings} for name, own in commands.items()}
    assert found.pop("template") == {"-h", "--help"}
    assert found == {name: {*SHARED_FLAGS.split(), *own.split()} for name, own in FLAGS.items()}


def test_roads_have_one_method():
    assert [name for name in dir(emvrp.Roads("http://127.0.0.1:5000")) if name[0] != "_"] == ["apply"]
    assert list(inspect.signature(emvrp.Roads.apply).parameters) == ["self", "problem", "save"]


def test_nothing_else_is_public():
    records = {emvrp.Leg, emvrp.Visit, emvrp.Progress}
    errors = {emvrp.Error, emvrp.InputError, emvrp.InfeasibleError, emvrp.LimitError, emvrp.Interrupted}
    public = {getattr(module, name) for module in (emvrp, ptas, plot) for name in module.__all__}
    assert public == {*SIGNATURES, *FIELDS, *records, *errors, ptas, plot}
    package = Path(emvrp.__file__).parent
    modules = [path.relative_to(package).with_suffix("").parts for path in package.rglob("*.py")]
    modules = [parts[:-1] if parts[-1] == "__init__" else parts for parts in modules]
    assert {parts for parts in modules if all(part[0] != "_" for part in parts)} == {(), ("cli",), ("plot",), ("ptas",)}
    assert (package / "py.typed").exists()


def test_importing_loads_nothing_heavy():
    code = "import sys, emvrp; emvrp.solve, emvrp.read, emvrp.write; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "charset_normalizer", "python_calamine", "osrm", "osmium", "ssl"} & set(loaded)

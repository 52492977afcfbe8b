"""Suites on what hills cost, on what planning for them saves, and on the time to get their tables."""

from __future__ import annotations

import functools
import itertools
import os
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

import emvrp
from benchmarks import hill_cases, road_cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, Row, audit, percent_above
from benchmarks.suites.roads import seconds_of, time_command
from emvrp._roads.profile import PROFILES, ProfileName

_ITERATIONS = 30_000
_REPEATS = 3
_CARGO_BIKE = emvrp.Fuel(1.5, 2.5, 150, unit="kWh", mass=140)


def savings(bench: Bench) -> None:
    """How far the energy with hills lies above the flat figure, and what planning for hills saves.

    Fleets of vans and of lorries, both diesel and electric, each have four days of 50 stops on each map, from random
    depots. A day is planned on flat ground and with hills, in 30,000 iterations each. Both plans are priced with hills.
    """
    vehicles = {f"diesel {name}": vehicle for name, vehicle in road_cases.VEHICLES.items()}
    vehicles |= {f"electric {name}": hill_cases.rated(name) for name in road_cases.VEHICLES}
    for name, region, seed in itertools.product(vehicles, road_cases.MAPS, range(4)):
        if bench.is_selected(label := f"{region}-{name}/{seed}"):
            problem = hill_cases.day(bench.data, region, vehicles[name], 50, route_stops=20, seed=seed)
            bench.add_row({"case": label, "vehicle": name, "map": region} | _two_plans(bench, Case(label, problem)))


def _two_plans(bench: Bench, case: Case) -> Row:
    flat_case = Case(case.name, case.problem.replace(hills=None))
    flat_plan, plan = (
        bench.solve(each, iterations=round(_ITERATIONS * bench.time_scale)) for each in (flat_case, case)
    )
    flat_plan_energy = hill_cases.energy_in_hills(case.problem, flat_plan.routes)
    energy = hill_cases.audited_energy(plan, rivals=[flat_plan_energy])
    return {
        "energy": energy,
        "above_flat_%": percent_above(flat_plan_energy, audit(flat_case, flat_plan)["cost"]),
        "saved_%": -percent_above(energy, flat_plan_energy),
        "gap_%": 100 * plan.gap,
        "seconds": plan.runtime,
        "flat_seconds": flat_plan.runtime,
    }


def speed(bench: Bench) -> None:
    """The time for the command's first run on Andorra with heights, and for each profile's table of 1,000 x 1,000.

    The first run has 100 stops and an empty cache, so it builds the graph and smooths the heights. It also writes the
    web page. Each profile's graph is then built, and `Roads.apply` is timed three times. That includes the energies
    of the legs.
    """
    path = road_cases.map_path(bench.data, "andorra")
    fuels = {vehicle.profile: vehicle.fuel for vehicle in road_cases.VEHICLES.values()} | {"bicycle": _CARGO_BIKE}
    problems = {profile: _thousand_rows(path, profile, fuels[profile]) for profile in PROFILES}
    coords = problems["car"].coords
    assert coords is not None
    options = ["--fuel", "7.9,10.7,1079", "--mass", "2000", "--elevation", str(hill_cases.tiles_path(bench.data))]
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, EMVRP_CACHE=cache):
        bench.add_row({"first_run": time_command(path, coords[:101], Path(cache), options)})
        for profile, problem in problems.items():
            _apply(bench.data, profile, problem)
            for _ in range(_REPEATS):
                seconds = seconds_of(functools.partial(_apply, bench.data, profile, problem))
                bench.add_row({"profile": profile, "apply": seconds})


def _thousand_rows(path: Path, profile: ProfileName, fuel: emvrp.Fuel) -> emvrp.Problem:
    coords = np.random.default_rng(0).choice(road_cases.reachable_addresses(path, profile), 1000, replace=False)
    return emvrp.Problem(coords, metric="haversine", fleet=[emvrp.VehicleType(fuel=fuel)])


def _apply(data: Path, profile: ProfileName, problem: emvrp.Problem) -> None:
    hill_cases.hilly_roads(data, "andorra", profile).apply(problem)

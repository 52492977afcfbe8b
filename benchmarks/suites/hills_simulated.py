"""Suites that hold emvrp's energies in the hills against simulations which share none of its code."""

from __future__ import annotations

import functools
import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import emvrp
from benchmarks import hill_cases, road_cases
from benchmarks.cases import reference_rows
from benchmarks.harness import Bench, Row, process_pool
from benchmarks.hill_cases import ELECTRIC_VEHICLES
from benchmarks.simulation import longitudinal, sumo_model
from benchmarks.simulation.course import SMOOTHING, Course, Surveyor
from benchmarks.simulation.ground import Floats
from benchmarks.simulation.longitudinal import battery_need
from emvrp._roads.map_file import open_map
from emvrp._roads.profile import ProfileName, checked_profile

_SHORT_SEARCH: dict[str, Any] = {"iterations": 3000, "prove": False, "threads": 1}
_AMPLE_BATTERY = 10_000  # kWh
_TOUR_STOPS = 20
_TOURS = 6
_DAYS = range(100, 200)  # The library's safety margin was chosen on the days before these.
_ROOM_FOR_MARGIN = 1.06  # That margin is up to 5% of a charge of 60%.
_VANS = ("small van", "van", "box van")


def beside_sumo(bench: Bench) -> None:
    """emvrp's energy and need of a battery against those of SUMO's electric model, at a steady 45 km/h.

    An electric van and an electric lorry each drive six tours of 20 stops on each map, from random depots and with a
    falling load. SUMO gets the slopes of benchmarks.simulation, and emvrp gets SUMO's consumption on flat ground. The
    energy is that without a battery's limits, and the need is that of a battery which is full at the start. The two
    tours of reference/hills.csv are added if the data folder has them.
    """
    for reference in reference_rows("hills.csv"):
        path = hill_cases.tiles_path(bench.data) / f"{reference['instance']}.csv"
        if path.exists() and bench.is_selected(path.stem):
            bench.add_row(_reference_tour(bench.data, path, reference))
    for name, region, seed in itertools.product(("van", "lorry"), road_cases.MAPS, range(_TOURS)):
        if bench.is_selected(case := f"{region}-{name}/{seed}"):
            bench.add_row({"case": case, "vehicle": name, "map": region} | _sumo_tour(bench.data, region, name, seed))


def _reference_tour(data: Path, path: Path, reference: dict[str, str]) -> Row:
    coords = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2))
    values = {name: float(value) for name, value in reference.items() if name != "instance"}
    flat = values["flat_kwh_per_100_km"]
    shares: dict[str, Any] = {name: values[name] for name in ("efficiency", "recuperation")}
    # Nothing is aboard, so the consumption when full has no effect.
    fuel = emvrp.Fuel(flat, 2 * flat, 1000, unit="kWh", mass=values["mass_kg"], **shares)
    problem = emvrp.Problem(coords, np.zeros(len(coords)), metric="haversine", fleet=[emvrp.VehicleType(fuel=fuel)])
    problem = hill_cases.hilly_roads(data, "andorra", "car").apply(problem)
    theirs = {"their_km": values["km"], "their_kwh": values["kwh"], "their_need": values["need_kwh"]}
    return {"case": path.stem} | _our_figures(problem, list(range(1, len(coords)))) | theirs


def _sumo_tour(data: Path, region: str, name: str, seed: int) -> Row:
    vehicle = hill_cases.rated(name, sumo_model.step_energies)
    problem = hill_cases.day(data, region, vehicle, _TOUR_STOPS, route_stops=_TOUR_STOPS, seed=seed)
    problem = problem.replace(demands=np.floor(problem.demands * vehicle.fuel.payload / problem.demands.sum()))
    (route,) = emvrp.solve(_with_vehicle(problem, count=1), **_SHORT_SEARCH).routes
    course = _course(data, region, vehicle.profile, problem, route)
    energies = sumo_model.step_energies(ELECTRIC_VEHICLES[name].body, course, _loads(problem, route))
    theirs = {"their_km": course.km, "their_kwh": float(energies.sum()), "their_need": battery_need(energies)}
    return _our_figures(problem, route) | theirs


def _our_figures(problem: emvrp.Problem, route: list[int]) -> Row:
    plan = emvrp.evaluate(problem, [route])
    (need,) = _our_needs(_with_vehicle(problem, max_energy=_AMPLE_BATTERY), [route])
    return {"km": plan.distance, "kwh": hill_cases.energy_in_hills(problem, [route]), "need": need}


def battery(bench: Bench) -> None:
    """Whether a plan that emvrp calls feasible empties its battery in an independent simulation.

    Each of 100 days in Andorra has a random depot, 20 to 50 stops, one of three electric vans, and its own loads, share
    of pickups and starting charge. Its battery is too small for the plan that would otherwise be made. The day is
    planned with hills and on flat ground, with no reserve, and benchmarks.simulation drives each route of both plans.
    It also drives the first plan on heights that are smoothed over half and over twice its usual length.
    """
    seeds = [seed for seed in _DAYS if bench.is_selected(f"day/{seed}")]
    with process_pool(bench.threads) as pool:
        for rows in pool.map(functools.partial(_battery_day, bench.data), seeds):
            for row in rows:
                bench.add_row(row)


def _battery_day(data: Path, seed: int) -> list[Row]:
    name = _VANS[seed % len(_VANS)]
    problem, capacity, charge = _day_with_binding_battery(data, name, seed)
    day = {"case": f"day/{seed}", "vehicle": name, "battery": capacity, "charge": charge}

    def simulated_need(route: list[int], smoothing: float = SMOOTHING) -> float:
        course = _course(data, "andorra", "car", problem, route, smoothing)
        energies = longitudinal.step_energies(ELECTRIC_VEHICLES[name].body, course, _loads(problem, route))
        return battery_need(energies, headroom=capacity - charge)

    plan = emvrp.solve(problem, **_SHORT_SEARCH)
    hill_cases.audited_energy(plan)
    rows = []
    margin = problem._data.types[0].margin
    for route, need in zip(plan.routes, _our_needs(problem, plan.routes), strict=True):
        rougher, usual, smoother = (simulated_need(route, factor * SMOOTHING) for factor in (0.5, 1, 2))
        needs = {"need": need + margin, "their_need": usual, "rougher_need": rougher, "smoother_need": smoother}
        rows.append(day | {"planned": "hills"} | needs)
    for route in emvrp.solve(problem.replace(hills=None), **_SHORT_SEARCH).routes:
        rows.append(day | {"planned": "flat", "their_need": simulated_need(route)})
    return rows


def _day_with_binding_battery(data: Path, name: str, seed: int) -> tuple[emvrp.Problem, float, float]:
    """A day, its battery's capacity and the charge at the start, both in kWh.

    The charge lies between what the hardest stop needs alone, and what the hardest route needs if there is no limit.
    Stops are drawn again until those two are at least 10% apart.
    """
    rng = np.random.default_rng(seed)
    start_charge = float(rng.choice([1, rng.uniform(0.6, 1)]))
    while True:
        stops, route_stops, draw = rng.integers((20, 15, 0), (51, 51, 2**31)).tolist()
        options = {"route_stops": route_stops, "pickup_share": rng.choice([0, 0.3, 0.7]), "seed": draw}
        problem = hill_cases.day(data, "andorra", hill_cases.rated(name), stops, **options)
        # A battery needs the most if it starts full, and the least if it never fills.
        starts_full = _with_vehicle(problem, max_energy=_AMPLE_BATTERY)
        never_fills = _with_vehicle(starts_full, start_charge=1 if start_charge == 1 else 0.5)
        least = _ROOM_FOR_MARGIN * max(_our_needs(starts_full, [[stop] for stop in range(1, stops + 1)]))
        most = max(_our_needs(never_fills, emvrp.solve(problem, **_SHORT_SEARCH).routes))
        if most > 1.1 * least:
            charge = least + rng.uniform(0.1, 0.9) * (most - least)
            capacity = charge / start_charge
            return _with_vehicle(problem, max_energy=capacity, start_charge=start_charge), capacity, charge


def _with_vehicle(problem: emvrp.Problem, **changes: Any) -> emvrp.Problem:
    assert problem.fleet
    return problem.replace(fleet=[replace(vehicle, **changes) for vehicle in problem.fleet])


def _our_needs(problem: emvrp.Problem, routes: list[list[int]]) -> list[float]:
    """By how much emvrp expects the charge of each route to fall below that at its start."""
    return [
        charges.at_visits[0] - min(charges.lowest) for charges in emvrp.evaluate(problem, routes)._charges if charges
    ]


def _loads(problem: emvrp.Problem, route: list[int]) -> Floats:
    """The kg aboard on each leg."""
    deliveries = problem.demands[route]
    pickups = np.zeros(len(route)) if problem.pickups is None else problem.pickups[route]
    return np.asarray(deliveries.sum() + np.r_[0, np.cumsum(pickups - deliveries)])


def _course(
    data: Path,
    region: str,
    profile: ProfileName,
    problem: emvrp.Problem,
    route: list[int],
    smoothing: float = SMOOTHING,
) -> Course:
    assert problem.coords is not None
    return _surveyor(data, region, profile).course(problem.coords[[0, *route, 0]], smoothing)


@functools.cache
def _surveyor(data: Path, region: str, profile: ProfileName) -> Surveyor:
    from emvrp._roads.graph import graph_of  # It needs the extra, and the catalogue must load without that.

    path = road_cases.map_path(data, region)
    graph = graph_of(open_map(path), checked_profile(profile, None, None).with_defaults())
    return Surveyor(path, graph, hill_cases.tiles_path(data))

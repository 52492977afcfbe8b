"""Days in the hills of the maps in osm/, with the heights in elevation/. Loads are in kg."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import emvrp
from benchmarks import road_cases
from benchmarks.harness import audited_cost
from benchmarks.road_cases import Vehicle
from benchmarks.simulation import longitudinal
from benchmarks.simulation.course import Course, level_course
from benchmarks.simulation.ground import Floats
from benchmarks.simulation.longitudinal import Body
from emvrp._roads.profile import ProfileName
from tests.oracles.benchmark_problems import MEAN_DEMAND

EnergyModel = Callable[[Body, Course, Floats], Floats]


class ElectricVehicle(NamedTuple):
    """A vehicle as the simulations know it, and its routing profile."""

    body: Body
    profile: ProfileName


# These are round figures for each class of vehicle, and not those of any make.
ELECTRIC_VEHICLES = {
    "small van": ElectricVehicle(Body(1700, 600, 3.0, 0.33, 0.01, auxiliary_power=300, recuperation=0.7), "car"),
    "van": ElectricVehicle(Body(2400, 1000, 4.5, 0.36, 0.01, auxiliary_power=400), "car"),
    "box van": ElectricVehicle(Body(2900, 1350, 6.0, 0.5, 0.011, auxiliary_power=600, recuperation=0.55), "car"),
    "lorry": ElectricVehicle(Body(10_000, 8000, 9.0, 0.6, 0.007, auxiliary_power=2000), "lorry"),
}
_LEVEL_KM = 1


def tiles_path(data: Path) -> Path:
    """The folder of the height tiles."""
    return data / "elevation"


def hilly_roads(data: Path, region: str, profile: ProfileName) -> emvrp.Roads:
    """The roads of one of ``road_cases.MAPS``, with their heights."""
    return emvrp.Roads(road_cases.map_path(data, region), profile=profile, elevation=tiles_path(data))


@functools.cache
def rated(name: str, model: EnergyModel = longitudinal.step_energies) -> Vehicle:
    """One of ``ELECTRIC_VEHICLES`` as a user would state it, with what the model consumes on flat ground.

    >>> fuel = rated("van").fuel
    >>> round(fuel.empty, 1), round(fuel.full, 1), fuel.unit
    (13.5, 16.8, 'kWh')
    """
    body, profile = ELECTRIC_VEHICLES[name]
    empty, full = (model(body, level_course(_LEVEL_KM), np.array([load])).sum() for load in (0.0, body.payload))
    shares: dict[str, Any] = {"efficiency": body.efficiency, "recuperation": body.recuperation}
    per_100_km = 100 * empty / _LEVEL_KM, 100 * full / _LEVEL_KM
    return Vehicle(emvrp.Fuel(*per_100_km, body.payload, unit="kWh", mass=body.mass, **shares), profile)


def day(
    data: Path, region: str, vehicle: Vehicle, stops: int, *, route_stops: int, pickup_share: float = 0, seed: int = 0
) -> emvrp.Problem:
    """Random addresses, of which any may be the depot. About ``route_stops`` of them fill a vehicle.

    A stop has a pickup in place of its delivery with the probability ``pickup_share``.
    """
    points = road_cases.reachable_addresses(road_cases.map_path(data, region), vehicle.profile)
    rng = np.random.default_rng([stops, seed])
    coords = points[rng.choice(len(points), stops + 1, replace=False)]
    amounts = np.r_[0, rng.integers(1, 101, stops)] * vehicle.fuel.payload / (MEAN_DEMAND * route_stops)
    is_pickup = rng.random(stops + 1) < pickup_share
    problem = emvrp.Problem(
        coords,
        np.where(is_pickup, 0, amounts),
        pickups=np.where(is_pickup, amounts, 0) if pickup_share else None,
        metric="haversine",
        fleet=[emvrp.VehicleType(fuel=vehicle.fuel)],
    )
    return hilly_roads(data, region, vehicle.profile).apply(problem).replace(durations=None)


def in_litres(problem: emvrp.Problem, fuel: emvrp.Fuel) -> emvrp.Problem:
    """A problem of ``road_cases.on_straight_lines`` with its demands in kg, and with the fuel as its cost."""
    demands = problem.demands * fuel.payload / (problem.capacity or problem.demands.sum())
    capacity = fuel.payload * (1 + 1e-9)  # Rounding must not overload a vehicle that was just full.
    vehicle = emvrp.VehicleType(fuel=fuel, capacity=capacity, count=None if problem.capacity else 1)
    return emvrp.Problem(problem.coords, demands, metric="haversine", fleet=[vehicle])


def energy_in_hills(problem: emvrp.Problem, routes: list[list[int]]) -> float:
    """emvrp's own cost of a plan, once the independent evaluator has checked its rules on flat ground.

    That evaluator is too slow for the hills of a real map. The suites that simulate routes check those energies.
    """
    assert problem.fleet
    without_batteries = [replace(vehicle, max_energy=None, start_charge=1, reserve=0) for vehicle in problem.fleet]
    audited_cost(problem.replace(hills=None, fleet=without_batteries), routes)
    return emvrp.evaluate(problem, routes).cost


def audited_energy(result: emvrp.Result, rivals: Iterable[float] = ()) -> float:
    """The cost of a run with hills. It fails if that is misstated, or if the bound passes it or a rival plan's cost."""
    energy = energy_in_hills(result.problem, result.routes)
    if not math.isclose(energy, result.cost):
        raise AssertionError(f"the result says {result.cost}, but its routes cost {energy}")
    if result.lower_bound > (best_known := min([energy, *rivals])) * (1 + 1e-9):
        raise AssertionError(f"the bound {result.lower_bound} passes a known plan's {best_known}")
    return energy

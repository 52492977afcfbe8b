"""The public cases with windows, types, depots and optional stops, each under its published convention."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import emvrp
from benchmarks.cases import Case, find, reference_rows

FOLDERS = ("vrptw", "mdvrp", "mdvrptw", "hfvrp", "prizes", "sites", "vrpspd")

# Distances and times are whole numbers of these parts of a unit, rounded by this metric.
_ROUNDED = {
    "vrptw": (10, "floor_2d"),
    "prizes": (10, "floor_2d"),
    "mdvrptw": (1000, "euc_2d"),
    "sites": (1000, "euc_2d"),
}
_REFERENCE_UNIT = {"vrptw": 10, "hfvrp": 100}
_SAMPLED = 8


def _in_parts(problem: emvrp.Problem, parts: int, metric: str) -> emvrp.Problem:
    names = ("coords", "time_windows", "service_times", "skip_costs")
    changes: dict[str, Any] = {name: parts * values for name in names if (values := getattr(problem, name)) is not None}
    fleet = [replace(one, max_duration=one.max_duration and parts * one.max_duration) for one in problem.fleet or ()]
    return problem.replace(**changes, metric=metric, fleet=fleet)


def paths(data: Path, folder: str) -> list[Path]:
    return sorted(path for path in (data / "variants" / folder).iterdir() if path.suffix in (".vrp", ".txt", ".tsptw"))


def by_distance(data: Path, path: Path) -> Case:
    folder = path.parent.name
    problem = emvrp.read(path, vehicle_weight=1, load_factor=0, metric="euclidean")
    if folder in _ROUNDED:
        problem = _in_parts(problem, *_ROUNDED[folder])
    if (data / "reference" / f"{folder}.csv").exists():
        stated = next(row["cost"] for row in reference_rows(data, f"{folder}.csv") if row["instance"] == path.stem)
    else:
        stated = re.findall(r"Cost:?\s*([\d.]+)", path.with_suffix(".sol").read_text())[-1]
    return Case(f"{folder}/{path.stem}", problem, float(stated) * _REFERENCE_UNIT.get(folder, 1))


def whole_set(data: Path, folder: str) -> list[Case]:
    return sorted((by_distance(data, path) for path in paths(data, folder)), key=lambda case: case.size)


def solomon(data: Path) -> list[Case]:
    return [by_distance(data, path) for path in paths(data, "vrptw") if "_" not in path.stem]


def sample(data: Path, folder: str) -> list[Case]:
    """Evenly spaced by size and then name. Solomon's cases have a suite of their own."""
    cases = [case for case in whole_set(data, folder) if folder != "vrptw" or "_" in case.name]
    return [cases[int((at + 0.5) * len(cases) / _SAMPLED)] for at in range(_SAMPLED)]


def cumulative(data: Path) -> Iterator[Case]:
    for row in reference_rows(data, "cumulative.csv"):
        read = emvrp.read(find(data, row["instance"]), vehicle_weight=0)
        fleet = [emvrp.VehicleType(0, count=int(row["vehicles"]), volume=read.capacity, closed=False)]
        metric = read.metric if row["metric"] == "file" else row["metric"]
        problem = emvrp.Problem(read.coords, distances=read.distances, metric=metric, volumes=read.demands, fleet=fleet)
        yield Case(f"{row['instance']}/{row['vehicles']}", problem, float(row["cost"]))


def repairmen(data: Path) -> Iterator[Case]:
    for row in reference_rows(data, "repairmen.csv"):
        numbers = np.array((data / "variants" / "repairmen" / f"{row['instance']}.txt").read_text().split(), float)
        table = numbers[2:].reshape(-1, 3)
        problem = emvrp.Problem(
            table[:, :2],
            metric="euc_2d",
            vehicle_weight=0,
            vehicles=int(numbers[1]),
            closed=False,
            skip_costs=table[:, 2],
        )
        yield Case(row["instance"], problem, float(row["cost"]), row["proven_optimal"] == "1")


def generated(stops: int, *, types: int = 1, hours: float = 2, route_stops: int = 15) -> Case:
    """A day of 10 hours in a square of side 1,000, with windows of that many hours, in whole numbers."""
    rng = np.random.default_rng([stops, types])
    coords = np.r_[[[500, 500]], rng.integers(0, 1001, (stops, 2))]
    hour = 600
    opens = rng.integers(hour, int((8.5 - hours) * hour), stops + 1)
    windows = np.column_stack([opens, opens + round(hours * hour) + 200])
    windows[0] = 0, 10 * hour
    capacities = [50 * route_stops * 2**size // 2 ** (types // 2) for size in range(types)]
    fleet = [
        emvrp.VehicleType(
            round(math.sqrt(50 * route_stops * capacity)),
            capacity=capacity,
            count=math.ceil(100 * stops / types / capacity) + 2,
        )
        for capacity in capacities
    ]
    demands = np.r_[0, rng.integers(1, 101, stops)]
    problem = emvrp.Problem(coords, demands, metric="euc_2d", fleet=fleet, time_windows=windows, service_times=60)
    return Case(f"windows-{stops}/{types}", problem)


def listed_vehicles(stops: int, types: int) -> Case:
    """A fleet as a planner lists it: each vehicle differs a little from the last, and so is a type of its own."""
    rng = np.random.default_rng(0)
    coords, middles = rng.random((stops + 1, 2)) * 100, rng.uniform(100, 700, stops + 1)
    demands, windows = rng.integers(1, 20, stops + 1), np.c_[middles - 120, middles + 120]
    coords[0], windows[0], demands[0] = 50, (0, 900), 0
    fleet = [emvrp.VehicleType(200 + at, capacity=200 + at, count=1, shift=(at, 850 + at)) for at in range(types)]
    problem = emvrp.Problem(coords, demands, time_windows=windows, service_times=10, fleet=fleet)
    return Case(f"listed-{stops}/{types}", problem)


def long_route(stops: int, reach: int) -> Case:
    """One vehicle. Each window spans about `reach` stops either side in a known tour, which is the reference."""
    rng = np.random.default_rng([stops, reach])
    free = emvrp.Problem(
        rng.random((stops + 1, 2)) * 1000, np.r_[0, rng.integers(1, 101, stops)], vehicle_weight=50 * stops
    )
    tour = emvrp.solve(free.replace(speed=1), iterations=2 * stops, threads=1)
    windows = np.array([(0, math.inf)] * (stops + 1))
    for visit in tour.schedule[0][1:-1]:
        windows[visit.row] = visit.start + reach * tour.distance / stops * rng.random(2) * (-1, 1)
    return Case(f"long-route-{stops}/{reach}", free.replace(time_windows=windows), tour.cost)

"""Cases with windows, vehicle types, depots and optional stops. Each public set follows its published convention."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

import emvrp
from benchmarks.cases import REFERENCE_FOLDER, Case, find_instance, reference_rows
from emvrp._model.keywords import Metric
from tests.oracles import benchmark_problems

FOLDERS = ("vrptw", "mdvrp", "mdvrptw", "hfvrp", "prizes", "sites", "vrpspd")

# In these sets, distances and times are multiplied by a factor and then rounded to whole numbers by a metric.
_FACTOR_AND_METRIC: dict[str, tuple[int, Metric]] = {
    "vrptw": (10, "floor_2d"),
    "prizes": (10, "floor_2d"),
    "mdvrptw": (1000, "euc_2d"),
    "sites": (1000, "euc_2d"),
}
# In these sets, a published cost must be multiplied by a factor to be in the problem's unit.
_COST_FACTOR = {"vrptw": 10, "hfvrp": 100}
_SAMPLE_SIZE = 8


def _scaled(problem: emvrp.Problem, factor: int, metric: Metric) -> emvrp.Problem:
    changes: dict[str, Any] = {}
    for name in ("coords", "time_windows", "service_times", "skip_costs"):
        if (values := getattr(problem, name)) is not None:
            changes[name] = factor * values
    fleet = [
        vehicle if vehicle.max_duration is None else replace(vehicle, max_duration=factor * vehicle.max_duration)
        for vehicle in problem.fleet or ()
    ]
    return problem.replace(**changes, metric=metric, fleet=fleet)


def paths(data: Path, folder: str) -> list[Path]:
    """The instance files of a set."""
    return sorted(path for path in (data / "variants" / folder).iterdir() if path.suffix in (".vrp", ".txt", ".tsptw"))


def distance_case(data: Path, path: Path) -> Case:
    """An instance in which the load costs nothing, with its best known cost as the reference."""
    folder = path.parent.name
    problem = emvrp.read(path, vehicle_weight=1, load_factor=0, metric="euclidean")
    if folder in _FACTOR_AND_METRIC:
        problem = _scaled(problem, *_FACTOR_AND_METRIC[folder])
    if (REFERENCE_FOLDER / f"{folder}.csv").exists():
        stated = next(row["cost"] for row in reference_rows(f"{folder}.csv") if row["instance"] == path.stem)
    else:
        stated = re.findall(r"Cost:?\s*([\d.]+)", path.with_suffix(".sol").read_text())[-1]
    return Case(f"{folder}/{path.stem}", problem, float(stated) * _COST_FACTOR.get(folder, 1))


def whole_set(data: Path, folder: str) -> list[Case]:
    """All cases of a set, by size and then by name."""
    return sorted((distance_case(data, path) for path in paths(data, folder)), key=lambda case: case.size)


def _is_solomons(name: str) -> bool:
    """Whether a case is Solomon's, such as R101, and not Gehring and Homberger's, such as R1_2_1."""
    return "_" not in name


def solomon(data: Path) -> list[Case]:
    """Solomon's 56 cases."""
    return [distance_case(data, path) for path in paths(data, "vrptw") if _is_solomons(path.stem)]


def sample(data: Path, folder: str) -> list[Case]:
    """Eight evenly spaced cases of a set. Solomon's are left out, since they have a suite of their own."""
    cases = whole_set(data, folder)
    if folder == "vrptw":
        cases = [case for case in cases if not _is_solomons(case.name)]
    return [cases[int((index + 0.5) * len(cases) / _SAMPLE_SIZE)] for index in range(_SAMPLE_SIZE)]


def cumulative(data: Path) -> Iterator[Case]:
    """The cumulative CVRP, which minimises the sum of the arrival times.

    That sum is the energy of weightless vehicles on open routes, with a demand of 1 at each stop. The instance's own
    demands become volumes.
    """
    for row in reference_rows("cumulative.csv"):
        cvrp = emvrp.read(find_instance(data, row["instance"]), vehicle_weight=0)
        fleet = [emvrp.VehicleType(0, count=int(row["vehicles"]), volume=cvrp.capacity, closed=False)]
        metric = cvrp.metric if row["metric"] == "file" else cast(Metric, row["metric"])
        problem = emvrp.Problem(cvrp.coords, distances=cvrp.distances, metric=metric, volumes=cvrp.demands, fleet=fleet)
        yield Case(f"{row['instance']}/{row['vehicles']}", problem, float(row["cost"]))


def repairmen(data: Path) -> Iterator[Case]:
    """Travelling repairmen with profits: a stop costs its arrival time if it is served, and its profit if it is not."""
    for row in reference_rows("repairmen.csv"):
        _, vehicles, *numbers = (data / "variants" / "repairmen" / f"{row['instance']}.txt").read_text().split()
        x, y, profits = np.array(numbers, float).reshape(-1, 3).T
        problem = emvrp.Problem(
            np.column_stack([x, y]),
            metric="euc_2d",
            vehicle_weight=0,
            vehicles=int(float(vehicles)),
            closed=False,
            skip_costs=profits,
        )
        yield Case(row["instance"], problem, float(row["cost"]), is_optimal=row["proven_optimal"] == "1")


def generated(stops: int, *, types: int) -> Case:
    """A generated day with windows and this many vehicle types."""
    return Case(f"windows-{stops}/{types}", benchmark_problems.day_with_windows(stops, types=types))

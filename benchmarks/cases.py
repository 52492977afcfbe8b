"""Cases for one vehicle or a plain fleet: generated ones, and public ones with their reference values.

``data`` is always the folder of ``--data``, whose layout is described in docs/benchmark-data.md.
"""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import emvrp
from tests.oracles.benchmark_problems import plain_problem

INSTANCE_SUFFIXES = (".vrp", ".tsp", ".atsp")
REFERENCE_FOLDER = Path(__file__).parent / "reference"


@dataclass(frozen=True)
class Case:
    """A problem with its name. Cases whose names agree up to the first slash differ only in their vehicles or seed."""

    name: str
    problem: emvrp.Problem
    reference: float | None = None  # The cost of a known plan.
    is_optimal: bool = False  # Whether that plan is proven optimal.
    ratio: float = 1  # The vehicle's weight divided by the total demand, or in a fleet by the capacity.

    @property
    def size(self) -> int:
        """The number of points, with the depot."""
        return len(self.problem.demands)

    @property
    def stops(self) -> int:
        """The number of points, without the first depot."""
        return self.size - 1


def generated(
    stops: int, *, ratio: float = 1, clusters: int = 0, route_stops: int | None = None, seed: int = 0
) -> Case:
    """Stops in a square of side 1,000, with demands from 1 to 100. ``route_stops`` makes it a fleet.

    >>> generated(30, ratio=0.1, clusters=3, route_stops=10, seed=2).name
    'clustered-30-fleet/0.1/2'
    """
    name = f"clustered-{stops}" if clusters else f"uniform-{stops}"
    if route_stops is not None:
        name += "-fleet"
    name += f"/{ratio:g}/{seed}" if seed else f"/{ratio:g}"
    problem = plain_problem(stops, ratio=ratio, clusters=clusters, route_stops=route_stops, seed=seed)
    return Case(name, problem, ratio=ratio)


def two_tours(stops: int) -> list[Case]:
    """A uniform tour at β = 2, and a clustered one at β = 11."""
    return [generated(stops), generated(stops, ratio=0.1, clusters=12)]


def find_instance(data: Path, name: str) -> Path:
    """The file of the named instance, in any subfolder."""
    for path in data.rglob(f"{name}.*"):
        if path.suffix in INSTANCE_SUFFIXES:
            return path
    raise FileNotFoundError(f"{data} has no instance {name}")


def reference_rows(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in benchmarks/reference.

    >>> reference_rows("tsp.csv")[0]
    {'instance': 'a280', 'length': '2579'}
    """
    with (REFERENCE_FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _with_vehicle_weights(data: Path, name: str, **overrides: Any) -> Iterator[Case]:
    for row in reference_rows(name):
        weight, ratio = float(row["vehicle_weight"]), float(row["weight_ratio"])
        path = find_instance(data, row["instance"])
        problem = emvrp.read(path, vehicle_weight=weight, metric="euclidean", **overrides)
        yield Case(f"{row['instance']}/{ratio:g}", problem, float(row["cost"]), ratio=ratio)


def single(data: Path) -> list[Case]:
    """CVRP instances without their capacity, as tours, in unrounded distances."""
    return list(_with_vehicle_weights(data, "single.csv", capacity=None))


def fleet(data: Path) -> list[Case]:
    """CVRP instances with a vehicle weight, in unrounded distances."""
    return list(_with_vehicle_weights(data, "fleet.csv"))


def latency(data: Path) -> Iterator[Case]:
    """Minimum latency problems: TSPLIB instances with a demand of 1 at each stop."""
    for row in reference_rows("latency.csv"):
        metric: dict[str, Any] = {} if row["metric"] == "file" else {"metric": row["metric"]}
        path = find_instance(data, row["instance"])
        problem = emvrp.read(path, vehicle_weight=float(row["vehicle_weight"]), **metric)
        name = f"{row['instance']}/{row['vehicle_weight']}"
        yield Case(name, problem, float(row["cost"]), is_optimal=row["proven_optimal"] == "1")


def tsp(data: Path, min_size: int, max_size: int) -> Iterator[Case]:
    """Symmetric TSPLIB instances without fixed edges. They have no demands, so the cost is the length."""
    for row in reference_rows("tsp.csv"):
        path = find_instance(data, row["instance"])
        if path.suffix != ".tsp" or "FIXED_EDGES" in path.read_text():
            continue
        problem = emvrp.read(path, vehicle_weight=1)
        if min_size <= len(problem.demands) <= max_size:
            unloaded = problem.replace(demands=problem.demands * 0)
            yield Case(row["instance"], unloaded, float(row["length"]), is_optimal=True)

"""Generated instances, and the public ones with their reference values."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import emvrp


@dataclass(frozen=True)
class Case:
    name: str
    problem: emvrp.Problem
    reference: float | None = None  # the cost of a known plan
    proven: bool = False
    ratio: float = 1  # vehicle weight over total demand, or over capacity in a fleet

    @property
    def size(self) -> int:
        return len(self.problem.demands)


def generated(
    stops: int, *, ratio: float = 1, clusters: int = 0, route_stops: int | None = None, seed: int = 0
) -> Case:
    """Stops in a square of side 1,000, with demands from 1 to 100. `route_stops` makes it a fleet."""
    rng = np.random.default_rng([stops, clusters, seed])
    coords = rng.random((stops + 1, 2)) * 1000
    if clusters:
        coords[1:] = coords[rng.integers(1, clusters + 1, stops)] + rng.normal(0, 40, (stops, 2))
    demands = np.r_[0, rng.integers(1, 101, stops)]
    capacity = None if route_stops is None else 50 * route_stops
    problem = emvrp.Problem(coords, demands, vehicle_weight=ratio * (capacity or demands.sum()), capacity=capacity)
    name = f"{'clustered' if clusters else 'uniform'}-{stops}{'-fleet' if capacity else ''}/{ratio:g}"
    return Case(f"{name}/{seed}" if seed else name, problem, ratio=ratio)


def find(data: Path, name: str) -> Path:
    for path in data.rglob(f"{name}.*"):
        if path.suffix in (".vrp", ".tsp", ".atsp"):
            return path
    raise FileNotFoundError(f"{data} has no instance {name}")


def reference_rows(data: Path, name: str) -> list[dict[str, str]]:
    with (data / "reference" / name).open(newline="") as file:
        return list(csv.DictReader(file))


def _weighted(data: Path, table: str, **overrides: Any) -> Iterator[Case]:
    for row in reference_rows(data, table):
        weight, ratio = float(row["vehicle_weight"]), float(row["weight_ratio"])
        problem = emvrp.read(find(data, row["instance"]), vehicle_weight=weight, metric="euclidean", **overrides)
        yield Case(f"{row['instance']}/{ratio:g}", problem, float(row["cost"]), ratio=ratio)


def single(data: Path) -> list[Case]:
    return list(_weighted(data, "single.csv", capacity=None))


def fleet(data: Path) -> list[Case]:
    return list(_weighted(data, "fleet.csv"))


def latency(data: Path) -> Iterator[Case]:
    for row in reference_rows(data, "latency.csv"):
        metric: dict[str, Any] = {} if row["metric"] == "file" else {"metric": row["metric"]}
        problem = emvrp.read(find(data, row["instance"]), vehicle_weight=float(row["vehicle_weight"]), **metric)
        name = f"{row['instance']}/{row['vehicle_weight']}"
        yield Case(name, problem, float(row["cost"]), row["proven_optimal"] == "1")


def tsp(data: Path, smallest: int, largest: int, suffix: str = ".tsp") -> Iterator[Case]:
    for row in reference_rows(data, "tsp.csv"):
        path = find(data, row["instance"])
        if path.suffix != suffix or "FIXED_EDGES" in path.read_text():
            continue
        problem = emvrp.read(path, vehicle_weight=1)
        if smallest <= len(problem.demands) <= largest:
            yield Case(row["instance"], problem.replace(demands=problem.demands * 0), float(row["length"]), True)

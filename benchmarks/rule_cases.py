"""Generated problems in which one rule binds."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

import emvrp
from benchmarks import cases
from benchmarks.cases import Case

RULES = ("pickups", "max_distance", "windows", "max_duration", "types", "depots", "volumes", "optional", "battery")
TOUR_RULES = ("pickups", "windows", "optional")


def _fleet_rule(rule: str, plain: emvrp.Problem, rng: np.random.Generator) -> dict[str, Any]:
    assert plain.coords is not None
    size, van = len(plain.demands), emvrp.VehicleType(500, capacity=500)
    reach = np.hypot(*(plain.coords - plain.coords[0]).T)
    amounts = np.r_[0, rng.integers(1, 101, size - 1)]
    opens = reach + rng.random(size) * 2500
    return {
        "pickups": {"fleet": [van], "pickups": amounts},
        "max_distance": {"fleet": [replace(van, max_distance=2.1 * reach.max())]},
        "windows": {"fleet": [van], "time_windows": [(0, 6000), *zip(opens[1:], opens[1:] + 800, strict=True)]},
        "max_duration": {"fleet": [replace(van, max_duration=2 * reach.max() + 300)], "service_times": 50},
        "types": {
            "fleet": [
                emvrp.VehicleType(300, capacity=250, fixed_cost=5e4, count=size // 10),
                replace(van, fixed_cost=1e5, count=size // 20),
                emvrp.VehicleType(900, capacity=900, fixed_cost=2e5, count=size // 20),
            ]
        },
        "depots": {
            "fleet": [replace(van, start=row) for row in range(3)],
            "demands": np.r_[0, 0, 0, plain.demands[3:]],
        },
        "volumes": {"fleet": [replace(van, volume=450)], "volumes": amounts},
        "optional": {"fleet": [van], "skip_costs": 2 * amounts * (reach.mean() + reach)},
        "battery": {"fleet": [replace(van, max_energy=1300 * reach.max())]},
    }[rule]


def _tour_rule(rule: str, plain: emvrp.Problem, rng: np.random.Generator) -> dict[str, Any]:
    """The windows lie around a short tour, so that one vehicle can keep them."""
    size, lorry = len(plain.demands), emvrp.VehicleType(plain.demands.sum(), count=1)
    amounts = np.r_[0, rng.integers(1, 101, size - 1)]
    short = emvrp.solve(plain.replace(demands=amounts), iterations=100)
    opens = np.zeros(size)
    opens[short.routes[0]] = np.cumsum([leg.distance for leg in short.legs])[:-1] - 1000 * rng.random(size - 1)
    rules: dict[str, dict[str, Any]] = {
        "pickups": {"pickups": amounts},
        "windows": {"time_windows": [(0, None), *zip(opens[1:], opens[1:] + 1000, strict=True)]},
        "optional": {"skip_costs": amounts * short.cost / size / 30},
    }
    return {"fleet": [lorry]} | rules[rule]


def with_rule(rule: str, stops: int, *, is_fleet: bool = True, clusters: int = 0, seed: int = 0) -> Case:
    """A fleet has about 10 stops a route."""
    plain = cases.generated(stops, clusters=clusters, route_stops=10 if is_fleet else None, seed=seed)
    rules = (_fleet_rule if is_fleet else _tour_rule)(rule, plain.problem, np.random.default_rng([stops, seed, 1]))
    problem = emvrp.Problem(plain.problem.coords, rules.pop("demands", plain.problem.demands), **rules)
    return Case(f"{rule}-{plain.name}", problem)

"""Random problems on a small hilly road map, which need no engine."""

import itertools
import math
from dataclasses import replace

import numpy as np

import emvrp
from tests.oracles.hill_energy import pieces_between_rows

SIDE = 5  # junctions along each side of the map
_SPACING = 0.012  # degrees between junctions, or about 1.3 km
_PIECES = 6  # in each street
_SPEEDS = {"": 45, "car": 45, "lorry": 35, "bicycle": 15}

E_VAN = emvrp.Fuel(20, 26, 900, unit="kWh", mass=2300)
DIESEL_VAN = emvrp.Fuel(9, 12, 1200, mass=2100)
CARGO_BIKE = emvrp.Fuel(1.5, 2.5, 300, unit="kWh", mass=140, recuperation=0.3)

# The features that `hilly_day` can give a problem.
HILL_RULES = (
    *("hills", "profiles", "speed_factor", "battery", "start_charge", "reserve", "types", "depots", "open", "pickups"),
    *("windows", "skipping", "max_distance", "fixed_cost", "volumes", "shared_places"),
)


def _street_map(rng, relief):
    """A grid of winding streets over a few hills. Returns its points, and (tail, head, first, last) for each street."""
    summits = rng.random((4, 2)) * (SIDE - 1)
    rises = relief * rng.uniform(-0.6, 1, len(summits))

    def point(row, column):
        height = 900 + (rises * np.exp(-((summits - (row, column)) ** 2).sum(axis=1) / 1.5)).sum()
        return [47 + _SPACING * row, 9 + _SPACING * column, float(height)]

    points, streets = [], []
    for row, column in itertools.product(range(SIDE), repeat=2):
        for down, right in ((0, 1), (1, 0)):
            if max(row + down, column + right) < SIDE:
                first, bend = len(points), rng.uniform(-0.3, 0.3)
                for share in np.linspace(0, 1, _PIECES + 1):
                    aside = 4 * bend * share * (1 - share)
                    points.append(point(row + down * share + right * aside, column + right * share + down * aside))
                streets.append((row * SIDE + column, (row + down) * SIDE + column + right, first, len(points) - 1))
    return points, streets


def _terrain(rng, points, streets, junctions, closed_junction=None):
    """The weights are so large and so random that no two paths tie."""
    arcs, point_of = [], {}
    for tail, head, first, last in streets:
        point_of |= {tail: first, head: last}
        if closed_junction not in (tail, head):
            arcs.append([tail, head, int(rng.integers(10**6, 2 * 10**6)), first, last])
            arcs.append([head, tail, int(rng.integers(10**6, 2 * 10**6)), last, first])
    places = [[-1] * 3 if node == closed_junction else [node, node, point_of[node]] for node in junctions]
    return {"points": points, "arcs": arcs, "places": places}


def hilly_problem(seed, stops, fleet=None, *, relief=350, shared_places=False, closed_to_lorries=None, **arguments):
    """A problem on the globe with hills, with rows at random junctions. The depots of `fleet` are the first rows.

    Each profile of the fleet gets paths of its own. `closed_to_lorries` is a row that the profile "lorry" cannot reach.
    """
    rng = np.random.default_rng(seed)
    fleet = fleet or [emvrp.VehicleType(fuel=E_VAN, max_energy=40)]
    depots = 1 + max(max(vehicle.start or 0, vehicle.end or 0) for vehicle in fleet)
    size = depots + stops
    points, streets = _street_map(rng, relief)
    junctions = rng.choice(SIDE**2, size, replace=size > SIDE**2).tolist()
    if shared_places:
        junctions[-1] = junctions[-2]
    terrains, matrices = {}, {}
    for profile in sorted({"", *(vehicle.profile or "" for vehicle in fleet)}):
        closed = junctions[closed_to_lorries] if profile == "lorry" and closed_to_lorries else None
        terrains[profile] = _terrain(rng, points, streets, junctions, closed)
        by_origin = pieces_between_rows(terrains[profile])
        km = np.array([[math.inf if leg is None else sum(km for km, _ in leg) for leg in legs] for legs in by_origin])
        matrices[profile] = km, km / _SPEEDS[profile]
    distances, durations = matrices.pop("")
    stated = {
        "coords": [points[place[2]][:2] for place in terrains[""]["places"]],
        "demands": np.r_[np.zeros(depots), rng.integers(10, 280, stops)],
        "profiles": matrices,
        "hills": {"terrains": terrains},
    }
    return emvrp.Problem(
        metric="haversine", distances=distances, durations=durations, fleet=fleet, **stated | arguments
    )


def hilly_day(seed, stops, rules=None):
    """A problem with the given `HILL_RULES`, or any mixture of them. Its limits are likely to bind."""
    rng = np.random.default_rng(seed)
    if rules is None:
        share = rng.choice([0.25, 0.5])
        rules = [rule for rule in HILL_RULES if rng.random() < (0.8 if rule in ("hills", "battery") else share)]
    depots = 2 if "depots" in rules else 1
    types = 3 if {"types", "profiles", "speed_factor", "depots"}.intersection(rules) else 1
    fleet = [_random_type(rng, rules, depots, stops) for _ in range(types)]
    fleet.append(replace(fleet[0], start=depots - 1, end=None, count=0))  # It makes that row a depot.

    def amounts(below):
        return np.r_[np.zeros(depots), rng.integers(0, below, stops)]

    arguments = {} if "hills" in rules else {"hills": None}
    if "pickups" in rules:
        arguments["pickups"] = amounts(280)
    if "windows" in rules or "speed_factor" in rules:
        opens = amounts(10) / 10
        arguments["time_windows"] = np.column_stack([opens, opens + np.r_[[3] * depots, rng.uniform(0.3, 1, stops)]])
    if "skipping" in rules:
        arguments["skip_costs"] = [rng.choice([None, 0, 0.3, 2, 1000]) for _ in range(depots + stops)]
    if "volumes" in rules:
        arguments["volumes"] = np.column_stack([amounts(6), amounts(6)])
    closed = depots if "profiles" in rules and rng.random() < 0.5 else None
    shared_places = "shared_places" in rules and stops > 1
    return hilly_problem(seed, stops, fleet, shared_places=shared_places, closed_to_lorries=closed, **arguments)


def _random_type(rng, rules, depots, stops):
    def sometimes(rule, value, otherwise=None):
        return value if rule in rules and rng.random() < 0.8 else otherwise

    fuel = sometimes("types", [E_VAN, DIESEL_VAN, CARGO_BIKE][rng.integers(3)], E_VAN)
    has_battery = {"battery", "start_charge", "reserve"}.intersection(rules) and rng.random() < 0.9
    battery = {
        "max_energy": fuel.full * rng.uniform(0.13, 0.35),
        "start_charge": sometimes("start_charge", rng.uniform(0.7, 1), 1),
        "reserve": sometimes("reserve", 0.1, 0),
    }
    is_open = sometimes("open", True, False)
    return emvrp.VehicleType(
        fuel=fuel,
        price=sometimes("types", rng.choice([0.2, 1.5, 0], p=[0.45, 0.45, 0.1]), 1),
        fixed_cost=sometimes("fixed_cost", rng.uniform(0, 2), 0),
        count=rng.choice([None, max(1, stops // 3), 1 + stops // 2]),
        volume=sometimes("volumes", (9, 12)),
        start=rng.integers(depots),
        end=None if is_open else rng.integers(depots),
        closed=not is_open,
        max_distance=sometimes("max_distance", rng.uniform(14, 25)),
        profile=sometimes("profiles", str(rng.choice(["bicycle", "lorry"]))),
        speed_factor=sometimes("speed_factor", rng.choice([0.4, 0.7, 1.5]), 1),
        **(battery if has_battery else {}),
    )

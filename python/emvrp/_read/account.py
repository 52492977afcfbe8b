"""The account that the command prints before it solves: the problem as it was understood, in a few lines."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from emvrp._model.fields import fields_of
from emvrp._model.metadata import clock
from emvrp._model.problem import Problem
from emvrp._model.terrain import Hills
from emvrp._model.vehicle import VehicleType
from emvrp._read.cells.text import FilePath
from emvrp._read.notes import Notes, listed, quoted
from emvrp._report.formatting import Money, format_load, format_number
from emvrp._report.visits import has_times, name_of

_TOPICS = (
    "Stops",
    "Depot",
    "Columns",
    "Distances",
    "Heights",
    "Times",
    "Vehicles",
    "Left out",
    "Passed over",
    "Not used",
)
_MAX_TYPES = 6  # that are described one by one
_MAX_FACTS, _FACTS_KEPT = 15, 12  # A topic with more facts than the first number is cut to the second.
_ROUTE_LIMITS = sorted(field.name for field in fields_of(VehicleType) if field.name.startswith("max_"))


def describe(problem: Problem, path: FilePath, sheet_name: str, notes: Notes, *, timed_by_road: bool) -> None:
    """Add the facts about the stops, the times and the vehicles, which only the finished problem can tell."""
    notes.state("Stops", _describe_stops(problem, path, sheet_name))
    if problem.hills is not None:
        notes.state("Heights", _describe_heights(problem.hills))
    if has_times(problem):
        notes.facts["Times"] = _describe_times(problem, timed_by_road)
    available = [index for index, vehicle in enumerate(problem._data.types) if vehicle.max_vehicles]
    for index in available[:_MAX_TYPES]:
        notes.state("Vehicles", _describe_type(problem, index))
    if len(available) > _MAX_TYPES:
        notes.state("Vehicles", f"{len(available) - _MAX_TYPES:,} more types")


def lines(notes: Notes) -> list[str]:
    """Lay the facts out with a line for each topic and each vehicle type. A plain benchmark instance gets none."""
    if "Stops" not in notes.facts:
        return []
    result = []
    for topic in _TOPICS:
        if topic not in notes.facts:
            continue
        facts = notes.facts[topic]
        if len(facts) > _MAX_FACTS:
            facts = [*facts[:_FACTS_KEPT], f"{len(facts) - _FACTS_KEPT:,} more"]
        texts = facts if topic == "Vehicles" else ["; ".join(facts)]
        result += [f"{topic if index == 0 else '':<12}{text}" for index, text in enumerate(texts)]
    return result


def _describe_stops(problem: Problem, path: FilePath, sheet_name: str) -> str:
    text = f"{problem._data.stops:,} in {Path(path).name}"
    if sheet_name:
        text += f", sheet {sheet_name!r}"
    totals = {"deliver": problem.demands.sum(), "collect": problem._data.pickups.sum()}
    if loads := [f"{format_load(problem, total)} to {verb}" for verb, total in totals.items() if total]:
        text += f", with {listed(loads)}"
    return text


def _describe_heights(hills: Hills) -> str:
    heights = np.concatenate([terrain.heights for terrain in hills.terrains.values()])
    return f"the stops lie from {heights.min():,.0f} to {heights.max():,.0f} m, and the energy counts the hills"


def _describe_times(problem: Problem, timed_by_road: bool) -> list[str]:
    metadata = problem._metadata
    facts = []
    if problem.time_windows is not None and (finite := np.isfinite(problem.time_windows)).any():
        times = problem.time_windows[finite]
        count = int(finite.any(axis=1).sum())
        span = f"from {metadata.time(times.min())} to {metadata.time(times.max())}"
        facts.append(f"{count:,} {'windows' if count > 1 else 'window'}, with times {span}")
    if problem.service_times is not None:
        longest = float(np.max(problem.service_times))
        shown = f"{format_number(60 * longest)} min" if metadata.in_hours else format_number(longest)
        facts.append(f"service of up to {shown}")
    if problem.durations is not None:
        facts.append(f"travel times {'by road' if timed_by_road else 'from the matrix'}")
    elif not (metadata.in_hours and metadata.distance_unit and problem.speed):
        facts.append(f"a speed of {format_number(problem.speed or 1)}")
    elif metadata.distance_unit == "m":
        facts.append(f"{format_number(problem.speed / 1000)} km/h")
    else:
        facts.append(f"{format_number(problem.speed)} {metadata.distance_unit}/h")
    if metadata.in_hours and (problem._data.times.shift_start == 0).any():
        facts.append(f"vehicles may leave from {clock(0)} (see --shift)")
    return facts


def _describe_type(problem: Problem, index: int) -> str:
    metadata, resolved = problem._metadata, problem._data.types[index]
    given = problem.fleet[index] if problem.fleet else None
    count = "any number" if resolved.max_vehicles == math.inf else f"{resolved.max_vehicles:,.0f}"
    parts = [f"{count} of {given.name!r}" if given and given.name else count]
    if given and given.profile:
        parts[0] += f" as a {given.profile}"
    if given and given.fuel:
        parts.append(f"{given.fuel.empty:g} to {given.fuel.full:g} {given.fuel.unit} for 100 km")
        if given.fuel.co2_factor is not None:
            parts[-1] += f" at {given.fuel.co2_factor:g} kg CO2 each"
        if given.fuel.mass is not None:
            parts.append(f"mass {format_number(given.fuel.mass)} kg")
        if problem.hills is not None:
            parts.append(f"efficiency {given.fuel.efficiency:.0%}, recuperation {given.fuel.recuperation:.0%}")
    else:
        parts.append(f"weight {format_number(resolved.weight)}")
    parts.append(f"up to {format_load(problem, resolved.capacity)}" if resolved.capacity < math.inf else "any load")
    for title, limit in zip(metadata.volumes, resolved.volume, strict=False):
        if limit < math.inf:
            parts.append(f"{format_number(limit)} {title!r}")
    if np.isfinite(resolved.shift).any():
        parts.append("-".join(metadata.time(end) if math.isfinite(end) else "" for end in resolved.shift))
    if given and given.price != 1:
        parts.append(f"price {format_number(given.price)}")
    if resolved.fixed_cost:
        parts.append(f"fixed cost {format_number(Money(resolved.fixed_cost))}")
    for name in _ROUTE_LIMITS:
        if (limit := (getattr(given, name) if given else None) or getattr(resolved, name)) < math.inf:
            parts.append(f"{name.replace('_', ' ')} {format_number(limit)}")
    if given and given.start_charge < 1:
        parts.append(f"charged to {100 * given.start_charge:.3g}%")
    if given and given.reserve:
        parts.append(f"reserve {100 * given.reserve:.3g}%")
    if given and given.speed_factor != 1:
        parts.append(f"speed factor {given.speed_factor:.3g}")
    if len(problem._rows.depots) > 1:
        parts.append(f"from {name_of(problem, resolved.start)!r}")
    if not resolved.closed:
        parts.append("not returning")
    if resolved.skills:
        parts.append(f"with {quoted(sorted(resolved.skills))}")
    return ", ".join(parts)

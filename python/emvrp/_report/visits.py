"""The table of visits: a plan laid out route by route and stop by stop, for every report, file format and plot.

This is the only module of the output that walks a plan's legs and schedule. To show something new about a visit or
a route in any format, add it to the records here.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from emvrp._checks import Floats
from emvrp._evaluate.optional_stops import cost_of_skipping
from emvrp._evaluate.plan import Plan
from emvrp._evaluate.route_profile import RouteProfile, route_profile
from emvrp._model.fuel import Fuel
from emvrp._model.metadata import clock
from emvrp._model.problem import Problem
from emvrp._model.resolved_type import ResolvedType
from emvrp._report.formatting import printable

_MAX_NAMED_TYPES = 4  # in one sentence


@dataclass(slots=True)
class VisitRecord:
    """A vehicle's call at a stop or depot, with the leg that leads there.

    No leg leads to the start of a route or to a skipped stop, so the fields of the leg keep their defaults there.
    """

    problem: Problem
    row: int
    order: int = 0  # The start depot is 0, and the stops count from 1.

    distance: float = 0.0
    load: float = 0.0  # on arrival
    energy: float = 0.0  # with any hills, and before any price
    cost: float = 0.0  # of the leg, or of skipping the stop

    load_after: float = 0.0

    # The times are NaN if the problem has none.
    arrival: float = math.nan
    start: float = math.nan
    departure: float = math.nan

    # The charges are NaN if the vehicle has no battery, or if the route drives a leg that has no road.
    charge: float = math.nan
    lowest_charge: float = math.nan  # anywhere on the leg

    @property
    def name(self) -> str:
        return name_of(self.problem, self.row)

    @property
    def is_stop(self) -> bool:
        return self.row not in self.problem._rows.depots

    @property
    def drop(self) -> float:
        return float(self.problem.demands[self.row])

    @property
    def pickup(self) -> float:
        return float(self.problem._data.pickups[self.row])

    @property
    def volumes(self) -> dict[str, float]:
        return volumes_of(self.problem, self.row)

    @property
    def times(self) -> dict[str, float]:
        return {"arrival": self.arrival, "start": self.start, "departure": self.departure}

    def window(self, in_hours: bool) -> str:
        """Return the time window in words, or "" if there is none."""
        if self.problem.time_windows is None:
            return ""
        earliest, latest = self.problem.time_windows[self.row].tolist()
        opens, closes = (clock(time) if in_hours else f"{time:g}" for time in (earliest, latest))
        if math.isfinite(earliest):
            return f"{opens}-{closes}" if math.isfinite(latest) else f"from {opens}"
        return f"by {closes}" if math.isfinite(latest) else ""


class RouteRecord(NamedTuple):
    """A route's vehicle and visits. The visits include the start depot and, unless the route is open, the end depot."""

    number: int  # from 1
    vehicle_type: int
    vehicle_name: str
    vehicle: ResolvedType
    visits: list[VisitRecord]
    fuel: Fuel | None  # the type's own
    profile: str | None
    leg_indices: slice  # into the plan's legs

    @property
    def vehicle_label(self) -> str:
        """The vehicle's name for people, with its profile unless that only repeats it."""
        is_news = self.profile and self.profile.casefold() != self.vehicle_name.casefold()
        return f"{self.vehicle_name} ({self.profile})" if is_news else self.vehicle_name

    @property
    def legs(self) -> list[VisitRecord]:
        """The visits that a leg leads to, which are all but the first."""
        return self.visits[1:]

    @property
    def stops(self) -> list[VisitRecord]:
        return self.visits[1:-1] if self.vehicle.closed else self.visits[1:]

    @property
    def distance(self) -> float:
        return sum(leg.distance for leg in self.legs)

    @property
    def energy(self) -> float:
        return sum(leg.energy for leg in self.legs)

    @property
    def cost(self) -> float:
        return sum(leg.cost for leg in self.legs) + self.vehicle.fixed_cost

    @property
    def max_load(self) -> float:
        return max(leg.load for leg in self.legs)

    @property
    def start_time(self) -> float:
        return self.visits[0].departure

    @property
    def end_time(self) -> float:
        return self.visits[-1].departure

    @property
    def has_charge(self) -> bool:
        return not math.isnan(self.visits[0].charge)

    @property
    def lowest_charge(self) -> float:
        return min(visit.lowest_charge for visit in self.visits)

    def share_of_battery(self, charge: float) -> float:
        return charge / self.vehicle.battery


class VisitTable:
    """The routes of a plan with their visits, and the stops that it skips."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.problem = plan.problem
        self.has_times = has_times(plan.problem)
        self.has_hills = plan.problem.hills is not None
        self.has_batteries = has_batteries(plan.problem)
        self.stop_count = sum(map(len, plan.routes))
        self._fuel_by_leg: dict[Fuel, Floats] = {}
        self._along: dict[int, RouteProfile] = {}

    @cached_property
    def routes(self) -> list[RouteRecord]:
        records, first_leg = [], 0
        for index, stops in enumerate(self.plan.routes):
            vehicle = self.problem._data.types[self.plan.vehicle_types[index]]
            legs = slice(first_leg, first_leg + (len(stops) + 1 if vehicle.closed else len(stops)))
            records.append(self._route(index, vehicle, legs))
            first_leg = legs.stop
        return records

    @cached_property
    def energies(self) -> list[float]:
        """The energy of each leg, one route after another."""
        energies: list[float] = (self.plan._energies + 0.0).tolist()  # Adding 0 turns a full battery's -0.0 into 0.0.
        return energies

    @cached_property
    def routes_by_vehicle(self) -> list[RouteRecord]:
        """The routes as people see them listed: in the fleet's order, and then by departure.

        Each keeps its number, by which the violations and the files for programs know it.
        """
        return sorted(self.routes, key=lambda route: (route.vehicle_type, route.start_time if self.has_times else 0))

    @cached_property
    def skipped(self) -> list[VisitRecord]:
        problem = self.problem
        return [VisitRecord(problem, row, cost=cost_of_skipping(problem, [row])) for row in self.plan.skipped]

    def all_times(self) -> list[float]:
        """Return every arrival, start and departure, or nothing if the problem has no times."""
        if not self.has_times:
            return []
        return [time for route in self.routes for visit in route.visits for time in visit.times.values()]

    def fuel_by_leg(self, route: RouteRecord, fuel: Fuel) -> list[float]:
        """Return what a vehicle with this fuel would use on each leg of the route, with any hills."""
        if fuel == route.fuel:
            return [leg.energy for leg in route.legs]
        if fuel not in self._fuel_by_leg:
            self._fuel_by_leg[fuel] = self.plan._fuel_by_leg(fuel) + 0.0
        amounts: list[float] = self._fuel_by_leg[fuel][route.leg_indices].tolist()
        return amounts

    def along(self, route: RouteRecord) -> RouteProfile:
        """Return the height and the charge along the route's road."""
        if route.number not in self._along:
            self._along[route.number] = route_profile(self.plan, route.number - 1)
        return self._along[route.number]

    def _route(self, index: int, vehicle: ResolvedType, legs: slice) -> RouteRecord:
        problem, vehicle_type, columns = self.problem, self.plan.vehicle_types[index], self.plan._legs
        distances, loads = columns.distances[legs].tolist(), columns.loads[legs].tolist()
        final_load = 0.0 if vehicle.closed else float(problem._data.pickups[self.plan.routes[index]].sum())
        visits = [VisitRecord(problem, vehicle.start, load_after=loads[0])]
        # The columns are in the order of the record's fields. Keywords would take three times as long.
        visits += map(
            VisitRecord,
            itertools.repeat(problem),
            columns.destinations[legs].tolist(),
            itertools.count(1),
            distances,
            loads,
            self.energies[legs],
            columns.costs[legs].tolist(),
            [*loads[1:], final_load],
        )
        if self.has_times:
            for visit, times in zip(visits, self.plan.schedule[index], strict=True):
                visit.arrival, visit.start, visit.departure = times.arrival, times.start, times.departure
        if self.has_batteries and math.inf not in distances and (charges := self.plan._charges[index]):
            lowest = [charges.at_visits[0], *charges.lowest]
            for visit, charge, lowest_charge in zip(visits, charges.at_visits, lowest, strict=True):
                visit.charge, visit.lowest_charge = charge, lowest_charge
        name = vehicle_name(problem, vehicle_type)
        fuel, profile = fuel_of(problem, vehicle_type), profile_of(problem, vehicle_type)
        return RouteRecord(index + 1, vehicle_type, name, vehicle, visits, fuel, profile, legs)


def has_times(problem: Problem) -> bool:
    """Whether the problem says anything about time, so that a schedule is worth showing."""
    stated = (problem.time_windows, problem.service_times, problem.durations, problem.speed)
    if any(value is not None for value in stated):
        return True
    if any(durations is not None for _, durations in (problem.profiles or {}).values()):
        return True
    return any(vehicle.shift or vehicle.max_duration or vehicle.speed_factor != 1 for vehicle in problem.fleet or ())


def has_batteries(problem: Problem) -> bool:
    return any(vehicle.max_energy is not None for vehicle in problem.fleet or ())


def name_of(problem: Problem, row: int) -> str:
    if problem.names is not None:
        return problem.names[row]
    depots = problem._rows.depots
    if row not in depots:
        return str(row)
    return "depot" if len(depots) == 1 else f"depot {row}"


def vehicle_name(problem: Problem, vehicle_type: int) -> str:
    name = problem.fleet[vehicle_type].name if problem.fleet else None
    return name or f"type {vehicle_type}"


def vehicle_names(problem: Problem, vehicle_types: list[int]) -> str:
    """Name the first few of these types for a sentence."""
    names = ", ".join(printable(vehicle_name(problem, index)) for index in vehicle_types[:_MAX_NAMED_TYPES])
    more = len(vehicle_types) - _MAX_NAMED_TYPES
    return f"{names} and {more:,} more" if more > 0 else names


def profile_of(problem: Problem, vehicle_type: int) -> str | None:
    return problem.fleet[vehicle_type].profile if problem.fleet else None


def fuel_of(problem: Problem, vehicle_type: int) -> Fuel | None:
    return problem.fleet[vehicle_type].fuel if problem.fleet else None


def volumes_of(problem: Problem, row: int) -> dict[str, float]:
    """Return the volumes that are delivered and collected at a row, under their keys in the files for programs."""
    volumes = {}
    for key, values in (("volume", problem.volumes), ("pickup_volume", problem.pickup_volumes)):
        if values is not None:
            amounts = values[row].reshape(-1).tolist()
            for column, amount in enumerate(amounts):
                volumes[key if len(amounts) == 1 else f"{key}_{column}"] = amount
    return volumes


def volume_titles(problem: Problem) -> list[str]:
    """Return the titles of the volumes for people. They are those of the user's sheet, if there was one."""
    sheet_titles = problem._metadata.volumes
    if not sheet_titles:
        return [key.replace("_", " ").capitalize() for key in volumes_of(problem, 0)]
    titles = [] if problem.volumes is None else list(sheet_titles)
    if problem.pickup_volumes is not None:
        titles += [f"{title} collected" for title in sheet_titles]
    return titles

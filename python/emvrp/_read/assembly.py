"""Joins the stops, the matrices, the vehicles and the times into a `Problem`."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable

from emvrp._errors import InputError
from emvrp._model.arguments import SPHERICAL_METRICS
from emvrp._model.field_checks import checked_fleet
from emvrp._model.fuel import Fuel
from emvrp._model.metadata import Metadata
from emvrp._model.problem import Problem, make_problem
from emvrp._model.vehicle import VehicleType, with_depots_as_rows
from emvrp._read import account, column_use, road_tables, vehicles
from emvrp._read.cells.numbers import Column
from emvrp._read.cells.text import naming
from emvrp._read.matrices import saved_roads
from emvrp._read.matrices.matrix import Matrix
from emvrp._read.matrices.read import read_matrices
from emvrp._read.notes import Notes
from emvrp._read.options import ReadOptions
from emvrp._read.road_tables import RoadTables
from emvrp._read.sheets import day, requirements, volumes
from emvrp._read.sheets.durations import read_limits
from emvrp._read.sheets.fleet import Fleet, read_fleet
from emvrp._read.sheets.fleet_cells import SHIFT_ADVICE
from emvrp._read.sheets.windows import TimeColumn, read_windows
from emvrp._read.stops_file import SideFile, StopsFile, naming_fleet
from emvrp._read.timing import Timing
from emvrp._read.vehicles import Arguments, Vehicle
from emvrp._read.workbook_sheets import note_unread_sheets

Measure = Callable[[Problem], RoadTables]  # asks a map or a server

_NO_WEIGHT = (
    "the file gives no vehicle weight: give the fuel used for 100 km with --fuel-empty, --fuel-full and --payload, "
    "or a --fleet, or pass vehicle_weight (--vehicle-weight). The kerb weight overstates the saving, since much of "
    "the fuel does not depend on weight"
)


class Assembly:
    """One reading of a problem. `keywords` are the caller's arguments of `Problem`, which win over the files.

    The order of the steps matters. The matrices settle the unit of distance, which the vehicles need. The vehicles'
    shifts settle the unit of time, and their limits decide which of the sheet's further columns are read.
    """

    def __init__(
        self, file: StopsFile, side_files: dict[str, SideFile], options: ReadOptions, keywords: Arguments, notes: Notes
    ) -> None:
        self._file, self._stops, self._sheet = file, file.stops, file.sheet
        self._side_files, self._options, self._keywords, self._notes = side_files, options, keywords, notes
        # A type may be copied to several depots. For each copy, this has the index of the type that was given.
        self._sources: list[int] = []
        self._saved_tables: RoadTables | None = None

    def problem(self, flags: Vehicle, measure: Measure | None) -> Problem:
        file, stops, notes = self._file, self._stops, self._notes
        durations = self._read_matrices()
        fleet = self._read_fleet(has_weight="vehicle_weight" in self._keywords or "fuel" in flags)
        flags, flags_in_hours = self._parse_flags(flags)
        arguments, errors = self._arguments_with_vehicles(fleet.vehicles, flags)
        if fleet.profile_title and not (measure or self._saved_tables or arguments.get("profiles")):
            on_the_globe = (self._options.metric or arguments.get("metric")) in SPHERICAL_METRICS
            arguments["fleet"] = vehicles.without_roads(arguments["fleet"], fleet.profile_title, on_the_globe, notes)

        # Where the places are real, shifts that were typed as plain numbers are hours too.
        has_shifts = any(vehicle.keys() & {"shift", "max_duration"} for vehicle in (flags, *fleet.vehicles))
        in_hours = flags_in_hours or fleet.in_hours or (has_shifts and stops.on_the_globe)
        timing = Timing(file, self._options, arguments, self._keywords, notes, in_hours=in_hours)
        speeds = [fleet.speeds[source] for source in self._sources] if fleet.speeds else []
        errors += timing.read_windows_and_travel(durations, speeds)
        with naming(file.path, file.sheet_name):
            if errors:
                raise InputError(". Also, ".join(errors))
            timing.read_service()
            if "volume" in flags:
                fleet.volumes = []  # The flag replaces the fleet's columns of volumes.
            self._read_requirements(arguments, fleet)
            self._limit_stops(arguments, fleet)
        if self._sheet:
            column_use.warn_of_stops(self._sheet, arguments.get("fleet") or (), fleet, notes)
        if file.fleet:
            required = None if "skills" in self._keywords else arguments.get("skills")
            column_use.warn_of_vehicles(file.fleet.sheet, self._sheet, required or (), notes)

        if file.book:
            note_unread_sheets(file.book, stops, notes)
        metadata = column_use.metadata(self._sheet, notes) if self._sheet else Metadata()
        metadata = metadata._replace(
            load_unit=stops.load_unit,
            distance_unit=stops.distance_unit,
            in_hours=timing.in_hours,
            origin=timing.origin,
            doubts=tuple(notes.doubts),
            left_out=tuple(notes.facts.get("Left out", ())),
        )
        with naming(file.path):
            problem = make_problem(arguments, metadata)
        if measure:  # This comes last, since it takes the longest.
            problem = self._on_roads(problem, measure(problem), flags, with_times=timing.by_road)
        elif self._saved_tables:
            with naming(self._side_files["distances"].path):
                tables = saved_roads.tables_for(problem, self._saved_tables)
                with_times = timing.by_matrix and "durations" not in self._side_files
                problem = self._on_roads(problem, tables, flags, with_times=with_times)
        if self._sheet or self._side_files or measure:
            account.describe(problem, file.path, file.sheet_name, notes, timed_by_road=timing.by_road)
        return problem

    def _on_roads(self, problem: Problem, tables: RoadTables, flags: Vehicle, *, with_times: bool) -> Problem:
        notes = self._notes
        road_tables.doubt_reach(problem, tables, self._stops.name if self._saved_tables else problem._label, notes)
        road_tables.doubt_weights(problem, tables, flags.get("fuel"), notes)
        changes = road_tables.as_arguments(problem, tables, notes, with_times=with_times)
        return problem._replace(changes, problem._metadata._replace(doubts=tuple(notes.doubts)))

    def _read_matrices(self) -> Matrix | None:
        """Settle the distances and their unit, and return the travel times, if a file has any."""
        stops, options, keywords, notes = self._stops, self._options, self._keywords, self._notes
        durations = None
        if file := self._side_files.get("distances"):
            matrices = read_matrices(file.path, file.sheet, "distances", stops, options, notes)
            assert matrices.distances is not None
            keywords["distances"], durations = matrices.distances.values, matrices.durations
            if matrices.road_tables and keywords.get("profiles") is None:
                self._saved_tables = matrices.road_tables
                options.has_hills = any(table.terrain for table in matrices.road_tables.values())
            unit = matrices.distances.likely_unit
            in_unit = f"in {unit}" if unit else "which states no unit"
            notes.state("Distances", f"{matrices.description}, {in_unit}")
            self._set_distance_unit(unit, stated=matrices.distances.unit)
            if matrices.durations_sheet and keywords.get("durations") is None and keywords.get("speed") is None:
                self._side_files.setdefault("durations", SideFile(file.path, matrices.durations_sheet))
        else:
            self._infer_distance_unit()
        if file := self._side_files.get("durations"):
            if keywords.get("speed") is not None:
                raise InputError("give durations or a speed, not both")
            durations = read_matrices(file.path, file.sheet, "durations", stops, options, notes).durations
        return durations

    def _infer_distance_unit(self) -> None:
        stops, options, sheet = self._stops, self._options, self._sheet
        on_the_globe = (options.metric or stops.arguments.get("metric")) in SPHERICAL_METRICS
        are_great_circles = on_the_globe and not options.has_matrix and "distances" not in stops.arguments
        stated = "km" if options.by_road or are_great_circles else stops.distance_unit
        unit = stated or options.distance_unit or ("m" if sheet and sheet.presumes_metres else "")
        if sheet and not options.has_matrix and not options.by_road:
            in_unit = f"in {unit or 'the unit of x and y'}"
            if on_the_globe:
                self._notes.state("Distances", f"straight lines on the globe, {in_unit} (see --roads)")
            else:
                self._notes.state("Distances", f"straight lines, {in_unit}")
        self._set_distance_unit(unit, stated=stated)

    def _set_distance_unit(self, unit: str, *, stated: str) -> None:
        """The caller may not contradict a unit that is `stated` by a file or follows from the metric."""
        if stated and self._options.distance_unit not in (None, stated):
            raise InputError(f"--distance-unit is {self._options.distance_unit}, but these distances are in {stated}")
        self._stops.distance_unit = unit

    def _read_fleet(self, *, has_weight: bool) -> Fleet:
        file = self._file
        if file.fleet is None:
            return Fleet()
        rows_at = self._sheet.vehicle_places if self._sheet else {}
        with naming_fleet(file, is_given="fleet" in self._side_files):
            return read_fleet(file.fleet, self._stops, rows_at, self._options, has_weight, self._notes)

    def _parse_flags(self, flags: Vehicle) -> tuple[Vehicle, bool]:
        """Parse the depots and times, which the command passes as text. Also return whether those times are hours."""
        stops, parsed, in_hours = self._stops, dict(flags), False
        for name in ("start", "end"):
            if name in flags:
                parsed[name] = stops.depot_called(flags[name], f"--{name}")
        if "shift" in flags:
            text = flags["shift"]
            if "-" not in text:
                text = re.sub(r"(?<=\d)(, ?| )(?=\d)", "-", text)  # '7,16' and '7 16' mean '7-16'.
            column = TimeColumn([text], "window", lambda _: "--shift", single_time_advice=SHIFT_ADVICE)
            shift = read_windows([column], stops.on_the_globe, self._options.time_unit, self._notes)
            parsed["shift"], in_hours = tuple(shift.ends[0].tolist()), shift.in_hours
        if "max_duration" in flags:
            limit = Column([flags["max_duration"]], lambda _: "--max-duration")
            (parsed["max_duration"],), has_unit = read_limits(limit, in_hours or stops.on_the_globe, self._options)
            in_hours = in_hours or has_unit
        return parsed, in_hours

    def _arguments_with_vehicles(self, file_fleet: list[Vehicle], flags: Vehicle) -> tuple[Arguments, list[str]]:
        """Return the arguments of `Problem` so far, and the error message if no vehicle has a weight."""
        stops, sheet, depot = self._stops, self._sheet, self._options.depot
        from_file, keywords, flags = dict(stops.arguments), dict(self._keywords), dict(flags)
        if file_fleet:
            from_file["fleet"] = file_fleet
        elif not sheet:
            vehicles.adapt_instance(from_file, keywords, depot, stops)
        is_callers_fleet = keywords.get("fleet") is not None
        active_depots = sheet.home_depots if sheet else stops.depots
        if depot is not None or is_callers_fleet:
            active_depots = active_depots[:1]

        # The cost of skipping is weighed against litres or kWh, and only a VehicleType counts its energy in those.
        skips_against_fuel = "fuel" in flags and sheet and "skip" in sheet.roles and "skip_costs" not in keywords
        type_flags = flags.keys() - {"load_factor", "fuel"}
        # In the absence of all these, the keywords mean what they mean for a Problem without a fleet.
        is_fleet = bool(type_flags or file_fleet or len(active_depots) > 1 or skips_against_fuel)
        if "fuel" in flags and not is_fleet:
            keywords |= vehicles.fuel_as_keywords(self._per_100_km(flags["fuel"]), from_file, keywords, self._notes)
            if self._options.has_hills:  # Only a type's own Fuel has the mass that they need.
                del keywords["vehicle_weight"]
            else:
                del flags["fuel"]

        errors = []
        sources = (keywords, from_file, flags, *from_file.get("fleet", ()))
        if not is_callers_fleet and not any(given.keys() & {"vehicle_weight", "weight", "fuel"} for given in sources):
            errors.append(_NO_WEIGHT)
            keywords["vehicle_weight"] = 1  # Reading goes on, to find whatever else is missing.

        needs_fleet = is_fleet or bool(flags) or len(stops.depots) > 1
        arguments = vehicles.merge(
            from_file, keywords, flags, self._notes, needs_fleet=needs_fleet, default_to_one=not is_fleet
        )
        if arguments.get("fleet") is not None:
            fleet = with_depots_as_rows(checked_fleet(arguments["fleet"]), self._depot_row)
            if not is_callers_fleet:
                fleet = self._with_fuel_per_100_km(fleet)
            self._sources = list(range(len(fleet)))
            if len(stops.depots) > 1:
                fleet, self._sources = vehicles.place_at_depots(fleet, stops, active_depots, self._notes)
            arguments["fleet"] = fleet
        return arguments, errors

    def _depot_row(self, what: str, depot: int | str) -> int:
        stops = self._stops
        row = stops.depot_called(depot, what) if isinstance(depot, str) else depot
        return stops.row_numbered(row, what)

    def _per_100_km(self, fuel: Fuel) -> Fuel:
        if not self._stops.distance_unit:
            self._notes.doubt("distances are taken as km; if they are not, use --distance-unit")
            self._stops.distance_unit = "km"
        return fuel if self._options.has_own_fuel else vehicles.per_100_km(fuel, self._stops.distance_unit)

    def _with_fuel_per_100_km(self, fleet: list[VehicleType]) -> list[VehicleType]:
        energy_units = {vehicle.fuel.unit if vehicle.fuel else "weight × distance" for vehicle in fleet}
        if len(energy_units) > 1 and all(vehicle.price == 1 for vehicle in fleet):
            self._notes.doubt(
                f"the vehicles' energy is in {' and '.join(sorted(energy_units))}, which are added up as if alike: "
                "a column 'Price' weighs them"
            )
        return [
            dataclasses.replace(vehicle, fuel=self._per_100_km(vehicle.fuel)) if vehicle.fuel else vehicle
            for vehicle in fleet
        ]

    def _read_requirements(self, arguments: Arguments, file_fleet: Fleet) -> None:
        """Read the columns whose meaning depends on the vehicles, unless the caller gives those arguments."""
        sheet, given, notes = self._sheet, self._keywords.keys(), self._notes
        if sheet is None:
            return
        fleet = arguments.get("fleet") or []
        if not given & {"volumes", "pickup_volumes"}:
            arguments |= volumes.read(sheet, fleet, file_fleet.volumes, "volume" in self._options.named, notes)
        if "skills" not in given:
            labels = [[vehicle.name] if vehicle.name else [] for vehicle in fleet]
            if file_fleet.labels:
                labels = [file_fleet.labels[source] + own for source, own in zip(self._sources, labels, strict=True)]
            required, fleet = requirements.read(sheet, fleet, labels, notes)
            arguments |= {"skills": required, "fleet": fleet or None}
        if "skip_costs" not in given:
            arguments["skip_costs"] = day.skip_costs(sheet, any(vehicle.price != 1 for vehicle in fleet), notes)

    def _limit_stops(self, arguments: Arguments, file_fleet: Fleet) -> None:
        if not any(file_fleet.max_stops):
            return
        if self._sheet is None or self._keywords.keys() & {"volumes", "pickup_volumes"}:
            raise InputError("the vehicles' limit on stops needs a sheet of stops that gives any volumes itself")
        arguments |= volumes.with_stop_limits(self._sheet, arguments, [file_fleet.max_stops[i] for i in self._sources])

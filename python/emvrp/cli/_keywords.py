"""Sorts the parsed flags into the arguments of the library's calls. A flag has the name of its keyword."""

from __future__ import annotations

from collections.abc import Iterable

from emvrp import Fuel, InputError, Problem, Roads, VehicleType
from emvrp._model.fields import fields_of
from emvrp._model.fuel_kinds import FUEL_KINDS
from emvrp._read.read import SIDE_FILES
from emvrp._read.sheets.fuel_types import fuel_type
from emvrp._read.sheets.stop_rules import NAMED_ROLES
from emvrp._read.vehicles import FUEL_KEYWORDS
from emvrp.cli._arguments import Options

RUN_KEYWORDS = ("time_limit", "seed", "threads")
SCHEME_KEYWORDS = ("epsilon", "certify", "portals", "crossings", "table_size", "shifts", "memory_limit")

# A new field of Problem or VehicleType needs only its flag in `_arguments`. A flag whose name both classes have
# describes the vehicles. It goes to `read` only if the Problem's field also describes them, as `capacity` does.
_VEHICLE_FIELDS = [field.name for field in fields_of(VehicleType)]
_READ_KEYWORDS = (
    *(field.name for field in fields_of(Problem) if field.of_one_type or field.name not in _VEHICLE_FIELDS),
    *("encoding", "decimal", "sheet", "ignore_columns", "time_unit", "distance_unit", "save_distances"),
    *("columns", "save_columns", "where", "fleet_where"),
    *(f"{name}_sheet" for name in SIDE_FILES),
    *(f"{role}_column" for role in NAMED_ROLES),
)
# --profile is that of the roads, which a type's own profile overrides.
_VEHICLE_KEYWORDS = [name for name in _VEHICLE_FIELDS if name not in (*_READ_KEYWORDS, "fuel", "profile")]
_FUEL_FIGURES = ("fuel_empty", "fuel_full", "payload")
_ROAD_OPTIONS = ("profile", "height", "gross_weight", "max_snap", "timeout", "elevation")


def picked(options: Options, names: Iterable[str]) -> Options:
    return {name: options[name] for name in names if name in options}


def for_read(options: Options) -> Options:
    return picked(options, _READ_KEYWORDS)


def for_vehicle_type(options: Options, fuel: Fuel | None) -> Options:
    """Without fuel figures of their own, flags such as --mass complete those in a sheet of vehicles."""
    return picked(options, _VEHICLE_KEYWORDS) | ({"fuel": fuel} if fuel else picked(options, FUEL_KEYWORDS))


def fuel(options: Options) -> Fuel | None:
    figures = picked(options, _FUEL_FIGURES)
    if "fuel" in options:
        if figures or len(options["fuel"]) != len(_FUEL_FIGURES):
            raise InputError("--fuel takes the place of --fuel-empty, --fuel-full and --payload, such as 9,12.5,1200")
        figures = dict(zip(_FUEL_FIGURES, options["fuel"], strict=True))
    if not figures and not picked(options, ("fuel_unit", "fuel_kind")):
        return None
    if missing := [_flag(name) for name in _FUEL_FIGURES if name not in figures]:
        raise InputError(f"the fuel figures also need {' and '.join(missing)}")
    if "vehicle_weight" in options:
        raise InputError("give --vehicle-weight or the fuel figures, not both: the figures fix the weight")
    if (kind := fuel_type(options.get("fuel_kind", ""))) is None:
        raise InputError(f"--fuel-kind must be one of {', '.join(FUEL_KINDS)}, not {options['fuel_kind']!r:.80}")
    stated = Fuel(
        empty=figures["fuel_empty"],
        full=figures["fuel_full"],
        payload=figures["payload"],
        unit=options.get("fuel_unit", kind.unit),
        kind=kind.kind,
        **picked(options, FUEL_KEYWORDS),
    )
    if "fuel_kind" in options and stated.unit != kind.unit:
        raise InputError(f"{options['fuel_kind']} is counted in {kind.unit}, so --fuel-unit cannot be {stated.unit}")
    return stated


def roads(options: Options) -> Roads | None:
    keywords = picked(options, _ROAD_OPTIONS)
    if "roads" not in options:
        if keywords:
            raise InputError(f"{_flag(next(iter(keywords)))} needs --roads")
        return None
    if options["command"] == "ptas":
        raise InputError("the paper's scheme needs straight lines: use solve with --roads")
    if "gross_weight" in keywords:  # The flag has a longer name because --weight is the vehicle's.
        keywords["weight"] = keywords.pop("gross_weight")
    return Roads(options["roads"], **keywords)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")

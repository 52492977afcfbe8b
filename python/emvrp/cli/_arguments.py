"""The command's flags and their help. They are the library's keywords, with dashes in place of underscores.

A flag has no default here. One that is not given is absent from the options, so that the library's default applies.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import re
from collections.abc import Callable, Sequence
from typing import Any

import emvrp
from emvrp._read.cells.units import TIME_UNITS
from emvrp._read.read import SIDE_FILES
from emvrp._read.sheets.requirements import split_tags
from emvrp._read.sheets.stop_rules import NAMED_ROLES
from emvrp._read.timing import ServiceFlag
from emvrp._roads.profile import PROFILES

Options = dict[str, Any]  # the value of each flag that was given, under the name of its keyword

SHORTEST = "shortest"  # what --compare means without a file

_COMMANDS = {
    "solve": "find the routes of least energy, with a proven gap",
    "ptas": "run the paper's scheme alone",
    "reorder": "keep each vehicle's stops and find their best order",
    "check": "price given routes and name each broken rule",
}


def parse(arguments: Sequence[str]) -> Options:
    # argparse would take a southern depot such as -33.9,151.2 for a flag, unless it is joined to its own.
    words: list[str] = []
    for word in arguments:
        if words and words[-1] == "--depot" and re.match(r"-\d", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return vars(_parser().parse_args(words))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("emvrp", description="Plan delivery routes for least energy.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"emvrp {emvrp.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary, argument_default=argparse.SUPPRESS, allow_abbrev=False
        )
        _add_files(command, name)
        _add_run_flags(command, name)
        _add_problem_flags(command)
        _add_road_flags(command)
        _add_vehicle_flags(command)
        _add_sheet_flags(command)
        _add_fuel_flags(command)
        _add_output_flags(command)
    summary = "write a workbook of orders, vehicles and depots to fill in"
    template = commands.add_parser("template", help=summary, description=summary, allow_abbrev=False)
    template.add_argument("file", metavar="FILE", help="a new .xlsx file")
    return parser


def _add_files(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the stops: CSV, xlsx, xls, ods, GeoJSON, TSPLIB, VRPLIB, Solomon or Cordeau")
    if command in ("reorder", "check"):
        add("routes", metavar="ROUTES", help=".sol, .tour, a table, or emvrp's .xlsx, .csv or .json")
        parser.usage = f"emvrp {command} FILE ROUTES [options]"
    else:
        parser.usage = f"emvrp {command} FILE [options]"


def _add_run_flags(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument_group("the run").add_argument
    if command != "check":
        add("--time-limit", type=float, metavar="SECONDS")
        add("--seed", type=int)
        add("--threads", type=int)
    if command in ("solve", "reorder"):
        add("--iterations", type=int, help="a limit on work, which gives the same answer every time")
    if command == "solve":
        add("--epsilon", type=float, help="stop once the gap is proven to be at most this, such as 0.02")
        add("--initial", metavar="ROUTES", help="start from these routes, although orders have come or gone since")
        add(
            "--no-prove", dest="prove", action="store_false", help="spend the time on the plan, with only a quick bound"
        )
    if command == "ptas":
        add("--epsilon", type=float, help="the paper's accuracy (0.1)")
        add("--certify", action="store_true", help="run until the gap is proven to be at most --epsilon, or for 60 s")
        add("--portals", type=int, metavar="M", help="portals on each side of a square, in the complete table")
        add("--crossings", type=int, metavar="R", help="crossings of each side, in the complete table")
        add("--table-size", type=_or_none(int), metavar="N", help="entries for each square; 'none' keeps them all")
        add("--shifts", type=_shifts, help="a count, 'all', or pairs such as '3,5 8,1'")
        add("--memory-limit", type=float, metavar="BYTES")


def _add_problem_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the problem").add_argument
    add("--depot", metavar="NAME", help="its name, id or row from 0; or its coordinates, such as 51.5,-0.12")
    add("--distances", metavar="FILE", help="a table, a from-to list, .npy or a routing service's reply")
    add("--durations", metavar="FILE", help="travel times, in the same forms")
    add("--speed", type=float, metavar="V", help="km/h with clock times; else distance for each unit of time (1)")
    add("--service-times", type=ServiceFlag, metavar="T", help="at every stop, such as 10min or 0.25")
    add("--service-distance", type=float, metavar="D", help="what each stop counts toward --max-distance")
    add("--skip-costs", type=float, metavar="C", help="what leaving out any one stop costs")
    add("--metric", help="euclidean, haversine, euc_2d, ceil_2d, floor_2d, att or geo")


def _add_road_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the roads", "With --distances, they only draw the plan.").add_argument
    add("--roads", metavar="SOURCE", help="an OpenStreetMap file, or the URL of your own OSRM or Valhalla server")
    add("--profile", help=f"{', '.join(PROFILES)} (car), for the vehicles that the fleet gives no profile")
    add("--height", type=float, metavar="METRES", help="for low bridges (4 for a lorry)")
    add("--gross-weight", type=float, metavar="TONNES", help="for weight limits (18 for a lorry)")
    add("--max-snap", type=float, metavar="KM", help="the farthest that a stop may be from its road (0.5)")
    add("--timeout", type=float, metavar="SECONDS", help="of each request to the server (60)")
    add("--elevation", metavar="TILES", help="a file or a folder of SRTM or GeoTIFF heights, to count the hills")
    add("--save-distances", metavar="FILE", help="as .json, with the travel times and heights, for --distances")


def _add_vehicle_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the vehicles", "The flags after --fleet hold for all its types.").add_argument
    add(
        "--fleet",
        type=_or_none(str),
        metavar="FILE",
        help="a table with a row for each type; 'none' ignores such a sheet",
    )
    add("--vehicle-weight", "--weight", type=float, metavar="W", help="in the demands' unit; or give the fuel figures")
    add("--vehicles", "--count", type=_or_none(int), metavar="K", help="at most this many routes")
    add("--capacity", type=_or_none(float), metavar="Q", help="of each vehicle; 'none' makes a fleet file one tour")
    add("--volume", type=_numbers, metavar="V", help="such as pallets; for several columns, 12,30")
    add("--shift", metavar="HOURS", help="such as 07:00-16:00")
    add("--max-duration", metavar="T", help="of each route, such as 8h")
    add("--max-distance", type=_or_none(float), metavar="D", help="of each route")
    add("--max-energy", type=float, metavar="E", help="of each route: a battery, in the fuel's unit")
    add("--start-charge", type=_share, metavar="SHARE", help="of each battery on leaving, such as 80%% or 0.8")
    add("--reserve", type=_share, metavar="SHARE", help="of each battery, that is never used, such as 10%% or 0.1")
    add("--speed-factor", type=float, metavar="F", help="divides the travel times (1)")
    add("--start", metavar="NAME", help="a row, if not the depot")
    add("--end", metavar="NAME", help="a row, if not the start")
    add("--closed", type=_yes_or_no, nargs="?", const=True, metavar="BOOL", help="whether routes return (true)")
    add("--open", dest="closed", action="store_false", help="end each route at its last stop")
    add("--load-factor", type=float, metavar="F", help="what the load counts for (1); 0 plans for distance alone")
    add("--price", type=float, metavar="P", help="of a unit of energy (1)")
    add("--fixed-cost", type=float, metavar="C", help="of using a vehicle")
    add("--skills", type=split_tags, action="extend", metavar="A,B", help="such as 'tail lift,fridge'")
    add("--name", help="of the vehicles, in the plan")


def _add_sheet_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a table").add_argument
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="plan only these orders; also != and A,B; may be repeated",
    )
    add("--fleet-where", action="append", metavar="COLUMN=VALUE", help="the same for the vehicles")
    add("--save-columns", metavar="FILE", help="save the role and unit of each column as TOML, for --columns")
    add("--columns", metavar="FILE", help="take the roles from this file, and guess none")
    for role in NAMED_ROLES:
        add(f"--{role}-column", metavar="HEADER")
    add("--ignore-columns", type=lambda text: text.split(","), action="extend", metavar="A,B")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", help="such as cp1252 or shift_jis")
    add("--sheet", help="of the stops")
    for name in SIDE_FILES:
        add(f"--{name}-sheet", metavar="SHEET", help=f"in the workbook of --{name}, or else of the stops")
    add(
        "--time-unit",
        choices=TIME_UNITS,
        help="of the times in a file that are plain numbers; clock reads 830 as 08:30",
    )


def _add_fuel_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("fuel").add_argument
    add("--fuel-empty", type=float, metavar="F", help="consumption for 100 km with nothing aboard")
    add("--fuel-full", type=float, metavar="F", help="consumption for 100 km with the payload aboard")
    add(
        "--payload", type=float, metavar="Q", help="in the unit of the demands; also the capacity, if there is no other"
    )
    add("--fuel", type=_numbers, metavar="EMPTY,FULL,PAYLOAD", help="those three at once")
    add("--fuel-unit", metavar="UNIT", help="litres (the default) or kWh")
    add("--fuel-kind", metavar="KIND", help="diesel, petrol, lpg or electricity, which sets the unit and the defaults")
    add("--co2-factor", type=float, metavar="KG", help="for each litre or kWh (2.66 for litres, as diesel)")
    add("--mass", type=float, metavar="KG", help="of the empty vehicle, for --elevation")
    add("--recuperation", type=_share, metavar="SHARE", help="of the braking energy that is recovered")
    add("--efficiency", type=_share, metavar="SHARE", help="of the fuel's energy that reaches the wheels")
    add("--distance-unit", choices=("km", "m", "mi"), help="of x and y or of the matrix, if the file does not say (km)")


def _add_output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help=".xlsx, .csv, .json, .sol, .html, .geojson, .png or .svg; may be repeated",
    )
    add("--json", action="store_true", help="print the result's fields, and nothing else")
    add("--compare", nargs="?", const=SHORTEST, metavar="ROUTES", help="with these routes, or else with the shortest")
    add(
        "--print-columns",
        type=_titles,
        action="extend",
        metavar="A,B",
        help="your columns that each stop shows, in the workbook (all) and on the web page (none)",
    )


def _or_none(convert: Callable[[str], Any]) -> Callable[[str], Any]:
    """Return a converter that also takes the word "none"."""

    def converter(text: str) -> Any:
        return None if text.lower() == "none" else convert(text)

    converter.__name__ = f"{convert.__name__} or none"  # argparse puts this name into its error message.
    return converter


def _titles(text: str) -> list[str]:
    """A title that has a comma stands in double quotes, as in a CSV file."""
    (titles,) = csv.reader([" ".join(text.splitlines())], skipinitialspace=True)
    return [title for title in titles if title.strip()]


def _yes_or_no(text: str) -> bool:
    if text.lower() not in ("true", "yes", "false", "no"):
        raise argparse.ArgumentTypeError(f"must be true or false, not {text!r}")
    return text.lower() in ("true", "yes")


def _share(text: str) -> float:
    number = text.strip().removesuffix("%")
    with contextlib.suppress(ValueError):
        if 0 <= (share := float(number) / (100 if "%" in text else 1)) <= 1:
            return share
    raise argparse.ArgumentTypeError(f"must be a share from 0 to 1, such as 0.1 or 10%, not {text!r}")


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be numbers with commas between them, not {text!r}") from None


def _shifts(text: str) -> Any:
    try:
        if "," in text:
            return [tuple(map(int, pair.split(","))) for pair in text.replace(";", " ").split()]
        return text if text == "all" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a count, 'all' or pairs such as '3,5 8,1', not {text!r}") from None

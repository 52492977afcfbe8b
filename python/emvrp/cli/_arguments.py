"""The flags, which are the library's keywords with dashes. One that is not given is absent from the result."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

import emvrp
from emvrp.io._read import COLUMN_ROLES

READING = (
    *("vehicle_weight", "capacity", "vehicles", "max_distance", "service_distance", "closed", "metric", "depot"),
    *("load_factor", "speed", "service_times", "skip_costs"),
    *("distances", "encoding", "decimal", "sheet", "ignore_columns", *(f"{role}_column" for role in COLUMN_ROLES)),
)
LIMITS = ("time_limit", "seed", "threads")
KM_PER_UNIT = {"km": 1.0, "m": 0.001, "mi": 1.609344}


def _or_none(kind: Callable[[str], Any]) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        return None if text.lower() == "none" else kind(text)

    parse.__name__ = f"{kind.__name__} or none"
    return parse


def _yes_or_no(text: str) -> bool:
    if text.lower() not in ("true", "yes", "false", "no"):
        raise argparse.ArgumentTypeError(f"must be true or false, not {text!r}")
    return text.lower() in ("true", "yes")


def _shifts(text: str) -> Any:
    try:
        if "," in text:
            return [tuple(map(int, pair.split(","))) for pair in text.replace(";", " ").split()]
        return text if text == "all" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a count, 'all' or pairs such as '3,5 8,1', not {text!r}") from None


def _add_shared(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the problem").add_argument
    add("--vehicle-weight", type=float, metavar="W", help="in the unit of the demands; or give the fuel figures")
    add("--capacity", type=_or_none(float), metavar="Q", help="of each vehicle; 'none' makes a fleet file one tour")
    add("--vehicles", type=_or_none(int), metavar="K", help="at most this many routes")
    add("--max-distance", type=_or_none(float), metavar="D", help="of each route")
    add("--service-distance", type=float, metavar="D", help="what each stop counts toward --max-distance")
    add("--closed", type=_yes_or_no, nargs="?", const=True, metavar="BOOL", help="whether routes return (true)")
    add("--open", dest="closed", action="store_false", help="end each route at its last stop")
    add("--load-factor", type=float, metavar="F", help="what the load counts for (1); 0 plans for distance alone")
    add("--speed", type=float, metavar="V", help="distance for each unit of time (1)")
    add("--service-times", type=float, metavar="T", help="at every stop")
    add("--skip-costs", type=float, metavar="C", help="what leaving out any one stop costs")
    add("--metric", help="euclidean, haversine, euc_2d, ceil_2d, floor_2d, att or geo")
    add("--depot", metavar="NAME", help="its name or id, or failing that its row from 0")
    add("--distances", metavar="FILE", help="a road matrix: CSV, xlsx, .npy or a saved OSRM table")

    add = parser.add_argument_group("reading a table").add_argument
    for role in COLUMN_ROLES:
        add(f"--{role}-column", metavar="HEADER")
    add("--ignore-columns", type=lambda text: text.split(","), action="extend", metavar="A,B")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", help="such as cp1252 or shift_jis")
    add("--sheet", help="of a workbook")

    add = parser.add_argument_group("fuel").add_argument
    add("--fuel-empty", type=float, metavar="F", help="consumption for 100 km with nothing aboard")
    add("--fuel-full", type=float, metavar="F", help="consumption for 100 km with the payload aboard")
    add(
        "--payload", type=float, metavar="Q", help="in the unit of the demands; also the capacity, if there is no other"
    )
    add("--fuel-unit", metavar="UNIT", help="litres (the default) or kWh")
    add("--co2-factor", type=float, metavar="KG", help="for each litre or kWh (2.66 for litres, as diesel)")
    add("--distance-unit", choices=KM_PER_UNIT, help="of x and y or of the matrix, if the file does not say (km)")

    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help=".csv, .json, .sol, .geojson, .png or .svg; may be repeated",
    )
    add("--json", action="store_true", help="print the result's fields, and nothing else")
    add("--compare", nargs="?", const="shortest", metavar="ROUTES", help="with these routes, or else with the shortest")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser("emvrp", description="Plan delivery routes for least energy.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"emvrp {emvrp.__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    summaries = {
        "solve": "find the routes of least energy, with a proven gap",
        "ptas": "run the paper's scheme alone",
        "reorder": "keep each vehicle's stops and find their best order",
        "check": "price given routes and name each broken rule",
    }
    for name, summary in summaries.items():
        command = commands.add_parser(
            name, help=summary, description=summary, argument_default=argparse.SUPPRESS, allow_abbrev=False
        )
        command.usage = f"emvrp {name} FILE{' ROUTES' if name in ('reorder', 'check') else ''} [options]"
        command.add_argument(
            "file", metavar="FILE", help="the stops: CSV, TSV, xlsx, GeoJSON, TSPLIB, VRPLIB, Solomon or Cordeau"
        )
        if name in ("reorder", "check"):
            command.add_argument("routes", metavar="ROUTES", help=".sol, .tour, or emvrp's .csv or .json")
        add = command.add_argument_group("the run").add_argument
        if name != "check":
            add("--time-limit", type=float, metavar="SECONDS")
            add("--seed", type=int)
            add("--threads", type=int)
        if name in ("solve", "reorder"):
            add("--iterations", type=int, help="a limit on work, which gives the same answer every time")
        if name == "solve":
            add("--epsilon", type=float, help="stop once the gap is proven to be at most this, such as 0.02")
            add("--initial", metavar="ROUTES", help="start from these routes")
        if name == "ptas":
            add("--epsilon", type=float, help="the paper's (0.1)")
            add("--portals", type=int, metavar="M")
            add("--crossings", type=int, metavar="R")
            add("--table-size", type=_or_none(int), metavar="N", help="entries for each square; 'none' keeps them all")
            add("--shifts", type=_shifts, help="a count, 'all', or pairs such as '3,5 8,1'")
            add("--memory-limit", type=float, metavar="BYTES")
        _add_shared(command)
    return top

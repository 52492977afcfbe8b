"""The roles that a column of vehicles can have, each with the rules that recognise it. ``rules`` has the notation."""

from __future__ import annotations

from emvrp._read.sheets.rules import ANY, Rule
from emvrp._read.sheets.stop_rules import PACKAGES

# These are groups of meanings.
_FUEL = "fuel|energy|energy_unit|mpg"
_CONSUMED = "vehicle fuel energy energy_unit mpg each length_unit when"
_HOURS = "vehicle driver shift time window time_unit available date"
_LEAVES = "start|depart"
_PLACE = "vehicle driver depot site point globe metres length_unit"
_DEPOT = "vehicle driver depot site point name code number address party assigned"
_LABEL = "vehicle name kind plate code number"
_COULD_BE_TIMES = "timelike|numbers|empty !flags"


def _coordinates(end: str, says: str, may: str) -> dict[str, list[Rule]]:
    """The rules for the coordinates of a route's start or end."""
    return {
        f"{end}_place": [Rule(f"{end} GPS", says, may=f"{_PLACE} {may} lat lon x y", cells="points")],
        **{
            f"{end}_{axis}": [Rule(f"{end} {axis}", f"{says} {axis} !size", may=f"{_PLACE} {may}")]
            for axis in ("lat", "lon", "x", "y")
        },
    }


# The roles choose their columns in this order. Most are keywords of VehicleType.
RULES = {
    **_coordinates("end", says="end|return|target", may=""),
    **_coordinates("start", says="", may="start depart origin"),
    # Whether a vehicle is there at all.
    "count": [
        Rule("Quantity", "count|amount", may="vehicle available number_of limit", cells="!yes_no|numbers"),
        Rule("Number of vehicles", "number_of vehicle", may="available limit", cells="numbers"),
        Rule("Number", "tally", may="available", cells="small_numbers !serial"),
        Rule("How many", "available", may="vehicle", cells="numbers"),
    ],
    "inactive": [
        Rule("Unavailable", "inactive", may="vehicle driver flag", cells="yes_no|empty"),
        Rule("Not available", "never available|active|service", may="vehicle driver flag", cells="yes_no|empty"),
    ],
    "active": [Rule("In service", "available|active|service", may="vehicle driver flag", cells="yes_no|empty")],
    "status": [Rule("Status", "status|available", may="vehicle driver", cells="statuses")],
    # Money.
    "fixed_cost": [
        Rule("Fixed cost", "fixed money|currency", may="vehicle each date"),
        Rule("Cost per day", "money|currency date|vehicle !charge", may="each"),
    ],
    "price": [
        Rule("Fuel price", "price", may="fuel energy energy_unit currency each"),
        Rule("Cost per litre", "money|currency energy_unit !charge", may="fuel energy each"),
        Rule("Fuel cost", "money|currency fuel|energy !charge", may="each", is_vague=True),  # It may be for each km.
    ],
    # Energy.
    "co2_factor": [Rule("CO2 factor", "co2", may="factor mass_unit each energy_unit fuel")],
    "load_factor": [Rule("Load factor", "demand factor")],
    "fuel_empty": [Rule("Fuel empty", f"empty {_FUEL}", may=_CONSUMED)],
    "fuel_full": [Rule("Fuel full", f"full {_FUEL}", may=f"{_CONSUMED} demand")],
    "fuel": [Rule("Fuel", "fuel", cells="fuel_figures")],
    "fuel_type": [Rule("Fuel type", "fuel|energy", may="vehicle kind each", cells="!numbers !yes_no")],
    "recuperation": [Rule("Recuperation", "recuperation", may="energy factor percent", cells="percentages")],
    "efficiency": [  # A plain number such as 35 may be a consumption instead.
        Rule("Efficiency (%)", "efficiency percent", may="vehicle energy", cells="percentages"),
        Rule("Efficiency", "efficiency", may="vehicle energy factor", cells="shares"),
    ],
    "reserve": [
        Rule("Reserve", "reserve", may="energy charge fuel range percent energy_unit", cells="percentages !flags"),
    ],
    "charge": [
        Rule("State of charge", "charge", may="status energy percent energy_unit start", cells="percentages"),
        Rule("Battery (%)", "energy percent", may="start"),
    ],
    "max_energy": [
        Rule("Battery (kWh)", "energy", may="capacity limit energy_unit size"),
        Rule("Max fuel", "fuel|energy_unit limit|capacity !volume_unit|fuel", may="energy_unit"),
    ],
    "consumption": [Rule("Consumption", "fuel|mpg", may=_CONSUMED, cells="numbers")],  # This only draws a warning.
    # Loads.
    "volume": [Rule("Max pallets", PACKAGES, may="vehicle capacity limit demand count number_of currency site size")],
    "gross": [
        Rule("Gross weight", "gross", may="vehicle weight mass_unit limit"),
        Rule("Laden weight", "weight full|total", may="vehicle mass_unit limit"),
        Rule("Max vehicle weight", "weight limit vehicle", may="mass_unit", is_vague=True),
    ],
    "payload": [Rule("Payload", "payload", may="vehicle capacity limit weight demand mass_unit charge")],
    "capacity": [
        Rule("Capacity", "capacity", may="vehicle limit demand weight mass_unit count"),
        Rule("Max load", "limit|tied demand|weight|mass_unit", may="vehicle"),
        Rule("Load", "demand", may="vehicle weight mass_unit", is_vague=True),  # It may be what is aboard now.
    ],
    "weight": [Rule("Kerb weight", "weight|empty", may="vehicle mass_unit net when")],
    # Times and limits.
    "profile": [Rule("Profile", "profile", may="vehicle kind", cells="profiles")],
    "speed_factor": [Rule("Speed factor", "speed factor", may="vehicle", cells="numbers")],
    "speed": [
        Rule("Average speed", "speed", may="vehicle each travel length_unit time_unit"),
        Rule("Miles per hour", "length_unit time_unit", may="each"),
        Rule("Max speed", "speed limit", may="vehicle length_unit time_unit", cells="numbers", is_vague=True),
    ],
    "max_distance": [
        Rule("Max distance", "limit distance", may="vehicle travel length_unit each fixed date"),
        Rule("Range", "range", may="vehicle energy travel length_unit fixed"),
        Rule("Max km", "limit length_unit", may="each fixed date"),
    ],
    "shift": [
        Rule("Working hours", "shift|time|window|available", may=f"{_HOURS} start end earliest", cells="ranges"),
        Rule("Shift", "shift", may="vehicle driver", cells="!numbers"),
    ],
    "shift_start": [
        Rule(
            "Earliest start",
            f"{_LEAVES}|earliest shift|time|window|earliest",
            may=f"{_HOURS} depot",
            cells=_COULD_BE_TIMES,
        ),
        Rule("Available from", _LEAVES, may=_HOURS, cells="times"),
    ],
    "shift_end": [
        Rule(
            "Latest arrival",
            "end|return|latest shift|time|window|latest",
            may=f"{_HOURS} visit depot",
            cells=_COULD_BE_TIMES,
        ),
        Rule("Until", "end|return", may=_HOURS, cells="times"),
    ],
    "max_duration": [
        Rule("Max duration", "limit time|duration|time_unit|shift", may=f"{_HOURS} each fixed date"),
        Rule("Shift length", "duration|shift|time|time_unit", may=f"{_HOURS} length each", cells="numbers|durations"),
    ],
    "max_stops": [
        Rule("Max stops", "limit party|order|visit|deliver", may="vehicle count number each", cells="numbers|empty"),
        Rule("Stops per route", "party|order each", may="vehicle", cells="numbers"),
    ],
    # Depots and skills.
    "closed": [Rule("Return to depot", "closed|return", may="start end depot", cells="yes_no")],
    "open": [Rule("Open route", "earliest", cells="yes_no")],  # The word "open" has the meaning "earliest".
    "end": [
        Rule("End depot", "end|return", may=_DEPOT, cells="numbers|!yes_no"),
        Rule("Overnight end", "end", may=_DEPOT, cells="!numbers !yes_no !times", unknown="doubt"),
    ],
    "start": [
        Rule("Depot", f"{_LEAVES}|depot", may=_DEPOT, cells="numbers|!yes_no"),
        Rule("Own depot", f"{_LEAVES}|depot", may=_DEPOT, cells="!numbers !yes_no !times", unknown="doubt"),
    ],
    "skills": [
        Rule("Skills", "skill|needs", may="vehicle driver name", cells="numbers|!yes_no"),
        Rule("Special skills", "skill|needs", may="vehicle driver name", cells="!yes_no", unknown="doubt"),
    ],
    "skill": [Rule("Tail lift", "gear", may="vehicle needs", cells="yes_no")],
    # Columns on which no plan depends, unless a stop asks for a vehicle by one of them.
    "name": [
        Rule("Vehicle", "name|vehicle|kind|plate|code|number", may=_LABEL),
        Rule("Vehicle model", "vehicle detail", may="name"),
        Rule("Driver", "driver", may=f"{_LABEL} full"),
        Rule(
            "Asset id",
            "name|plate|code|number !number_of",
            may=f"{_LABEL} driver",
            cells="distinct !flags",
            unknown="accept",
        ),
        Rule("Pool vehicle", "vehicle|kind", may=_LABEL, cells="!numbers !yes_no", unknown="doubt"),
    ],
    "ignore": [
        Rule(
            "Notes",
            "note|contact|detail|record",
            may=f"{_LABEL} driver date time end length_unit",
            cells="!statuses",
            unknown="accept",
        ),
        Rule("Tank", "tank", may="fuel capacity size volume volume_unit"),  # It can be filled on the way.
    ],
    # Ignoring one of these would give a plan that cannot be driven, or a false cost, so it is refused.
    "unmodelled": [
        Rule("Max trips", "limit|unmodelled", may=ANY, cells="in_use", unknown="accept"),
        Rule(
            "Cost per hour",
            "money|currency length_unit|time_unit|distance|time|party",
            may=ANY,
            cells="in_use",
            unknown="accept",
        ),
        Rule("Per km", "each length_unit|time_unit", cells="in_use"),
    ],
    "latest_start": [Rule("Latest start time", f"latest {_LEAVES}", may=_HOURS, cells="in_use")],
}

SEVERAL = ("name", "ignore", "skills", "skill", "volume", "active", "inactive", "status", "unmodelled")
SINGLE = tuple(RULES.keys() - set(SEVERAL))

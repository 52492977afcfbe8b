"""The sheets of the template, column by column. The reader must understand each title in full, which a test checks."""

from __future__ import annotations

from datetime import time
from typing import Any, NamedTuple


class Kind(NamedTuple):
    number_format: str = "General"
    validation: dict[str, Any] | None = None  # as XlsxWriter's data_validation takes it


class Column(NamedTuple):
    title: str
    kind: Kind
    examples: tuple[str | float | time | None, ...]
    note: str
    is_required: bool = False


def _between(least: float, most: float, *, whole: bool = False, number_format: str = "General") -> Kind:
    limits = {"criteria": "between", "minimum": least, "maximum": most}
    return Kind(number_format, {"validate": "integer" if whole else "decimal", **limits})


def _one_of(source: list[str] | str) -> Kind:
    return Kind("@", {"validate": "list", "source": source})


_TEXT = Kind("@")  # A spreadsheet program then leaves 007 and 8-10 as they are typed.
_AMOUNT = _between(0, 1e12)
_MONEY = _between(0, 1e12, number_format="0.00")
_PERCENT = _between(0, 100)
_COUNT = _between(0, 1e6, whole=True)
_TIME = _between(0, 2, number_format="[hh]:mm")  # in days, so that 26:00 is two the next morning
_LATITUDE, _LONGITUDE = _between(-90, 90), _between(-180, 180)
_YES_NO = _one_of(["yes", "no"])
_DEPOT = _one_of("=Depots!$A$2:$A$200")

_ORDERS = (
    Column("Order no", _TEXT, ("A-101", "A-102", "A-103", "A-104"), "Your own number for the order."),
    Column("Customer", _TEXT, ("Bakery", "Garden centre", "Bookshop", "Canteen"), "The stop's name in the plan.", True),
    Column(
        "Address", _TEXT, ("14 Market Street", "2 Meadow Lane", "9 Quay", "1 Mill Road"), "It is shown to the driver."
    ),
    Column("Latitude", _LATITUDE, (52.0921, 52.1248, 52.0604, 52.0455), "Degrees north, such as 52.0921.", True),
    Column("Longitude", _LONGITUDE, (5.1183, 5.0297, 5.1402, 5.0611), "Degrees east, such as 5.1183.", True),
    Column("Weight (kg)", _AMOUNT, (145, 1310, 80, 420), "The whole weight delivered, or 0 if there is none.", True),
    Column(
        "Pickup (kg)", _AMOUNT, (None, None, 25, 60), "The weight collected and taken to the depot, such as empties."
    ),
    Column("Pallets", _AMOUNT, (1, 3, 1, 2), "The pallets delivered. They count toward the vehicle's Pallets."),
    Column(
        "Earliest", _TIME, (None, time(9), time(10), None), "Unloading starts no earlier than this time, such as 09:00."
    ),
    Column(
        "Latest", _TIME, (time(8, 30), time(12), None, None), "Unloading starts no later than this time, such as 12:00."
    ),
    Column("Service (min)", _AMOUNT, (10, 30, 5, 15), "The minutes spent at the stop."),
    Column("Skills", _TEXT, (None, "tail lift"), "The vehicle must have all of these. Put commas between them."),
    Column(
        "Allowed vehicles",
        _TEXT,
        (None, None, "Van"),
        "The name or the driver of each vehicle that may serve the stop, with commas between them.",
    ),
    Column("Depot", _DEPOT, (), "The name of the one depot that may serve the stop, from the sheet Depots."),
    Column(
        "Cost of skipping", _MONEY, (), "What it costs to leave the order out. If this is empty, it must be served."
    ),
    Column("Cancelled", _YES_NO, (), "With yes, the order is left out of the plan."),
    Column("Phone", _TEXT, (), "It is shown to the driver."),
    Column("Notes", _TEXT, ("Side door",), "It is shown to the driver, and the plan takes no account of it."),
)
_VEHICLES = (
    Column("Name", _TEXT, ("Van", "Lorry"), "The name of a vehicle, or of a type of which there are several.", True),
    Column("Driver", _TEXT, (), "An order's Allowed vehicles may name the driver instead of the vehicle."),
    Column("Count", _COUNT, (2, 1), "How many there are. If this is empty, they are unlimited."),
    Column("Available", _YES_NO, ("yes", "yes"), "With no, this row is left out of the plan."),
    Column("Depot", _DEPOT, ("Main depot",) * 2, "Where the vehicle starts and ends, from the sheet Depots.", True),
    Column("Payload (kg)", _AMOUNT, (900, 4200), "The most that it may carry.", True),
    Column("Pallets", _AMOUNT, (4, 12), "The most pallets that it may carry."),
    Column(
        "Fuel type",
        _one_of(["diesel", "petrol", "LPG", "electric"]),
        ("electric", "diesel"),
        "Electricity is counted in kWh, and the others in litres.",
        True,
    ),
    Column("Fuel empty", _AMOUNT, (21, 17), "The litres or kWh for 100 km with nothing aboard.", True),
    Column("Fuel full", _AMOUNT, (28, 25), "The litres or kWh for 100 km with the whole payload aboard.", True),
    Column("Kerb weight (kg)", _AMOUNT, (2100, 3300), "The empty vehicle with its driver. Hills need it."),
    Column(
        "Recuperation (%)",
        _PERCENT,
        (),
        "The share of the braking energy that it recovers. If this is empty, it is 65 for electricity, and else 0.",
    ),
    Column(
        "Efficiency (%)",
        _PERCENT,
        (),
        "The share of the fuel's energy that reaches the wheels. If this is empty, it follows from the fuel type.",
    ),
    Column("Fuel price", _AMOUNT, (0.28, 1.75), "The price of a litre or a kWh.", True),
    Column("Fixed cost", _MONEY, (15, 40), "What it costs to use one such vehicle for the day."),
    Column("Battery (kWh)", _AMOUNT, (60,), "The usable energy of a full battery."),
    Column("State of charge (%)", _PERCENT, (90,), "How full the battery is at the start, from 0 to 100."),
    Column("Reserve (%)", _PERCENT, (10,), "The charge below which the battery must never fall, from 0 to 100."),
    Column(
        "Profile",
        _one_of(["car", "bicycle", "lorry"]),
        (),
        "Which roads it may use, and how fast it is on them. A van is a car. This needs --roads.",
    ),
    Column(
        "Speed (km/h)",
        _AMOUNT,
        (30, 30),
        "The mean speed. Clear it if you plan with --roads.",
        True,
    ),
    Column("Speed factor", _between(0.01, 100), (), "With 0.8, it drives at 80% of the speed that it would have."),
    Column("Shift start", _TIME, (time(7), time(7)), "The vehicle is free from this time, such as 07:00."),
    Column("Shift end", _TIME, (time(15), time(16)), "It must be back by this time, such as 16:00."),
    Column("Max duration (h)", _AMOUNT, (), "The most hours from loading to coming back."),
    Column("Max distance (km)", _AMOUNT, (), "The longest route that it may drive."),
    Column("Max stops", _between(1, 1e6, whole=True), (), "The most orders that it may serve."),
    Column("Skills", _TEXT, (None, "tail lift"), "What it offers to the orders' Skills. Put commas between them."),
)
_DEPOTS = (
    Column("Name", _TEXT, ("Main depot",), "The name by which the other sheets refer to the depot.", True),
    Column("Address", _TEXT, ("1 Harbour Road",), "It is shown to the driver."),
    Column("Latitude", _LATITUDE, (52.0705,), "Degrees north, such as 52.0705.", True),
    Column("Longitude", _LONGITUDE, (5.0812,), "Degrees east, such as 5.0812.", True),
    Column("Earliest", _TIME, (time(6),), "The depot opens at this time, such as 06:00."),
    Column("Latest", _TIME, (time(18),), "All vehicles must be back by this time, such as 18:00."),
    Column("Loading time (min)", _AMOUNT, (20,), "The minutes that a vehicle is loaded before it can leave."),
)
SHEETS = {"Orders": _ORDERS, "Vehicles": _VEHICLES, "Depots": _DEPOTS}

"""Vehicles from a sheet or from flags, and what the stops require of them."""

import dataclasses
import inspect
import json
import re
from math import inf

import pytest

import emvrp
from emvrp import Fuel, VehicleType
from tests.read.cells.builders import (
    workbook,
)
from tests.read.sheets.builders import (
    DAY_FLEET,
    DAY_STOPS,
    csv_text,
    day_csv,
    rectangle,
    stops_csv,
    vans,
)

DAY_TYPES = (
    VehicleType(
        fuel=Fuel(20, 26, 900, unit="kWh"),
        price=0.3,
        count=2,
        volume=(8, 4),
        start=0,
        shift=(7, 15),
        max_duration=6,
        max_distance=150,
        skills=["fridge"],
        name="van",
    ),
    VehicleType(
        fuel=Fuel(17, 25, 4000),
        price=1.7,
        fixed_cost=40,
        count=1,
        volume=(None, 12),
        start=1,
        shift=(22, 30),
        max_duration=7.5,
        skills=["Tail lift"],
        name="lorry",
    ),
)


@pytest.mark.parametrize("apart", [False, True])
def test_a_whole_day_from_one_workbook_or_two(saved, apart):
    options = {"fleet": saved(workbook(Sheet1=DAY_FLEET), "fleet")} if apart else {}
    problem = emvrp.read(
        saved(workbook(Orders=DAY_STOPS, **({} if apart else {"Vehicles": DAY_FLEET}))), speed=40, **options
    )
    assert problem.fleet == DAY_TYPES
    assert problem.volumes[2:].tolist() == [[0.5, 1], [1.5, 2]]
    assert (problem.skills[2:], problem.skip_costs[2:].tolist()) == ((("Tail lift",), ("fridge",)), [25, inf])


KEYWORDS = {
    "weight": 900,
    "load_factor": 0.5,
    "price": 2,
    "fixed_cost": 7,
    "count": 3,
    "capacity": 80,
    "volume": 5,
    "start": "a",
    "end": "b",
    "closed": "true",
    "shift": "7-16",
    "max_duration": 8,
    "max_distance": 90,
    "max_energy": 1e6,
    "start_charge": 0.9,
    "reserve": 0.1,
    "speed_factor": 2,
    "skills": "x,y",
    "name": "van",
}


@pytest.mark.parametrize("as_flags", [False, True])
def test_each_keyword_of_a_type_is_a_header_and_a_flag(command, saved, as_flags):
    assert {*KEYWORDS, "fuel", "profile"} == inspect.signature(VehicleType).parameters.keys()
    saved("name,x,y,kg,pallets\ndepot,0,0,0,0\na,1,0,0,0\nb,2,0,0,0\nc,3,0,9,1\n")
    saved(csv_text([KEYWORDS, KEYWORDS.values()]), "fleet.csv")
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in KEYWORDS.items())
    _, out, _ = command(f"solve stops.txt --speed 1 --json {flags if as_flags else '--fleet fleet.csv'}")
    (found,) = json.loads(out)["fleet"]
    meant = KEYWORDS | {"volume": [5], "start": 1, "end": 2, "closed": True, "shift": (7, 16), "skills": ["x", "y"]}
    assert VehicleType(**found) == VehicleType(**meant)


def test_flags_go_to_every_type_and_none_leaves_the_sheet_out(saved):
    path = saved(
        workbook(
            Orders=[row[:4] for row in DAY_STOPS[:2] + DAY_STOPS[3:]],
            Vehicles=[["Name", "Weight"], ["van", 5], ["bike", 2]],
        )
    )
    assert emvrp.read(path, capacity=50).fleet == tuple(
        VehicleType(w, capacity=50, name=n) for n, w in (("van", 5), ("bike", 2))
    )
    assert emvrp.read(path, vehicle_weight=3, fleet=None).fleet is None


def test_fuel_figures_are_for_100_km_whatever_the_unit(command, saved):
    saved("name,x (m),y (m),kg\ndepot,0,0,0\na,50000,0,1000\n")
    fields = json.loads(command("solve stops.txt --fuel 10,14,1000 --price 2 --json")[1])
    assert (fields["cost"], fields["fuel"]["used"]) == pytest.approx((24, 12))


@pytest.mark.parametrize(
    ("fleet", "message"),
    [
        ("Name,Payload\nvan,900\n", "'Fuel empty'.*kerb weight overstates"),
        ("Name,Weight,Cost per km\nvan,900,1\n", "'Cost per km'.*does not model"),
        ("Name,Weight,Lunch\nvan,900,12:00-12:30\n", "'Lunch'.*does not model"),
        ("Name,Weight,LatestStartTime\nvan,900,10:00 AM\n", "'LatestStartTime' is a latest time to leave"),
        ("Name,Weight,Max stops\nvan,900,2.5\n", "limit on stops must be a whole number"),
        ("Name,Weight,Start lat\nvan,900,52\n", "only one coordinate"),
        ("Name,Weight,State of charge\nvan,900,50\n", "cell C2.*needs a 'Battery"),
        ("Name,Weight,Range,Charge (%)\nvan,900,90,120\n", "cell D2.*from 0 to 100%"),
        ("Name,Weight,Battery (kWh)\nvan,900,60\n", "to keep within its battery"),
        ("Name,Fuel empty (mpg),Fuel full (mpg),Payload\nvan,35,28,900\n", "for 100 km"),
        ("Name,Weight,End\nvan,900,a\n", "cell C2.*'a', which has a load"),
        ("Name,Weight,€/km\nvan,900,1\n", "'€/km'.*does not model"),
        ("Name,Weight,Speed (m/s)\nvan,900,10\n", "km/h or mph"),
        ("Name,Weight,Break\nvan,900,30 min\n", "'Break'.*does not model"),
        ("Name,Weight,Shift\nvan,900,07:00\n", "cell C2.*its start and its end"),
        ("Name,Weight,Start\nvan,900,Leeds\n", "no row is called 'Leeds'.*cell C2"),
        ("Name,Weight,Count\nvan,900,1.5\n", "row of cell A2.*whole number"),
        ("Name,Weight,Max duration\nvan,900,480\n", "cell C2.*480 min"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_in_the_fleet_names_the_fleets_file(saved, fleet, message):
    with pytest.raises(emvrp.InputError, match=f"fleet.csv: .*{message}"):
        emvrp.read(saved(day_csv()), fleet=saved(fleet, "fleet.csv"))


@pytest.mark.parametrize(
    ("fleet", "meant"),
    [
        ("Name,Kerb weight (kg),Max duration\nvan,1500,8h\n", {"weight": 1500, "max_duration": 8}),
        ("Name,Weight,AMOUNT\nvan,1500,2\n", {"weight": 1500, "count": 2}),
        ("Name,Weight,No. of vans\nvan,1500,2\n", {"weight": 1500, "count": 2}),
        (
            "Fahrzeug;Zul. Gesamtgewicht;Zuladung;Anzahl\nvan;3500;1200;2\n",
            {"weight": 2300, "capacity": 1200, "count": 2},
        ),
        ("name\tweight\tprice\nvan\t4.200\t0,5\n", {"weight": 4200, "price": 0.5}),
        ("Véhicule,Nombre de véhicules,Poids à vide\nvan,2,900\n", {"weight": 900, "count": 2}),
        ('name,fuel\nvan,"10,14,1000"\n', {"fuel": Fuel(10, 14, 1000)}),
    ],
    ids=range(7),
)
def test_spellings_of_a_fleet(saved, fleet, meant):
    assert emvrp.read(saved(day_csv()), fleet=saved(fleet, "f"), speed=40).fleet == (VehicleType(name="van", **meant),)


def test_a_fleets_units_are_brought_into_the_stops(saved):
    fleet = saved("Name,Tare (kg),Payload,Speed mph\nvan,2000,1000,30\n", "f")
    problem = emvrp.read(saved(stops_csv(**{"Weight (t)": [0, 1, 1]})), fleet=fleet)
    assert (problem.fleet[0].weight, problem.fleet[0].capacity, problem.speed) == pytest.approx((2, 1, 48.28032))


def test_the_day_is_the_same_as_when_it_is_stated_in_python(saved):
    read = emvrp.read(saved(workbook(Orders=DAY_STOPS, Vehicles=DAY_FLEET)), speed=40)
    coords, demands = [row[1:3] for row in DAY_STOPS[1:]], [0, 0, 30, 40]
    needs = {"skills": [None, None, "Tail lift", "fridge"], "skip_costs": [None, None, 25, None]}
    fleet = [dataclasses.replace(vehicle, volume=None) for vehicle in DAY_TYPES]
    stated = emvrp.Problem(coords, demands, metric="haversine", fleet=fleet, speed=40, **needs)
    assert emvrp.solve(read).cost == emvrp.solve(stated).cost


def test_an_ignored_column_of_yes_and_no_is_no_skill(saved):
    stops, fleet = saved("x,y,kg\n0,0,0\n3,4,5\n"), saved("Name,Weight,Capacity,Washed\nvan,900,50,yes\n", "fleet.csv")
    with pytest.warns(UserWarning, match="'Washed' says yes or no"):
        assert emvrp.read(stops, fleet=fleet).fleet[0].skills == ("Washed",)
    assert emvrp.read(stops, fleet=fleet, ignore_columns=["Washed"]).fleet[0].skills == ()


@pytest.fixture
def with_fleet(saved):
    return lambda fleet, stops=None, **options: emvrp.read(
        saved(stops or rectangle()), fleet=saved(fleet, "f"), **options
    )


@pytest.mark.parametrize("title", ["Load length (m)", "Service time (min)", "Seating capacity", "CO2 (g/km)"])
def test_a_title_with_one_known_word_gives_no_limit(with_fleet, title):
    with pytest.warns(UserWarning, match=f"'{re.escape(title)}' holds amounts"):
        assert with_fleet(vans(**{title: [3, 10]})).fleet == with_fleet(vans()).fleet


@pytest.mark.parametrize("title", ["Stops per route", "Max stops", "MaxOrderCount"])
@pytest.mark.parametrize("pallets", [None, [9, 9]])
def test_a_limit_on_stops_holds(with_fleet, title, pallets):
    fleet, stops = vans(Pallets=pallets, **{title: [2, 1]}), rectangle(Pallets=pallets and ["", 1, 1, 1])
    result = emvrp.solve(with_fleet(fleet, stops))
    # The heavy van takes the nearest stop alone: 1800 × 3 + 1500 × 3, and 1070 × 5 + 1020 × 3 + 1000 × 4.
    assert (result.cost, sorted(map(len, result.routes))) == (22310, [1, 2])


def test_a_charge_shortens_the_range_and_an_empty_battery_stays_at_home(with_fleet):
    light, heavy = with_fleet(vans(**{"Range (km)": [200, 200], "Charge (%)": [25, 0]})).fleet
    assert (light.max_distance, light.count, heavy.count) == (50, 1, 0)


def test_each_fuel_has_its_own_co2(with_fleet):
    figures = {"Fuel empty": [9, 9], "Fuel full": [12, 12]}
    fleet = with_fleet(vans(**figures, **{"Fuel type": ["Petrol", "Diesel"]})).fleet
    assert [vehicle.fuel.co2_factor for vehicle in fleet] == [2.34, 2.66]
    assert with_fleet(vans(**figures, **{"Fuel type": ["Elektro", "eléctrico"]})).fleet[1].fuel.unit == "kWh"
    with pytest.warns(UserWarning, match="'Hydrogen' is not known"):
        with_fleet(vans(**figures, **{"Fuel type": ["Hydrogen", "Diesel"]}))


def test_a_weight_that_may_be_meant_as_the_capacity_draws_a_warning(with_fleet):
    with pytest.warns(UserWarning, match="'weight_kg' is taken as their own weight"):
        with_fleet("Name,weight_kg\nvan,900\n")

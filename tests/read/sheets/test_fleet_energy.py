"""A vehicle's profile, speed, mass, fuel and battery, from a sheet or from flags."""

import json

import pytest

import emvrp
from emvrp import Fuel, InputError
from tests.read.sheets.builders import day_csv, rectangle, stops_csv, vans

FIGURES = {"Fuel empty": [20, 9], "Fuel full": [25, 12], "Fuel type": ["electric", "diesel"], "Price": [0.3, 1.6]}
BATTERY = FIGURES | {"Battery (kWh)": [40, ""]}


@pytest.fixture
def fleet_of(saved):
    def read(columns, stops=None, /, **options):
        return emvrp.read(saved(stops or rectangle()), fleet=saved(vans(**columns), "fleet.csv"), **options).fleet

    return read


@pytest.fixture
def with_flags(saved, command):
    """Runs the command, and gives the fleet that it planned with, or else its errors."""

    def run(flags, columns=None):
        saved(rectangle())
        if columns is not None:
            flags += f" --fleet {saved(vans(**columns), 'fleet.csv').name}"
        status, out, error = command(f"solve stops.txt --json {flags}")
        if status:
            return error
        document = {"format": "emvrp-problem", "format_version": 1, "coords": [[0, 0]]}
        return emvrp.Problem.from_dict(document | {"fleet": json.loads(out)["fleet"]}).fleet

    return run


@pytest.mark.parametrize(
    ("cells", "profiles"),
    [
        (["Cargo bike", "HGV"], ["bicycle", "lorry"]),
        (["E-Lastenrad", "LKW"], ["bicycle", "lorry"]),
        (["electric van", "Vélo cargo"], ["car", "bicycle"]),
        (["camión", ""], ["lorry", None]),
        (["driving-car", "-"], ["car", None]),
    ],
)
def test_everyday_words_for_a_profile(fleet_of, cells, profiles):
    with pytest.warns(UserWarning, match="'Profile' needs --roads"):
        assert [vehicle.profile for vehicle in fleet_of({"Profile": cells}, day_csv())] == profiles


@pytest.mark.parametrize(
    ("cells", "stops", "words"),
    [
        (["bike", "motorbike"], day_csv(), "no account of .* 'Profile'"),
        (["tram", "tram"], day_csv(), "no account of .* 'Profile'"),
        (["bike", "van"], rectangle(), "'Profile' is not used"),
    ],
)
def test_a_profile_that_cannot_be_used(fleet_of, cells, stops, words):
    with pytest.warns(UserWarning, match=words):
        assert fleet_of({"Profile": cells}, stops) == fleet_of({}, stops)


def test_a_word_for_a_reserve_means_nothing_among_the_stops(read):
    with pytest.warns(UserWarning, match="'Poids réservé' is taken as the stops' demand"):
        assert read(stops_csv(**{"Poids réservé": [0, 30, 40]})).demands.tolist() == [0, 30, 40]


def test_the_roles_go_through_a_column_map(fleet_of, tmp_path):
    columns = BATTERY | {
        "Reserve (%)": [10, ""],
        "Regen": [0.5, ""],
        "Efficiency (%)": [80, 30],
        "Speed factor": [1, 2],
    }
    path = tmp_path / "columns.toml"
    assert fleet_of(columns, save_columns=path) == fleet_of(columns, columns=path)
    path.write_text(path.read_text().replace('"Fuel type" = "fuel_type"', '"Fuel type" = "profile"'))
    with pytest.raises(InputError, match="is 'electric', but it needs car, bicycle or lorry"):
        fleet_of(columns, columns=path)


def test_different_speeds_become_factors(saved):
    stops, fleet = saved(rectangle()), saved(vans(**{"Speed (km/h)": [10, 40], "Speed factor": [2, ""]}), "fleet.csv")
    problem = emvrp.read(stops, fleet=fleet)
    assert (problem.speed, [vehicle.speed_factor for vehicle in problem.fleet]) == (40, [0.5, 1])
    assert emvrp.evaluate(problem, [[1, 2, 3]], [0]).schedule[0][1].arrival == pytest.approx(3 / 20)
    with pytest.warns(UserWarning, match="different speeds are not used"):
        assert [vehicle.speed_factor for vehicle in emvrp.read(stops, fleet=fleet, speed=30).fleet] == [2, 1]
    with pytest.raises(InputError, match=r"\(cart\) needs a speed"):
        emvrp.read(stops, fleet=saved("Name,Weight,Speed\nvan,900,40\nbike,90,15\ncart,9,\n", "fleet.csv"))


@pytest.mark.parametrize(
    ("columns", "unit", "masses"),
    [
        ({}, "kg", [1000, 1500]),
        ({}, "t", [1000, 1500]),
        ({}, "lb", [1000, 1500]),
        ({"Kerb weight (kg)": None, "Mass (t)": [2.3, ""]}, "kg", [2300, None]),
        ({"Kerb weight (kg)": None, "Gross weight (kg)": [3500, 2900]}, "t", [2600, 2000]),
    ],
)
def test_the_mass_is_in_kg(fleet_of, columns, unit, masses):
    fleet = fleet_of(FIGURES | columns, stops_csv(**{f"Weight ({unit})": [0, 0.1, 0.1]}))
    assert [vehicle.fuel.mass for vehicle in fleet] == masses


def test_recuperation_efficiency_and_kind(fleet_of):
    columns = {"Recuperation": ["50%", ""], "Efficiency": ["", 0.25], "Fuel type": ["\uff25\uff36", "Petrol"]}
    electric, petrol = (vehicle.fuel for vehicle in fleet_of(FIGURES | columns))
    assert electric == Fuel(20, 25, 900, unit="kWh", mass=1000, recuperation=0.5)
    assert petrol == Fuel(9, 12, 900, kind="petrol", mass=1500, efficiency=0.25)


@pytest.mark.parametrize("title", ["Efficiency", "Fuel efficiency", "Efficiency (km/l)"])
def test_a_consumption_is_not_taken_for_an_efficiency(fleet_of, title):
    with pytest.warns(UserWarning, match="holds amounts"):
        assert fleet_of(FIGURES | {title: [35, 8.5]}) == fleet_of(FIGURES)


@pytest.mark.parametrize(
    ("columns", "shares"),
    [
        ({"State of charge (%)": [50, ""], "Reserve (%)": [10, ""]}, (0.5, 0.1)),
        ({"SoC": ["5%", ""], "Reserve": ["0%", 0]}, (0.05, 0)),
        ({"start_charge": [0.5, ""], "Battery reserve": [0.2, ""]}, (0.5, 0.2)),
        ({"Charge (kWh)": [30, ""], "Reserve (kWh)": [4, ""]}, (0.75, 0.1)),
        ({"Charge (kWh)": [50, ""]}, (1, 0)),
    ],
)
def test_a_battery_keeps_its_size_beside_its_charge_and_reserve(fleet_of, columns, shares):
    electric, diesel = fleet_of(BATTERY | columns)
    assert (electric.max_energy, electric.start_charge, electric.reserve, diesel.max_energy) == (40, *shares, None)


def test_without_a_battery_the_charge_is_the_limit_or_shortens_the_range(fleet_of):
    assert [(one.max_energy, one.count) for one in fleet_of(FIGURES | {"Charge (kWh)": [0, 7]})] == [(None, 0), (7, 1)]
    assert fleet_of({"Range": [200, 200], "Charge (%)": [75, ""], "Reserve (%)": [25, ""]})[0].max_distance == 100


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Reserve (%)": [10, 10]}, "cell J3.* is a reserve, which needs a 'Battery"),
        ({"Reserve (%)": [100, ""]}, "a reserve of the whole battery"),
        ({"Reserve (%)": [-5, ""]}, "cell J2.* from 0 to 100%"),
        ({"Recuperation (%)": [120, ""]}, "cell J2.* from 0 to 100%"),
        ({"Efficiency (%)": [0, 30]}, "row of cell A2.*efficiency"),
        ({"Speed factor": [1, 0]}, "row of cell A3.*speed_factor"),
    ],
)
def test_a_bad_figure_is_named(fleet_of, columns, message):
    with pytest.raises(InputError, match=message):
        fleet_of(BATTERY | columns)


def test_a_vehicle_with_no_charge_above_its_reserve_stays_at_home(saved, command):
    saved(rectangle())
    saved(vans(**BATTERY, **{"Charge (%)": [10, ""]}), "fleet.csv")
    status, out, _ = command("solve stops.txt --fleet fleet.csv --reserve 10%")
    assert (status, "Left out: 'Light', with a charge of 10% and a reserve of 10%" in out) == (0, True)
    assert "charged to 10%, reserve 5%" in command("solve stops.txt --fleet fleet.csv --reserve 0.05")[1]


def test_flags_for_the_battery_and_the_fuel(with_flags):
    electric, diesel = with_flags("--reserve 10% --start-charge 0.8 --mass 1900", BATTERY)
    assert (electric.reserve, electric.start_charge, diesel.reserve, diesel.start_charge) == (0.1, 0.8, 0, 1)
    assert electric.fuel.mass == diesel.fuel.mass == 1900
    (van,) = with_flags("--fuel 20,25,900 --fuel-kind electric --max-energy 40 --recuperation 50% --efficiency 0.8")
    assert van.fuel == Fuel(20, 25, 900, unit="kWh", recuperation=0.5, efficiency=0.8)
    assert [one.fuel for one in with_flags("--fuel 9,12,900 --fuel-kind lpg", {})] == [
        Fuel(9, 12, 900, kind="lpg", mass=mass) for mass in (1000, 1500)
    ]


@pytest.mark.parametrize(
    ("flags", "columns", "words"),
    [
        ("--reserve 10%", FIGURES, "--reserve is a share of the battery, but no vehicle has one"),
        ("--fuel 9,12,900 --start-charge 50%", None, "--start-charge is a share of the battery"),
        ("--fuel 9,12,900 --max-energy 9 --start-charge 5% --reserve 5%", None, "more charge than its reserve"),
        ("--weight 900 --mass 900", None, "--mass goes with fuel figures"),
        ("--co2-factor 2", FIGURES, "several kinds of fuel"),
        ("--fuel 9,12,900 --fuel-kind coal", None, "one of diesel, petrol, lpg, electricity"),
        ("--fuel 9,12,900 --fuel-kind diesel --fuel-unit kWh", None, "counted in litres"),
    ],
)
def test_flags_that_do_not_fit(with_flags, flags, columns, words):
    assert words in with_flags(flags, columns)


@pytest.mark.parametrize("text", ["10", "-1%", "much", "nan"])
def test_a_share_that_is_none(with_flags, capsys, text):
    with pytest.raises(SystemExit):
        with_flags(f"--reserve={text}")
    assert "such as 0.1 or 10%" in capsys.readouterr().err


def test_a_fuel_for_read_keeps_its_own_distance(saved, fleet_of):
    fuel = Fuel(9, 12, 900, per=50, mass=2000)
    assert [vehicle.fuel for vehicle in fleet_of(FIGURES, fuel=fuel)] == [fuel, fuel]
    with pytest.raises(InputError, match="not both"):
        emvrp.read(saved(rectangle()), fuel=fuel, vehicle_weight=1)
    with pytest.raises(InputError, match="must be a Fuel"):
        emvrp.read(saved(rectangle()), fuel=(9, 12, 900))

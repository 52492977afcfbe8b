"""Each type of vehicle on its own roads, with and without hills, and the file that saves them."""

import gzip
import json
import math
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import emvrp
from emvrp import Fuel, InputError, VehicleType
from emvrp._roads.profile import Profile, sized_profiles
from tests.oracles import town
from tests.roads import servers
from tests.roads.test_roads import SAMPLES

VAN, BIKE = VehicleType(2000, name="van"), VehicleType(100, profile="bicycle", name="bike")
LORRY = VehicleType(9000, profile="lorry", name="lorry")
ACROSS_THE_RAILWAY = [(10, 0), (13, 0), (13, 2)]
FLEET = """\
Name,Count,Fuel type,Fuel empty,Fuel full,Payload (kg),Kerb weight (kg),Profile,Price
Van,1,diesel,9,12,1200,2100,van,1.5
Bike,1,electric,1.5,2.5,150,140,cargo bike,0.3
"""
ROWS = {"Depot": (1, 1), "Mill": (3, 3), "Park": (1, 8), "Bakery": (0, 2)}
ONE_VAN = "--fuel 9,12.5,1200 --mass 2200"


@pytest.fixture(scope="module")
def village(town_map, tmp_path_factory):
    """A corner of the town, from which a cycleway leads 1 km north, to a park."""
    park = '<node id="900" version="1" lat="{}" lon="{}"/>\n<way'.format(*town.at(1, 8))
    way = '<way id="900" version="1"><nd ref="8"/><nd ref="900"/><tag k="highway" v="cycleway"/></way>\n</osm>'
    xml = town.as_xml(lambda corner: min(corner) >= 0 and max(corner) <= 3)
    path = tmp_path_factory.mktemp("village") / "village.osm"
    path.write_text(xml.replace("<way", park, 1).replace("</osm>", way))
    return path


@pytest.fixture(scope="module")
def slope(tmp_path_factory):
    """A tile that rises northward by 5 m in each of its 1,200 steps, which is 10.8 m in a block."""
    heights = np.repeat(5 * np.arange(1200, -1, -1), 1201).astype(">i2")
    path = tmp_path_factory.mktemp("slope") / "N48E011.hgt.gz"
    path.write_bytes(gzip.compress(heights.tobytes(), 1))
    return path


@pytest.fixture
def stops(saved):
    def save(*names, unit="kg"):
        lines = ["{},{},{},{}\n".format(name, *town.at(*ROWS[name]), 0 if name == "Depot" else 20) for name in names]
        return saved(f"Name,Lat,Lon,Weight ({unit})\n" + "".join(lines), "stops.csv")

    saved(FLEET, "fleet.csv")
    return save


def drawn_lengths(plan, roads, folder):
    emvrp.write(folder / "plan.geojson", plan, roads=roads)
    features = json.loads((folder / "plan.geojson").read_text())["features"]
    lines = [one["geometry"]["coordinates"] for one in features if one["geometry"]["type"] == "LineString"]
    return [town.length([point[1::-1] for point in line]) for line in lines]


def test_each_type_drives_and_is_drawn_on_its_own_roads(town_map, tmp_path):
    roads, open_bike = emvrp.Roads(town_map), VehicleType(100, profile="bicycle", closed=False)
    problem = roads.apply(town.problem(ACROSS_THE_RAILWAY, fleet=[open_bike, VAN, LORRY]))
    lengths = {name: distances[0, 1] for name, (distances, _) in problem.profiles.items()}
    assert lengths == pytest.approx({"bicycle": 0.6, "lorry": 7.8}, abs=0.02)
    assert problem.distances[0, 1] == pytest.approx(1.4, abs=0.01)
    assert 10 < 0.6 / problem.profiles["bicycle"][1][0, 1] < 17  # km/h
    for types, expected in (([0, 1], [0.6, 2]), ([1, 0], [2.8, 1]), ([2, 1], [15.6, 2])):
        plan = emvrp.evaluate(problem, [[1], [2]], types)
        assert drawn_lengths(plan, roads, tmp_path) == pytest.approx(expected, rel=0.01)
        assert plan.distance == pytest.approx(sum(expected), rel=0.01)


def test_the_default_profile_is_not_built_if_no_type_has_it(town_map, monkeypatch):
    from emvrp._roads import graph

    built, graph_of = [], graph.graph_of
    monkeypatch.setattr(graph, "graph_of", lambda file, profile: built.append(profile.name) or graph_of(file, profile))
    problem = emvrp.Roads(town_map).apply(town.problem(ACROSS_THE_RAILWAY, fleet=[BIKE]))
    assert (built, list(problem.profiles)) == (["bicycle"], ["bicycle"])
    assert (problem.durations == problem.profiles["bicycle"][1]).all()
    assert emvrp.Roads(town_map).apply(problem.replace(fleet=[VAN])).profiles is None


@pytest.mark.parametrize(
    ("stated", "names", "expected"),
    [
        (("car", 2.8, 3.5), ["car", "lorry"], [(2.8, 3.5), (4, 18)]),
        (("car", 4.2, 3.5), ["car", "lorry"], [(4.2, 3.5), (4.2, 18)]),
        (("car", 3.1, None), ["bicycle", "lorry"], [(None, None), (3.1, 18)]),
        (("lorry", 3.1, 12), ["car", "lorry"], [(None, None), (3.1, 12)]),
        (("lorry", 3.1, None), ["car", "bicycle"], [(3.1, None), (None, None)]),
        (("bicycle", None, None), ["bicycle", "car", "lorry"], [(None, None), (None, None), (4, 18)]),
    ],
)
def test_whose_sizes_the_given_ones_are(stated, names, expected):
    assert [profile[1:] for profile in sized_profiles(Profile(*stated), names)] == expected


def test_a_stop_that_only_a_bicycle_reaches(village, stops, command):
    stops(*ROWS)
    status, out, _ = command(f"solve stops.csv --fleet fleet.csv --roads {village} -o plan.json -o plan.html")
    assert status == 0
    assert "a car has no road to stop 2 (Park), which only the other vehicles can serve" in out
    assert all(words in out for words in ("for a car, and for a bicycle", "'Bike' as a bicycle", "mass 2,100 kg"))
    with pytest.warns(UserWarning, match="a car has no road"):
        problem = emvrp.read("stops.csv", fleet="fleet.csv", roads=village)
    for matrix in problem.profiles["car"]:
        assert np.isinf(matrix[2]).tolist() == np.isinf(matrix[:, 2]).tolist() == [True, True, False, True]
    assert problem.profiles["bicycle"][0][0, 2] == pytest.approx(1.4, abs=0.01)
    assert not emvrp.evaluate(problem, [[2], [1, 3]], [0, 1]).feasible
    assert emvrp.evaluate(problem, [[2], [1, 3]], [1, 0]).feasible


@pytest.mark.parametrize(
    ("places", "fleet", "message"),
    [
        (
            [(1, 1), (1, 8)],
            [VAN, VehicleType(1, profile="bicycle", count=0)],
            r"\(Shop 1\) is 1.00 km from the nearest",
        ),
        ([(1, 1), (1, 11)], [VAN, BIKE], r"every vehicle. For a bicycle, stop 1 \(Shop 1\) is 0.60 km.*--max-snap 0.7"),
        ([(1, 8), (1, 1)], [VAN, BIKE], r"for a car, the depot \(Depot\) is 1.00 km"),
    ],
)
def test_what_no_suitable_vehicle_reaches_is_refused(village, places, fleet, message):
    with pytest.raises(InputError, match=message):
        emvrp.Roads(village).apply(town.problem(places, fleet=fleet))


def test_a_depot_needs_only_the_roads_of_its_own_vehicles(village):
    fleet = [VAN, VehicleType(100, profile="bicycle", start=1)]
    problem = emvrp.Roads(village).apply(town.problem([(1, 1), (1, 8), (3, 3)], fleet=fleet))
    assert (problem.distances[1, 2], problem.profiles["bicycle"][0][1, 2]) == (math.inf, pytest.approx(1.4, abs=0.01))


def test_roads_that_are_applied_after_reading_end_the_doubt_about_profiles(village, stops, tmp_path):
    path, fleet, roads = stops("Depot", "Mill"), tmp_path / "fleet.csv", emvrp.Roads(village)
    with pytest.warns(UserWarning, match="'Profile' needs --roads"):
        applied = roads.apply(emvrp.read(path, fleet=fleet))
    assert applied.to_dict() == emvrp.read(path, fleet=fleet, roads=roads).to_dict()


def test_a_given_speed_holds_for_every_profile(village, stops, tmp_path):
    with pytest.warns(UserWarning, match="hold for every profile alike"):
        problem = emvrp.read(stops("Depot", "Mill"), fleet=tmp_path / "fleet.csv", roads=village, speed=20)
    assert (problem.speed, problem.durations, problem.profiles["bicycle"][1]) == (20, None, None)
    slow = problem.replace(fleet=[VehicleType(100, profile="bicycle", speed_factor=0.5)])
    with pytest.warns(UserWarning, match="set its speed_factor to 1"):
        emvrp.Roads(village).apply(slow)


@pytest.mark.parametrize(
    ("vehicle", "options", "words"),
    [
        ({"fuel": Fuel(17, 25, 3000, mass=2500)}, {}, "weighs 5.5 t when full, but is routed as a car,"),
        ({"fuel": Fuel(17, 25, 4000)}, {}, "weighs at least 6.0 t"),
        ({"weight": 5000, "capacity": 3000}, {}, "weighs 8.0 t"),
        ({"fuel": Fuel(25, 40, 25000, mass=15000)}, {"profile": "lorry"}, "40.0 t.* a lorry of 18 t.*--gross-weight"),
        ({"fuel": Fuel(9, 10, 1200, mass=2300)}, {}, None),
        ({"weight": 5000, "capacity": 2000}, {}, None),
        ({"fuel": Fuel(17, 25, 3000, mass=2500)}, {"weight": 5.5}, None),
        ({"fuel": Fuel(17, 25, 9000, mass=9500)}, {"profile": "lorry"}, None),
    ],
)
def test_a_vehicle_that_is_too_heavy_for_its_profile(village, vehicle, options, words):
    roads, problem = emvrp.Roads(village, **options), town.problem([(0, 0), (1, 1)], fleet=[VehicleType(**vehicle)])
    if words is None:
        assert roads.apply(problem)._metadata.doubts == ()
    else:
        with pytest.warns(UserWarning, match=words):
            roads.apply(problem)


def test_heaviness_follows_the_unit_and_the_fuel_figures(village, stops, command):
    stops("Depot", "Mill")
    assert "weighs" not in command(f"solve stops.csv --fuel 9,10,1200 --roads {village}")[1]
    stops("Depot", "Mill", unit="t")
    assert "weighs 32.0 t" in command(f"solve stops.csv --weight 12 --capacity 20 --roads {village}")[1]


def test_a_profile_that_the_source_lacks_is_refused_by_name():
    own = town.problem(
        [(0, 0), (1, 1)], fleet=[VehicleType(1, profile="tram")], profiles={"tram": (np.eye(2)[::-1], None)}
    )
    with servers.mock_server(lambda request: request.reply(400, {"code": "InvalidUrl"})) as (url, requests):
        with pytest.raises(InputError, match="not the 'tram' of vehicle type 0"):
            emvrp.Roads(url).apply(own)
        with pytest.raises(InputError, match=r"OSRM server has only .* bicycle of vehicle type 1 \(bike\)"):
            emvrp.Roads(url).apply(town.problem([(0, 0), (1, 1)], fleet=[VAN, BIKE]))
    assert [request.path for request in requests] == ["/status"]


def test_one_van_on_a_slope_needs_no_sheet_of_vehicles(village, slope, stops, command, tmp_path):
    path, fuel = stops("Depot", "Mill"), Fuel(9, 12.5, 1200, mass=2200)
    solve = f"solve stops.csv --roads {village} --open --json"
    flat, plain = (json.loads(command(f"{solve} {flags}")[1]) for flags in (ONE_VAN, "--fuel 9,12.5,1200"))
    assert (flat["cost"], flat.get("fleet")) == (plain["cost"], None)
    status, out, account = command(f"{solve} {ONE_VAN} --elevation {slope}")
    assert (status, "Heights     the stops lie from 61" in account) == (0, True)
    # The van and its load rise by two blocks. A litre has 9.9 kWh, of which 35% reach the wheels.
    litres_to_climb = 2220 * 9.81 * 21.6 / 3.6e6 / 9.9 / 0.35
    share = (json.loads(out)["cost"] - fuel.for_leg(0.8, 20)) / litres_to_climb
    assert 0.7 < share < 1  # Smoothing lowers the top of so small a map.

    roads = pickle.loads(pickle.dumps(emvrp.Roads(village, elevation=slope)))
    problem = emvrp.read(path, fuel=fuel, roads=roads)
    assert problem.fleet == (VehicleType(fuel=fuel, count=1),)
    assert drawn_lengths(emvrp.solve(problem), roads, tmp_path) == pytest.approx([1.6], abs=0.01)
    assert emvrp.Roads(village).apply(problem).hills is None
    assert emvrp.read(path, fuel=fuel, roads=village).vehicle_weight == fuel.vehicle_weight


def test_hills_know_the_unit_of_the_loads(village, slope, stops):
    roads = emvrp.Roads(village, elevation=slope)
    assert emvrp.read(stops("Depot", "Mill", unit="lb"), fuel=Fuel(9, 12, 2000, mass=2200), roads=roads).hills[1] < 0.5
    with pytest.raises(InputError, match="'tons' is none"):
        emvrp.read(stops("Depot", "Mill", unit="tons"), fuel=Fuel(9, 12, 20, mass=2200), roads=roads)
    with pytest.warns(UserWarning, match="payload of 1.2 kg: loads without a unit are taken as kg"):
        roads.apply(town.problem([(0, 0), (1, 1)], fleet=[VehicleType(fuel=Fuel(9, 12, 1.2, mass=2200))]))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{ONE_VAN} --elevation TILE", "--elevation needs --roads"),
        (f"{ONE_VAN} --roads http://127.0.0.1:1 --elevation TILE", "a routing server cannot give hills"),
        (f"{ONE_VAN} --roads MAP --elevation nowhere", "nowhere: there is no such file"),
        ("--fuel 9,12.5,1200 --roads MAP --elevation TILE", "has no mass"),
        ("--weight 2000 --roads MAP --elevation TILE", "mass"),
        (f"{ONE_VAN} --roads MAP --elevation TILE --distances legs.csv", "cannot add hills"),
    ],
)
def test_hills_are_refused_before_a_graph_is_built(village, slope, stops, saved, command, monkeypatch, flags, words):
    monkeypatch.delattr("emvrp._roads.graph.graph_of")
    stops("Depot", "Mill")
    saved("0,1\n1,0\n", "legs.csv")
    status, _, error = command(f"solve stops.csv {flags.replace('TILE', str(slope)).replace('MAP', str(village))}")
    assert (status, words in error) == (2, True)


@pytest.mark.parametrize("has_hills", [False, True])
def test_a_saved_file_gives_the_same_problem_for_any_of_its_places(village, slope, stops, tmp_path, has_hills):
    roads = emvrp.Roads(village, elevation=slope if has_hills else None)
    file, fleet, some = tmp_path / "roads.json", tmp_path / "fleet.csv", ("Park", "Depot", "Mill")
    with pytest.warns(UserWarning, match="a car has no road to .*Park"):
        whole = emvrp.read(stops(*ROWS), fleet=fleet, roads=roads, save_distances=file)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "a car has no road to .*Park")
        assert emvrp.read(stops(*ROWS), fleet=fleet, distances=file)._digest() == whole._digest()
        fresh, again = (emvrp.read(stops(*some), fleet=fleet, **way) for way in ({"roads": roads}, {"distances": file}))
    assert (len(again._metadata.doubts), again.hills is not None) == (1, has_hills)
    for name in ("car", "bicycle"):
        assert np.array_equal(fresh.profiles[name], again.profiles[name])
    costs = [emvrp.evaluate(problem, [[0], [2]], [1, 0]).cost for problem in (fresh, again)]
    assert costs[0] == pytest.approx(costs[1], rel=1e-6)

    van = Fuel(9, 12, 1200, mass=2100)
    assert emvrp.read(stops("Depot", "Mill"), fuel=van, distances=file).distances[0, 1] == whole.distances[0, 1]
    with pytest.raises(InputError, match=r"roads.json: no vehicle of this fleet has a road to stop 1 \(Park\)"):
        emvrp.read(stops("Depot", "Park"), fuel=van, distances=file)
    with pytest.raises(InputError, match="the roads for a car do not reach the depot"):
        emvrp.read(stops("Mill"), fleet=fleet, distances=file, depot=town.at(*ROWS["Park"]))
    with pytest.raises(InputError, match=r"for a car and a bicycle, and lacks the profile 'lorry' of .*\(lorry\)"):
        emvrp.read(stops("Depot", "Mill"), fleet=[LORRY], distances=file)


def test_a_simple_file_has_the_keys_of_the_first_release(village, tmp_path):
    emvrp.Roads(village).apply(town.problem([(0, 0), (1, 1)]), save=tmp_path / "roads.json")
    found, first = (json.loads(path.read_text()) for path in (tmp_path / "roads.json", SAMPLES / "v1-roads.json"))
    assert (list(found), found["format_version"]) == (list(first), 1)


@pytest.mark.parametrize(
    ("description", "profile"),
    [
        ("town.osm.pbf, for a car", "car"),
        ("for a car, for a lorry of 3.1 m and 18 t", "lorry"),
        ("Valhalla at http://localhost:8002, for a bicycle", "bicycle"),
        ("OSRM at http://localhost:5000", "car"),
        ("OSRM at http://localhost:5000, profile bike", "bicycle"),
    ],
)
def test_a_file_of_the_first_release_stands_for_the_profile_that_it_names(saved, description, profile):
    file = saved(json.dumps(json.loads((SAMPLES / "v1-roads.json").read_text()) | {"roads": description}), "roads.json")
    path = saved("Name,Lat,Lon\nDepot,{},{}\nEast,{},{}\n".format(*town.at(9, 2), *town.at(14, 2)))
    problem = emvrp.read(path, fleet=[VehicleType(1, profile=profile), VAN], distances=file)
    assert problem.profiles[profile][0][0, 1] == problem.distances[0, 1] == 1.0025
    with pytest.raises(InputError, match="lacks the profile"):
        emvrp.read(path, fleet=[LORRY if profile == "bicycle" else BIKE], distances=file)


def test_damaged_heights_in_a_saved_file(village, slope, stops, command):
    stops("Depot", "Mill")
    assert command(f"solve stops.csv {ONE_VAN} --roads {village} --elevation {slope} --save-distances m.json")[0] == 0
    assert "mass" in command("solve stops.csv --weight 2000 --distances m.json")[2]
    document = json.loads(Path("m.json").read_text())
    for key, words in (("places", "the saved heights are of 1 places"), ("points", "whole number that is in range")):
        damaged = document["terrain"] | {key: document["terrain"][key][:1]}
        Path("m.json").write_text(json.dumps(document | {"terrain": damaged}))
        status, _, error = command(f"solve stops.csv {ONE_VAN} --distances m.json")
        assert (status, words in error) == (2, True)

"""Each real engine on our own street map, against Dijkstra's algorithm."""

import _thread
import json
import math
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

import emvrp
from emvrp import InputError, VehicleType
from tests.oracles import town
from tests.roads import servers

WEST_AND_EAST = [(9, 2), (14, 2), (9, 8), (14, 8), (9, 12), (14, 12)]


@pytest.fixture(scope="module")
def osrm_graph(town_map, tmp_path_factory):
    return servers.osrm_graph(town_map, tmp_path_factory.mktemp("osrm"))


@pytest.fixture(scope="module")
def osrm_url(osrm_graph):
    with servers.osrm_routed(osrm_graph) as (url, _):
        yield url


@pytest.fixture(scope="module")
def start_valhalla(need, town_map):
    need("valhalla")
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        configuration = servers.valhalla_tiles(town_map, Path(folder))
        yield lambda **limits: servers.valhalla_service(configuration, Path(tempfile.mkdtemp(dir=folder)), **limits)


@pytest.fixture(scope="module")
def valhalla_url(start_valhalla):
    with start_valhalla() as (url, _):
        yield url


@pytest.fixture(params=["town_map", "osrm_url", "valhalla_url"])
def source(request):
    return request.getfixturevalue(request.param)


def assert_shortest(problem, expected):
    """Engines take the quickest way. Here that is the shortest, or now and then one with fewer junctions."""
    excess = problem.distances / (np.array(expected) + 1e-9) - np.sign(expected)
    assert -0.005 < excess.min() <= excess.max() < 0.2
    assert np.mean(excess > 0.005) < (0.04 if len(excess) > 10 else 1e-9)


def test_matrices_beyond_the_servers_default_limits(source):
    corners = town.corners(105)
    problem = emvrp.Roads(source).apply(town.problem(corners))
    assert_shortest(problem, town.shortest(corners))
    apart = problem.distances > 0
    speeds = problem.distances[apart] / problem.durations[apart]
    assert 15 < speeds.min() <= speeds.max() < 40  # km/h, on residential streets


def test_a_one_way_street_and_stops_at_one_place(source):
    places = [(3, 5), (5, 5), (3.25, 5), (3.75, 5.1), (5, 5)]
    distances = emvrp.Roads(source).apply(town.problem(places)).distances
    expected = {(0, 1): 2, (1, 0): 4, (2, 3): 0.5, (3, 2): 3.5, (1, 4): 0, (4, 0): 4}
    assert {leg: distances[leg] / town.BLOCK for leg in expected} == pytest.approx(expected, abs=0.02)
    assert emvrp.Roads(source).apply(town.problem(places[:1])).distances.tolist() == [[0]]


@pytest.mark.parametrize("source", ["town_map", "valhalla_url"], indirect=True)
@pytest.mark.parametrize(
    ("vehicle", "crossings"),
    [
        ({}, (2, 8, 12, 18)),
        ({"height": 3.5}, (8, 12, 18)),
        ({"profile": "lorry"}, (18,)),
        ({"profile": "lorry", "height": 3, "weight": 12}, (2, 18)),
        ({"profile": "lorry", "weight": 7}, (8, 18)),
    ],
)
def test_bridges_and_bans(source, vehicle, crossings):
    problem = emvrp.Roads(source, **vehicle).apply(town.problem(WEST_AND_EAST))
    assert_shortest(problem, town.shortest(WEST_AND_EAST, crossings))


@pytest.mark.parametrize("source", ["town_map", "valhalla_url"], indirect=True)
@pytest.mark.parametrize(("vehicle", "crossings"), [({"profile": "lorry"}, (18,)), ({"height": 3.5}, (8, 12, 18))])
def test_stops_at_a_bridges_ends_do_not_open_it(source, vehicle, crossings, tmp_path):
    corners, roads = [(10, 2), (12, 2), (11, 2), (12, 8), (11, 8), (13, 8)], emvrp.Roads(source, **vehicle)
    problem = roads.apply(town.problem(corners))
    assert problem.distances == pytest.approx(np.array(town.shortest(corners, crossings)), rel=0.005, abs=0.01)
    emvrp.write(tmp_path / "plan.geojson", emvrp.evaluate(problem, [range(1, 6)]), roads=roads)  # or it warns
    under = roads.apply(town.problem([(9, 2), (11.3, 2), (11.7, 2)])).distances
    assert (under[0, 1], under[1, 2] > 2) == (pytest.approx(0.4, abs=0.01), True)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(('k="maxheight" v="3.2"', f'k="{key}:hgv" v="2"') for key in ("maxheight", "maxlength", "maxweight")),
        (f'lon="{town.at(10, 2)[1]}"/>', f'lon="{town.at(10, 2)[1]}"><tag k="maxheight" v="2.2"/></node>'),
    ],
)
def test_other_ways_to_record_a_limit(town_map, saved, old, new):
    xml = town.as_xml(lambda corner: 9 <= corner[0] <= 14 and corner[1] <= 3).replace(old, new)
    path, problem = saved(xml, "map.osm"), town.problem([(9, 2), (14, 2)])
    assert emvrp.Roads(path).apply(problem).distances[0, 1] == pytest.approx(1, abs=0.01)
    with pytest.raises(InputError, match="cut off"):
        emvrp.Roads(path, profile="lorry", height=3).apply(problem)


@pytest.mark.parametrize("source", ["town_map", "valhalla_url"], indirect=True)
def test_only_a_bicycle_takes_the_footbridge(source):
    problem = town.problem([(10, 0), (13, 0)])
    lengths = [emvrp.Roads(source, profile=name).apply(problem).distances[0, 1] for name in ("bicycle", "car")]
    assert lengths == pytest.approx([0.6, 1.4], abs=0.01)


@pytest.mark.parametrize("source", ["town_map", "valhalla_url"], indirect=True)
def test_a_stop_on_the_footbridge_is_left_to_the_bicycle(source, tmp_path):
    roads, fleet = emvrp.Roads(source, max_snap=0.05), [VehicleType(10), VehicleType(10, profile="bicycle")]
    with pytest.warns(UserWarning, match=r"a car has no road to stop 2 \(Shop 2\)"):
        problem = roads.apply(town.problem([(10, 0), (13, 0), (11.5, 0)], fleet=fleet))
    assert problem.distances[0] == pytest.approx([0, 1.4, math.inf], abs=0.01)
    assert problem.profiles["bicycle"][0][0] == pytest.approx([0, 0.6, 0.3], abs=0.01)
    emvrp.write(tmp_path / "plan.geojson", emvrp.evaluate(problem, [[1], [2]], [0, 1]), roads=roads)  # or it warns


@pytest.mark.parametrize(
    ("place", "message"),
    [
        (town.at(-4, 5), r"stop 2 \(Shop 2\) is 0.80 km from the nearest road.* --max-snap 0.9"),
        (town.at(4.5, -1.5), r"stop 2 \(Shop 2\) is cut off.* 0.30 km.* --max-snap 0.4"),
        (town.at(40.5, 5), r"stop 2 \(Shop 2\) is cut off.* 4.3\d km"),
        (town.at(400.5, 5), r"stop 2 \(Shop 2\) is cut off"),
        (town.at(-100, 5), r"stop 2 \(Shop 2\) is off the map, 20 km"),
        ((53.5, 19.6), r"stop 2 \(Shop 2\) is off the map"),
        (town.at(5, 5)[::-1], r"stop 2 \(Shop 2\) has its latitude and longitude swapped"),
    ],
)
def test_a_stop_that_the_roads_do_not_serve_is_named(source, place, message):
    problem = town.problem([(0, 0), (3, 3), (1, 1), (7, 2)])
    with pytest.raises(InputError, match=message) as caught:
        emvrp.Roads(source).apply(problem.replace(coords=[*problem.coords[:2], place, problem.coords[3]]))
    assert "Shop 1" not in str(caught.value)


def test_swapped_columns_and_many_far_stops(source):
    problem = town.problem(town.corners(12))
    with pytest.raises(InputError, match=r"latitude and longitude are swapped: the depot \(Depot\) and every other"):
        emvrp.Roads(source).apply(problem.replace(coords=problem.coords[:, ::-1]))
    with pytest.raises(InputError, match=r"\(Shop 7\) is off the map.*; 4 more"):
        emvrp.Roads(source).apply(problem.replace(coords=problem.coords + 1))


def test_the_limit_can_be_raised_and_lowered(source):
    problem = town.problem([(0, 5), (-4, 5), (4.5, -1.5)])
    with pytest.warns(UserWarning, match=r"far from stop 1 \(Shop 1\) \(0.80 km\) and stop 2 \(Shop 2\) \(0.30 km\)"):
        assert emvrp.Roads(source, max_snap=0.9).apply(problem).distances[0] == pytest.approx([0, 0, 1.9], abs=0.01)
    near = town.problem([(0, 0), (-2, 5)])
    with pytest.warns(UserWarning, match=r"\(Shop 1\) \(0.40 km\)"):
        assert emvrp.Roads(source).apply(near).distances[0, 1] == pytest.approx(1, abs=0.01)
    with pytest.raises(InputError, match=r"\(Shop 1\) is 0.40 km"):
        emvrp.Roads(source, max_snap=0.3).apply(near)


@pytest.mark.parametrize("closed", [True, False])
def test_geojson_follows_the_streets_that_were_priced(source, tmp_path, closed):
    """One route has more stops than Valhalla takes, and many are in the middle of a block."""
    places = [(x, y + 0.4 * (y < 19) * (x % 2)) for x, y in town.corners(40)] + [(3.5, 5), (3.2, 5), (3.2, 5)]
    roads = emvrp.Roads(source)
    plan = emvrp.evaluate(roads.apply(town.problem(places, closed=closed)), [range(1, 10), range(10, 43)])
    emvrp.write(tmp_path / "plan.geojson", plan, roads=roads)
    document = json.loads((tmp_path / "plan.geojson").read_text())
    routes = [feature for feature in document["features"] if feature["geometry"]["type"] == "LineString"]
    assert len(routes) == 2
    assert "OpenStreetMap" in document["attribution"]
    for route in routes:
        line = [point[::-1] for point in route["geometry"]["coordinates"]]
        assert town.is_on_streets(line)
        assert not town.is_on_streets(line[::4])
        assert town.length(line) == pytest.approx(route["properties"]["distance"], rel=0.005)


def test_osrm_with_lower_limits_gets_smaller_blocks(osrm_graph, tmp_path):
    corners = town.corners(40)
    with servers.osrm_routed(osrm_graph, "--max-table-size", "7", "--max-viaroute-size", "3") as (url, _):
        assert_served_in_small_blocks(url, corners, tmp_path)


def test_valhalla_with_lower_limits_gets_smaller_blocks(start_valhalla, tmp_path):
    with start_valhalla(max_matrix_location_pairs=50, max_locations=3) as (url, _):
        assert_served_in_small_blocks(url, town.corners(40), tmp_path)


def assert_served_in_small_blocks(url, corners, folder):
    with servers.mock_server(lambda request: request.forward(url)) as (gateway_url, requests):
        roads = emvrp.Roads(gateway_url)
        problem = roads.apply(town.problem(corners))
        assert_shortest(problem, town.shortest(corners))
        assert 1600 / 50 <= len(requests) < 3 * 1600 / 50
        emvrp.write(folder / "plan.geojson", plan := emvrp.evaluate(problem, [range(1, 40)]), roads=roads)
    line = json.loads((folder / "plan.geojson").read_text())["features"][-1]["geometry"]["coordinates"]
    assert town.length([point[::-1] for point in line]) == pytest.approx(plan.distance, rel=0.005)


@pytest.mark.parametrize("server", ["osrm_url", "valhalla_url"])
def test_no_request_passes_the_default_limits(request, server, tmp_path):
    url, statuses = request.getfixturevalue(server), []
    with servers.mock_server(lambda asked: statuses.append(asked.forward(url))) as (gateway_url, _):
        roads = emvrp.Roads(gateway_url)
        problem = roads.apply(town.problem(town.corners(101)))
        emvrp.write(tmp_path / "plan.html", emvrp.evaluate(problem, [range(1, 101)]), roads=roads)
    assert statuses.count(400) == (2 if server == "osrm_url" else 0)  # OSRM has no /status


def test_the_servers_own_error_is_passed_on(start_valhalla):
    with start_valhalla(max_matrix_distance=1000) as (url, _), pytest.raises(InputError) as caught:
        emvrp.Roads(url).apply(town.problem([(0, 0), (10, 10)]))
    assert f"{url}: the server answered 400: 154, Path distance exceeds the max distance limit" in str(caught.value)


@pytest.mark.parametrize("server", ["osrm_url", "valhalla_url"])
def test_either_server_is_recognised_behind_a_gateway_that_hides_its_status(request, server):
    url, problem = request.getfixturevalue(server), town.problem(town.corners(6))

    def gateway(asked):
        return asked.reply(403, b"Forbidden") if asked.path == "/status" else asked.forward(url)

    with servers.mock_server(gateway) as (gateway_url, _):
        assert (emvrp.Roads(gateway_url).apply(problem).distances == emvrp.Roads(url).apply(problem).distances).all()


@pytest.mark.parametrize("refuses_whole", [False, True])
def test_a_leg_that_valhallas_matrix_misses_is_asked_as_a_route(valhalla_url, refuses_whole):
    corners = town.corners(3)

    def without_second_pass(asked):
        if asked.path != "/sources_to_targets":
            return asked.forward(valhalla_url)
        if refuses_whole:
            return asked.reply(400, {"error_code": 442, "error": "No path could be found for input"})
        nothing = [[None] * len(corners)] * len(corners)
        return asked.reply(200, {"sources_to_targets": {"distances": nothing, "durations": nothing}})

    with servers.mock_server(without_second_pass) as (gateway_url, _):
        completed = emvrp.Roads(gateway_url).apply(town.problem(corners))
    assert_shortest(completed, town.shortest(corners))
    assert completed.durations == pytest.approx(emvrp.Roads(valhalla_url).apply(completed).durations, rel=0.02)


def test_osrms_profile_cannot_be_chosen(osrm_url):
    with pytest.raises(InputError, match="only the profile that it was built with.* a lorry of 4 m and 18 t"):
        emvrp.Roads(osrm_url, profile="lorry").apply(town.problem([(0, 0), (1, 1)]))


def test_a_server_that_stops_midway(osrm_graph, saved, command, monkeypatch):
    monkeypatch.setattr("emvrp._roads.server._PAUSES", (0.01,) * 3)
    saved("lat,lon\n" + "".join("{},{}\n".format(*town.at(*corner)) for corner in town.corners(250)), "stops.csv")
    with servers.osrm_routed(osrm_graph) as (url, process):

        def answer(request):
            if len(requests) == 10:
                process.kill()
                process.wait()
            request.forward(url)

        with servers.mock_server(answer) as (gateway_url, requests):
            status, out, error = command(
                f"solve stops.csv --weight 1 --roads {gateway_url} --save-distances m.json -o p.csv"
            )
        assert (status, out) == (2, "")
        assert f"{gateway_url}: the server does not answer" in error
        assert len(requests) < 60
        assert [path.name for path in Path().iterdir()] == ["stops.csv"]
        assert (
            "the server does not answer: Connection refused" in command(f"solve stops.csv --weight 1 --roads {url}")[2]
        )


@pytest.mark.parametrize(("fault", "expected"), [(lambda: None, 2), (_thread.interrupt_main, 130)])
def test_the_plan_is_kept_if_the_drawing_fails(osrm_url, saved, command, monkeypatch, fault, expected):
    monkeypatch.setattr("emvrp._roads.server._PAUSES", (0.01,) * 3)
    monkeypatch.setattr("tempfile.tempdir", ".")
    saved("lat,lon\n" + "".join("{},{}\n".format(*town.at(*corner)) for corner in town.corners(5)), "stops.csv")
    faults = [fault]

    def answer(request):
        if "/route/" not in request.path:
            request.forward(osrm_url)
        elif faults:
            faults.pop()()
            time.sleep(0.5)

    with servers.mock_server(answer) as (gateway_url, _):
        status, out, error = command(f"solve stops.csv --weight 1 --roads {gateway_url} -o plan.sol -o plan.html")
    assert (status, "Proven optimal" in out, "the plan is saved in" in error) == (expected, True, True)
    assert (Path("plan.sol").exists(), Path("plan.html").exists()) == (True, False)


def test_islands_that_the_engine_does_not_leave(town_map, tmp_path):
    """On a map this small OSRM knows no mainland, and gives no distance."""
    (tmp_path / "islands").write_text(town.as_xml(lambda corner: max(corner) < 3 or 40 <= corner[0] < 50))
    roads, places = emvrp.Roads(tmp_path / "islands"), [(0, 0), (2, 2), (1, 0), (40, 5), (41, 4)]
    with pytest.raises(InputError, match=r"stop 3 \(Shop 3\) and stop 4 \(Shop 4\) are cut off"):
        roads.apply(town.problem(places))
    with pytest.raises(InputError, match=r"the depot \(Depot\) is cut off"):
        roads.apply(town.problem([places[3], *places[:3]]))
    fleet = [VehicleType(10, start=0), VehicleType(10, start=3)]
    problem = roads.apply(town.problem(places, fleet=fleet))
    result = emvrp.solve(problem)
    assert (sorted(map(sorted, result.routes)), result.distance) == ([[1, 2], [4]], pytest.approx(2.4, abs=0.01))
    astray = emvrp.evaluate(problem, [[1, 4, 2]], [0])
    assert astray.distance == math.inf
    for plan in (result, astray):
        emvrp.write(tmp_path / "plan.geojson", plan, roads=roads)
        line = json.loads((tmp_path / "plan.geojson").read_text())["features"][-1]["geometry"]["coordinates"]
        assert town.is_on_streets([point[::-1] for point in line]) == plan.feasible

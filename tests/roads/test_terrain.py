"""The terrain of our own hilly map, against OSRM's own routes and the formula of its ground."""

import itertools
import shutil
import tarfile

import numpy as np
import pytest

from emvrp import InputError
from emvrp._model.terrain import OFF_ROAD, checked_terrain
from emvrp._roads.elevation import measure_terrain, network, open_heights, osrm_files
from emvrp._roads.map_file import open_map
from emvrp._roads.profile import checked_profile
from tests.oracles import hilly_town
from tests.oracles.hilly_town import BRIDGE, EAST_VILLAGE, FARM, HUT, PASS, TUNNEL, WEST_VILLAGE, ground

FAR_EAST = (50, 0)  # in the next tile
# A ferry to an island, with a road from there into the next tile. A second ferry goes north, beyond any tile, and back.
OUTSKIRTS = [
    ([FARM, (7, -1), (8, -2)], {"route": "ferry", "motor_vehicle": "yes"}),
    ([(8, -2), (9, -2), FAR_EAST], {}),
    ([(0, 1), (0, 80), (-1, 2)], {"route": "ferry", "motor_vehicle": "yes"}),
    ([(-1, 2), (-2, 2)], {}),
]


class Survey:
    """The terrain between some positions, and OSRM's own answers."""

    def __init__(self, map_path, tiles, positions, profile="car", on_road=None, distort=lambda metres: metres):
        from emvrp._roads.local import LocalOsrm

        file, profile = open_map(map_path), checked_profile(profile, None, None).with_defaults()
        self.engine = LocalOsrm(file, profile, "the map")
        self.points = np.array([hilly_town.at(*position) for position in positions])
        self.metres = self.engine.matrix(self.points, self.points).metres
        on_road = np.array(on_road or [True] * len(positions))
        arguments = open_heights(tiles), self.points, distort(self.metres), on_road, "row {}".format
        self.terrain = measure_terrain(file, profile, *arguments)

    def path(self, origin=0, destination=1):
        """The x, y and height of each point."""
        (line,) = self.terrain.paths(np.array([origin]), np.array([destination]))
        return *hilly_town.in_km(line[:, 0], line[:, 1]), line[:, 2]


@pytest.fixture(scope="module")
def outskirts(hilly_files, tmp_path_factory):
    path = tmp_path_factory.mktemp("outskirts") / "outskirts.osm"
    path.write_text(hilly_town.as_xml(OUTSKIRTS))
    return path, hilly_files[1]


def tile_of(folder, heights):
    (folder / hilly_town.TILE).write_bytes(hilly_town.as_hgt(heights))
    return folder


def metres_along(line):
    steps = np.diff(hilly_town.in_km(line[:, 0], line[:, 1]))
    return np.r_[0, np.cumsum(1000 * np.hypot(*steps))]


@pytest.mark.parametrize(("seed", "profile"), [(0, "car"), (1, "lorry"), (2, "bicycle")])
def test_paths_are_as_long_as_osrm_says_and_have_no_gaps(hilly_files, seed, profile):
    beside_roads = np.array(hilly_town.places(20, seed + 10)) + np.random.default_rng(seed).normal(0, 0.03, (20, 2))
    survey = Survey(*hilly_files, [*hilly_town.places(25, seed), *beside_roads], profile)
    terrain, size = survey.terrain, len(survey.points)
    lines = terrain.paths(*np.divmod(np.arange(size * size), size))
    lengths = np.reshape([metres_along(line)[-1] for line in lines], (size, size))
    assert np.isclose(lengths, survey.metres, rtol=0.005, atol=2).mean() > 0.997  # The others are ties in weight.

    point_at_node = {node: point for *nodes, point in terrain.places.tolist() for node in nodes}
    for tail, head, _, first, last in terrain.arcs.tolist():
        for node, point in (tail, first), (head, last):
            assert terrain.points[point_at_node.setdefault(node, point)].tolist() == terrain.points[point].tolist()
    checked_terrain("hills", {"points": terrain.points, "arcs": terrain.arcs, "places": terrain.places})


def test_paths_follow_osrms_routes_round_restrictions(hilly_files):
    one_way, no_left_turn, no_straight_on = [(0.7, 0.5), (0.6, 0.5)], [(5.2, 0), (5.25, 0.1)], [(5.2, 0.5), (5.6, 0.5)]
    survey = Survey(*hilly_files, [*one_way, *no_left_turn, *no_straight_on, PASS, FARM])
    assert (survey.metres[[0, 2, 4], [1, 3, 5]] > 500).all()
    legs = np.arange(len(survey.points) - 1)
    for ours, osrms in zip(survey.terrain.paths(legs, legs + 1), survey.engine.paths(survey.points), strict=True):
        assert metres_along(ours)[-1] == pytest.approx(metres_along(osrms)[-1], abs=1)
        assert np.abs(ours[[0, -1], :2] - osrms[[0, -1]]).max() < 2e-6
    # These legs have no second path of the same weight.
    (ours,), (osrms,) = survey.terrain.paths(legs[-1:], legs[-1:] + 1), survey.engine.paths(survey.points[-2:])
    assert all(np.abs(ours[:, :2] - point).max(axis=1).min() < 2e-6 for point in osrms)


def test_a_place_one_step_behind_on_a_one_way_street_needs_no_detour(hilly_files):
    survey = Survey(*hilly_files, [(0.6 + step / 5000, 0.5) for step in range(8)])
    is_direct = survey.metres < 2
    assert np.tril(is_direct, -1).any()
    assert not is_direct.all()
    for origin, destination in itertools.product(range(8), repeat=2):
        assert (np.ptp(survey.path(origin, destination)[0]) < 0.002) == is_direct[origin, destination]


def test_heights_are_the_grounds_averaged_along_the_road(hilly_files):
    x, y, heights = Survey(*hilly_files, [(1.7, 1), (4.3, 1)]).path()
    offsets = np.linspace(-1.5, 1.5, 601)
    weights = np.exp(-np.abs(offsets) / 0.15)
    np.testing.assert_allclose(heights, ground(x[:, None] + offsets, y[:, None]) @ weights / weights.sum(), atol=1)
    assert 0 < np.diff(x).min() <= np.diff(x).max() < 0.0401


@pytest.mark.parametrize(("ends", "obstacle"), [(TUNNEL, 100), (BRIDGE, -70)])
def test_tunnels_and_bridges_are_straight(hilly_files, ends, obstacle):
    middle = tuple(np.mean(ends, axis=0))
    survey = Survey(*hilly_files, [*ends, middle])
    x, _, heights = survey.path()
    assert len(x) > 2
    np.testing.assert_allclose(heights, np.interp(x, x[[0, -1]], heights[[0, -1]]), atol=0.02)
    assert (ground(*middle) - survey.terrain.heights[2]) / obstacle > 1


def test_each_profile_has_its_own_roads(hilly_files):
    tops = [Survey(*hilly_files, [(1, 0), (5, 0)], profile).path()[2].max() for profile in ("car", "lorry")]
    assert tops[0] < ground(*TUNNEL[1])
    assert tops[1] == pytest.approx(ground(*PASS), abs=10)
    assert Survey(*hilly_files, [EAST_VILLAGE, HUT], "bicycle").path()[2].min() < ground(*HUT) - 50


def test_a_leg_does_not_depend_on_the_other_rows(hilly_files):
    alone = Survey(*hilly_files, [(1.3, 1), (4.1, 1)])
    among = Survey(*hilly_files, [(1.3, 1), (4.1, 1), (2.01, 1), (3.33, 1), *hilly_town.places(10)])
    (x, _, heights), (more_x, _, more_heights) = alone.path(), among.path()
    np.testing.assert_allclose(more_heights, np.interp(more_x, x, heights), atol=0.03)
    assert len(alone.terrain.points) == len(x) < len(more_x)  # Both directions share them, and no others are kept.


def test_rows_may_repeat_a_place_or_be_off_the_roads(hilly_files):
    survey = Survey(*hilly_files, [PASS, HUT, PASS, FARM], on_road=[True, False, True, True])
    assert survey.terrain.places[1].tolist() == [OFF_ROAD] * 3
    assert [len(survey.path(0, row)[0]) for row in (1, 2)] == [0, 1]
    assert survey.path(0, 3)[2].tolist() == survey.path(2, 3)[2].tolist()
    assert Survey(*hilly_files, [PASS]).terrain.heights == pytest.approx([ground(*PASS)], abs=10)
    assert (Survey(*hilly_files, [PASS, HUT], on_road=[False, False]).terrain.places == OFF_ROAD).all()


def test_a_place_on_two_roads_at_different_heights_leaves_no_gap(hilly_files, tmp_path):
    above_the_tunnel = [(3, 1), (3.01, 0.5), (3.0000001, 0), (3, -0.5)], {}  # Its node lies on one of the tunnel's.
    (tmp_path / "crossing.osm").write_text(hilly_town.as_xml([above_the_tunnel]))
    survey = Survey(tmp_path / "crossing.osm", hilly_files[1], [(3, 0), TUNNEL[0], (3, 0.7)])
    for origin, destination in itertools.permutations(range(3), 2):
        x, y, heights = survey.path(origin, destination)
        assert heights[[0, -1]].tolist() == survey.terrain.heights[[origin, destination]].tolist()
        assert 1000 * np.hypot(np.diff(x), np.diff(y)).sum() == pytest.approx(survey.metres[origin, destination], 0.01)


def test_a_ferry_is_straight_and_needs_no_tile(outskirts):
    _, y, heights = Survey(*outskirts, [(0, 1), (-1, 2)]).path()
    assert y.max() > 79
    assert heights[y.argmax()] == pytest.approx(heights[[0, -1]].mean(), abs=0.5)


def test_a_missing_tile_is_named_only_if_a_leg_needs_it(outskirts):
    assert np.isfinite(Survey(*outskirts, [WEST_VILLAGE, (20, -1.4)]).terrain.points).all()
    with pytest.raises(InputError, match=r"no heights for the road at 46\.39\d+, 9\.000\d+, .* row 1: .* tile N46E009"):
        Survey(*outskirts, [WEST_VILLAGE, FAR_EAST])


def test_a_small_void_is_filled_and_a_large_one_is_refused(hilly_files, tmp_path):
    def with_voids(x, y):
        is_void = (np.hypot(x - 2, y - 1) < 0.2) | (np.hypot(x - 4, y - 1) < 0.45) | (np.hypot(x - 3, y) < 0.6)
        return np.where(is_void, np.nan, ground(x, y))

    files = hilly_files[0], tile_of(tmp_path, with_voids)
    x, y, heights = Survey(*files, [(1.5, 1), (2.5, 1)]).path()
    np.testing.assert_allclose(heights, ground(x, y), atol=8)
    assert np.isfinite(Survey(*files, TUNNEL).path()[2]).all()
    with pytest.raises(InputError, match=r"N46E008.hgt has a void of more than 500 m on the road at 46\.40.* row 1"):
        Survey(*files, [(1.5, 1), (4.5, 1)])


def test_the_cache_follows_the_content_of_the_tiles_that_matter(hilly_files, tmp_path, monkeypatch):
    def height(tiles):
        return Survey(hilly_files[0], tiles, [PASS]).terrain.heights[0]

    assert height(tile_of(tmp_path, lambda x, y: 123.0)) == 123
    assert height(tile_of(tmp_path, lambda x, y: 321.0)) == 321
    monkeypatch.setattr(network, "_build", None)
    moved = shutil.copytree(tmp_path, tmp_path / "moved")
    (moved / "S10W070.hgt").write_bytes(b"It is far away, and is never read.")
    assert height(moved) == 321


def test_distances_of_other_roads_are_refused(hilly_files):
    with pytest.raises(InputError, match=r"cannot follow the roads.*most paths differ.*from row \d to row \d"):
        Survey(*hilly_files, [WEST_VILLAGE, PASS, FARM, EAST_VILLAGE], distort=lambda metres: 1.1 * metres)


@pytest.mark.parametrize(
    ("suffix", "member", "cause"),
    [
        ("ebg", "/common/edge_based_edge_list", "out of range|do not join"),
        ("ebg", "/common/edge_based_edge_list.meta", "another size"),
        ("ebg_nodes", "/common/ebg_node_data/nodes", "out of range|do not join"),
        ("geometry", "/common/segment_data/forward_weights/packed", "do not add up"),
        ("geometry", "/common/segment_data/forward_weights/number_of_elements.meta", "another size"),
        ("fileIndex", None, "out of range|does not match"),
    ],
)
def test_another_layout_of_osrms_files_is_refused(hilly_files, tmp_path, suffix, member, cause):
    from emvrp._roads.graph import graph_of

    original = graph_of(open_map(hilly_files[0]), checked_profile("car", None, None))
    graph = shutil.copytree(original.parent, tmp_path / "copy") / original.name
    path = graph.with_name(f"{graph.name}.{suffix}")
    data = np.fromfile(path, np.uint8)
    part = data
    if member:
        with tarfile.open(path) as container:
            place = container.getmember(member)
        part = data[place.offset_data :][: place.size]
    part[:] = np.roll(part, 4)  # as if each record had a new field in front
    data.tofile(path)
    with pytest.raises(InputError, match=f"({cause}).*osrm-bindings 26.10"):
        osrm_files.read_graph(graph)

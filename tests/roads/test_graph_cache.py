"""The graph of a map is built once, and an unfinished one is never used."""

import bz2
import gzip
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

import emvrp
from emvrp import InputError
from tests.oracles import town

PROBLEM = town.problem([(9, 2), (14, 2)])
XML = town.as_xml(lambda corner: 9 <= corner[0] <= 14 and corner[1] <= 8)


@pytest.fixture
def cache(town_map, tmp_path, monkeypatch):
    monkeypatch.setenv("EMVRP_CACHE", str(tmp_path / "a user's caché"))
    return tmp_path / "a user's caché"


@pytest.fixture
def small_map(saved):
    return saved(XML, "small.osm")


@pytest.fixture
def builds(cache, capsys, caplog):
    """A function that applies a map, and returns whether its graph had to be built."""

    def builds(path, km=1.0, **options):
        caplog.clear()
        with caplog.at_level("INFO", "emvrp"):
            assert emvrp.Roads(path, **options).apply(PROBLEM).distances[0, 1] == pytest.approx(km, abs=0.01)
        assert capsys.readouterr() == ("", "")
        return "building the road graph" in caplog.text

    return builds


@pytest.fixture
def start(town_map, saved):
    stops = saved("lat,lon\n{},{}\n{},{}\n".format(*PROBLEM.coords.flat), "stops.csv")
    command = [sys.executable, "-m", "emvrp", "solve", stops, "--weight", "1", "--roads", town_map]
    return lambda **streams: subprocess.Popen(
        command, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams, text=True
    )


def test_the_key_is_the_content_the_profile_and_the_version(builds, small_map, tmp_path, monkeypatch):
    copy = shutil.copy(small_map, tmp_path / "-a copy (1)")
    assert [builds(small_map), builds(small_map), builds(copy)] == [True, False, False]
    assert builds(copy, 3.4, height=3.5)
    times = copy.stat()
    copy.write_text(XML.replace('v="3.2"', 'v="1.2"'))
    os.utime(copy, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert builds(copy, 3.4)
    monkeypatch.setattr("importlib.metadata.version", lambda _: "99")
    assert builds(small_map)


def test_the_default_folder_is_the_users_cache(builds, small_map, tmp_path, monkeypatch):
    monkeypatch.delenv("EMVRP_CACHE")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert builds(small_map)
    assert list(tmp_path.glob("**/emvrp/graph-*/graph.osrm.hsgr"))


@pytest.mark.parametrize("packer", [bz2, gzip])
def test_a_packed_map(builds, saved, packer, tmp_path):
    path = saved(packer.compress(XML.encode()), "export")
    assert builds(path)
    emvrp.write(tmp_path / "plan.html", emvrp.evaluate(PROBLEM, [[1]]), roads=emvrp.Roads(path))


def test_a_damaged_graph_is_built_again(builds, small_map, cache):
    builds(small_map)
    next(cache.glob("*/graph.osrm.geometry")).write_bytes(b"")
    assert builds(small_map)
    next(cache.glob("*/graph.osrm.hsgr")).unlink()
    assert [builds(small_map), builds(small_map)] == [True, False]


@pytest.mark.parametrize("kind", ["SIGINT", "SIGKILL"])
@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_an_interrupted_build_leaves_nothing_broken(builds, start, town_map, cache, kind):
    with start() as process:
        while not list(cache.glob("*.draft-*/graph.osrm.*")):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.Signals[kind])
        error = process.communicate()[1]
    if kind == "SIGINT":
        assert (process.returncode, error.splitlines()[-1], list(cache.glob("*/"))) == (130, "emvrp: interrupted", [])
    assert builds(town_map)
    assert len(list(cache.glob("*/"))) == 1


def test_two_runs_at_once_build_once(start, cache):
    with start() as first, start() as second:
        outs, errors = zip(first.communicate(), second.communicate(), strict=True)
    assert all("Proven optimal" in out for out in outs)
    assert "".join(errors).count("building") == 1


def test_a_terminal_shows_a_bar(start, cache):
    import pty

    reader, writer = pty.openpty()
    with start(stderr=writer) as process:
        process.communicate()
    shown = os.read(reader, 1 << 16).decode()
    for end in (reader, writer):
        os.close(end)
    assert "] 0." in shown
    assert "building the road graph, once: reading the map" in shown


def test_what_cannot_be_built_says_why(town_map, saved, cache, monkeypatch):
    faults = {
        town_map.read_bytes()[:1500]: "OSRM could not build its graph: .*PBF",
        XML.replace("highway", "waterway"): "no road for this profile",
        "lat,lon\n1,2": "no OpenStreetMap file",
    }
    for content, words in faults.items():
        with pytest.raises(InputError, match=f"map.osm.pbf: .*{words}"):
            emvrp.Roads(saved(content, "map.osm.pbf")).apply(PROBLEM)
    assert not list(cache.glob("*/"))
    monkeypatch.setenv("EMVRP_CACHE", str(town_map / "cache"))
    with pytest.raises(InputError, match="EMVRP_CACHE names another folder"):
        emvrp.Roads(town_map).apply(PROBLEM)

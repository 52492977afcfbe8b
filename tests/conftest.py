import collections
import shlex
import shutil
import signal
from importlib.util import find_spec

import pytest

import emvrp
from emvrp.cli import main
from tests.oracles import hilly_town, town


def pytest_addoption(parser):
    parser.addoption("--seed-step", type=int, default=1, help="of the tests with a seed, run only every nth")
    parser.addoption("--no-skips", action="store_true", help="fail where an engine or the browser is missing")


def pytest_configure():
    """A shell starts a background job with SIGINT ignored, which would defeat the tests of Ctrl-C."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(config, items):
    step = config.getoption("--seed-step")
    items[:] = [
        item for item in items if not hasattr(item, "callspec") or item.callspec.params.get("seed", 0) % step == 0
    ]


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    for (path, reason), count in collections.Counter((one.location[0], one.longrepr[2]) for one in skipped).items():
        terminalreporter.write_line(f"{count} in {path}. {reason}")


@pytest.fixture
def seeds(request):
    """Gives the seeds below a count, for a test that judges them together."""
    return lambda count: range(0, count, request.config.getoption("--seed-step"))


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes under a name, and gives the path."""

    def save(content, name="stops.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(saved):
    """Reads text or bytes as a file of stops."""
    return lambda content, **options: emvrp.read(saved(content), **{"vehicle_weight": 1} | options)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command in the folder of the saved files, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda words: (main(shlex.split(words)), *capsys.readouterr())


@pytest.fixture
def search_only(monkeypatch):
    """Keeps small problems away from the exact solvers and the bound, so that the search itself is tested."""
    monkeypatch.setattr("emvrp._core.MAX_SUBSET_STOPS", 0)
    monkeypatch.setattr("emvrp._core.MAX_ENUMERATED_STOPS", 0)
    monkeypatch.setattr("emvrp._run.incumbent.Incumbent.prove", lambda *_, **__: None)


@pytest.fixture(scope="session")
def need(pytestconfig):
    """Skips what needs a module or a program that is missing."""

    def need(*names):
        if missing := [name for name in names if not (shutil.which if name == "chromium" else find_spec)(name)]:
            extras = '"roads", "elevation" and "test-roads"'
            reason = f"no {' or '.join(missing)}: these need Python 3.12, the extras {extras}, and Chromium"
            (pytest.fail if pytestconfig.getoption("--no-skips") else pytest.skip)(reason)

    return need


@pytest.fixture(scope="session")
def town_map(need, tmp_path_factory):
    """The path of our own street map. Its graphs go into a cache of the tests' own."""
    need("osrm")
    import osmium

    folder = tmp_path_factory.mktemp("town")
    with osmium.SimpleWriter(folder / "town.osm.pbf") as writer:
        for thing in osmium.FileProcessor(osmium.io.FileBuffer(town.as_xml().encode(), "osm")):
            writer.add(thing)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EMVRP_CACHE", str(folder / "cache"))
        yield folder / "town.osm.pbf"


@pytest.fixture(scope="session")
def hilly_files(town_map, tmp_path_factory):
    """The paths of our own hilly map and of its tile of heights. They share the cache of `town_map`."""
    return hilly_town.write(tmp_path_factory.mktemp("hilly_town"))

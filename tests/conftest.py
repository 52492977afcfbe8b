import shlex

import pytest

import emvrp
from emvrp.cli import main


def pytest_addoption(parser):
    parser.addoption("--seed-step", type=int, default=1, help="of the tests with a seed, run only every nth")


def pytest_collection_modifyitems(config, items):
    step = config.getoption("--seed-step")
    items[:] = [
        item for item in items if not hasattr(item, "callspec") or item.callspec.params.get("seed", 0) % step == 0
    ]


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
    monkeypatch.setattr("emvrp._core.MOST_SUBSET_STOPS", 0)
    monkeypatch.setattr("emvrp._core.MOST_ENUMERATED_STOPS", 0)
    monkeypatch.setattr("emvrp._run._incumbent.Incumbent.prove", lambda *_, **__: None)

"""The code in the docs runs, their links lead somewhere, and the examples work."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from emvrp.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_code_runs_and_its_references_exist(page):
    text = page.read_text(encoding="utf-8")
    if page.parent.name != "migration":  # Those pages need other solvers, so test_migration.py runs them.
        exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target
    tests = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    for name in re.findall(r"`(test_\w+)`", text):
        assert f"def {name}(" in tests


def test_the_readmes_first_command(capsys):
    (arguments,) = re.findall(r"\.venv/bin/emvrp (solve .*)", PAGES[0].read_text(encoding="utf-8"))
    assert main(shlex.split(arguments)) == 0
    out = capsys.readouterr().out
    assert all(words in out for words in ("14 windows", "Energy (litres)", "Energy (kWh)"))
    assert "Note:" not in out


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("paper_example", "costs 48.000\nThe optimum costs 45.837"),
        ("convergence", "Wrote convergence.png"),
        ("delivery_day", "Shortest routes"),
        ("pandas_frame", "routes, optimal"),
        ("weighted_latency", "No order does better"),
    ],
)
@pytest.mark.long
def test_examples(capsys, name, printed):
    runpy.run_path(f"examples/{name}.py")
    assert printed in capsys.readouterr().out


def test_pyvrps_routes_get_cheaper_with_the_same_stops():
    pytest.importorskip("pyvrp")
    found = runpy.run_path("examples/reorder_pyvrp.py")
    assert found["result"].cost < found["result"].initial_cost
    assert list(map(sorted, found["result"].routes)) == list(map(sorted, found["routes"]))

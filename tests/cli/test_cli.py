"""The command from its words to its output and its exit status."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import emvrp
from tests.oracles.problems import uniform_problem
from tests.read.instances.samples import FLEET

STOPS = "name,x,y,weight (kg)\nyard,0,0,0\nmill,30,40,1000\nshop,30,0,10\n"


@pytest.fixture
def run(command, saved):
    saved(STOPS, "stops.csv")
    saved(FLEET, "fleet.vrp")
    return command


def test_solve_prints_names_units_and_litres(run):
    status, out, _ = run("solve stops.csv --fuel-empty 10 --fuel-full 15 --payload 1010 -o a.csv -o a.png --compare")
    assert status == 0
    assert out.index("mill") < out.index("shop")
    for expected in ("Drop (kg)", "Fuel (litres)", "14.52", "CO2", "Proven optimal", "Shortest routes"):
        assert expected in out
    assert run("check stops.csv a.csv --vehicle-weight 1")[0] == 0


def test_json_is_all_that_is_printed(run):
    status, out, err = run("solve fleet.vrp --vehicle-weight 2 --capacity none --metric euclidean --open --json")
    assert (status, err) == (0, "")
    assert json.loads(out)["cost"] == pytest.approx(13 * 2.5 + 9 * (2.5**2 + 40**2) ** 0.5)


def test_distances_in_metres_give_the_same_litres(run, saved):
    saved(STOPS.replace("30", "30000").replace("40", "40000").replace("x,y", "x (m),y (m)"), "metres.csv")
    litres = [
        json.loads(run(f"solve {name} --fuel-empty 10 --fuel-full 15 --payload 2000 --json")[1])["fuel"]["used"]
        for name in ("stops.csv", "metres.csv")
    ]
    assert litres[0] == pytest.approx(litres[1])


def test_the_payload_limits_each_route(run):
    _, out, err = run("solve stops.csv --fuel-empty 10 --fuel-full 15 --payload 1000 --json")
    assert len(json.loads(out)["routes"]) == 2
    assert "payload" in err


def test_ptas_says_what_ran(run):
    status, out, _ = run("ptas fleet.vrp --vehicle-weight 2 --capacity none --table-size none --portals 3 --shifts 9")
    assert status == 0
    assert "m = 3, r = 1 and the complete table" in out


def test_ptas_claims_only_what_is_proven(run, saved):
    rows = np.random.default_rng(0).integers(1, 1000, size=(60, 3)).tolist()
    saved("x,y,demand\n500,500,0\n" + "".join(f"{x},{y},{demand}\n" for x, y, demand in rows), "many.csv")
    command = "ptas many.csv --vehicle-weight 30000"
    assert "promises nothing for this run. Add --certify" in run(f"{command} --epsilon 1e-6 --shifts 1")[1]
    assert "is not proven to be within" in run(f"{command} --certify --epsilon 1e-6 --time-limit 0.02")[1]
    assert "proves that this tour is within 1 + 0.08" in run(f"{command} --certify --epsilon 0.08")[1]
    fields = json.loads(run(f"{command} --certify --epsilon 0.08 --json")[1])
    assert fields["guarantee"] == 0.08
    assert fields["cost"] <= 1.08 * fields["lower_bound"]


def test_ptas_says_that_the_budgeted_table_was_guided(run):
    _, out, _ = run("ptas fleet.vrp --vehicle-weight 2 --capacity none --shifts 9")
    assert all(words in out for words in ("passes no portal", "iterated improvement"))
    assert "m = 8" not in out


def test_check_and_reorder(run, saved):
    saved("Route #1: 2 1\n", "one.sol")
    status, out, _ = run("check fleet.vrp one.sol --vehicle-weight 1")
    assert status == 1
    assert "route 1: the load is 11 on the leg from the depot to stop 2" in out
    fields = json.loads(run("reorder stops.csv one.sol --vehicle-weight 1 --json")[1])
    assert (fields["initial_cost"], fields["cost"]) == (1011 * 30 + 1001 * 40 + 50, 1011 * 50 + 11 * 40 + 30)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("solve stops.csv", 2, "--vehicle-weight"),
        ("solve absent.csv --vehicle-weight 1", 2, "absent.csv"),
        ("solve stops.csv --vehicle-weight 1 --capacity 99", 1, "stop 1 (mill)"),
        ("solve stops.csv --vehicle-weight 1 -o no/plan.csv --time-limit 9999", 2, "no folder"),
        ("solve stops.csv --vehicle-weight 1 -o stops.csv", 2, "overwrite"),
        ("solve stops.csv --fuel-empty 9", 2, "--fuel-full and --payload"),
        ("ptas fleet.vrp --vehicle-weight 1", 2, "--capacity none"),
        ("ptas stops.csv --vehicle-weight 1 --table-size none --crossings 90000", 2, "60,000 crossings"),
    ],
)
def test_failures_have_a_status_and_one_line(run, words, status, message):
    exit_status, out, err = run(words)
    assert (exit_status, out, err.count("\n")) == (status, "", 1)
    assert message in err


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_ctrl_c_saves_the_best(saved):
    rows = "".join(f"{x},{y}\n" for x, y in uniform_problem(0, 500).coords)
    stops = saved("x,y\n" + rows)
    terminal, child_end = os.openpty()
    flags = ["--vehicle-weight", "9", "--time-limit", "3000", "-o", stops.with_suffix(".json")]
    with subprocess.Popen(
        [sys.executable, "-m", "emvrp", "solve", stops, *flags],
        stdout=subprocess.PIPE,
        stderr=child_end,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(child_end)
        assert b"\r[" in os.read(terminal, 100)
        child.send_signal(signal.SIGINT)
        assert b"Interrupted" in child.communicate(timeout=120)[0]
    os.close(terminal)
    assert child.returncode == 130
    assert json.loads(stops.with_suffix(".json").read_text())["feasible"]


def random_stops(count):
    rows = np.random.default_rng(0).integers(1, 100, (count + 1, 3))
    rows[0, 2] = 0
    return "x,y,demand\n" + "".join(f"{x},{y},{demand}\n" for x, y, demand in rows)


def test_without_a_limit_the_command_goes_on_to_a_proof(saved, command):
    path = saved(random_stops(32), "stops.csv")
    assert emvrp.solve(emvrp.read(path, vehicle_weight=100, capacity=300)).status == "feasible"
    status, output, _ = command("solve stops.csv --vehicle-weight 100 --capacity 300")
    assert (status, "Proven optimal." in output, "--epsilon" in output) == (0, True, False)


def test_a_wide_gap_is_called_the_limit_of_the_proof(saved, command):
    saved(random_stops(300), "stops.csv")
    _, output, _ = command("solve stops.csv --vehicle-weight 100 --iterations 10")
    assert "the proof's limit, not a measured loss" in output
    assert "--epsilon" in output

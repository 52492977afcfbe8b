"""The command keeps its plan when a stream, a file or a picture fails."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import emvrp
from emvrp.cli._streams import StandardOutput
from tests.run.failures import fail_with, linux_only


@pytest.fixture
def shell(saved, tmp_path):
    """Runs a shell line in which SOLVE stands for planning 59 stops, which are more than the summary lists."""
    saved("name,x,y,kg\ndepot,0,0,0\n" + "".join(f"s{n},{n * 37 % 99},{n * 59 % 99},1\n" for n in range(59)), "s.csv")
    solve = f"'{sys.executable}' -m emvrp solve s.csv --weight 20 --capacity 9 --iterations 50"
    options = {"shell": True, "cwd": tmp_path, "capture_output": True, "text": True}
    return lambda line: subprocess.run(
        line.replace("SOLVE", solve), env=os.environ | {"TMPDIR": str(tmp_path)}, **options
    )


def stops_in(path):
    return sum(map(len, json.loads(path.read_text())["routes"]))


@linux_only
@pytest.mark.parametrize(
    ("streams", "status"), [(">/dev/full", 2), (">&-", 2), (">/dev/full 2>&1", 2), ("--json 2>/dev/full", 0)]
)
def test_the_file_is_saved_when_a_stream_fails(shell, tmp_path, streams, status):
    assert shell(f"SOLVE -o plan.json {streams}").returncode == status
    assert stops_in(tmp_path / "plan.json") == 59


@linux_only
def test_a_plan_that_cannot_be_printed_is_saved_elsewhere(shell):
    run = shell("SOLVE >/dev/full")
    assert run.returncode == 2
    assert "No space left" in run.stderr
    assert stops_in(Path(run.stderr.split("the plan is saved in ")[1].strip())) == 59


@linux_only
def test_a_plan_that_cannot_be_saved_is_printed_whole(shell, tmp_path):
    run = shell("ulimit -f 1; SOLVE -o plan.json -o plan.xlsx -o plan.sol")
    assert run.returncode == 2
    assert "Traceback" not in run.stderr
    assert {f"s{n}" for n in range(59)} <= set(run.stdout.replace(",", " ").split())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan.sol", "s.csv"]


@pytest.mark.parametrize("part", ["emvrp._write.picture.render", "emvrp._compare.solve"])
@pytest.mark.parametrize("error", [OSError(5, "Input/output error"), MemoryError(), emvrp.InfeasibleError("none")])
def test_one_failing_output_does_not_stop_the_others(saved, command, monkeypatch, part, error):
    monkeypatch.setattr("tempfile.tempdir", ".")
    monkeypatch.setattr(part, fail_with(error))
    saved("x,y\n0,0\n1,1\n", "stops.csv")
    status, out, _ = command("solve stops.csv --weight 1 -o plan.svg -o plan.json --compare shortest")
    assert status == 2
    assert "Proven optimal" in out
    assert stops_in(Path("plan.json")) == 1


def hold(monkeypatch, name, *, shares_writing):
    """Makes a file act as on Windows while another program has it open: it cannot be replaced, nor perhaps written."""

    def refusing(function, position):
        def call(*arguments, **options):
            if Path(arguments[position]).name == name:
                raise PermissionError(errno.EACCES, "Permission denied")
            return function(*arguments, **options)

        return call

    monkeypatch.setattr(Path, "replace", refusing(Path.replace, 1))
    if not shares_writing:
        monkeypatch.setattr(os, "open", refusing(os.open, 0))


def test_a_file_that_is_open_elsewhere_is_found_before_the_solve(saved, command, monkeypatch):
    saved("x,y\n0,0\n1,1\n", "stops.csv")
    saved("yesterday", "plan.json")
    hold(monkeypatch, "plan.json", shares_writing=False)
    status, out, err = command("solve stops.csv --weight 1 -o plan.json")
    assert (status, out, sorted(os.listdir())) == (2, "", ["plan.json", "stops.csv"])
    assert "plan.json: cannot replace the file: Permission denied; close it" in err


def test_a_plan_is_saved_beside_a_file_that_cannot_be_replaced(saved, command, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", ".")
    saved("x,y\n0,0\n1,1\n", "stops.csv")
    older = [saved("yesterday", "plan.json"), saved("yesterday", "plan-2.json")]
    hold(monkeypatch, "plan.json", shares_writing=True)
    status, _, err = command("solve stops.csv --weight 1 -o plan.json -o plan-3.json")
    assert (status, [path.read_text() for path in older]) == (2, ["yesterday"] * 2)
    assert "the new plan is saved in plan-4.json" in err
    assert stops_in(Path("plan-3.json")) == stops_in(Path("plan-4.json")) == 1


@pytest.mark.parametrize(
    ("platform", "number", "has_failed"),
    [("linux", errno.EPIPE, False), ("win32", errno.EINVAL, False), ("linux", errno.EINVAL, True)],
)
def test_a_closed_pipe_is_no_failure(monkeypatch, platform, number, has_failed):
    class Pipe(io.StringIO):
        write = fail_with(OSError(number, os.strerror(number)))

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Pipe())
        patch.setattr(sys, "platform", platform)
        output = StandardOutput()
        output.print(["a line"])
    assert output.has_failed == has_failed

"""The download of the benchmarks' public data, against a server of the tests' own."""

import csv
import hashlib
import io
import re
import shlex
import socket
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from benchmarks import cases, public_data
from benchmarks.public_data import download, manifest

pytest.importorskip("pooch")

ROOT = Path(__file__).parents[1]
COMMIT = "0123456789" * 4
PREFIX = f"/owner/name/{COMMIT}/"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


UPSTREAM = {
    "tsp/a.tsp": b"NAME: a\r\nEOF\r\n",
    "tsp/b.tsp": b"NAME: b\nEOF\n",
    "map.pbf": bytes(range(256)),
    "all.zip": zipped({"all/1.txt_2": b"one", "all/2.txt_2": b"two", "all/3.txt_2": b"unused"}),
    "N47.hgt": b"heights",
}
FILES = [  # The set, the local path, the upstream path and the member.
    ("tsplib", "tsplib/a.tsp", "tsp/a.tsp", ""),
    ("tsplib", "tsplib/b.tsp", "tsp/b.tsp", ""),
    ("osm", "osm/andorra.osm.pbf", "map.pbf", ""),
    ("repairmen", "variants/repairmen/1.txt", "all.zip", "all/1.txt_2"),
    ("repairmen", "variants/repairmen/2.txt", "all.zip", "all/2.txt_2"),
    ("elevation", "elevation/N47.hgt.zip", "N47.hgt", ""),
]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = self.path.removeprefix(PREFIX)
        self.server.requested.append(path)
        if path not in self.server.files:
            self.send_error(404)
            return
        content = self.server.files[path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:5] if path in self.server.cut_short else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.cut_short, server.requested = dict(UPSTREAM), set(), []
        thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The default data folder, with a manifest of the files above in place of the real one."""
    with (tmp_path / "manifest.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["set", "path", "repository", "commit", "upstream_path", "sha256", "member"])
        for name, path, upstream, member in FILES:
            sha256 = hashlib.sha256(UPSTREAM[upstream]).hexdigest()
            writer.writerow([name, path, "owner/name", COMMIT, upstream, sha256, member])
    monkeypatch.setattr(manifest, "MANIFEST", tmp_path / "manifest.csv")
    monkeypatch.setattr(download, "SETS", {name: public_data.SETS[name] for name, *_ in FILES})
    monkeypatch.setenv("EMVRP_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "benchmark-data"


@pytest.fixture
def run(server, folder, capsys, monkeypatch):
    """Runs the command against a local port, and gives its status, output and errors."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def run(*arguments, port=server.server_port):
        return download.main(["--mirror", f"http://127.0.0.1:{port}/", *arguments]), *capsys.readouterr()

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_all_sets_arrive_in_the_cache_byte_for_byte(run, server, folder):
    status, out, errors = run()
    assert (status, errors) == (0, "")
    assert out.endswith(f"The data are in {folder}\n")
    assert contents(folder / "tsplib") == {"a.tsp": UPSTREAM["tsp/a.tsp"], "b.tsp": UPSTREAM["tsp/b.tsp"]}
    assert contents(folder / "osm") == {"andorra.osm.pbf": UPSTREAM["map.pbf"]}
    assert contents(folder / "variants" / "repairmen") == {"1.txt": b"one", "2.txt": b"two"}
    with zipfile.ZipFile(folder / "elevation" / "N47.hgt.zip") as archive:
        assert archive.read("N47.hgt") == b"heights"
    assert sorted(server.requested) == sorted(UPSTREAM)


def test_a_second_run_asks_for_nothing(run, server):
    run()
    server.requested.clear()
    status, out, _ = run()
    assert (status, server.requested) == (0, [])
    assert out.count("already there") == 4


def test_damaged_and_lost_files_are_replaced(run, server, folder):
    run()
    server.requested.clear()
    (folder / "tsplib" / "a.tsp").write_bytes(b"NAME")
    (folder / "variants" / "repairmen" / "1.txt").unlink()
    assert run()[0] == 0
    assert server.requested == ["tsp/a.tsp"]
    assert (folder / "tsplib" / "a.tsp").read_bytes() == UPSTREAM["tsp/a.tsp"]
    assert (folder / "variants" / "repairmen" / "1.txt").read_bytes() == b"one"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda server: server.files.update({"tsp/b.tsp": b"changed"}), "b.tsp does not have the SHA-256 hash"),
        (lambda server: server.files.pop("tsp/b.tsp"), "the server answered 404 Not Found for http.*b.tsp"),
        # urllib3 before version 2 leaves it to the hash to notice a short file.
        (lambda server: server.cut_short.add("tsp/b.tsp"), "b.tsp (broke off|does not have the SHA-256 hash)"),
    ],
    ids=["wrong hash", "404", "cut short"],
)
def test_a_failed_file_is_named_and_not_kept_and_the_next_run_resumes(run, server, folder, spoil, message):
    spoil(server)
    status, _, errors = run("tsplib", "osm")
    reason, advice = errors.splitlines()
    assert status == 1
    assert re.match(f"tsplib: .*{message}", reason)
    assert advice.startswith("Not downloaded: tsplib. Run the same command again")
    assert list(contents(folder / "tsplib")) == ["a.tsp"]
    assert public_data.missing(folder, ["tsplib", "osm"]) == ["tsplib"]

    server.files, server.cut_short, server.requested = UPSTREAM, set(), []
    assert run("tsplib", "osm")[0] == 0
    assert server.requested == ["tsp/b.tsp"]


@pytest.mark.parametrize("is_listening", [False, True], ids=["refused", "silent"])
def test_without_a_connection_the_command_stops_at_the_first_set(run, monkeypatch, is_listening):
    monkeypatch.setattr("benchmarks.public_data.transfer.TIMEOUT_SECONDS", 0.1)
    with socket.socket() as dead_end:
        dead_end.bind(("127.0.0.1", 0))
        if is_listening:
            dead_end.listen()
        status, out, errors = run("tsplib", "osm", port=dead_end.getsockname()[1])
    reason, advice = errors.splitlines()
    assert (status, out) == (1, "")
    assert re.match("tsplib: http://127.0.0.1.* cannot be reached", reason)
    assert advice.startswith("Not downloaded: tsplib, osm.")


def test_ctrl_c_leaves_no_part_of_a_file(run, folder, monkeypatch):
    def interrupted(_downloader, _url, output_file, _pooch):
        Path(output_file).write_bytes(b"a part")
        raise KeyboardInterrupt

    monkeypatch.setattr("pooch.HTTPDownloader.__call__", interrupted)
    status, _, errors = run("osm")
    assert status == 130
    assert errors.startswith("Interrupted. Run the same command again")
    assert contents(folder / "osm") == {}


def test_a_folder_that_cannot_be_written_is_named(run, saved):
    not_a_folder = saved("text")
    status, _, errors = run("osm", "--data", str(not_a_folder))
    assert status == 1
    assert errors.startswith(f"osm: cannot keep the files in {not_a_folder} (")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tsp"], "there is no set 'tsp'; there are: tsplib, osm"),
        (["--mirror", "127.0.0.1"], "is not an address"),
        (["--mirror", "http://127.0.0.1:port"], "is not an address"),
    ],
)
def test_bad_arguments_are_refused(run, capsys, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)
    assert message in capsys.readouterr().err


def test_the_list_shows_what_is_missing_and_downloads_nothing(run, server):
    run("osm")
    status, out, _ = run("--list")
    assert (status, server.requested) == (0, ["map.pbf"])
    assert re.search(r"^tsplib +2  missing .*\nosm +1  present ", out, re.MULTILINE)


@pytest.mark.skipif(sys.platform == "win32", reason="the command is split as a POSIX shell would split it")
def test_the_suggested_command_gets_what_is_missing(run, tmp_path):
    elsewhere = tmp_path / "my data"
    names = public_data.missing(elsewhere, ["osm", "tsplib"])
    words = shlex.split(public_data.download_command(elsewhere, names))
    assert words[:4] == ["python", "-m", "benchmarks", "download"]
    assert run(*words[4:])[0] == 0
    assert public_data.missing(elsewhere, ["osm", "tsplib", "repairmen"]) == ["repairmen"]


def test_without_pooch_the_command_names_the_extra(server, tmp_path):
    program = (
        "import sys; sys.modules['pooch'] = None; from benchmarks.public_data import download as d; sys.exit(d.main())"
    )
    arguments = ["--data", tmp_path, "--mirror", f"http://127.0.0.1:{server.server_port}"]
    result = subprocess.run([sys.executable, "-c", program, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr == 'Downloading needs pooch. Run this in the checkout: pip install ".[benchmarks]"\n'


def real_files():
    return [file for name in public_data.SETS for file in manifest.files_of(name)]


def test_the_real_manifest_pins_each_file_and_the_docs_name_its_repository():
    files = real_files()
    page = (ROOT / "docs" / "benchmark-data.md").read_text(encoding="utf-8")
    rows = manifest.MANIFEST.read_text(encoding="utf-8").splitlines()[1:]
    assert len({file.path.lower() for file in files}) == len(rows)
    for file in files:
        assert re.fullmatch("[0-9a-f]{40} [0-9a-f]{64}", f"{file.source.commit} {file.source.sha256}"), file
        assert file.source.repository in page
    assert [name for name in public_data.SETS if f"`{name}`" not in page] == []


def test_each_reference_value_has_its_instance_and_its_credit():
    instances = {Path(file.path).stem for file in real_files()}
    credit = (cases.REFERENCE_FOLDER / "README.md").read_text(encoding="utf-8")
    names = {path.name for path in cases.REFERENCE_FOLDER.glob("*.csv")}
    assert names == set(re.findall(r"`(\w+\.csv)`", credit))
    for name in names - {"hills.csv"}:  # Its tours have no public copy, as docs/benchmark-data.md says.
        assert {row["instance"] for row in cases.reference_rows(name)} <= instances, name

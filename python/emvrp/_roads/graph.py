"""Builds OSRM's contraction hierarchy of a map for one profile, by running osrm-extract and osrm-contract."""

from __future__ import annotations

import collections
import importlib.metadata
import importlib.util
import re
import shutil
import subprocess
import threading
from pathlib import Path
from typing import NamedTuple

from emvrp._errors import InputError
from emvrp._report.formatting import printable
from emvrp._report.progress_bar import Bar, announce
from emvrp._roads import cache
from emvrp._roads.map_file import MapFile
from emvrp._roads.profile import LORRY_SPEED, Profile
from emvrp._run.memory import require_room_for_thread

_KILLED = -9  # the status after SIGKILL


class _Stage(NamedTuple):
    marker: str  # what OSRM prints as the stage begins
    share_done: float
    description: str


_EXTRACT_STAGES = (
    _Stage("", 0.02, "reading the map"),
    _Stage("Parsing finished", 0.45, "sorting the streets"),
    _Stage("Generating edge-expanded graph", 0.55, "finding the turns"),
    _Stage("Building r-tree", 0.7, "indexing"),
)
_CONTRACT_STAGES = (_Stage("", 0.75, "finding shortcuts"),)


def engine_folder() -> Path:
    """Find the package osrm without importing it, since it runs only in processes of its own."""
    spec = importlib.util.find_spec("osrm")
    if not (spec and spec.origin and Path(spec.origin).with_name("share").is_dir()):
        raise InputError("the module osrm is not that of osrm-bindings 26.10 or later: remove the other package")
    return Path(spec.origin).parent


def graph_of(file: MapFile, profile: Profile) -> Path:
    """Return the path of the graph, which is built if the cache lacks it."""
    scripts = _scripts(profile)

    def build(folder: Path, bar: Bar) -> None:
        announce(f"building the road graph of {printable(file.path.name)}, once")
        work = folder / "work"
        shutil.copytree(engine_folder() / "share" / "profiles", work)
        (work / "emvrp").mkdir()
        for name, script in scripts.items():
            (work / name).write_text(script, encoding="utf-8")
        link = f"work/map.{file.format}"  # OSRM tells the format by the extension.
        try:
            (folder / link).symlink_to(file.path)
        except OSError:
            shutil.copyfile(file.path, folder / link)
        _run("osrm-extract", [link, "--profile", "work/emvrp.lua", "--output", "graph"], _EXTRACT_STAGES, folder, bar)
        _run("osrm-contract", ["graph.osrm"], _CONTRACT_STAGES, folder, bar)
        shutil.rmtree(work)

    recipe = importlib.metadata.version("osrm-bindings") + "".join(scripts.values())
    return cache.get_or_build("graph", file.path, recipe, build) / "graph.osrm"


def _scripts(profile: Profile) -> dict[str, str]:
    """Our Lua files, by their paths among OSRM's own profiles. Any change to their text rebuilds every cached graph."""
    sizes = profile.sizes()
    if profile.weight:
        sizes["weight"] = 1000 * profile.weight  # OSRM counts in kg.
    if profile.name == "lorry":
        sizes["max_speed"] = LORRY_SPEED
    settings = ", ".join(f"vehicle_{name} = {size!r}" for name, size in sizes.items())
    files = sorted(Path(__file__).with_name("lua").glob("*.lua"))
    scripts = {f"emvrp/{file.name}": file.read_text(encoding="utf-8") for file in files}
    head = f"local kind, sizes = '{profile.name}', {{{settings}}}\n"
    scripts["emvrp.lua"] = head + scripts.pop("emvrp/profile.lua")
    return scripts


def _run(program: str, arguments: list[str], stages: tuple[_Stage, ...], folder: Path, bar: Bar) -> None:
    """Run one of OSRM's programs. A thread reads its output, so that this one can draw the bar and hear Ctrl-C."""
    stage, last_lines = stages[0], collections.deque[str](maxlen=20)
    command = [str(engine_folder() / "bin" / program), *arguments]
    require_room_for_thread()
    with subprocess.Popen(
        command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:

        def read_output() -> None:
            nonlocal stage
            for data in process.stdout or ():
                line = data.decode(errors="replace")
                last_lines.append(line)
                stage = next((later for later in stages[1:] if later.marker in line), stage)

        reader = threading.Thread(target=read_output, daemon=True)
        reader.start()
        try:
            while reader.is_alive():
                bar(stage.share_done, f"building the road graph, once: {stage.description}")
                reader.join(0.1)
        except BaseException:
            process.kill()
            reader.join()
            raise
    if process.returncode:
        raise InputError(f"OSRM could not build its graph: {cause_of_failure(''.join(last_lines), process.returncode)}")


def cause_of_failure(output: str, status: int) -> str:
    """The last message of an OSRM process, without its colours, its log prefix and its place in OSRM's source."""
    if status == _KILLED:
        return "it was killed, perhaps for lack of memory: a smaller map needs less"
    lines = [line for line in re.sub(r"\x1b\[\d*m", "", output).splitlines() if line.strip() and "[info]" not in line]
    if not lines:
        return f"it ended with status {status}"
    message = re.sub(r"^(\[.*?\] *)+|what\(\):| *\(at .*", "", lines[-1]).strip()
    return "the map has no road for this profile" if "no edges remaining" in message else message[:300]

"""The folder of the public data: where it is, what it lacks, and the command that fills it."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from benchmarks.public_data.manifest import files_of


def _cache_of_emvrp() -> Path:
    """The folder in which ``emvrp.Roads`` keeps its graphs, found without platformdirs, which is optional."""
    if chosen := os.environ.get("EMVRP_CACHE"):
        return Path(chosen).absolute()
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "emvrp" / "Cache"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "emvrp"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "emvrp"


def default_folder() -> Path:
    """The data folder in the user's cache, which need not exist yet."""
    return _cache_of_emvrp() / "benchmark-data"


def missing(folder: Path, names: Iterable[str]) -> list[str]:
    """Those of the named sets of which the folder lacks a file. Only the download checks the hashes."""
    return [name for name in names if not all(os.path.isfile(folder / file.path) for file in files_of(name))]


def download_command(folder: Path, names: Iterable[str]) -> str:
    """The shell command that downloads the named sets into the folder.

    >>> download_command(default_folder(), ["tsplib", "osm"])
    'python -m benchmarks download tsplib osm'
    """
    words = ["python", "-m", "benchmarks", "download", *names]
    if folder != default_folder():
        words += ["--data", str(folder)]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)

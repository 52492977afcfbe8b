"""Runs one suite, and notes the machine, the versions and the commit."""

from __future__ import annotations

import os
import platform
import re
import subprocess
import time
from importlib import metadata
from pathlib import Path
from typing import Any

from benchmarks.catalogue import SUITES
from benchmarks.harness import Bench
from benchmarks.raw_results import Options, RawResults

_ROOT = Path(__file__).parents[1]
# Changes to these paths can change a measurement.
_CODE = ("cpp", "python", "CMakeLists.txt", "benchmarks", "tests/oracles", ":!benchmarks/results")


def _machine() -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return {
        "processor": model[1] if model else platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
    }


def _versions(packages: tuple[str, ...]) -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("emvrp", "numpy", "highspy", *packages):
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            continue
    return versions


def _git(*arguments: str) -> str:
    return subprocess.run(["git", *arguments], cwd=_ROOT, check=True, capture_output=True, text=True).stdout.strip()


def _commit() -> str | None:
    if not (_ROOT / ".git").exists():  # An unpacked sdist may lie within some other repository.
        return None
    try:
        is_modified = _git("status", "--porcelain", "--", *_CODE) != ""
        return _git("rev-parse", "--short=12", "HEAD") + ("-modified" if is_modified else "")
    except (OSError, subprocess.CalledProcessError):
        return None


def measure(name: str, options: Options, *, data: Path, out: Path, prints_rows: bool) -> RawResults:
    """Run the named suite. Plans that beat their reference values are saved below ``out``."""
    suite = SUITES[name]
    bench = Bench(
        data=data,
        out=out,
        seeds=list(range(options.seeds)),
        threads=options.threads,
        time_scale=options.time_scale,
        only=options.only,
        prints_rows=prints_rows,
    )
    commit = _commit()
    start = time.perf_counter()
    suite.run(bench)
    return RawResults(
        suite=name,
        method=suite.method,
        machine=_machine(),
        versions=_versions((*suite.packages, *suite.peers)),
        commit=commit,
        options=options,
        seconds=time.perf_counter() - start,
        summary=bench.summary,
        rows=bench.rows,
    )

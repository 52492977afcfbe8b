"""Write the results as a table, JSON and plots."""

from __future__ import annotations

import json
import os
import platform
import re
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.harness import Bench, Report, Row, percent_above, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def setting(bench: Bench) -> Row:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    installed = {package.name.lower(): package.version for package in metadata.distributions()}
    return {
        "processor": model[1] if model else platform.processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        **{
            name: installed.get(name)
            for name in ("emvrp", "numpy", "ortools", "pyvrp", "elkai", "pyvroom", "osrm-bindings")
        },
        "seeds": bench.seeds,
        "threads": bench.threads,
        "time_scale": bench.time_scale,
        "only": bench.only,
    }


def table(rows: list[Row]) -> str:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    cells = [[name.replace("_", " ") for name in columns], *([show(row.get(name)) for name in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in cells) if rows else ""


def write(bench: Bench, reports: dict[str, Report]) -> None:
    bench.out.mkdir(parents=True, exist_ok=True)
    document = {"setting": setting(bench), "suites": {name: asdict(report) for name, report in reports.items()}}
    (bench.out / "results.json").write_text(json.dumps(document, indent=1), encoding="utf-8")
    sections = [f"## {name}\n\n{table(report.targets)}\n{table(report.rows)}" for name, report in reports.items()]
    text = "\n".join(["# Results\n", table([setting(bench)]), *sections])
    (bench.out / "results.md").write_text(text, encoding="utf-8")


def _panels(count: int, path: Path) -> tuple[Figure, list[Axes]] | None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        print(f"skipped {path.name}: matplotlib is not installed")
        return None
    columns = min(3, count)
    lines = -(-count // columns)
    figure = Figure(figsize=(4.5 * columns, 3.2 * lines), layout="constrained")
    return figure, [figure.add_subplot(lines, columns, index + 1, xscale="log") for index in range(count)]


def plot_gaps(report: Report, path: Path) -> None:
    """The mean gap of each kind of problem: one panel for each thing that varies."""
    if (made := _panels(len(report.gaps), path)) is None:
        return
    figure, panels = made
    for axes, (label, kinds) in zip(panels, report.gaps.items(), strict=True):
        for kind, points in kinds.items():
            axes.plot(*zip(*points, strict=True), marker=".", label=kind)
        axes.set(xlabel=label, ylabel="proven gap, %")
        axes.set_ylim(bottom=0)
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=90)


def plot(report: Report, path: Path) -> None:
    """Cost above the best of all solvers, against time: one panel for each case."""
    if (made := _panels(len(report.curves), path)) is None:
        return
    figure, panels = made
    for axes, (case, solvers) in zip(panels, report.curves.items(), strict=True):
        axes.set(title=case, xlabel="seconds", ylabel="% above the best")
        best = min(cost for curve in solvers.values() for _, cost in curve)
        for solver, curve in solvers.items():
            above = [percent_above(cost, best) for _, cost in curve]
            axes.step([seconds for seconds, _ in curve], above, where="post", marker=".", label=solver)
        axes.set_yscale("symlog", linthresh=1)
        axes.set_ylim(bottom=-0.1)
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=110)

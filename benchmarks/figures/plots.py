"""A plot as plain data, and the one function that draws it. A solver has the same colour in every plot."""

from __future__ import annotations

import hashlib
import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

Points = list[tuple[float, float]]

# These are from Okabe and Ito's palette, which colour-blind readers can tell apart.
SOLVER_COLOURS = {"emvrp": "#0072B2", "OR-Tools": "#E69F00", "PyVRP": "#009E73", "VROOM": "#CC79A7", "LKH": "#D55E00"}
# Lines that are not solvers get other colours, and differ in their markers too.
_OTHER_COLOURS = ("#000000", "#6A3D9A", "#8C6D31", "#999999", "#56B4E9")
_MARKERS = "os^vD"
_MAX_COLUMNS = 3


@dataclass(frozen=True)
class Panel:
    """One pair of axes, whose x axis is logarithmic. Points that are not finite are left out."""

    x_label: str
    y_label: str
    lines: dict[str, Points]
    title: str = ""
    y_scale: Literal["linear", "log", "symlog"] = "linear"  # "symlog" is linear up to 1, and logarithmic beyond.
    x_ticks: tuple[float, ...] = ()
    is_stepped: bool = False  # Whether each value holds until the next point.


@dataclass(frozen=True)
class Plot:
    """Panels in a grid."""

    panels: list[Panel]
    shares_y: bool = False

    def colours(self) -> dict[str, str]:
        """The colour of each line's label, whichever other lines a panel has.

        >>> Plot([Panel("x", "y", {"VROOM": [], "r = 2": []}), Panel("x", "y", {"emvrp": [], "VROOM": []})]).colours()
        {'VROOM': '#CC79A7', 'r = 2': '#000000', 'emvrp': '#0072B2'}
        """
        others = itertools.cycle(_OTHER_COLOURS)
        labels = dict.fromkeys(label for panel in self.panels for label in panel.lines)
        return {label: SOLVER_COLOURS.get(label) or next(others) for label in labels}

    def fingerprint(self) -> str:
        """A hash of the data. A PNG file carries it, since its pixels also depend on matplotlib's version."""
        return hashlib.sha256(repr(self).encode()).hexdigest()

    def is_drawn_in(self, path: Path) -> bool:
        """Whether the file was drawn from this same data."""
        return path.exists() and self.fingerprint().encode() in path.read_bytes()

    def draw(self, path: Path) -> None:
        """Write a PNG file. This needs matplotlib."""
        from matplotlib.figure import Figure

        columns = 2 if len(self.panels) == 4 else min(_MAX_COLUMNS, len(self.panels))
        rows = math.ceil(len(self.panels) / columns)
        figure = Figure(figsize=(1.5 + 3 * columns, 3.2 * rows), layout="constrained")
        colours = self.colours()
        legend: dict[str, Artist] = {}
        for index, panel in enumerate(self.panels):
            shared = figure.axes[0] if self.shares_y and figure.axes else None
            axes = figure.add_subplot(rows, columns, index + 1, sharey=shared)
            _draw_panel(axes, panel, colours)
            legend |= {str(line.get_label()): line for line in axes.lines}
        if len(legend) > 1:
            figure.legend(legend.values(), legend.keys(), loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
        figure.savefig(path, dpi=90, bbox_inches="tight", metadata={"Comment": self.fingerprint()})


def _draw_panel(axes: Axes, panel: Panel, colours: dict[str, str]) -> None:
    from matplotlib.ticker import LogLocator

    markers = dict(zip(colours, itertools.cycle(_MARKERS), strict=False))
    for label, points in panel.lines.items():
        finite = [(x, y) for x, y in points if math.isfinite(y)]
        axes.plot(
            [x for x, _ in finite],
            [y for _, y in finite],
            label=label,
            color=colours[label],
            marker="o" if label in SOLVER_COLOURS else markers[label],
            markersize=4,
            drawstyle="steps-post" if panel.is_stepped else "default",
        )
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label, xscale="log")
    if panel.y_scale == "symlog":
        axes.set_yscale("symlog", linthresh=1)
        axes.set_ylim(bottom=-0.1)
    elif panel.y_scale == "log":
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    else:
        axes.set_ylim(bottom=0)
    if panel.x_ticks:
        axes.set_xticks(panel.x_ticks)
    _write_ticks_plainly(axes.xaxis)
    _write_ticks_plainly(axes.yaxis)
    axes.grid(alpha=0.3)


def _write_ticks_plainly(axis: Axis) -> None:
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_minor_formatter("")

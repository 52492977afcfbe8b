from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from emvrp import _core
from emvrp._checks import Floats
from emvrp._solution import Result
from emvrp.ptas._parameters import Parameters
from emvrp.ptas._rounding import Rounded


class Square(NamedTuple):
    """A square of the quadtree, by its lower left corner. `sites` counts the occupied grid points in it."""

    x: float
    y: float
    side: float
    sites: int


class Waypoint(NamedTuple):
    """A portal, or a grid point with the rows that are served there."""

    x: float
    y: float
    is_portal: bool
    rows: list[int]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PtasResult(Result):
    """A Result with what is needed to draw and check the run. Places are in the problem's own units."""

    shortcut: bool  # Theorem 3.2 applied, so the table looked for the shortest tour
    guarantee: float | None  # the epsilon that the theorem vouches for; None unless its parameters ran
    parameters: Parameters  # what the theorem asks for, at each step's share of epsilon
    portals: int  # the m that ran
    crossings: int  # the r that ran
    table_size: int | None  # of the winning shift; None for the complete table
    shift: tuple[int, int]
    shifts_run: int
    shifts_without_tour: int
    rounded: Rounded
    table_cost: float  # of portal_path on the rounded instance; its length under the shortcut
    table_sizes: list[int]  # entries of each square and half, children first
    shifts_given_up: int = 0  # at a limit of memory or time; they are not in shifts_run, and may have better tours
    guided: bool | None = None  # later shifts started from earlier tours; None in a pickle that does not say
    _path: list[tuple[float, float, bool, list[int]]] | None = field(default=None)

    @cached_property
    def portal_path(self) -> list[Waypoint]:
        """The table's tour. The budgeted table joins stops directly, so its path has no portals."""
        if self._path is not None:
            return [Waypoint(*point) for point in self._path]
        depot, places = self.problem.depot, self.rounded.coords.tolist()
        rows = [depot, *(self.routes[0] if self.routes else []), *[depot] * self.problem.closed]
        return [Waypoint(places[row][0], places[row][1], False, [row] * (row != depot)) for row in rows]

    @cached_property
    def portal_places(self) -> Floats:
        """A row (x, y, side of the square) for each portal on the lines that split a square."""
        squares = np.array([square[:3] for square in self.quadtree if square.sites > 1]).reshape(-1, 3)
        x, y, side = (column[:, None] for column in squares.T)
        thirds = 1 + np.rint(np.log2(side / 2 / self.rounded.pitch)) % 2  # as in cpp/ptas/portals.cpp
        along = (np.arange(2 * self.portals) + thirds / 3) * side / 2 / self.portals
        lines = [np.broadcast_arrays(x + side / 2, y + along, side), np.broadcast_arrays(x + along, y + side / 2, side)]
        return np.concatenate([np.stack(line, axis=-1).reshape(-1, 3) for line in lines])

    @cached_property
    def quadtree(self) -> list[Square]:
        """Every square of the winning shift, children before parents."""
        squares = _core.squares(self.rounded.points, self.rounded.span, self.shift)
        corners = self.rounded.origin + self.rounded.pitch * (squares[:, :2] - 0.5)
        sides = self.rounded.pitch * squares[:, 2]
        return list(map(Square, *corners.T.tolist(), sides.tolist(), squares[:, 3].tolist()))

"""The result of the scheme, with the quadtree, portals and path that are needed to draw and check it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from emvrp import _core
from emvrp._checks import Floats
from emvrp._solution import Result, Solution
from emvrp.ptas._parameters import Parameters
from emvrp.ptas._rounding import Rounded, round_instance

# The fields that the JSON holds just as they are.
_PLAIN_FIELDS = (
    *("shortcut", "guarantee", "portals", "crossings", "table_size", "shift", "shifts_run", "shifts_without_tour"),
    *("shifts_given_up", "guided", "table_cost"),
)


class Square(NamedTuple):
    """A square of the shifted quadtree.

    Attributes
    ----------
    x, y : float
        Its lower left corner.
    side : float
        The length of its sides.
    sites : int
        The number of occupied grid points in it. A square with more than one is split.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 3, 5], vehicle_weight=4)
    >>> root = emvrp.ptas.solve(problem).quadtree[-1]
    >>> root.sites
    3
    """

    x: float
    y: float
    side: float
    sites: int


class Waypoint(NamedTuple):
    """A point on the table's tour, which is either a portal or a grid point.

    Attributes
    ----------
    x, y : float
        Where it lies.
    is_portal : bool
        Whether the tour crosses the side of a square here.
    rows : list of int
        The stops that are served here.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 3, 5], vehicle_weight=4)
    >>> emvrp.ptas.solve(problem).portal_path[0]
    Waypoint(x=0.0, y=0.0, is_portal=False, rows=[])
    """

    x: float
    y: float
    is_portal: bool
    rows: list[int]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PtasResult(Result):
    """A ``Result`` that also says what the scheme ran. ``emvrp.plot.quadtree`` draws it.

    Its ``cost`` is that of the straightened tour on your own problem. Its places are in the problem's units, or in km
    east and north of the depot if the problem has latitudes and longitudes.

    Attributes
    ----------
    shortcut : bool
        Whether Theorem 3.2 applied, so that the table looked for the shortest tour.
    guarantee : float or None
        ``epsilon`` if the lower bound proves that the tour is within 1 + ``epsilon`` of the optimum. Otherwise it is
        None, and only ``gap`` is proven.
    parameters : Parameters
        What the theorem asks for, at the share of ``epsilon`` that each step gets.
    portals, crossings : int
        The m and r that gave the tour.
    table_size : int or None
        The width of the budgeted table on the best shift, or None for the complete table and ``light_tour``.
    shift : tuple of int
        The shift (a, b) that gave the tour.
    shifts_run : int
        The number of shifts that were finished.
    shifts_without_tour : int
        How many of those have no (m, r)-light tour.
    rounded : Rounded
        The grid of Algorithm 1, and the points on it.
    table_cost : float
        The cost of ``portal_path`` on the rounded instance, with its detours. Under the shortcut it is the length.
    table_sizes : list of int
        The number of entries of each square and half square on the best shift, children before parents. It is empty
        for ``light_tour``.
    shifts_given_up : int
        The number of shifts that were begun and then aborted at a limit of memory or time. They are not counted in
        ``shifts_run``, and may have better tours.
    guided : bool or None
        Whether later shifts started from earlier tours. It is None in an old pickle that does not say.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 1, 2, 9], vehicle_weight=6)
    >>> result = emvrp.ptas.solve(problem, table_size=None, portals=2, crossings=2)
    >>> result.routes, result.shifts_run
    ([[3, 2, 1]], 4)
    >>> result.table_cost > result.cost
    True
    """

    shortcut: bool
    guarantee: float | None
    parameters: Parameters
    portals: int
    crossings: int
    table_size: int | None
    shift: tuple[int, int]
    shifts_run: int
    shifts_without_tour: int
    rounded: Rounded
    table_cost: float
    table_sizes: list[int]
    shifts_given_up: int = 0
    guided: bool | None = None
    _path: list[tuple[float, float, bool, list[int]]] | None = None  # the waypoints, if the tour uses portals

    def _run_fields(self) -> dict[str, Any]:
        fields = super()._run_fields() | {name: getattr(self, name) for name in _PLAIN_FIELDS}
        return fields | {"parameters": asdict(self.parameters)}

    def _details(self) -> dict[str, Any]:
        details = super()._details() | {"table_sizes": self.table_sizes}
        if self._path is not None:
            details["portal_path"] = [waypoint._asdict() for waypoint in self.portal_path]
        return details

    @classmethod
    def _run_fields_from(cls, document: Mapping[str, Any], solution: Solution) -> dict[str, Any]:
        fields = super()._run_fields_from(document, solution) | {name: document[name] for name in _PLAIN_FIELDS}
        parameters, path = Parameters(**document["parameters"]), document.get("portal_path")
        return fields | {
            "shift": tuple(document["shift"]),
            "parameters": parameters,
            "rounded": round_instance(solution.problem, parameters.epsilon),
            "table_sizes": list(document.get("table_sizes", ())),
            "_path": None if path is None else [tuple(Waypoint(**waypoint)) for waypoint in path],
        }

    @cached_property
    def portal_path(self) -> list[Waypoint]:
        """The table's tour, as a list of ``Waypoint``. That of the budgeted table has no portals."""
        if self._path is not None:
            return [Waypoint(*point) for point in self._path]
        depot, coords = self.problem.depot, self.rounded.coords.tolist()
        rows = [depot]
        if self.routes:
            rows += self.routes[0]
        if self.problem.closed:
            rows.append(depot)
        return [
            Waypoint(x=coords[row][0], y=coords[row][1], is_portal=False, rows=[] if row == depot else [row])
            for row in rows
        ]

    @cached_property
    def portal_places(self) -> Floats:
        """An array with a row (x, y, side of the square) for each portal on the two lines that split a square."""
        split_squares = [(square.x, square.y, square.side) for square in self.quadtree if square.sites > 1]
        x, y, side = np.hsplit(np.array(split_squares).reshape(-1, 3), 3)
        # The portals are offset by one or two thirds of their spacing, by turns, as in cpp/ptas/dissection.cpp.
        level = np.rint(np.log2(side / 2 / self.rounded.pitch))
        along = (np.arange(2 * self.portals) + (1 + level % 2) / 3) * side / 2 / self.portals
        vertical = np.broadcast_arrays(x + side / 2, y + along, side)
        horizontal = np.broadcast_arrays(x + along, y + side / 2, side)
        return np.concatenate([np.stack(line, axis=-1).reshape(-1, 3) for line in (vertical, horizontal)])

    @cached_property
    def quadtree(self) -> list[Square]:
        """Every ``Square`` of the best shift, children before parents."""
        rounded = self.rounded
        squares = _core.squares(rounded.points, rounded.span, self.shift)
        first_points, grid_sides, site_counts = squares[:, :2], squares[:, 2], squares[:, 3]
        x, y = (rounded.origin + rounded.pitch * (first_points - 0.5)).T  # the sides run between the grid points
        return list(map(Square, x.tolist(), y.tolist(), (rounded.pitch * grid_sides).tolist(), site_counts.tolist()))

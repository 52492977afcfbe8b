"""From the table's back-pointers to a tour. cpp/ptas/fill.hpp gives the layout of a trace."""

from __future__ import annotations

from emvrp import _core

_REVERSED = 1
_ENDS_PORTION = 2


def _walk(trace: list[int]) -> list[int]:
    """The root's one portion. A site is itself, and portal p is -1 - p."""
    cells: list[list[list[int]]] = []  # the portions of each cell that awaits its parent
    at = 0
    while at < len(trace):
        header = trace[at]
        at += 1
        portions: list[list[int]] = []
        if header >= 0:
            for _ in range(header):
                first, site, last = trace[at : at + 3]
                portions.append([-1 - first] * (first >= 0) + [site] * (site >= 0) + [-1 - last] * (last >= 0))
                at += 3
        else:
            right = cells.pop()
            parts = cells.pop() + right
            portion: list[int] = []
            for step in trace[at : at - header - 1]:
                portion += reversed(parts[step >> 2]) if step & _REVERSED else parts[step >> 2]
                if step & _ENDS_PORTION:
                    portions.append(portion)
                    portion = []
            at -= header + 1
        cells.append(portions)
    return cells[0][0]


def site_tour(run: _core.Run) -> list[int]:
    """The sites in order, site 0 first. Leaving the portals out straightens the path (erratum 9)."""
    return [0, *(place for place in _walk(run.trace) if place > 0)]


def light_path(run: _core.Run) -> list[int]:
    """Sites and portals in order. Each crossing is the end of one leaf's portion and the start of the next."""
    path: list[int] = []
    entering = False
    for place in _walk(run.trace):
        if not entering:
            path.append(place)
        entering = place < 0 and not entering
    return path

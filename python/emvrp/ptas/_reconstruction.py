"""From the table's back-pointers to a tour. cpp/ptas/fill.hpp gives the layout of a trace."""

from __future__ import annotations

from itertools import islice

from emvrp import _core

_REVERSED = 1
_ENDS_PORTION = 2


def _walk(trace: _core.Trace) -> list[int]:
    """The whole tour. A site is itself, and portal p is -1 - p."""
    cells: list[list[list[int]]] = []  # the portions of each cell that awaits its parent
    leaf_portions, steps = iter(trace.portions), iter(trace.steps)
    for is_leaf, size in zip(trace.is_leaf, trace.sizes, strict=True):
        portions: list[list[int]] = []
        if is_leaf:
            for first, site, last in islice(leaf_portions, size):
                portions.append([-1 - first] * (first >= 0) + [site] * (site >= 0) + [-1 - last] * (last >= 0))
        else:
            right = cells.pop()
            parts = cells.pop() + right
            portion: list[int] = []
            for step in islice(steps, size):
                portion += reversed(parts[step >> 2]) if step & _REVERSED else parts[step >> 2]
                if step & _ENDS_PORTION:
                    portions.append(portion)
                    portion = []
        cells.append(portions)
    return [place for portion in cells[0] for place in portion]


def site_tour(filling: _core.Filling) -> list[int]:
    """The sites in order, site 0 first. Leaving the portals out straightens the path (erratum 9)."""
    return [0, *(place for place in _walk(filling.trace) if place > 0)]


def light_path(filling: _core.Filling) -> list[int]:
    """Sites and portals in order. Each crossing is the end of one leaf's portion and the start of the next."""
    path: list[int] = []
    entering = False
    for place in _walk(filling.trace):
        if not entering:
            path.append(place)
        entering = place < 0 and not entering
    return path

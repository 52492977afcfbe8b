"""The complete table's recurrence in plain Python dictionaries, as the yardstick for the C++ table's speed.

It is the dynamic program of Nagasaki and Takei. Like the C++ table, it joins a square from two halves and each half
from two quarters, groups entries by their crossings of the shared line, and drops dominated entries. It uses plain
tuples throughout, since named ones would slow it and so flatter the C++ table.

An arm is one of the four lines from a square's centre to its sides. Each has m portals, and may be crossed r times.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Final

Point = tuple[int, int]
Portal = tuple[int, float, float]  # (arm, x, y)
# A path through a region: (first portal, last portal, demand, length, cost). The cost is the sum, over its stops, of
# the demand times the distance from the first portal.
Portion = tuple[Portal, Portal, float, float, float]
Entry = tuple[Portion, ...]  # All the paths that a tour has in a region.

# The positions within a portal and within a portion.
ARM: Final = 0
FIRST: Final = 0
LAST: Final = 1
DEMAND: Final = 2
LENGTH: Final = 3
COST: Final = 4

# These stand in for portals where the tour leaves the depot, and where it returns.
START: Portal = (-1, 0, 0)
END: Portal = (-2, 0, 0)


class DictTable:
    """The table for the demands at some grid points, one of which is the depot."""

    def __init__(
        self, demands: dict[Point, float], *, depot: Point, vehicle_weight: float, portals: int, crossings: int
    ) -> None:
        self.demands = demands
        self.depot = depot
        self.vehicle_weight = vehicle_weight
        self.portals = portals
        self.crossings = crossings
        self.total_demand = sum(demands.values())
        self.next_arm = 0

    def solve(self, span: int, shift: Point) -> float:
        """The cost of the cheapest light tour in the quadtree with this shift, or infinity if there is none."""
        shift_x, shift_y = shift
        root = self._fill(-shift_x - 0.5, -shift_y - 0.5, 2 * span, 2 * span, list(self.demands), [])
        return min((tour[COST] + self.vehicle_weight * tour[LENGTH] for (tour,) in root), default=math.inf)

    def _fill(
        self, x: float, y: float, width: int, height: int, sites: list[Point], boundary: list[Portal]
    ) -> list[Entry]:
        """The entries of a square or a half square, given its lower corner and the portals on its boundary."""
        is_square = width == height
        if is_square and len(sites) <= 1:
            return list(self._leaf(sites, boundary))

        # A square is cut by a vertical line of two arms, and a half by a horizontal line of one.
        axis, arms = (0, 2) if is_square else (1, 1)
        side = height // 2
        line = (x, y)[axis] + side
        offset = 1 / 3 if side.bit_length() % 2 else 2 / 3  # The portals' offsets alternate between levels.
        shared: list[Portal] = []
        for index in range(arms * self.portals):
            arm = self.next_arm + index // self.portals
            along = (index + offset) * side / self.portals
            shared.append((arm, line, y + along) if is_square else (arm, x + along, line))
        self.next_arm += 2

        def fill_part(part_x: float, part_y: float, *, is_upper: bool) -> list[Entry]:
            part_sites = [site for site in sites if (site[axis] > line) == is_upper]
            portals = [portal for portal in boundary if (portal[1 + axis] > line) == is_upper]
            return self._fill(part_x, part_y, side, height if is_square else side, part_sites, portals + shared)

        lower = fill_part(x, y, is_upper=False)
        upper = fill_part(x + side, y, is_upper=True) if is_square else fill_part(x, y + side, is_upper=True)
        return self._join(lower, upper, set(shared), has_all_sites=len(sites) == len(self.demands))

    def _is_light(self, entry: Entry) -> bool:
        crossings = Counter(portal[ARM] for portion in entry for portal in (portion[FIRST], portion[LAST]))
        return max(crossings.values(), default=0) <= self.crossings

    def _leaf(self, sites: list[Point], boundary: list[Portal]) -> Iterator[Entry]:
        """Every way to visit the square's one site, if it has one, with any paths that merely pass through."""
        passes = [(a, b, 0.0, math.dist(a[1:], b[1:]), 0.0) for a in boundary for b in boundary if a != b]

        def with_passes(entry: Entry, first_pass: int) -> Iterator[Entry]:
            if self._is_light(entry):
                yield entry
                for index in range(first_pass, len(passes)):
                    yield from with_passes((*entry, passes[index]), index)

        if not sites:
            yield from with_passes((), 0)
            return
        (site,) = sites
        demand = self.demands[site]
        for a in boundary:
            for b in boundary:
                to_a, to_b = math.dist(a[1:], site), math.dist(b[1:], site)
                if site == self.depot:
                    yield from with_passes(((START, a, demand, to_a, 0), (b, END, 0, to_b, 0)), 0)
                else:
                    yield from with_passes(((a, b, demand, to_a + to_b, demand * to_a),), 0)

    def _join(self, lower: list[Entry], upper: list[Entry], shared: set[Portal], *, has_all_sites: bool) -> list[Entry]:
        """The undominated entries of a region, from those of its two parts."""
        table: dict[object, list[Entry]] = defaultdict(list)
        for pair in self._matching_pairs(lower, upper, shared):
            for entry in _concatenations(pair, shared, finished=(), current=None, side=0):
                is_closed = any(portion[FIRST] == START and portion[LAST] == END for portion in entry)
                if is_closed and (len(entry) > 1 or not has_all_sites):
                    continue
                # Entries can dominate each other only if their portions have the same portals and demands.
                comparable = table[tuple(portion[:LENGTH] for portion in entry)]
                if not any(self._dominates(other, entry) for other in comparable):
                    comparable[:] = [entry, *(other for other in comparable if not self._dominates(entry, other))]
        return [entry for entries in table.values() for entry in entries]

    def _matching_pairs(
        self, lower: list[Entry], upper: list[Entry], shared: set[Portal]
    ) -> Iterator[tuple[Entry, Entry]]:
        """The pairs that agree on the crossings of the shared line, and together cross no outer arm too often."""
        upper_groups = _grouped(upper, shared, flip=True)
        for crossings, lower_group in _grouped(lower, shared, flip=False).items():
            for lower_arms, lower_entries in lower_group.items():
                for upper_arms, upper_entries in upper_groups.get(crossings, {}).items():
                    if max(Counter(lower_arms + upper_arms).values(), default=0) <= self.crossings:
                        yield from itertools.product(lower_entries, upper_entries)

    def _dominates(self, entry: Entry, other: Entry) -> bool:
        """Whether `entry` costs no more than `other`, whatever mass is carried through each portion."""
        lightest = self.vehicle_weight + sum(portion[DEMAND] for portion in entry if portion[LAST] == END)
        delivered_first = sum(portion[DEMAND] for portion in entry if portion[FIRST] == START)
        heaviest = self.vehicle_weight + self.total_demand - delivered_first
        worst_excess = 0.0
        for (first, last, demand, length, cost), counterpart in zip(entry, other, strict=True):
            extra_length = length - counterpart[LENGTH]
            if last == END:
                mass = self.vehicle_weight
            elif first == START:
                mass = heaviest
            elif extra_length > 0:
                mass = heaviest - demand
            else:
                mass = lightest
            worst_excess += cost - counterpart[COST] + extra_length * mass
        return worst_excess <= 0


def _grouped(
    entries: list[Entry], shared: set[Portal], *, flip: bool
) -> dict[object, dict[tuple[int, ...], list[Entry]]]:
    """Entries by their directed crossings of the shared line, and then by the outer arms that they cross.

    One part's exit is the other's entrance, so one of the two parts is grouped with its directions flipped.
    """
    groups: dict[object, dict[tuple[int, ...], list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        ends = [end for portion in entry for end in ((portion[FIRST], flip), (portion[LAST], not flip))]
        crossings = tuple(sorted((portal, is_exit) for portal, is_exit in ends if portal in shared))
        outer_arms = tuple(sorted(portal[ARM] for portal, _ in ends if portal not in shared))
        groups[crossings][outer_arms].append(entry)
    return groups


def _concatenations(
    unused: tuple[Entry, Entry], shared: set[Portal], finished: Entry, current: Portion | None, side: int
) -> Iterator[Entry]:
    """Every way to string the unused portions of two parts together at the shared portals.

    `current` is the path that is being extended, and it last ran through the part `side`.
    """
    if current is not None and current[LAST] not in shared:
        finished, current = (*finished, current), None
    if current is None:
        if not any(unused):
            yield tuple(sorted(finished))
        # The order of the paths does not matter, so only the first portion that can begin one is tried.
        for side in (0, 1):
            for index, portion in enumerate(unused[side]):
                if portion[FIRST] not in shared:
                    yield from _concatenations(_without(unused, side, index), shared, finished, portion, side)
                    return
        return
    first, last, demand, length, cost = current
    side = 1 - side
    for index, portion in enumerate(unused[side]):
        if portion[FIRST] == last:
            joined_cost = cost + portion[COST] + portion[DEMAND] * length
            joined = (first, portion[LAST], demand + portion[DEMAND], length + portion[LENGTH], joined_cost)
            yield from _concatenations(_without(unused, side, index), shared, finished, joined, side)


def _without(parts: tuple[Entry, Entry], side: int, index: int) -> tuple[Entry, Entry]:
    remaining = parts[side][:index] + parts[side][index + 1 :]
    return (remaining, parts[1]) if side == 0 else (parts[0], remaining)

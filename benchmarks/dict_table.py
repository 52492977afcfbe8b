"""The complete table's recurrence in plain Python dictionaries: the yardstick for the C++ table's speed.

It has the same halves, grouping and dominance. A portal is (arm, x, y), and a portion is
(first, last, demand, length, cost).
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

Portal = tuple[int, float, float]
Portion = tuple[Portal, Portal, float, float, float]
Entry = tuple[Portion, ...]
Point = tuple[int, int]

START: Portal = (-1, 0, 0)
END: Portal = (-2, 0, 0)


class DictTable:
    def __init__(self, demands: dict[Point, float], depot: Point, weight: float, portals: int, crossings: int) -> None:
        self.demands, self.depot, self.weight, self.m, self.r = demands, depot, weight, portals, crossings
        self.total = sum(demands.values())
        self.arms = 0

    def solve(self, span: int, shift: Point) -> float:
        root = self._fill(-shift[0] - 0.5, -shift[1] - 0.5, 2 * span, 2 * span, list(self.demands), [])
        return min((cost + self.weight * length for ((*_, length, cost),) in root), default=math.inf)

    def _fill(
        self, x: float, y: float, width: int, height: int, sites: list[Point], around: list[Portal]
    ) -> list[Entry]:
        if width == height and len(sites) <= 1:
            return list(self._leaf(sites, around))
        axis, side = (0 if width == height else 1), height // 2
        line = (x, y)[axis] + side
        offset = (1 if side.bit_length() % 2 else 2) / 3
        steps = [(self.arms + j // self.m, (j + offset) * side / self.m) for j in range((2 - axis) * self.m)]
        shared = [(arm, line, y + along) if axis == 0 else (arm, x + along, line) for arm, along in steps]
        self.arms += 2
        tables = []
        for upper in (False, True):
            corner = (x + side * upper, y) if axis == 0 else (x, y + side * upper)
            own = [site for site in sites if (site[axis] > line) == upper]
            portals = [portal for portal in around if (portal[1 + axis] > line) == upper] + shared
            tables.append(self._fill(*corner, side, height if axis == 0 else side, own, portals))
        return self._join(tables[0], tables[1], set(shared), len(sites) == len(self.demands))

    def _light(self, entry: Entry) -> bool:
        return max(Counter(end[0] for portion in entry for end in portion[:2]).values(), default=0) <= self.r

    def _leaf(self, sites: list[Point], around: list[Portal]) -> Iterator[Entry]:
        passes = [(a, b, 0.0, math.dist(a[1:], b[1:]), 0.0) for a in around for b in around if a != b]

        def with_passes(entry: Entry, first: int) -> Iterator[Entry]:
            if self._light(entry):
                yield entry
                for index in range(first, len(passes)):
                    yield from with_passes((*entry, passes[index]), index)

        if not sites:
            yield from with_passes((), 0)
            return
        demand = self.demands[sites[0]]
        for a in around:
            for b in around:
                near, far = math.dist(a[1:], sites[0]), math.dist(b[1:], sites[0])
                if sites[0] == self.depot:
                    yield from with_passes(((START, a, demand, near, 0), (b, END, 0, far, 0)), 0)
                else:
                    yield from with_passes(((a, b, demand, near + far, demand * near),), 0)

    def _join(self, left: list[Entry], right: list[Entry], shared: set[Portal], whole: bool) -> list[Entry]:
        def grouped(table: list[Entry], flip: int) -> dict[object, dict[tuple[int, ...], list[Entry]]]:
            groups: dict[object, dict[tuple[int, ...], list[Entry]]] = defaultdict(lambda: defaultdict(list))
            for entry in table:
                ends = [(end, way ^ flip) for portion in entry for way, end in enumerate(portion[:2])]
                outer = tuple(sorted(end[0] for end, _ in ends if end not in shared))
                groups[tuple(sorted(end for end in ends if end[0] in shared))][outer].append(entry)
            return groups

        def strung(done: Entry, now: Portion | None, side: int, rest: tuple[Entry, ...]) -> Iterator[Entry]:
            if now is not None and now[1] not in shared:
                done, now = (*done, now), None
            if now is None and not any(rest):
                yield tuple(sorted(done))
            for own in (0, 1) if now is None else (1 - side,):
                for index, part in enumerate(rest[own]):
                    if (part[0] not in shared) if now is None else (part[0] == now[1]):
                        fewer = rest[own][:index] + rest[own][index + 1 :]
                        others = (fewer, rest[1]) if own == 0 else (rest[0], fewer)
                        if now is None:
                            yield from strung(done, part, own, others)
                            return
                        cost = now[4] + part[4] + part[2] * now[3]
                        yield from strung(
                            done, (now[0], part[1], now[2] + part[2], now[3] + part[3], cost), own, others
                        )

        table: dict[object, list[Entry]] = defaultdict(list)
        rights = grouped(right, 1)
        for crossings, lefts in grouped(left, 0).items():
            for arms_a, entries_a in lefts.items():
                for arms_b, entries_b in rights.get(crossings, {}).items():
                    if max(Counter(arms_a + arms_b).values(), default=0) > self.r:
                        continue
                    for entry in (e for a in entries_a for b in entries_b for e in strung((), None, 0, (a, b))):
                        if any(p[:2] == (START, END) for p in entry) and (len(entry) > 1 or not whole):
                            continue
                        rivals = table[tuple(portion[:3] for portion in entry)]
                        if not any(self._dominates(rival, entry) for rival in rivals):
                            rivals[:] = [entry, *(rival for rival in rivals if not self._dominates(entry, rival))]
        return [entry for rivals in table.values() for entry in rivals]

    def _dominates(self, a: Entry, b: Entry) -> bool:
        lightest = self.weight + sum(portion[2] for portion in a if portion[1] == END)
        heaviest = self.weight + self.total - sum(portion[2] for portion in a if portion[0] == START)
        worst = 0.0
        for own, other in zip(a, b, strict=True):
            longer = own[3] - other[3]
            mass = heaviest - own[2] if longer > 0 else lightest
            worst += (
                own[4] - other[4] + longer * (self.weight if own[1] == END else heaviest if own[0] == START else mass)
            )
        return worst <= 0

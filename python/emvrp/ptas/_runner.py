"""Runs the core's methods over batches of shifts, and keeps the best tour. A pass is one run on one shift.

No batch's size depends on the number of threads, and so neither does the tour.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random

import numpy as np

from emvrp import _core
from emvrp._run.clock import Run
from emvrp.ptas._reconstruction import site_tour
from emvrp.ptas._rounding import Sites
from emvrp.ptas._shifts import Shift

# The m and r of the beam search.
DEFAULT_PORTALS = 8
DEFAULT_CROSSINGS = 32

_BATCH_SIZE = 512
_FIRST_BATCH_SIZE = 16  # if the complete table aborts all of its first so many shifts, it tries no more
_FREE_END_PROBABILITY = 0.75  # that a pass may end a closed tour at any site

# Rough seconds of a pass on the reference machine. Counting them, and not timing them, keeps a run repeatable.
_BEAM_SECONDS_PER_SITE = 1.55e-5
_BEAM_WIDTH_SCALE = 80  # a pass takes (1 + width / this)² times as long as at the least width
_COMPLETE_SECONDS_PER_PORTAL = 2e-3
_COMPLETE_SECONDS_PER_ENTRY = 2e-6
_COMPLETE_SECONDS_PER_STATE = 2e-8  # of the completion bounds, which have one for each subset and last site

# The Held-Karp ascent, whose penalties the beam search ranks by.
_ASCENT_TIME_SHARE = 0.15
_ASCENT_STEPS = 60
_MANY_SITES = 20_000
_ASCENT_STEPS_FOR_MANY_SITES = 10


@dataclass
class Pass:
    """The outcome of one shift."""

    result: _core.ShiftResult
    shift: Shift
    portals: int
    crossings: int
    table_size: int | None  # None for the exact methods

    @property
    def cost(self) -> float:
        return self.result.cost

    @cached_property
    def tour(self) -> list[int]:
        return site_tour(self.result.trace)


@dataclass
class Guide:
    """What a pass of the beam search starts from (see cpp/ptas/beam/guide.hpp)."""

    tour: list[int]  # of the sites; empty for an unguided pass
    perturbed: _core.Sites | None = None  # other demands and another vehicle, to plan for in place of the true ones


class TableRunner:
    """Runs passes on one rounded instance, and counts their outcomes."""

    def __init__(
        self, sites: Sites, run: Run, portals: int, crossings: int, rng: Random, *, needs_tour: bool = True
    ) -> None:
        self._needs_tour = needs_tour  # even from a run that is cancelled at once
        self.sites = sites
        self.run = run
        self.portals = portals
        self.crossings = crossings
        self.rng = rng
        self.best: Pass | None = None
        self.finished = 0
        self.without_tour = 0
        self.aborted = 0  # at a limit of memory or time
        self.limit_message = ""  # about the first shift that was aborted for anything but time
        self.was_guided = False
        self.work_seconds = 0.0
        self.is_done: Callable[[], bool] | None = None  # is asked before each batch
        self.on_improvement: Callable[[Pass], None] | None = None  # is called with each new best pass

    def next_batch(self, shifts: Iterator[Shift], size: int) -> list[Shift]:
        """Up to `size` more shifts. There are none once the time is up, unless no shift has been finished yet."""
        if (self.is_done is not None and self.is_done()) or (self.finished and not self.run.remaining):
            return []
        return list(itertools.islice(shifts, size))

    def fill_complete_tables(self, shifts: Iterator[Shift], memory_limit: float) -> bool:
        """Run Algorithm 2 on each shift, and return whether any was finished."""
        finished_before = self.finished
        batch = self.next_batch(shifts, _FIRST_BATCH_SIZE)
        while batch:
            results = _core.fill_complete_table(
                self.sites.core, batch, self.portals, self.crossings, memory_limit, self.run.control
            )
            self._record_exact(results, batch, memory_limit, "the complete table", advice=", or give a table_size")
            self.work_seconds += sum(map(self._complete_table_seconds, results))
            if self.finished == finished_before:
                break
            batch = self.next_batch(shifts, self._independent_batch_size)
        return self.finished > finished_before

    def search_light_tour(self, shift: Shift, memory_limit: float) -> None:
        """Run the best-first search on one shift."""
        result = _core.search_light_tour(
            self.sites.core, shift, self.portals, self.crossings, memory_limit, self.run.control
        )
        self._record_exact([result], [shift], memory_limit, "the search for a light tour")

    def run_independent(self, shifts: Iterator[Shift], table_size: int) -> None:
        """Run the beam search on each shift, without a guide."""
        while batch := self.next_batch(shifts, self._independent_batch_size):
            self.run_unguided(batch, table_size)

    def run_unguided(self, batch: list[Shift], table_size: int, traced: int = 1) -> list[Pass]:
        """Run the beam search, and return its passes cheapest first. Only the `traced` cheapest have a `tour`."""
        return self._record(self._run_beam_search(batch, [Guide([])] * len(batch), table_size, traced))

    def run_guided(self, batch: list[Shift], table_size: int, guides: list[Guide]) -> list[Pass]:
        """Run the beam search with a guide for each shift, and return its passes in the same order."""
        passes = self._run_beam_search(batch, guides, table_size, traced=len(batch))
        for outcome, guide in zip(passes, guides, strict=True):
            if guide.perturbed is None:
                self._record([outcome])
            elif outcome.result.finished:  # its cost is not the true one, so it cannot become the best
                self.finished += 1
        self.was_guided = True
        return passes

    def _complete_table_seconds(self, result: _core.ShiftResult) -> float:
        site_count = min(len(self.sites), _core.MAX_SITES_WITH_BOUNDS)
        return (
            _COMPLETE_SECONDS_PER_PORTAL * self.portals
            + _COMPLETE_SECONDS_PER_ENTRY * sum(result.table_sizes)
            + _COMPLETE_SECONDS_PER_STATE * site_count * (1 << site_count)
        )

    @property
    def _independent_batch_size(self) -> int:
        return _BATCH_SIZE if self.is_done is None else _FIRST_BATCH_SIZE  # a small batch lets the run end sooner

    def _run_beam_search(self, batch: list[Shift], guides: list[Guide], table_size: int, traced: int) -> list[Pass]:
        inputs = [
            (guide.perturbed or self.sites.core, shift, self._last_site(guide.tour), guide.tour)
            for shift, guide in zip(batch, guides, strict=True)
        ]
        needs_tour = self._needs_tour and self.best is None
        results = _core.beam_search(
            self._tour_estimate, inputs, self.portals, self.crossings, table_size, traced, needs_tour, self.run.control
        )
        width_factor = (1 + table_size / _BEAM_WIDTH_SCALE) ** 2
        self.work_seconds += len(batch) * len(self.sites) * width_factor * _BEAM_SECONDS_PER_SITE
        return self._passes(results, batch, table_size)

    def _passes(self, results: list[_core.ShiftResult], batch: list[Shift], table_size: int | None) -> list[Pass]:
        return [
            Pass(result, shift, self.portals, self.crossings, table_size)
            for result, shift in zip(results, batch, strict=True)
        ]

    @cached_property
    def _tour_estimate(self) -> _core.TourEstimate:
        steps = _ASCENT_STEPS if len(self.sites) < _MANY_SITES else _ASCENT_STEPS_FOR_MANY_SITES
        with self.run.stage(_ASCENT_TIME_SHARE):
            return _core.TourEstimate(self.sites.core, steps, self.run.control)

    def _last_site(self, guide: list[int]) -> int:
        """The site at which a pass must end its tour, or 0 to leave that free.

        An open tour always needs one. A closed tour sometimes gets one, because a light vehicle does best to end far
        from the depot. Without a guide, it is the farther of two random sites.
        """
        sites = self.sites
        if len(sites) == 1:
            return 0
        if sites.closed and (sites.shortest or self.rng.random() < _FREE_END_PROBABILITY):
            return 0
        if guide:
            return guide[-1]
        drawn = [1 + int(self.rng.random() * (len(sites) - 1)) for _ in range(2)]
        return max(drawn, key=lambda site: float(np.hypot(*(sites.points[site] - sites.points[0]))))

    def _record(self, passes: list[Pass]) -> list[Pass]:
        """Count the passes, and return those that found a tour, cheapest first."""
        finished = [outcome for outcome in passes if outcome.result.finished]
        with_tour = [outcome for outcome in finished if outcome.cost < math.inf]
        with_tour.sort(key=lambda outcome: outcome.cost)
        self.finished += len(finished)
        self.without_tour += len(finished) - len(with_tour)
        if with_tour and (self.best is None or with_tour[0].cost < self.best.cost):
            self.best = with_tour[0]
            if self.on_improvement is not None:
                self.on_improvement(self.best)
        return with_tour

    def _record_exact(
        self, results: list[_core.ShiftResult], batch: list[Shift], memory_limit: float, method: str, advice: str = ""
    ) -> None:
        """Count the results of an exact method, which may have aborted some shifts."""
        self._record(self._passes(results, batch, None))
        for result in results:
            if not result.abort_reason:
                continue
            self.aborted += 1
            if not self.limit_message and result.abort_reason != _core.OUT_OF_TIME:
                self.limit_message = (
                    f"{method} at portals={self.portals}, crossings={self.crossings} {result.abort_reason} "
                    f"(memory_limit is {memory_limit / 2**20:.4g} MiB); use fewer portals, crossings or stops{advice}"
                )

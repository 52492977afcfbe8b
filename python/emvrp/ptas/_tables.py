"""Chooses the table, its width and its shifts from the arguments of `solve`, and fills it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from random import Random
from typing import Literal

import numpy as np

from emvrp import _checks, _core
from emvrp._errors import LimitError
from emvrp.ptas._local_search import iterated_local_search
from emvrp.ptas._parameters import Parameters
from emvrp.ptas._runner import TableRunner
from emvrp.ptas._shifts import Shift, Shifts, chosen_shifts, random_shifts

TableSize = int | Literal["auto"] | None

_MAX_BUDGETED_CROSSINGS = 1000
_DEFAULT_TABLE_SIZE = 48
_QUICK_TABLE_SIZE = 24  # which is as good over the few shifts of a default call
_MAX_AUTO_TABLE_SIZE = 1000
_MAX_TABLE_SIZE = 100_000
_BYTES_PER_ENTRY = 100  # of the budgeted table
_WORKSPACE_ENTRIES = 50  # the memory of a join, in entries for each unit of table_size

# By default, shifts x sites is about _DEFAULT_SITE_VISITS, within these limits on the shifts.
_DEFAULT_SITE_VISITS = 100_000
_MIN_DEFAULT_SHIFTS = 4
_MAX_DEFAULT_SHIFTS = 32


def fill_tables(runner: TableRunner, table_size: TableSize, shifts: Shifts | None, memory_limit: float) -> None:
    """Run the complete table, the beam search or the iterated local search, as the arguments of `solve` ask."""
    shifts_to_run = _shifts_to_run(runner, shifts, is_complete=table_size is None)
    if table_size is None:
        runner.fill_complete_tables(shifts_to_run, memory_limit)
        return

    if runner.crossings > _MAX_BUDGETED_CROSSINGS:
        raise LimitError(f"the budgeted table takes at most {_MAX_BUDGETED_CROSSINGS:,} crossings a side")
    max_width = _max_table_size(len(runner.sites), memory_limit)
    if table_size == "auto":
        is_default_call = shifts is None and runner.run.time_limit is None
        max_width = max(1, min(_MAX_AUTO_TABLE_SIZE, max_width))
        width = min(_QUICK_TABLE_SIZE if is_default_call else _DEFAULT_TABLE_SIZE, max_width)
    else:
        width = _checks.integer("table_size", table_size, minimum=1)
        if width > max_width:
            raise LimitError(f"table_size={width} is past the limit of {max_width} at this size and memory_limit")
        max_width = width
    if isinstance(shifts, Iterable):
        runner.run_independent(shifts_to_run, width)
    else:
        iterated_local_search(runner, shifts_to_run, width, max_width)


def fill_growing_tables(runner: TableRunner, shifts: Shifts | None, theorem: Parameters, memory_limit: float) -> None:
    """Fill the complete table again and again, with m and r doubled each time, up to the theorem's.

    Each m and r gets the given `shifts`, or else a few new ones. In that case the largest table that could be filled
    then goes on with more shifts.
    """
    if isinstance(shifts, Iterable) and not isinstance(shifts, str):
        shifts = list(shifts)
    endless = random_shifts(runner.sites.rounded.span, Random(runner.run.seed))

    def next_shifts() -> Iterator[Shift]:
        if shifts is None:
            return itertools.islice(endless, _MIN_DEFAULT_SHIFTS)
        return _shifts_to_run(runner, shifts, is_complete=True)

    filled = None
    while filled != (runner.portals, runner.crossings) and runner.fill_complete_tables(next_shifts(), memory_limit):
        filled = runner.portals, runner.crossings
        if runner.portals < theorem.m:
            runner.portals = min(2 * runner.portals, theorem.m)
        if runner.crossings < theorem.r and has_completion_bounds(len(runner.sites)):
            runner.crossings = min(2 * runner.crossings, theorem.r)
    if filled is not None:
        runner.portals, runner.crossings = filled
        if shifts is None:
            runner.fill_complete_tables(endless, memory_limit)


def has_completion_bounds(site_count: int) -> bool:
    """Whether the complete table can prune by bounds. Without them, it can seldom be filled at r = 2."""
    return site_count <= _core.MAX_SITES_WITH_BOUNDS


def _shifts_to_run(runner: TableRunner, shifts: Shifts | None, *, is_complete: bool) -> Iterator[Shift]:
    site_count, span, rng = len(runner.sites), runner.sites.rounded.span, Random(runner.run.seed)
    has_time_limit = runner.run.time_limit is not None
    if shifts is None:
        if has_time_limit and site_count > 3:  # fewer sites have only one tour and its reverse
            return random_shifts(span, rng)
        affordable = min(_MAX_DEFAULT_SHIFTS, _DEFAULT_SITE_VISITS // site_count)
        shifts = _MIN_DEFAULT_SHIFTS if is_complete else max(_MIN_DEFAULT_SHIFTS, affordable)
    return chosen_shifts(shifts, span, rng, has_time_limit=has_time_limit)


def _max_table_size(site_count: int, memory_limit: float) -> int:
    """The widest budgeted table that fits. For each unit of its width, n sites are taken to need √n log n entries."""
    entries_per_width = site_count**0.5 * np.log2(site_count + 1) + _WORKSPACE_ENTRIES
    return min(_MAX_TABLE_SIZE, int(memory_limit / (_BYTES_PER_ENTRY * entries_per_width)))

"""The beam search as a source of start tours. This is all that `emvrp.solve` uses of the scheme."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from random import Random

import numpy as np

from emvrp._model.problem import Problem
from emvrp._run.clock import Run
from emvrp.ptas._local_search import iterated_local_search
from emvrp.ptas._parameters import shortcut_holds
from emvrp.ptas._plane import planar_coords, vehicle_weight
from emvrp.ptas._rounding import Sites, snap_to_grid
from emvrp.ptas._runner import DEFAULT_CROSSINGS, DEFAULT_PORTALS, TableRunner
from emvrp.ptas._shifts import random_shifts

# Each table size, with the iterations per stop that the search must have to afford it. A shift takes about as long as
# half an iteration per stop at size 8, and a tenth at size 1.
_MIN_ITERATIONS_PER_STOP = {8: 2, 3: 1, 1: 0.25}
_MAX_SHIFT_PAIRS = 16
_MAX_ROWS_FOR_PAIRS = 300_000  # beyond this, two tables side by side would take too much memory
_GRID_LINES_PER_STOP = 50
_SHORTCUT_EPSILON = 0.02


def table_tours(
    problem: Problem,
    run: Run,
    iterations: float,
    time_share: float,
    seed: int,
    *,
    only_best: bool,
    on_improvement: Callable[[list[int]], None],
) -> list[list[int]]:
    """Start tours for a search of so many `iterations`. They are lists of rows, and ignore all of the problem's limits.

    With `only_best`, later shifts are guided by earlier ones. That can take long, so `on_improvement` gets each better
    tour on the way. Otherwise each shift gives a tour of its own. There are no tours if the problem has a matrix, or if
    there is too little work or time.
    """
    iterations_per_stop = iterations / problem._size
    affordable = [size for size, needed in _MIN_ITERATIONS_PER_STOP.items() if iterations_per_stop >= needed]
    if problem.distances is not None or not affordable or not run.remaining:
        return []
    table_size = max(affordable)
    shift_pairs = int(min(_MAX_SHIFT_PAIRS, max(1, iterations_per_stop)))
    shift_count = 2 * shift_pairs if problem._size <= _MAX_ROWS_FOR_PAIRS else 1

    coords = planar_coords(problem)
    pitch = float(np.ptp(coords, axis=0).max()) / (_GRID_LINES_PER_STOP * problem._size)
    sites = Sites(problem, snap_to_grid(coords, pitch), shortest=_only_length_matters(problem))
    runner = TableRunner(sites, run, DEFAULT_PORTALS, DEFAULT_CROSSINGS, Random(seed + 1), needs_tour=False)
    shifts = itertools.islice(random_shifts(sites.rounded.span, Random(seed)), shift_count)
    with run.stage(time_share):
        if only_best:
            runner.on_improvement = lambda outcome: on_improvement(sites.rows(outcome.tour))
            iterated_local_search(runner, shifts, table_size, max_table_size=table_size)
            passes = [runner.best] if runner.best else []
        else:
            passes = runner.run_unguided(list(shifts), table_size, traced=shift_count)

    tours = [sites.rows(outcome.tour) for outcome in passes]
    if sites.shortest and tours:  # the table did not choose a direction
        tours.append(tours[0][::-1])
    return tours


def _only_length_matters(problem: Problem) -> bool:
    """Whether nothing has any weight, or the vehicle is so heavy that Theorem 3.2 applies."""
    if problem._data.pickups.any():
        return False
    return bool(vehicle_weight(problem) + problem.demands.sum() == 0) or shortcut_holds(problem, _SHORTCUT_EPSILON)

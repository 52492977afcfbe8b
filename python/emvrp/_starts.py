"""Start tours for one vehicle, from the quadtree table."""

from __future__ import annotations

import itertools
from random import Random

import numpy as np

from emvrp import _core
from emvrp._problem import Problem
from emvrp._run import Run
from emvrp.ptas._parameters import shortcut_holds
from emvrp.ptas._passes import DEFAULT_CROSSINGS, DEFAULT_PORTALS, Passes
from emvrp.ptas._plane import plane
from emvrp.ptas._rounding import snap
from emvrp.ptas._shifts import random_shifts
from emvrp.ptas._sites import Sites

_SHARE = 0.06  # of the search's work
_MOST_STARTS = 32
_SHORTCUT_EPSILON = 0.02


def start_tours(problem: Problem, run: Run, kicks: float, seed: int) -> list[list[int]]:
    """Tours in the core's numbering, for a search of about this many kicks.

    There are none if the problem has no geometry or the work is too little for two shifts.
    """
    size = problem._size
    long = size - 1 > _core.LARGEST_EVOLVED  # the search then improves one tour, so the table looks for a good one
    # A shift costs about a tenth of a kick for each stop at one entry, and half a kick at eight.
    affordable = (3 * _SHARE if long else _SHARE) * kicks / size
    if problem.distances is not None or affordable < 0.25 or not run.remaining:
        return []
    table_size = 8 if affordable >= 2 else 3 if affordable >= 1 else 1
    count = 2 * int(min(_MOST_STARTS / 2, max(1, affordable)))
    points = plane(problem)
    weightless = problem.vehicle_weight + problem.demands.sum() + problem._pickups.sum() == 0
    shortest = weightless or (shortcut_holds(problem, _SHORTCUT_EPSILON) and not problem._pickups.any())
    sites = Sites(problem, snap(points, float(np.ptp(points, axis=0).max()) / (50 * size)), shortest)
    passes = Passes(sites, run, DEFAULT_PORTALS, DEFAULT_CROSSINGS, Random(seed + 1))
    shifts = itertools.islice(random_shifts(sites.rounded.span, Random(seed)), count)
    with run.stage(0.3):
        if long:
            passes.guided(shifts, table_size, table_size)
            found = [passes.best] if passes.best else []
        else:
            found = passes.budgeted(list(shifts), table_size, traced=count)
    tours = [problem._rows[sites.rows(one.tour)].tolist() for one in found]
    return [*tours, tours[0][::-1]] if shortest else tours

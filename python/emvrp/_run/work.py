"""Fixed amounts of work, sized for two threads of the reference machine (docs/benchmarks.md)."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from emvrp import _checks
from emvrp._checks import Floats
from emvrp._model.problem import Problem

BOUND_SHARE = 0.17  # the bound's share of a run that is too short for the default work
_WRAP_UP_SECONDS = 1e-6  # for each row
_TIMED_WRAP_UP_SECONDS = 6e-6  # for each row of a problem with times

# The figures are given at these numbers of stops, and interpolated between them on logarithmic scales.
_STOPS = np.log([10, 30, 100, 1000, 10_000, 100_000])
_DEFAULT_SECONDS = np.log([0.02, 0.033, 0.9, 8, 28, 38])  # The search gets all but BOUND_SHARE of these.
_DEFAULT_BOUND_SECONDS = np.log([0.05, 0.06, 0.65, 6, 20, 28])
# The rate is understated up to 30 stops, where calls come in loops and must be quick on a slow machine too.
_ITERATIONS_PER_SECOND = np.log([40_000, 30_000, 75_000, 65_000, 60_000, 50_000])


def _interpolated(stops: int, logarithms: Floats) -> float:
    return math.exp(np.interp(math.log(max(stops, 1)), _STOPS, logarithms))


@lru_cache
def default_seconds(stops: int) -> float:
    return round(_interpolated(stops, _DEFAULT_SECONDS), 4)


@lru_cache
def default_bound_seconds(stops: int) -> float:
    return round(_interpolated(stops, _DEFAULT_BOUND_SECONDS), 4)


@lru_cache
def iterations_per_second(stops: int) -> int:
    return round(_interpolated(stops, _ITERATIONS_PER_SECOND))


def default_iterations(stops: int) -> int:
    return round((1 - BOUND_SHARE) * default_seconds(stops) * iterations_per_second(stops))


def checked_iterations(iterations: int | None) -> float:
    return math.inf if iterations is None else float(_checks.integer("iterations", iterations, maximum=10**18))


def bound_seconds(stops: int, iterations: float) -> float:
    """Return the least work for the bound, beside a search of this many iterations."""
    return BOUND_SHARE * iterations / iterations_per_second(stops)


def wrap_up_seconds(problem: Problem) -> float:
    """Return the time to keep back from a limit, for pricing the routes and building the result."""
    return (_TIMED_WRAP_UP_SECONDS if problem._data.quantised else _WRAP_UP_SECONDS) * problem._size

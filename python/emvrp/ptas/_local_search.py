"""Iterated local search, in which one move is a guided pass of the beam search on a new shift.

This is our own heuristic, and not in the paper. It descends from the best of a few unguided passes. It then runs
several trials side by side until the shifts run out. A trial perturbs the current tour or the demands, or starts
afresh, and re-optimises for as long as it promises to catch up with the current tour.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

import numpy as np

from emvrp import _core
from emvrp.ptas._rounding import Sites
from emvrp.ptas._runner import Guide, Pass, TableRunner
from emvrp.ptas._shifts import Shift

_FIRST_BATCH_SIZE = 4
_MIN_BATCH_SIZE = 2
# A pass with so many sites and so wide a beam keeps the threads busy by itself, so a descent runs one at a time.
_LONG_PASS_SITES = 500
_LONG_PASS_WIDTH = 24
_MAX_TRIALS = 16  # side by side
_PASSES_PER_GROWTH = 100  # after so many passes, _MIN_BATCH_SIZE more trials run side by side
_PATIENCE = 24  # passes without an improvement that end a descent
_MIN_IMPROVEMENT = 1e-9
_ACCEPTANCE_THRESHOLD = 0.01  # a trial that ends this near the best tour becomes the current one
_FAILURES_BEFORE_WIDENING = 8

# A trial goes on while _EXTRAPOLATION times the gain of its last _GAIN_WINDOW passes would beat the current tour.
_GAIN_WINDOW = 4
_EXTRAPOLATION = 12
_MIN_RELATIVE_GAIN = 1e-3

# How a trial starts. It is a restart with probability _RESTART_SITES / sites, so mostly on small problems.
_RESTART_SITES = 40
_MAX_RESTART_PROBABILITY = 0.6
_PERTURB_DEMANDS_PROBABILITY = 0.75  # of the other trials
_PERTURBED_PASSES = 5  # that plan for the perturbed demands

# Perturbations of the tour.
_POSTPONE_PROBABILITY = 0.5
_MAX_POSTPONED_SHARE = 0.4  # of the sites
_MAX_DENSITY_RADIUS = 4  # sites on each side, over which a density is taken
_CUT_OVERHANG = 0.1  # cuts are drawn this far past each end of the tour, and those fall on the end

# Perturbations of the demands and the vehicle.
_DEMAND_EXPONENTS = (0.9, 2.2)
_NOISE_PROBABILITY = 0.5
_HEAVIER_PROBABILITY = 0.2
_ADDED_WEIGHTS = (0.2, 0.9)  # as shares of the total demand
_MIN_WEIGHT_FACTOR = 0.01


@dataclass
class _Trial:
    """A sequence of passes, each guided by the one before."""

    guide: Guide
    perturbed_passes_left: int = 0
    costs: list[float] = field(default_factory=list)  # of the passes on the true demands

    def advance(self, outcome: Pass) -> None:
        if self.guide.perturbed is None:
            self.costs.append(outcome.cost)
        self.perturbed_passes_left -= 1
        self.guide = Guide(outcome.tour, self.guide.perturbed if self.perturbed_passes_left > 0 else None)

    def may_beat(self, cost: float) -> bool:
        if len(self.costs) <= _GAIN_WINDOW:
            return True
        gain = self.costs[-1 - _GAIN_WINDOW] - self.costs[-1]
        return gain > _MIN_RELATIVE_GAIN * cost and self.costs[-1] - _EXTRAPOLATION * gain < cost


def iterated_local_search(runner: TableRunner, shifts: Iterator[Shift], table_size: int, max_table_size: int) -> None:
    """Search until the shifts or the time run out. The best tour is left in `runner.best`.

    Whenever several trials in a row fail, the beam is widened by half, up to `max_table_size`.
    """
    batch = runner.next_batch(shifts, _FIRST_BATCH_SIZE)
    if not batch or not (first_passes := runner.run_unguided(batch, table_size)):
        return
    best = current = _descend(runner, shifts, table_size, first_passes[0])
    trials: dict[int, _Trial] = {}  # by their place in the batch
    failures = 0
    while batch := runner.next_batch(shifts, _trial_count(runner.finished)):
        for slot in range(len(batch)):
            if slot not in trials:
                trials[slot] = _new_trial(current.tour, runner.sites, runner.rng)
        guides = [trials[slot].guide for slot in range(len(batch))]
        for slot, outcome in enumerate(runner.run_guided(batch, table_size, guides)):
            if not outcome.result.finished:
                return
            trials[slot].advance(outcome)
            if trials[slot].may_beat(current.cost):
                continue
            del trials[slot]
            failures += 1
            if _improves(outcome, best):
                best = current = _descend(runner, shifts, table_size, outcome)
                failures = 0
            elif outcome.cost < best.cost * (1 + _ACCEPTANCE_THRESHOLD):
                current = outcome
        if failures >= _FAILURES_BEFORE_WIDENING:
            table_size = min(max_table_size, table_size + (table_size + 1) // 2)
            failures = 0


def _descend(runner: TableRunner, shifts: Iterator[Shift], table_size: int, best: Pass) -> Pass:
    """Follow improving passes. Only a batch's best is followed, so the batches grow only while they fail."""
    is_long_pass = len(runner.sites) >= _LONG_PASS_SITES and table_size >= _LONG_PASS_WIDTH
    min_batch_size = 1 if is_long_pass else _MIN_BATCH_SIZE
    failures = 0
    while failures < _PATIENCE:
        batch = runner.next_batch(shifts, min(max(min_batch_size, failures), _PATIENCE - failures))
        if not batch:
            break
        passes = runner.run_guided(batch, table_size, [Guide(best.tour)] * len(batch))
        cheapest = min(passes, key=lambda outcome: outcome.cost)
        if _improves(cheapest, best):
            best, failures = cheapest, 0
        else:
            failures += len(batch)
    return best


def _improves(outcome: Pass, best: Pass) -> bool:
    return outcome.cost < best.cost * (1 - _MIN_IMPROVEMENT)


def _trial_count(finished_passes: int) -> int:
    return min(_MAX_TRIALS, _MIN_BATCH_SIZE * (1 + finished_passes // _PASSES_PER_GROWTH))


def _new_trial(tour: list[int], sites: Sites, rng: Random) -> _Trial:
    if rng.random() < min(_MAX_RESTART_PROBABILITY, _RESTART_SITES / len(sites)):
        return _Trial(Guide([]))
    if rng.random() < _PERTURB_DEMANDS_PROBABILITY and sites.demands.min() >= 0 and sites.demands.any():
        return _Trial(Guide(tour, _perturb_demands(sites, rng)), perturbed_passes_left=_PERTURBED_PASSES)
    if len(tour) > 2 and not sites.shortest and rng.random() < _POSTPONE_PROBABILITY:
        return _Trial(Guide(_postpone_light_sites(tour, sites, rng)))
    return _Trial(Guide(_reverse_or_swap(tour, rng)))


def _reverse_or_swap(tour: list[int], rng: Random) -> list[int]:
    """A random 2-opt move, or a double bridge, which swaps two adjacent pieces of the tour."""
    fractions = [(1 + 2 * _CUT_OVERHANG) * rng.random() - _CUT_OVERHANG for _ in range(3)]
    start, middle, end = sorted(max(1, min(len(tour), int(fraction * len(tour)))) for fraction in fractions)
    if rng.random() < 0.5:
        return tour[:start] + tour[start:end][::-1] + tour[end:]
    return tour[:start] + tour[middle:end] + tour[start:middle] + tour[end:]


def _postpone_light_sites(tour: list[int], sites: Sites, rng: Random) -> list[int]:
    """Move the sites with the least demand per length to the end of the tour, where the vehicle is light."""
    stops = np.array(tour[1:])
    legs_in = np.hypot(*np.diff(sites.points[tour], axis=0).T)
    legs_out = np.append(legs_in[1:], legs_in[-1])
    radius = int(rng.random() ** 2 * min(_MAX_DENSITY_RADIUS, len(stops) // 2))
    window = np.ones(1 + 2 * radius)
    density = np.convolve(sites.demands[stops], window, "same") / np.convolve(legs_in + legs_out, window, "same")
    is_postponed = density < np.quantile(density, _MAX_POSTPONED_SHARE * rng.random())
    postponed = stops[is_postponed].tolist()
    if rng.random() < 0.5:
        postponed.reverse()
    return [0, *stops[~is_postponed].tolist(), *postponed]


def _perturb_demands(sites: Sites, rng: Random) -> _core.Sites:
    """The sites with more uneven or noisy demands of the same total, and with another vehicle weight.

    Passes that plan for these change the order of whole regions, which a random move of the tour seldom does well.
    """
    total_demand = float(sites.demands.sum())
    shares = (sites.demands / sites.demands.max()) ** rng.uniform(*_DEMAND_EXPONENTS)
    if rng.random() < _NOISE_PROBABILITY:
        noise = np.random.default_rng(rng.getrandbits(64))
        shares *= noise.lognormal(mean=0, sigma=rng.random(), size=len(sites))
    if rng.random() < _HEAVIER_PROBABILITY:
        weight = sites.vehicle_weight + total_demand * rng.uniform(*_ADDED_WEIGHTS)
    else:
        weight = sites.vehicle_weight * _MIN_WEIGHT_FACTOR ** rng.random()
    return _core.Sites(sites.points, shares / shares.sum() * total_demand, sites.rounded.span, weight, sites.closed)

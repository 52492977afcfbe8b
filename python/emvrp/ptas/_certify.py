"""Runs the table until a lower bound proves its tour to be within 1 + epsilon of the optimum.

The table and the bound take turns. The bound never changes the tour, although it may come across a better one.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from emvrp._run.incumbent import Incumbent
from emvrp.ptas._reconstruction import straightened
from emvrp.ptas._runner import Pass, TableRunner

# The bound gets a turn whenever the table's work has grown by this factor, and that turn is as long as all that work.
# The factor is large because the bound does best in one long turn, and so starts afresh when it gets a longer one.
_TURN_GROWTH = 3
_MIN_TURN_SECONDS = 0.02
_TURNS_FOR_ANOTHER = 8  # Unless the time left holds so many of the present turn, the next would not fit.
_LAST_TURN_SHARE = 0.55  # of the time left

# If the tour has not improved since the last turn, and the bound knows no better one, it may be optimal. The bound
# then gets more.
_STALLED_TURN_FACTOR = 4
_STALLED_LAST_TURN_SHARE = 0.85


class Certifier:
    """Keeps the cheapest of the table's tours, and works on the bound between the table's batches."""

    def __init__(self, incumbent: Incumbent, runner: TableRunner) -> None:
        self._incumbent, self._runner = incumbent, runner
        self._last_offered: Pass | None = None
        self._best: Pass | None = None  # by its cost on the user's problem, where the runner goes by the table's cost
        self._turn_seconds = 0.0  # infinite once the bound has had its last turn
        self._work_at_turn = 0.0
        self._cost_at_turn = math.inf

    def run(self, run_shifts: Callable[[TableRunner], None]) -> None:
        """Call `run_shifts`, which gets no more shifts once the proof is done. Leave the best pass in the runner."""
        runner = self._runner
        runner.is_done = self._take_turn
        try:
            run_shifts(runner)
            self._offer_tour()
            # If the shifts ran out first, the bound gets the rest of the time.
            while self._best is not None and self._turn_seconds < math.inf and not self._incumbent.is_good_enough:
                self._prove(_TURN_GROWTH * self._turn_seconds, time_share=1)
        finally:
            runner.is_done = None  # which also breaks a cycle of references
            self._offer_tour()
            runner.best = self._best

    def _take_turn(self) -> bool:
        """Give the bound its turn if that is due, and return whether the proof is done."""
        self._offer_tour()
        if self._best is None:
            return False
        work = self._runner.work_seconds
        if self._turn_seconds < math.inf and work >= _TURN_GROWTH * self._work_at_turn:
            if self._incumbent.cost == self._cost_at_turn and not self._incumbent.knows_better_plan:
                self._prove(_STALLED_TURN_FACTOR * work, _STALLED_LAST_TURN_SHARE)
            else:
                self._prove(work, _LAST_TURN_SHARE)
            self._work_at_turn, self._cost_at_turn = max(work, _MIN_TURN_SECONDS), self._incumbent.cost
        return self._incumbent.is_good_enough

    def _offer_tour(self) -> None:
        outcome = self._runner.best
        if outcome is None or outcome is self._last_offered:
            return
        solution, _ = straightened(self._incumbent.problem, self._runner.sites, outcome.tour)
        if solution.cost < self._incumbent.cost:
            self._best = outcome
            self._incumbent.adopt(solution)
        self._last_offered = outcome

    def _prove(self, seconds: float, time_share: float) -> None:
        run = self._runner.run
        seconds = max(seconds, _MIN_TURN_SECONDS)
        self._turn_seconds = seconds if _TURNS_FOR_ANOTHER * seconds < run.remaining else math.inf
        with run.stage(time_share):
            self._incumbent.prove(self._turn_seconds, may_move_stops=False)

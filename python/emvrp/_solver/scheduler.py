"""Shares a call's time between the search and the bound.

The search's work is counted in iterations, and the bound's in seconds of the reference machine. Under a time limit the
search's default work comes first, then the bound's, and the bound gets most of what is left beyond that.
"""

from __future__ import annotations

import math

from emvrp import _core
from emvrp._run import work
from emvrp._run.incumbent import Incumbent
from emvrp._solver import tuning
from emvrp._solver.searcher import Searcher

# Only branch-cut-and-price models these features. On a problem too large for it, more time seldom narrows the gap.
_WEAKLY_BOUNDED = {"times", "volumes", "site_dependency", "several_types", "several_depots", "optional_stops"}


class Scheduler:
    def __init__(self, best: Incumbent, searcher: Searcher, *, proves: bool = True) -> None:
        self._proves = proves  # If not, the bound is only a quick one.
        self._best, self._run, self._search = best, best.run, searcher.search
        self._stops = best.problem._data.stops
        self._iterations_per_second = work.iterations_per_second(self._stops)
        self._default_iterations = work.default_iterations(self._stops)
        self._default_bound_seconds = work.default_bound_seconds(self._stops)
        self._plan_guides_bound = self._stops <= tuning.MAX_GUIDED_STOPS
        is_weak = best.problem._data.instance.features & _WEAKLY_BOUNDED
        self._min_bound_share = tuning.WEAK_BOUND_SHARE if is_weak else work.BOUND_SHARE
        # This scales down the bound's share of spare time, where the bound is weak and will stay so.
        self._bound_scale = (
            self._min_bound_share / work.BOUND_SHARE if self._stops > _core.MAX_BRANCH_CUT_PRICE_STOPS else 1
        )

    def solve(self, iterations: float) -> None:
        """Search for this many iterations, or to the time limit, and prove a bound."""
        has_time_to_spare = iterations == math.inf and self._run.remaining > work.default_seconds(self._stops)
        if not self._proves:
            self._prove_quickly(iterations)
            with self._run.stage():
                self._search(iterations)
        elif self._best.epsilon is not None:
            self._take_turns(iterations)
        elif has_time_to_spare and self._plan_guides_bound:
            self._prove_early()
        else:
            self._prove_last(iterations)

    def exact_seconds(self, iterations: float) -> float:
        """Return how long an exact method may take. If no proof is wanted, it must be quicker than the search."""
        if self._proves:
            return math.inf
        return max(tuning.NEGLIGIBLE_SECONDS, tuning.UNPROVEN_EXACT_WORK * self._search_seconds(iterations))

    def search_first(self, seconds: float) -> None:
        """Find a plan to fall back on, with about this much work, in case an exact method does not finish."""
        with self._run.stage(tuning.FIRST_SEARCH_SHARE):
            self._search(min(self._default_iterations, math.ceil(seconds * self._iterations_per_second)))

    def try_default_call(self) -> None:
        """Do the default work, which often proves a small problem sooner than an exact method does."""
        with self._run.stage(tuning.DEFAULT_CALL_SHARE):
            self._search(self._default_iterations)
            self._best.prove(self._default_bound_seconds)

    def extend_proof(self, until: float) -> None:
        """Go on with the bound until the run is this many seconds old, if that may close the gap."""
        best, control = self._best, self._run.control
        seconds = tuning.EXTRA_PROOF_WORK * until - work.default_seconds(self._stops) - self._default_bound_seconds
        is_near = best.cost <= best.bound * (1 + tuning.CLOSABLE_STOPS / self._stops)
        if (
            self._proves
            and seconds > 0
            and (is_near or self._stops <= tuning.ALWAYS_CLOSABLE)
            and control.elapsed < until
        ):
            outer_deadline, control.deadline = control.deadline, until
            best.prove(seconds)
            control.deadline = outer_deadline

    def retry(self, iterations: float) -> None:
        """Search with ever more work while there is no plan. Without a limit, a slower answer is better than none."""
        max_iterations = tuning.MAX_RETRY_SECONDS * self._iterations_per_second
        iterations *= tuning.RETRY_GROWTH
        while self._best.solution is None and iterations <= max_iterations:
            self._search(iterations)
            iterations *= tuning.RETRY_GROWTH
            if self._proves and self._best.solution is not None and self._stops <= _core.MAX_BRANCH_CUT_PRICE_STOPS:
                self._best.prove(self._default_bound_seconds)  # Branch-cut-and-price needed a plan to start from.

    def prove(self, iterations: float) -> None:
        """Spend the work of a whole call on the bound, but for a short search that guides it."""
        if self._plan_guides_bound:
            with self._run.stage(tuning.GUIDING_SEARCH_SHARE):
                self._search(tuning.GUIDING_SEARCH_WORK * min(iterations, self._default_iterations))
        self._best.prove(iterations / self._iterations_per_second + self._bound_seconds(iterations))

    def _bound_seconds(self, iterations: float) -> float:
        """Return the bound's work beside a search. It reaches that of a default call when the search's does."""
        share_of_default = min(1, iterations / self._default_iterations) ** tuning.BOUND_GROWTH
        least = self._min_bound_share * iterations / self._iterations_per_second
        return max(least, share_of_default * self._default_bound_seconds)

    def _bound_share(self, run_seconds: float) -> float:
        """Return the bound's share of a run of this length."""
        if not 0 < run_seconds < math.inf:
            return self._min_bound_share
        search_seconds = self._default_iterations / self._iterations_per_second
        after_search = min(self._default_bound_seconds, run_seconds - search_seconds)
        spare = tuning.SPARE_BOUND_SHARE * self._bound_scale * (run_seconds - tuning.SPARE_AFTER * search_seconds)
        return max(self._min_bound_share, after_search / run_seconds, spare / run_seconds)

    def _prove_quickly(self, iterations: float) -> None:
        seconds = tuning.QUICK_BOUND_WORK * self._search_seconds(iterations)
        with self._run.stage(tuning.QUICK_BOUND_SHARE):
            self._best.prove(min(seconds, tuning.MAX_QUICK_BOUND_SECONDS * self._stops))

    def _search_seconds(self, iterations: float) -> float:
        """Return the search's work in seconds. The clock decides only if there is no limit on the iterations."""
        return self._run.remaining if iterations == math.inf else iterations / self._iterations_per_second

    def _prove_last(self, iterations: float) -> None:
        best, run = self._best, self._run
        bound_seconds, bound_share = self._bound_seconds(iterations), self._bound_share(run.remaining)
        run_seconds = min(run.remaining, iterations / self._iterations_per_second)
        if not self._plan_guides_bound or run_seconds <= tuning.MIN_GUIDED_SECONDS * self._stops**2:
            # A plan would not help the bound. So the bound goes first, where a search that overruns cannot hurt it.
            with run.stage(bound_share):
                best.prove(bound_seconds)
            with run.stage():
                self._search(iterations)
            return
        with run.stage(tuning.FIRST_BOUND_SHARE):
            best.prove(min(tuning.FIRST_BOUND_WORK * bound_seconds, tuning.MAX_FIRST_BOUND_SECONDS))
        with run.stage(1 - bound_share):
            self._search(iterations)
        best.prove(bound_seconds)
        if iterations == math.inf:
            self._search(iterations)  # It gets whatever time the bound could not use.

    def _prove_early(self) -> None:
        """Run the bound after a short search, since it may end the run by proving that plan optimal."""
        run = self._run
        search_work = 1 if self._stops < tuning.FULL_EARLY_SEARCH_BELOW else tuning.EARLY_SEARCH_WORK
        bound_seconds = self._bound_share(run.remaining) * run.remaining
        with run.stage(tuning.EARLY_SEARCH_SHARE):
            self._search(search_work * self._default_iterations)
        with run.stage(bound_seconds / max(bound_seconds, run.remaining)):
            self._best.prove(math.inf)
        self._search(math.inf)

    def _take_turns(self, iterations: float) -> None:
        """Alternate between the search and the bound. The turns grow, so that an easy epsilon is met early."""
        best, run = self._best, self._run
        turn = max(tuning.MIN_TURN, tuning.FIRST_TURN_WORK * self._default_iterations)
        while not best.is_good_enough and run.remaining:
            cost_before = best.cost
            turn = min(turn, iterations)
            with run.stage(tuning.TURN_SHARE if run.remaining > tuning.LAST_TURN_SECONDS else 1):
                self._search(turn)
            iterations -= turn
            has_stalled = best.cost > cost_before * (1 - tuning.STALLED_GAIN)
            ratio = tuning.BOUND_PER_STALLED_SEARCH if has_stalled else tuning.BOUND_PER_SEARCH
            best.prove(turn / self._iterations_per_second * ratio * self._bound_scale)
            if iterations == 0:
                break
            turn *= tuning.TURN_GROWTH

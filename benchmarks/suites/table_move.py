"""The suite that tries the budgeted table as a move of the search, which `solve` does not do."""

from __future__ import annotations

import itertools
from random import Random
from statistics import mean

import emvrp
from benchmarks import cases
from benchmarks.harness import Bench, percent_above
from emvrp._run.clock import Run
from emvrp.ptas._rounding import Sites, round_instance
from emvrp.ptas._runner import DEFAULT_CROSSINGS, DEFAULT_PORTALS, Guide, TableRunner
from emvrp.ptas._shifts import random_shifts

_TABLE_SHARE = 0.25


def _cost_after_passes(start: emvrp.Result, run: Run, table_size: int) -> float:
    """The best cost once the run's time is spent on passes that are each guided by the best tour so far."""
    sites = Sites(start.problem, round_instance(start.problem, 0.001), shortest=False)
    runner = TableRunner(sites, run, DEFAULT_PORTALS, DEFAULT_CROSSINGS, Random(run.seed))
    site_of = {row: site for site in range(1, len(sites)) for row in sites.rows_at(site)[:1]}
    tour = [0, *(site_of[row] for row in start.routes[0] if row in site_of)]
    shifts = random_shifts(sites.rounded.span, Random(run.seed))
    while batch := runner.next_batch(shifts, 2):
        runner.run_guided(batch, table_size, [Guide(tour)] * len(batch))
        assert runner.best
        tour = runner.best.tour
    return min(start.cost, emvrp.evaluate(start.problem, [sites.rows(tour)]).cost)


def guided_move(bench: Bench) -> None:
    """The energy that solve would save by giving the last quarter of its time to the budgeted table.

    The table's passes are guided by the search's tour, and so act as a move on it. Their saving is measured against
    the tour that they were given, and against a search that had all of the time. Each size has a uniform case at β = 2
    and a clustered one at β = 11.
    """
    for stops, seconds, table_size in ((300, 1, 32), (1000, 2, 32), (3000, 3, 8), (10_000, 4, 8)):
        rows = []
        for case, seed in itertools.product(bench.select(cases.two_tours(stops)), bench.seeds):
            whole_search = bench.solve(case, seconds, seed=seed)
            start = bench.solve(case, (1 - _TABLE_SHARE) * seconds, seed=seed)
            run = Run(_TABLE_SHARE * seconds * bench.time_scale, seed, bench.threads)
            cost = _cost_after_passes(start, run, table_size)
            saved = {
                "saved_%": -percent_above(cost, whole_search.cost),
                "by_passes_%": -percent_above(cost, start.cost),
            }
            rows.append(bench.add_row({"case": case.name, "seed": seed} | saved))
        bench.summarise(f"% saved at equal time, {stops} stops, {seconds} s", mean, (row["saved_%"] for row in rows))
        bench.summarise(f"% saved by the passes, {stops} stops", mean, (row["by_passes_%"] for row in rows))

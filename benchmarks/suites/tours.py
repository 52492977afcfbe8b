"""Suites that measure the search for one vehicle."""

from __future__ import annotations

import itertools
import math
from statistics import mean
from unittest import mock

import emvrp
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.harness import Bench, above_reference, audit, percent_above, solve_in_new_process, solve_with_each_seed
from tests.oracles.benchmark_problems import SIDE

# The shortest tour of n uniform points tends to this constant times √(n × area) (Beardwood, Halton and Hammersley,
# 1959). The value is an empirical estimate.
_BHH_CONSTANT = 0.7124


def single(bench: Bench) -> None:
    """Tours against the reference values of reference/single.csv, in n/40 s.

    A run has at least 1 s, and each case counts with its mean over the seeds.
    """
    above = above_reference(solve_with_each_seed(bench, cases.single(bench.data), points_per_second=40))
    bench.summarise("% above the reference, mean", mean, above)
    bench.summarise("% above the reference, worst", max, above)


def latency(bench: Bench) -> None:
    """Minimum latency against the best published values, in n/40 s.

    A run has at least 1 s, and each case counts with its mean over the seeds.
    """
    rows = solve_with_each_seed(bench, cases.latency(bench.data), points_per_second=40)
    above = above_reference(rows)
    above_optimum = above_reference(row for row in rows if row["reference_is_optimal"])
    missed = [excess > 0 for excess in above_optimum]
    bench.summarise(f"proven optima missed, of {len(missed)}", sum, missed)
    bench.summarise(f"% above the best published, mean of {len(rows)}", mean, above)
    bench.summarise("published values beaten", sum, (excess < 0 for excess in above))


def tsp(bench: Bench) -> None:
    """The shortest tours of TSPLIB from 100 to 2,400 points against their optima, in n/40 s.

    A run has at least 1 s, and each case counts with its mean over the seeds.
    """
    above = above_reference(solve_with_each_seed(bench, cases.tsp(bench.data, 100, 2400), points_per_second=40))
    bench.summarise(f"% above the optimum, mean of {len(above)}", mean, above)


def _against_asymptote(bench: Bench, case: Case, seconds: float) -> None:
    mean_mass = case.problem.vehicle_weight + case.problem.demands.sum() / 2
    asymptote = _BHH_CONSTANT * math.sqrt(case.stops * SIDE**2) * mean_mass
    row = solve_in_new_process(bench, case, seconds)
    row["above_%"] = percent_above(row["cost"], asymptote)
    bench.add_row(row)
    bench.add_figure("% above 0.7124 √(n x area) x mean mass", row["above_%"])


def million(bench: Bench) -> None:
    """A million uniform stops as one tour, in 120 s.

    The reference is the asymptotic length of the shortest tour, 0.7124 √(n × area), driven with half of the load. The
    peak memory is that of a process which only solves and audits the case.
    """
    _against_asymptote(bench, cases.generated(1_000_000), 120)


def huge(bench: Bench) -> None:
    """100,000 uniform stops, pla85900 and Flanders2 as one tour each, in 40 s.

    The uniform case has the same reference as in the suite million, and pla85900 has its optimal length. Flanders2 is
    taken at β = 2, and has only its proven gap. Each runs in a new process, whose peak memory is reported.
    """
    for case in bench.select([cases.generated(100_000)]):
        _against_asymptote(bench, case, 40)
    pla85900 = next(cases.tsp(bench.data, 85_900, 85_900))
    problem = emvrp.read(cases.find_instance(bench.data, "Flanders2"), vehicle_weight=1, capacity=None)
    flanders = Case("Flanders2/1", problem.replace(vehicle_weight=problem.demands.sum()))
    for case in bench.select([pla85900, flanders]):
        bench.add_row(solve_in_new_process(bench, case, 40))


def starts(bench: Bench) -> None:
    """The energy that solve saves by starting from the tours of the paper's table.

    The same search runs for the same time without those tours. It then starts from insertion tours, or from a Hilbert
    curve if the tour is long. Each size has a uniform case at β = 2 and a clustered one at β = 11.
    """
    for stops, seconds in ((300, 0.1), (300, 1), (1000, 0.3), (1000, 2), (10_000, 3)):
        for case, seed in itertools.product(bench.select(cases.two_tours(stops)), bench.seeds):
            with_table = bench.solve(case, seconds, seed=seed)
            with mock.patch("emvrp._solver.searcher.start_tours", return_value=[]):
                without_table = bench.solve(case, seconds, seed=seed)
            saving = -percent_above(audit(case, with_table)["cost"], audit(case, without_table)["cost"])
            limit = seconds * bench.time_scale
            bench.add_row({"case": case.name, "stops": stops, "limit": limit, "seed": seed, "saved_%": saving})

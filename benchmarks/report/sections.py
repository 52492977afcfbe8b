"""What the report says about each suite. A suite without sections here is shown by its summary and its rows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from benchmarks.figures import certify, gaps, headers, hills, paper, peers, plans, roads, speed
from benchmarks.figures.plots import Plot
from benchmarks.figures.tables import Table
from benchmarks.raw_results import RawResults


@dataclass(frozen=True)
class Section:
    """A table under a title, with the sentences that explain it."""

    title: str
    explanation: str
    table: Callable[[RawResults], Table]
    plot: Callable[[RawResults], Plot] | None = None  # At most one section of a suite has a plot.


INTRODUCTION = (
    "emvrp plans delivery routes for least energy. A leg costs (vehicle weight + load) × distance. A tour has one "
    "vehicle, and a fleet has several. β is 1 + total demand / vehicle weight, so a large β means a light vehicle."
)


def _against_peers(problems: str, seconds: float) -> list[Section]:
    return [
        Section(
            "Other solvers, on distance alone",
            f"Most solvers cannot price the load, so emvrp ignores it here. The problems are {problems}. Each solver "
            f"has one thread and {seconds:g} s, and emvrp gets less if the other solver ends sooner.",
            peers.distance_table,
        ),
        Section(
            "Other solvers, on energy",
            f"The table shows how much more energy their plans use after up to {seconds:g} s than ours do after "
            f"{seconds / 10:g} s, and how many times sooner emvrp reaches their final energy. Only OR-Tools minimises "
            "the energy. The others plan for distance, so their rows do not show which search is better. VROOM and "
            "LKH report only at their end, which overstates our lead in time.",
            peers.energy_table,
            peers.energy_plot,
        ),
    ]


_DAY = Section(
    "Other solvers, on a day with time windows",
    "The table shows how much more energy OR-Tools' plan uses after 10 s than ours does after 1 s. Both minimise the "
    "energy, on one thread.",
    peers.day_table,
)
_GAPS_TITLE = "What a default call proves"
_GAPS_EXPLANATION = (
    "Each plan of emvrp.solve comes with a lower bound. The table shows the mean gap between the two, which is the "
    "most by which a plan can exceed the optimum. It is not a measured loss."
)
_TIME_TO_PROOF = Section(
    "The paper's table: the time to a proven ε",
    "With certify=True, the scheme runs until a lower bound proves its tour to be within 1+ε of the optimum. The "
    "complete table raises m and r until then. The budgeted table keeps just the most promising entries of each "
    "square, and tries more and more placings of the squares. The stops are uniform, and β is 2.",
    certify.proof_times_table,
    certify.time_against_epsilon_plot,
)
_THREADS = Section(
    "Threads",
    "The relative throughput is that of two threads divided by that of two processes. The speed-ups are calculated "
    "from the times of the tasks on one thread, and are not measured.",
    speed.threads_table,
)

SECTIONS: dict[str, list[Section]] = {
    "table-quality": [
        Section(
            "The paper's table: quality against m and r",
            "The scheme of Nagasaki and Takei divides the plane into squares. Its complete table finds the cheapest "
            "tour that crosses each side at most r times, and only at one of m portals. These figures show how far "
            "that tour is above the optimum, detours included, as the median of five problems with 10 stops.",
            paper.quality_table,
            paper.quality_plot,
        )
    ],
    "certify-brief": [_TIME_TO_PROOF],
    "certify-growth": [_TIME_TO_PROOF],
    "certify": [
        Section(
            "The paper's table: what a minute proves",
            "Each run goes on until the table's own tour is proven to be within 1+ε of the optimum, or for 60 s.",
            certify.certify_table,
        )
    ],
    "table-theorem": [
        Section(
            "The complete table at large m and r",
            "Each row has one shift of each of 24 problems, on one thread. Every cost equals that of light_tour.",
            paper.large_parameters_table,
        )
    ],
    "table-scaling": [
        Section(
            "The paper's table: growth with the number of stops",
            "The complete table holds only small problems. These are the times of a budgeted table with 8 entries "
            "for each square. Where the third column stays level, its time grows in proportion to the stops.",
            paper.growth_table,
            paper.growth_plot,
        )
    ],
    "table-complete": [
        Section(
            "The paper's table: C++ against Python",
            "Both programs fill the complete table for 12 stops at m = 2 and r = 1, and must find the same cost. The "
            "times are for one shift, which is one placing of the squares.",
            paper.languages_table,
        )
    ],
    "peers": _against_peers("generated, with 100 and 200 stops", seconds=3),
    "peers-public": _against_peers("public, with 100 to 1,000 stops", seconds=10),
    "day": [_DAY],
    "day-ortools": [_DAY],
    "gaps": [Section(_GAPS_TITLE, _GAPS_EXPLANATION, gaps.gaps_table)],
    "gaps-sizes": [Section(_GAPS_TITLE, _GAPS_EXPLANATION, gaps.gaps_table, gaps.gaps_plot)],
    "table": [
        Section(
            "The budgeted table alone",
            "The table shows how far its tours are above those of a trial search, which are not proven optimal.",
            paper.budgeted_table,
        )
    ],
    "table-reach": [
        Section(
            "How large a complete table can be filled",
            "Each problem has one random shift, on one thread.",
            paper.reach_table,
        )
    ],
    "theorem": [
        Section(
            "The paper's theorem by experiment",
            "The theorem promises that half of all shifts have a light tour within 1+ε of the optimum. These are the "
            "results for 12 stops and ε = 0.1.",
            paper.theorem_table,
            paper.convergence_plot,
        )
    ],
    "starts": [
        Section(
            "The paper's table inside solve",
            "The table shows the mean energy that solve saves at equal time by starting from the table's tours.",
            paper.start_savings_table,
        )
    ],
    "day-pyvrp": [
        Section(
            "PyVRP on variants of the problem",
            "The table shows the mean cost above the best known plans at equal time, on distance alone.",
            peers.variants_table,
        )
    ],
    "roads-savings": [
        Section(
            "Fuel saved on real streets",
            "The table shows the mean litres for a day of 100 stops. Every plan is priced on the roads, with hills.",
            roads.litres_table,
        )
    ],
    "roads-speed": [
        Section("The time to get a road matrix", "These times are for the map of Andorra.", roads.matrix_times_table)
    ],
    "hills-sumo": [
        Section(
            "Hills, beside SUMO",
            "The need is the most by which the charge of a battery that starts full ever falls.",
            hills.sumo_table,
        )
    ],
    "hills-battery": [
        Section(
            "Batteries in an independent simulation",
            "The lowest charge is a share of the battery, and is negative if a route runs empty.",
            hills.battery_table,
        ),
        Section(
            "Batteries, with other smoothing in the simulation",
            "What is given up is our need less the simulated need, as a share of the battery.",
            hills.smoothing_table,
        ),
    ],
    "hills-savings": [
        Section(
            "What planning for hills saves",
            "Each day is planned on flat ground and with hills, and both plans are priced with hills.",
            hills.hill_savings_table,
        )
    ],
    "hills-speed": [
        Section("The time to get a table with hills", "These times are for the map of Andorra.", hills.hill_times_table)
    ],
    "calls": [Section("Short calls", "These times matter to a program that calls emvrp often.", speed.calls_table)],
    "stop": [Section("Stopping a call", "These are the longest times from `stop` to the return.", speed.stop_table)],
    "small-calls": [
        Section("Small calls beside VROOM", "These are medians of processor time.", speed.small_calls_table)
    ],
    "headers": [
        Section(
            "The headers of other people's sheets",
            "A column is questioned if a warning or an error names it. The labels are model-labelled.",
            headers.headers_table,
        )
    ],
    "reading": [Section("Reading files", "Each file has 100,000 rows of CSV.", speed.reading_table)],
    "files": [Section("Public files", "The readers are tried on every public instance.", plans.public_files_table)],
    "day-plans": [
        Section(
            "Published plans of the variants",
            "emvrp.evaluate checks the rules and the cost of each published plan.",
            plans.variant_plans_table,
        )
    ],
    "threads": [_THREADS],
    "threads-whole": [_THREADS],
}

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    days,
    fleets,
    gaps,
    peers,
    report,
    roads,
    small,
    speed,
    table,
    table_move,
    theorem,
    threads,
    tours,
)
from benchmarks.harness import Bench, Report

Suites = dict[str, Callable[[Bench], None]]

QUICK: Suites = {
    "table-scaling": table.scaling,
    "table-complete": table.complete,
    "calls": speed.calls,
    "threads": threads.brief,
    "reading": speed.reading,
    "gaps": gaps.generated,
    "peers": peers.generated,
    "day": days.brief,
}
PUBLIC: Suites = {
    "files": speed.public_files,
    "table": table.budgeted,
    "single": tours.single,
    "latency": tours.latency,
    "tsp": tours.tsp,
    "huge": tours.huge,
    "fleet": fleets.fleet,
    "fleet-distance": fleets.distance,
    "fleet-tight": fleets.tight,
    "fleet-large": fleets.large,
    "fleet-time": fleets.more_time,
    "flanders": fleets.flanders,
    "gaps-single": gaps.single,
    "gaps-fleet": gaps.fleet,
    "gaps-roads": gaps.roads,
    "exact-fleets": gaps.exact_fleets,
    "exact-latency": gaps.latency,
    "peers-public": peers.public,
    "day-plans": days.plans,
    "cumulative": days.cumulative,
    "repairmen": days.repairmen,
    "solomon": days.solomon,
    "tsptw": days.tsptw,
    "day-pyvrp": days.beside_pyvrp,
    "roads-speed": roads.speed,
    "roads-savings": roads.savings,
    "roads-peers": roads.beside_peers,
}
BY_NAME: Suites = {
    "table-reach": table.reach,
    "table-light-vehicle": table.light_vehicle,
    "table-move": table_move.guided_move,
    "theorem": theorem.convergence,
    "light-tour": theorem.search_speed,
    "threads-whole": threads.whole,
    "starts": tours.starts,
    "million": tours.million,
    "million-fleet": fleets.million,
    "reorder": fleets.reorder,
    "gaps-sizes": gaps.sizes,
    "gaps-rules": gaps.rules,
    "exact-tours": gaps.exact_tours,
    "exact-beyond": gaps.beyond,
    "kernel": gaps.kernel,
    "short-limits": small.short_limits,
    "day-types": days.many_types,
    "day-ortools": days.beside_ortools,
    "day-long": days.long_routes,
    "day-huge": days.huge,
}


def main(arguments: list[str] | None = None) -> None:
    suites = QUICK | PUBLIC | BY_NAME
    groups = (("run by default", QUICK), ("added by --data", PUBLIC), ("run only by name", BY_NAME))
    listing = "\n".join(
        f"suites {title}:\n"
        + "".join(f"  {name:21}{(suite.__doc__ or '').splitlines()[0]}\n" for name, suite in group.items())
        for title, group in groups
    )
    parser = argparse.ArgumentParser(
        "python -m benchmarks", epilog=listing, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--data", type=Path, help="the folder of public instances and reference values")
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"))
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds for the public sets (3)")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--time-scale", type=float, default=1, help="multiplies the time limits")
    parser.add_argument("--only", default="", metavar="REGEX", help="keep the cases whose names match")
    options = parser.parse_args(arguments)
    if options.data and not (options.data / "reference").is_dir():
        parser.error(f"{options.data} has no folder 'reference': see docs/benchmarks.md")
    for name in options.suites:
        if name not in suites:
            parser.error(f"there is no suite {name!r}; there are: {', '.join(suites)}")
        if name in PUBLIC and not options.data:
            parser.error(f"the suite {name} needs --data")
    names = options.suites or [*QUICK, *(PUBLIC if options.data else [])]

    bench = Bench(
        options.data, options.out, list(range(options.seeds)), options.threads, options.time_scale, options.only
    )
    reports = {}
    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] {name}", file=sys.stderr, flush=True)
        reports[name] = bench.report = Report()
        try:
            suites[name](bench)
        finally:
            report.write(bench, reports)
        if bench.report.curves:
            report.plot(bench.report, bench.out / f"{name}.png")
        if bench.report.gaps:
            report.plot_gaps(bench.report, bench.out / f"{name}.png")
    print(report.table([{"suite": name} | row for name, found in reports.items() for row in found.targets]))
    print(f"Every run is in {bench.out / 'results.md'} and results.json")


if __name__ == "__main__":
    main()

"""The command line, and the names of the suites."""

from __future__ import annotations

import argparse
import inspect
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import report
from benchmarks.suites import (
    days,
    fleets,
    gaps,
    peers,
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

DEFAULT_SUITES: Suites = {
    "table-scaling": table.scaling,
    "table-complete": table.complete,
    "calls": speed.calls,
    "threads": threads.brief,
    "reading": speed.reading,
    "gaps": gaps.generated,
    "peers": peers.generated,
    "day": days.brief,
}
PUBLIC_SUITES: Suites = {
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
EXTRA_SUITES: Suites = {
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
SUITES = DEFAULT_SUITES | PUBLIC_SUITES | EXTRA_SUITES


def _list_suites() -> str:
    groups = {"run by default": DEFAULT_SUITES, "added by --data": PUBLIC_SUITES, "run only by name": EXTRA_SUITES}
    lines = []
    for title, suites in groups.items():
        lines.append(f"suites {title}:")
        lines += [f"  {name:21}{_method(name).splitlines()[0]}" for name in suites]
        lines.append("")
    lines.append("n is the number of points, and β is 1 + total demand / vehicle weight.")
    lines.append("The report, results.md, gives the whole method of each suite that was run.")
    return "\n".join(lines)


def _method(name: str) -> str:
    return inspect.getdoc(SUITES[name]) or name


def _parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", epilog=_list_suites(), formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--data", type=Path, help="the folder of public instances and reference values")
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"), help="the folder for the report")
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds for the public sets (3)")
    parser.add_argument("--threads", type=int, default=2, help="how many threads a run may use (2)")
    parser.add_argument("--time-scale", type=float, default=1, help="multiplies the time limits")
    parser.add_argument("--only", default="", metavar="REGEX", help="keep the cases whose names match")
    options = parser.parse_args(arguments)
    if options.data and not (options.data / "reference").is_dir():
        parser.error(f"{options.data} has no folder 'reference': see docs/benchmark-details.md")
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"there is no suite {name!r}; there are: {', '.join(SUITES)}")
        needs_data = name in PUBLIC_SUITES or name == "table-light-vehicle"
        if needs_data and not options.data:
            parser.error(f"the suite {name} needs --data")
    if not options.suites:
        options.suites = [*DEFAULT_SUITES, *PUBLIC_SUITES] if options.data else [*DEFAULT_SUITES]
    return options


def main(arguments: list[str] | None = None) -> None:
    """Run the suites that the arguments name, and write the report after each."""
    options = _parse(arguments)
    bench = Bench(
        data_folder=options.data,
        out=options.out,
        seeds=list(range(options.seeds)),
        threads=options.threads,
        time_scale=options.time_scale,
        only=options.only,
    )
    reports = {}
    for number, name in enumerate(options.suites, 1):
        print(f"[{number}/{len(options.suites)}] {name}", file=sys.stderr, flush=True)
        reports[name] = bench.report = Report(method=_method(name))
        try:
            SUITES[name](bench)
        finally:
            report.write(bench, reports)
        if bench.report.curves:
            report.plot_costs(bench.report, bench.out / f"{name}.png")
        if bench.report.gaps:
            report.plot_gaps(bench.report, bench.out / f"{name}.png")
    print(report.markdown_table([{"suite": name} | row for name in reports for row in reports[name].targets]))
    print(f"Every run is in {bench.out / 'results.md'} and results.json")


if __name__ == "__main__":
    main()

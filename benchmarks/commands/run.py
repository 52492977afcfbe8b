"""Runs suites and reports them."""

from __future__ import annotations

import argparse
import math
import re
import sys
import traceback
from pathlib import Path

from benchmarks import needs, public_data, raw_results
from benchmarks.catalogue import DEFAULT_SUITES, EXTRA_SUITES, PUBLIC_SUITES, SUITES
from benchmarks.measure import measure
from benchmarks.raw_results import Options
from benchmarks.report.writer import Report

_DESCRIPTION = """Run the named suites, or else a short report that takes about two minutes and needs no download.

other commands, each with a --help of its own:
  python -m benchmarks download   get the public instances and maps
  python -m benchmarks publish    measure the figures of the README and the docs again
  python -m benchmarks figures    write those figures into the pages"""


def _list_suites() -> str:
    groups = {"run by default": DEFAULT_SUITES, "added by --public": PUBLIC_SUITES, "run only by name": EXTRA_SUITES}
    lines = []
    for title, suites in groups.items():
        lines.append(f"suites {title}:")
        lines += [f"  {name:21}{suite.method.splitlines()[0]}" for name, suite in suites.items()]
        lines.append("")
    lines.append("n is the number of points, and β is 1 + total demand / vehicle weight.")
    lines.append("The report, results.md, gives the whole method of each suite that was run.")
    return "\n".join(lines)


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description=_DESCRIPTION,
        epilog=_list_suites(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--public", action="store_true", help="add the suites on public sets, which take hours")
    parser.add_argument(
        "--data", type=Path, help="the folder of the public sets (the download cache); with no suite, implies --public"
    )
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"), help="the folder for the report")
    parser.add_argument("--seeds", type=int, default=Options.seeds, help="how many seeds for the public sets (3)")
    parser.add_argument("--threads", type=int, default=Options.threads, help="how many threads a run may use (2)")
    parser.add_argument("--time-scale", type=float, default=Options.time_scale, help="multiplies the time limits")
    parser.add_argument("--only", default="", metavar="REGEX", help="keep the cases whose names match")
    parsed = parser.parse_args(arguments)
    for name in parsed.suites:
        if name not in SUITES:
            parser.error(f"there is no suite {name!r}; there are: {', '.join(SUITES)}")
    if parsed.seeds < 1 or parsed.threads < 1 or not 0 < parsed.time_scale < math.inf:
        parser.error("--seeds, --threads and --time-scale must be positive")
    try:
        re.compile(parsed.only)
    except re.error as error:
        parser.error(f"--only is no regular expression: {error}")
    return parsed


def main(arguments: list[str]) -> int:
    """Run the suites. The status is 1 if one of them fails, but not if one is skipped."""
    parsed = _parse(arguments)
    names = parsed.suites or list(DEFAULT_SUITES)
    if parsed.public or (parsed.data and not parsed.suites):
        names = list(dict.fromkeys([*names, *PUBLIC_SUITES]))
    data = parsed.data or public_data.default_folder()
    options = Options(parsed.seeds, parsed.threads, parsed.time_scale, parsed.only)

    report = Report(parsed.out, options)
    status = 0
    for number, name in enumerate(names, 1):
        if lack := needs.lack_of(SUITES[name], data):
            report.add_note(name, lack.explain(f"The suite {name} is skipped"))
            continue
        print(f"Running {name} ({number} of {len(names)}) ...\n", file=sys.stderr, flush=True)
        try:
            # The default suites are short. The others show that they are alive by printing each run.
            results = measure(name, options, data=data, out=parsed.out, prints_rows=name not in DEFAULT_SUITES)
        except Exception as error:  # One fault must not cost the hours of the other suites.
            traceback.print_exc()
            report.add_note(name, f"The suite {name} failed: {error!r}")
            status = 1
            continue
        raw_results.save(results, parsed.out)
        report.add(raw_results.load(name, parsed.out))
    report.finish()
    return status

"""Runs the suites behind the README and the docs with their published options, into benchmarks/results/.

A suite that already has its results there is not run again unless it is named.
"""

from __future__ import annotations

import argparse
import sys
import traceback
from pathlib import Path

from benchmarks import needs, public_data, raw_results
from benchmarks.catalogue import SUITES
from benchmarks.measure import measure
from benchmarks.published import PUBLISHED

_RECORDS_PARENT = Path("benchmark-results")


def _parse(arguments: list[str]) -> argparse.Namespace:
    lines = [f"  {name:21}{publication.minutes:g}" for name, publication in PUBLISHED.items()]
    parser = argparse.ArgumentParser(
        "python -m benchmarks publish",
        description=__doc__,
        epilog="\n".join(["the published suites, with their approximate minutes on two cores:", *lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument(
        "--data", type=Path, default=public_data.default_folder(), help="the folder of the public sets (the cache)"
    )
    parsed = parser.parse_args(arguments)
    for name in parsed.suites:
        if name not in PUBLISHED:
            parser.error(f"{name!r} is no published suite; these are: {', '.join(PUBLISHED)}")
    return parsed


def is_finished(name: str, folder: Path) -> bool:
    """Whether the folder has the suite's results with its published options."""
    return raw_results.exist(name, folder) and raw_results.load(name, folder).options == PUBLISHED[name].options


def main(arguments: list[str], folder: Path = raw_results.PUBLISHED_FOLDER) -> int:
    """Run the named suites, or else those that are not finished. The status is 1 if one is skipped or fails."""
    parsed = _parse(arguments)
    names = parsed.suites or [name for name in PUBLISHED if not is_finished(name, folder)]

    # All needs are checked first, so that nobody finds a missing package only after an hour.
    lacks = {name: needs.lack_of(SUITES[name], parsed.data, needs_every_peer=True) for name in names}
    for name, lack in lacks.items():
        if lack:
            print(lack.explain(f"The suite {name} is skipped"), end="\n\n", flush=True)
    unmeasured = [name for name in names if lacks[name]]
    runnable = [name for name in names if not lacks[name]]

    for index, name in enumerate(runnable):
        minutes = sum(PUBLISHED[later].minutes for later in runnable[index:])
        print(f"Running {name} ({index + 1} of {len(runnable)}, {minutes:.1f} minutes to go)", flush=True)
        try:
            results = measure(name, PUBLISHED[name].options, data=parsed.data, out=_RECORDS_PARENT, prints_rows=True)
        except Exception:  # One fault must not cost the hours of the other suites.
            traceback.print_exc()
            unmeasured.append(name)
            continue
        raw_results.save(results, folder)

    if unmeasured:
        print(f"These suites were not measured: {' '.join(unmeasured)}", file=sys.stderr)
        return 1
    print("Done. To write the results into the pages, run: python -m benchmarks figures")
    return 0

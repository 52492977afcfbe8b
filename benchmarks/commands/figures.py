"""Rewrites the measured figures and pictures of the README and the docs from the raw results in benchmarks/results/."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from benchmarks import needs, raw_results
from benchmarks.figures import pages

_ROOT = Path(__file__).parents[2]


def main(arguments: list[str], root: Path = _ROOT, results: Path = raw_results.PUBLISHED_FOLDER) -> int:
    """Rewrite or check the pages. The status is 0 only if every figure then equals what the raw results give."""
    parser = argparse.ArgumentParser("python -m benchmarks figures", description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing, and fail if a page is out of date")
    only_checks = parser.parse_args(arguments).check

    try:
        texts = pages.outdated_pages(root, results)
    except pages.MarkerError as error:
        print(error, file=sys.stderr)
        return 1
    plots = pages.outdated_pictures(root, results)

    faults = []
    if only_checks:
        faults += [
            f"{path.relative_to(root)} is out of date. Run: python -m benchmarks figures" for path in texts | plots
        ]
    else:
        for page, text in texts.items():
            page.write_text(text, encoding="utf-8", newline="\n")
            print(f"Rewrote {page.relative_to(root)}")
        if plots and (lack := needs.missing_packages(["matplotlib"])):
            faults.append(lack.explain("The pictures are not drawn"))
        else:
            for path, plot in plots.items():
                plot.draw(path)
                print(f"Drew {path.relative_to(root)}")
    faults += [
        f"The suite {suite} has no results. Run: python -m benchmarks publish {suite}"
        for suite in sorted(pages.suites_in_use())
        if not raw_results.exist(suite, results)
    ]

    if faults:
        print(*faults, sep="\n", file=sys.stderr)
        return 1
    print("Every figure equals what the raw results give.")
    return 0

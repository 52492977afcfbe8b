"""Prints the report as the suites finish, and keeps results.md and its pictures up to date."""

from __future__ import annotations

import textwrap
from pathlib import Path

from benchmarks import needs
from benchmarks.catalogue import SUITES
from benchmarks.figures.plots import Plot
from benchmarks.figures.speed import machine
from benchmarks.figures.tables import Table
from benchmarks.harness import format_cell, is_shown
from benchmarks.raw_results import Options, RawResults
from benchmarks.report.sections import INTRODUCTION, SECTIONS

_WIDTH = 100


def _paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False)


def _rows_table(results: RawResults) -> Table:
    """Every run, in the columns that each of them fills."""
    names = [name for name in results.rows[0] if all(is_shown(row.get(name)) for row in results.rows)]
    rows = [[format_cell(row[name]) for name in names] for row in results.rows]
    return Table([name.replace("_", " ") for name in names], rows)


def _provenance(results: RawResults) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in results.versions.items() if name != "python")
    commit = f", at commit {results.commit}" if results.commit else ""
    return _paragraph(
        f"It ran for {results.seconds:.0f} s on {machine(results)}, with {versions}{commit}. "
        f"[{results.suite}.json]({results.suite}.json) has the options and every run."
    )


class Report:
    """The report of one command. The file has all that is printed, and also the pictures and the methods."""

    def __init__(self, out: Path, options: Options) -> None:
        self._out = out
        self._body: list[str] = []
        self._methods: list[str] = []
        self._has_unplotted_results = False
        self._say("# Benchmarks of emvrp", _paragraph(INTRODUCTION))
        if options.time_scale != 1:
            self._say(f"This run multiplies the time limits named below by {options.time_scale:g}.")
        if options.only:
            self._say(f"This run keeps only the cases whose names match `{options.only}`.")

    def add(self, results: RawResults) -> None:
        """Report a finished suite."""
        if not results.rows:
            self._say(f"## {results.suite}", "No case of this suite matches `--only`.")
        elif results.suite in SECTIONS:
            self._add_sections(results)
        else:
            self._add_summary(results)
        if absent := needs.missing_packages(SUITES[results.suite].peers):
            self._say(absent.explain("Some solvers are left out"))
        self._methods += [f"### {results.suite}", results.method, _provenance(results)]
        self._write()

    def add_note(self, suite: str, note: str) -> None:
        """Say why a suite has no results."""
        self._say(f"## {SECTIONS[suite][0].title if suite in SECTIONS else suite}", note)
        self._write()

    def finish(self) -> None:
        """Say where the files are."""
        if self._has_unplotted_results and (lack := needs.missing_packages(["matplotlib"])):
            self._say(lack.explain("The pictures are left out"))
        self._write()
        print(f"This report is in {self._out / 'results.md'}, with its pictures, methods and raw results.")

    def _add_sections(self, results: RawResults) -> None:
        for section in SECTIONS[results.suite]:
            table = section.table(results)
            if table.rows:  # Without their solvers, some tables have none.
                self._say(f"## {section.title}", _paragraph(section.explanation), table.aligned())
                if section.plot:
                    self._add_picture(section.plot(results), section.title, f"{results.suite}.png")

    def _add_summary(self, results: RawResults) -> None:
        self._say(f"## {results.suite}", _paragraph(results.method.partition("\n\n")[0]))
        if results.summary:
            rows = [[label, format_cell(value)] for label, value in results.summary.items()]
            self._say(Table(["What is measured", "Result"], rows).aligned())
            self._body += ["These are the runs.", _rows_table(results).aligned()]
        else:
            self._say(_rows_table(results).aligned())

    def _add_picture(self, plot: Plot, title: str, name: str) -> None:
        if needs.missing_packages(["matplotlib"]):
            self._has_unplotted_results = True
        elif plot.panels:
            plot.draw(self._out / name)
            self._body.append(f"![{title}]({name})")

    def _say(self, *parts: str) -> None:
        self._body += parts
        print(*parts, sep="\n\n", end="\n\n", flush=True)

    def _write(self) -> None:
        methods = ["## Methods", "Here n is the number of points.", *self._methods] if self._methods else []
        self._out.mkdir(parents=True, exist_ok=True)
        (self._out / "results.md").write_text("\n\n".join([*self._body, *methods]) + "\n", encoding="utf-8")

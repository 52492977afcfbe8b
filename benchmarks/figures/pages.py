"""Rewrites the measured figures and pictures of the README and the docs from raw results.

A page marks the place of a figure with the name of its function:

    It proves <!-- figure: proven_tours -->19 of 20<!-- end --> tours optimal.

A table's two markers have lines of their own. A marker within a paragraph must not start a line, since Markdown would
then end the paragraph there.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import TypeVar

from benchmarks import raw_results
from benchmarks.figures.plots import Plot
from benchmarks.figures.registry import FIGURES, PICTURES, Renderer
from benchmarks.figures.tables import Table

T = TypeVar("T")

_OPENING = re.compile(r"<!-- figure: (\w+) -->")
_BLOCK = re.compile(_OPENING.pattern + r"(?:(?!<!--).)*<!-- end -->", re.DOTALL)


class MarkerError(ValueError):
    """A page marks a figure wrongly."""


def page_paths(root: Path) -> list[Path]:
    """The pages of a checkout that may have figures."""
    return [root / "README.md", *sorted(root.glob("docs/**/*.md"))]


def marked_figures(page: Path) -> list[str]:
    """The names of the figures in a page. A marker that would be passed over or break the page is an error."""
    text = page.read_text(encoding="utf-8")
    for opening in _OPENING.finditer(text):
        if opening[1] not in FIGURES:
            raise MarkerError(f"{page.name}: there is no figure called {opening[1]}")
        if not _BLOCK.match(text, opening.start()):
            raise MarkerError(f"{page.name}: the figure {opening[1]} lacks its <!-- end -->")
    if misplaced := re.search(rf"^[ *-]*{_OPENING.pattern}.", text, re.MULTILINE):
        raise MarkerError(f"{page.name}: the figure {misplaced[1]} must not start a line")
    return _OPENING.findall(text)


def suites_in_use() -> set[str]:
    """The suites that the figures and pictures come from."""
    return {suite for renderers in (FIGURES, PICTURES) for renderer in renderers.values() for suite in renderer.suites}


def _rendered(renderer: Renderer[T], results: Path) -> T | None:
    """The renderer's output, or None if one of its suites has no results."""
    if not all(raw_results.exist(suite, results) for suite in renderer.suites):
        return None
    return renderer.render(*(raw_results.load(suite, results) for suite in renderer.suites))


def outdated_pages(root: Path, results: Path) -> dict[Path, str]:
    """The new text of each page that differs from the raw results. A figure without results stays as it is."""

    def rewritten(block: re.Match[str]) -> str:
        content = _rendered(FIGURES[block[1]], results)
        if content is None:
            return block[0]
        text = f"\n\n{content.compact()}\n\n" if isinstance(content, Table) else content
        return f"<!-- figure: {block[1]} -->{text}<!-- end -->"

    texts = {page: page.read_text(encoding="utf-8") for page in page_paths(root) if marked_figures(page)}
    return {page: new for page, old in texts.items() if (new := _BLOCK.sub(rewritten, old)) != old}


def outdated_pictures(root: Path, results: Path) -> dict[Path, Plot]:
    """The new plot of each picture that was not drawn from the raw results."""
    plots = {root / path: _rendered(renderer, results) for path, renderer in PICTURES.items()}
    return {path: plot for path, plot in plots.items() if plot and not plot.is_drawn_in(path)}

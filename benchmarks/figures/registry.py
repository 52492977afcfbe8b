"""The figures and pictures of the pages, each with the suites that it comes from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from benchmarks.figures.plots import Plot
from benchmarks.figures.tables import Table

Output = TypeVar("Output", covariant=True)
RendersText = TypeVar("RendersText", bound=Callable[..., str | Table])
RendersPlot = TypeVar("RendersPlot", bound=Callable[..., Plot])


@dataclass(frozen=True)
class Renderer(Generic[Output]):
    """A function that takes the raw results of these suites, in this order."""

    render: Callable[..., Output]
    suites: tuple[str, ...]


FIGURES: dict[str, Renderer[str | Table]] = {}  # By the function's name, which a page's marker gives.
PICTURES: dict[str, Renderer[Plot]] = {}  # By the file's path in the checkout.


def figure(*suites: str) -> Callable[[RendersText], RendersText]:
    """Register a function that returns a table, or words for the middle of a sentence."""

    def register(render: RendersText) -> RendersText:
        if render.__name__ in FIGURES:
            raise ValueError(f"two figures are called {render.__name__}")
        FIGURES[render.__name__] = Renderer(render, suites)
        return render

    return register


def picture(path: str, *suites: str) -> Callable[[RendersPlot], RendersPlot]:
    """Register a function that returns the plot for this PNG file."""

    def register(render: RendersPlot) -> RendersPlot:
        PICTURES[path] = Renderer(render, suites)
        return render

    return register

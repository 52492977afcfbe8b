"""Turns raw results into the tables, values and pictures of the README, the docs and the report.

To add a figure, write a function of a suite's raw results in one of the modules below, decorate it with
``registry.figure``, and mark its place in a page as ``pages`` describes.
"""

from benchmarks.figures import certify, gaps, headers, hills, paper, peers, plans, roads, speed

# Importing a module registers its figures.
__all__ = ["certify", "gaps", "headers", "hills", "paper", "peers", "plans", "roads", "speed"]

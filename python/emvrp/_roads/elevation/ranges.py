"""Runs through many ranges at once."""

from __future__ import annotations

import numpy as np

from emvrp._checks import Ints


def enumerate_ranges(counts: Ints) -> tuple[Ints, Ints]:
    """Return the pairs (i, j) for each j in range(counts[i]), as two arrays."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]

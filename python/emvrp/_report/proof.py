"""What the reports need to know of a result beyond its plan."""

from __future__ import annotations

from typing import NamedTuple

_WIDE_GAP = 0.02


class Proof(NamedTuple):
    """What a solver has proven about a plan, as in `emvrp.Result`."""

    gap: float
    status: str

    @property
    def is_wide(self) -> bool:
        """Whether the gap is so wide that a reader could take it for a loss."""
        return self.status == "feasible" and self.gap > _WIDE_GAP

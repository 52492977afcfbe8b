"""The interface of a routing engine. Points are rows of (lat, lon)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._roads.profile import Profile


class TooLarge(InputError):
    """The request is refused, but a smaller one may be answered."""


class Unconnected(InputError):
    """The whole request is refused, because some of its points have no road between them."""


class RoadMatrix(NamedTuple):
    """The quickest way from each source to each destination, with inf for no road."""

    metres: Floats
    seconds: Floats
    snap_km: Floats  # from each destination to the road that was used for it, or 0 if `Engine.snap` tells that

    @classmethod
    def no_road(cls) -> RoadMatrix:
        """The matrix of one source and one destination that no road joins."""
        return cls(np.full((1, 1), np.inf), np.full((1, 1), np.inf), np.zeros(1))


class Engine(ABC):
    description: str
    profile: Profile  # for which its roads are chosen, as far as that is known
    max_side: int  # of a matrix, under the engine's default limits
    max_route_points: int  # likewise
    workers: int  # how many requests may run at a time

    def snap(self, points: Floats) -> Floats | None:
        """The km from each point to the road that will be used for it, or None if the engine's matrices tell that.

        NaN means that the vehicle may use no street nearby.
        """
        return None

    @abstractmethod
    def km_to_nearest_road(self, points: Floats) -> Floats:
        """Here even a road that is cut off from the others counts. The result is inf if there is no road."""

    @abstractmethod
    def matrix(self, sources: Floats, destinations: Floats) -> RoadMatrix: ...

    @abstractmethod
    def paths(self, points: Floats) -> list[Floats]:
        """The path from each point to the next, along the roads that `matrix` measures."""


def decode_polyline(text: str) -> Floats:
    """Decode Google's encoded polyline format, with six decimals.

    The text holds the differences between successive coordinates. Each is zigzag-encoded and cut into chunks of five
    bits, the lowest first. A character is 63 plus a chunk, plus 32 if another chunk of the same number follows.
    """
    codes = np.frombuffer(text.encode("ascii"), np.uint8).astype(np.int64) - 63
    first_chunks = np.flatnonzero(np.r_[True, codes[:-1] < 32])
    positions = np.arange(len(codes)) - np.repeat(first_chunks, np.diff(first_chunks, append=len(codes)))
    zigzag = np.add.reduceat((codes & 31) << (5 * positions), first_chunks)
    differences = (zigzag >> 1) ^ -(zigzag & 1)
    return np.asarray(np.cumsum(differences.reshape(-1, 2), axis=0) / 1e6)

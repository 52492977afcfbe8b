"""Chooses the shifts (a, b) of the quadtree: at random (step 1 of Algorithm 2), as given, or all (Theorem 4.1)."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import Literal

from emvrp import _checks
from emvrp._errors import InputError, LimitError

Shift = tuple[int, int]
Shifts = int | Iterable[Sequence[int]] | Literal["all"]

_MAX_UNTIMED_SHIFTS = 2**22


def random_shifts(span: int, rng: Random) -> Iterator[Shift]:
    """An endless stream of shifts. It uses only `random()`, which draws the same numbers in every version of Python."""
    while True:
        yield int(rng.random() * span), int(rng.random() * span)


def chosen_shifts(shifts: Shifts, span: int, rng: Random, *, has_time_limit: bool) -> Iterator[Shift]:
    """The shifts that the user's `shifts` argument asks for."""
    chosen: Iterator[Shift]
    if isinstance(shifts, str):
        if shifts != "all":
            raise InputError(f'shifts must be a count, a list of (a, b) or "all", not {shifts!r}')
        count = span * span
        chosen = ((a, b) for a in range(span) for b in range(span))  # itertools.product would store both ranges
    elif isinstance(shifts, Iterable):
        pairs = [checked_shift("each of shifts", pair, span) for pair in shifts]
        if not pairs:
            raise InputError("shifts is empty")
        return iter(pairs)
    else:
        count = _checks.integer("shifts", shifts, minimum=1, maximum=2**62)
        chosen = itertools.islice(random_shifts(span, rng), count)
    if count > _MAX_UNTIMED_SHIFTS and not has_time_limit:
        raise LimitError(
            f"{count} shifts are more than the limit of {_MAX_UNTIMED_SHIFTS}: "
            "give a time_limit, fewer shifts, or a larger epsilon for a coarser grid"
        )
    return chosen


def checked_shift(name: str, pair: Sequence[int], span: int) -> Shift:
    """The user's pair modulo the span, as the paper's shifts count modulo L."""
    try:
        a, b = pair
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair (a, b), not {pair!r}") from None
    return _checks.integer("a shift", a) % span, _checks.integer("a shift", b) % span

"""The vehicle for which the roads are chosen."""

from __future__ import annotations

from typing import Literal, NamedTuple, get_args

from emvrp import _checks
from emvrp._errors import InputError

ProfileName = Literal["car", "bicycle", "lorry"]
PROFILES = get_args(ProfileName)
LORRY_SPEED = 80  # km/h
_LORRY_SIZES = {"width": 2.55, "length": 10.0}  # metres
_DEFAULT_LORRY_HEIGHT, _DEFAULT_LORRY_WEIGHT = 4.0, 18.0
_MAX_HEIGHT, _MAX_WEIGHT = 10, 100  # Beyond these, Valhalla silently takes its own defaults.


class Profile(NamedTuple):
    name: str
    height: float | None  # metres
    weight: float | None  # tonnes

    def sizes(self) -> dict[str, float]:
        """The sizes that are held against the roads' limits, by the names that both engines use."""
        given = {name: size for name, size in (("height", self.height), ("weight", self.weight)) if size}
        return given | (_LORRY_SIZES if self.name == "lorry" else {})

    def __str__(self) -> str:
        sizes = [f"{size:g} {unit}" for size, unit in ((self.height, "m"), (self.weight, "t")) if size]
        return f"a {self.name} of {' and '.join(sizes)}" if sizes else f"a {self.name}"


def checked_profile(name: object, height: float | None, weight: float | None) -> Profile:
    if not isinstance(name, str) or (name := name.lower()) not in PROFILES:
        raise InputError(f"profile must be one of {', '.join(PROFILES)}, not {name!r}")
    height = _checks.optional_number("height", height, positive=True)
    weight = _checks.optional_number("the gross weight", weight, positive=True)
    if height and height > _MAX_HEIGHT:
        raise InputError(f"the height is in metres, and at most {_MAX_HEIGHT}, not {height:g}")
    if weight and weight > _MAX_WEIGHT:
        raise InputError(f"the gross weight is in tonnes, and at most {_MAX_WEIGHT}, not {weight:g}")
    if name == "bicycle" and (height or weight):
        raise InputError("the profile bicycle knows no height or weight")
    if name == "lorry":
        return Profile(name, height or _DEFAULT_LORRY_HEIGHT, weight or _DEFAULT_LORRY_WEIGHT)
    return Profile(name, height, weight)

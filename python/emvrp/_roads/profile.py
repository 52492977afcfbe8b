"""The vehicles for which the roads are chosen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from emvrp import _checks
from emvrp._errors import InputError

ProfileName = Literal["car", "bicycle", "lorry"]
PROFILES = get_args(ProfileName)
LARGEST_FIRST = ("lorry", "car", "bicycle")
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

    def with_defaults(self) -> Profile:
        """A car without sizes is left to the engine's own defaults."""
        if self.name != "lorry":
            return self
        return Profile(self.name, self.height or _DEFAULT_LORRY_HEIGHT, self.weight or _DEFAULT_LORRY_WEIGHT)

    def __str__(self) -> str:
        sizes = [f"{size:g} {unit}" for size, unit in ((self.height, "m"), (self.weight, "t")) if size]
        return f"a {self.name} of {' and '.join(sizes)}" if sizes else f"a {self.name}"


def checked_profile(name: object, height: float | None, weight: float | None) -> Profile:
    """Return the profile as it is stated, without the default sizes."""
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
    return Profile(name, height, weight)


def sized_profiles(stated: Profile, names: Sequence[str]) -> list[Profile]:
    """Return the profile of each of these names, which are those of one fleet.

    The stated sizes go to the stated profile, or else to the largest motor vehicle. A lorry is at least a car's size.
    """
    profiles = {name: Profile(name, None, None).with_defaults() for name in names}
    motor_names = [name for name in LARGEST_FIRST if name in names and name != "bicycle"]
    if sized := stated.name if stated.name in names else next(iter(motor_names), None):
        profiles[sized] = stated._replace(name=sized).with_defaults()
    if sized == "car" and "lorry" in names:
        height, weight = max(stated.height or 0, _DEFAULT_LORRY_HEIGHT), max(stated.weight or 0, _DEFAULT_LORRY_WEIGHT)
        profiles["lorry"] = Profile("lorry", height, weight)
    return [profiles[name] for name in names]

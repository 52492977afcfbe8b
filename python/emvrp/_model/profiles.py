"""The check of a problem's `profiles`, and of the names by which its types refer to them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from emvrp._checks import Floats
from emvrp._errors import InputError
from emvrp._model import field_checks, frames
from emvrp._model.arguments import SPHERICAL_METRICS, Arguments
from emvrp._model.terrain import OWN_ROADS, Hills, checked_hills
from emvrp._model.vehicle import type_label

ROAD_PROFILES = ("car", "bicycle", "lorry")  # those that `Roads` can fill in


class Matrices(NamedTuple):
    distances: Floats | None
    durations: Floats | None


def profiles(name: str, value: Any, arguments: Arguments) -> dict[str, tuple[Floats | None, Floats | None]] | None:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a dict from each name to (distances, durations), not {value!r:.80}")
    checked = {}
    for profile, pair in value.items():
        if not isinstance(profile, str) or not profile:
            raise InputError(f"{name} must have names as its keys, such as 'bicycle', not {profile!r:.80}")
        try:
            checked[str(profile)] = _matrices(pair, arguments)
        except InputError as error:
            raise InputError(f"{name}, {profile!r:.80}: {error}") from None
    return checked or None


def _matrices(pair: Any, arguments: Arguments) -> tuple[Floats | None, Floats | None]:
    if not isinstance(pair, tuple | list) or len(pair) != 2 or all(matrix is None for matrix in pair):
        raise InputError("give a pair (distances, durations), of which one may be None")
    given = dict(zip(Matrices._fields, pair, strict=True))
    aligned = frames.aligned(arguments.per_row | given, arguments.names_to_follow, geographic=False)
    distances = durations = None
    if given["distances"] is not None:
        distances = field_checks.matrix("distances", aligned["distances"], arguments)
    if given["durations"] is not None:
        durations = field_checks.travel_times("durations", aligned["durations"], arguments)
    elif arguments["durations"] is not None:
        raise InputError("the problem has durations, so the profile needs its own too")
    for name, matrix in zip(Matrices._fields, (distances, durations), strict=True):
        if matrix is not None:
            if len(matrix) != arguments.size:
                raise InputError(f"{name} has {len(matrix)} rows, but the problem has {arguments.size}")
            matrix.flags.writeable = False
    return distances, durations


def hills(name: str, value: Any, arguments: Arguments) -> Hills:
    return checked_hills(name, value, arguments.size)


def require_known_profiles(arguments: Mapping[str, Any]) -> None:
    """A problem on the globe may name the profiles that `Roads` has yet to fill in."""
    fleet, known, terrains = arguments["fleet"], arguments["profiles"], arguments["hills"]
    is_on_the_globe = arguments["coords"] is not None and arguments["metric"] in SPHERICAL_METRICS
    awaits_roads = is_on_the_globe and not known and not terrains
    for index, vehicle in enumerate(fleet):
        label, profile = type_label(fleet, index), vehicle.profile
        if terrains and (profile or OWN_ROADS) not in terrains.terrains:
            raise InputError(f"the problem's hills lack the roads of {label}: apply the roads again")
        if profile and profile not in (ROAD_PROFILES if awaits_roads else known or ()):
            others = (
                f"it has {', '.join(map(repr, known))}" if known else "give its matrices in profiles, or apply Roads"
            )
            raise InputError(f"{label} has the profile {profile!r:.80}, which the problem lacks: {others}")


def default_distances(arguments: Mapping[str, Any]) -> Floats:
    """Return the distances of a problem that states its legs only in its profiles."""
    fleet = arguments["fleet"]
    if not fleet or not all(vehicle.profile for vehicle in fleet):
        raise InputError("give coords or distances, or a profile to each type of a fleet")
    for vehicle in fleet:
        if arguments["profiles"][vehicle.profile][0] is None:
            raise InputError(f"give coords or distances, since the profile {vehicle.profile!r:.80} has no distances")
    distances: Floats = arguments["profiles"][fleet[0].profile][0]
    return distances

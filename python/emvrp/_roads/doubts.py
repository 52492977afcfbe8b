"""Warns of whatever in a problem, or among the options, does not go well with its new roads."""

from __future__ import annotations

from collections.abc import Sequence

from emvrp._model.problem import Problem
from emvrp._read.notes import Notes
from emvrp._read.sheets.headers import parse_header
from emvrp._read.timing import could_be_hours, doubt_long_service
from emvrp._roads.profile import Profile


def doubt_unused_options(stated: Profile, profiles: Sequence[Profile], notes: Notes) -> None:
    """`stated` is the profile of the roads, and `profiles` has those of the types."""
    names = {profile.name for profile in profiles}
    if stated.name not in {*names, "car"}:
        notes.doubt(f"the profile {stated.name} is not used, since each type of vehicle names another of its own")
    if (stated.height or stated.weight) and names == {"bicycle"}:
        notes.doubt("the height and the gross weight are not used, since the fleet has only bicycles")


def doubt_speed_factors(problem: Problem, notes: Notes) -> None:
    """A bicycle that was slowed from the fleet's common speed would now be slowed a second time."""
    for index, vehicle in enumerate(problem.fleet or ()):
        if problem.speed is not None and vehicle.profile and vehicle.speed_factor != 1:
            notes.doubt(
                f"{problem._type_label(index)} had {vehicle.speed_factor:.3g} times the problem's speed, and now has "
                f"that share of a {vehicle.profile}'s speed by road: set its speed_factor to 1, or give the roads to "
                "read"
            )


def times_could_be_hours(problem: Problem, notes: Notes) -> bool:
    """Judge a problem whose unit of time is unknown, and doubt whatever would not go well with hours by road."""
    doubt_long_service(problem._data.times.service, problem._label, notes)
    if problem.service_times is None:
        for title in map(parse_header, problem._metadata.columns):
            if title.has("service") and title.mentions_time:
                notes.doubt(f"the column {title.text!r} was not read, for lack of travel times: give the roads to read")
    in_hours = could_be_hours(problem.time_windows, problem.fleet)
    if not in_hours:
        notes.doubt("travel times by road are hours, but some of the problem's times are too large for hours")
    return in_hours

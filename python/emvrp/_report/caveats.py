"""What a plan's figures count and what they leave out: streets, each type's own roads, and hills."""

from __future__ import annotations

from emvrp._evaluate.plan import Plan
from emvrp._model.geography import goes_straight, is_on_the_globe
from emvrp._model.problem import Problem
from emvrp._report.formatting import printable
from emvrp._report.visits import has_batteries, profile_of, vehicle_names

_USE_ROADS = "straight lines, and real streets are longer: --roads (emvrp.Roads) plans on those."
_FLAT = (
    "Hills are not counted. They can drain a battery that this plan keeps within max_energy: "
    "--elevation (emvrp.Roads) counts them."
)
_HILLY = "Hills are counted in the energy."


def types_on_straight_lines(plan: Plan) -> list[int]:
    """Return the types in use whose legs are straight lines between places on the Earth."""
    problem = plan.problem
    if not goes_straight(problem):
        return []
    with_distances = [name for name, (distances, _) in (problem.profiles or {}).items() if distances is not None]
    return [index for index in _types_in_use(plan) if profile_of(problem, index) not in with_distances]


def missing_profiles(problem: Problem) -> list[str]:
    """Return the profiles that types name, and that the problem has no matrices for."""
    named = dict.fromkeys(vehicle.profile for vehicle in problem.fleet or ())
    return [profile for profile in named if profile and profile not in (problem.profiles or {})]


def leaves_hills_out(problem: Problem) -> bool:
    """Whether a battery is judged on flat ground although the stops are real places."""
    return problem.hills is None and is_on_the_globe(problem) and has_batteries(problem)


def caveats(plan: Plan) -> list[str]:
    problem, sentences = plan.problem, []
    if straight := types_on_straight_lines(plan):
        whose = (
            "Distances" if straight == _types_in_use(plan) else f"The distances of {vehicle_names(problem, straight)}"
        )
        sentences.append(f"{whose} are {_USE_ROADS}")
    if missing := missing_profiles(problem):
        sentences.append(
            f"There are no distances for the {'profile' if len(missing) == 1 else 'profiles'} "
            f"{printable(', '.join(missing))}, so every type drives the same legs: --roads (emvrp.Roads) adds them."
        )
    if leaves_hills_out(problem):
        sentences.append(_FLAT)
    if problem.hills is not None:
        sentences.append(_HILLY)
    return sentences


def _types_in_use(plan: Plan) -> list[int]:
    """A plan with no routes was still chosen on the legs of all types."""
    return sorted(set(plan.vehicle_types)) or list(range(len(plan.problem._data.types)))

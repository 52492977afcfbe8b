"""Quick proofs that a problem has no solution, each with its cause."""

from __future__ import annotations

import numpy as np

from emvrp import _core
from emvrp._errors import InfeasibleError
from emvrp._problem import Problem
from emvrp._run._clock import Run

# These proofs hold where every stop must be served, by like vehicles from one depot.
_SUPPORTED = {
    "capacity",
    "max_distance",
    "forbidden_legs",
    "pickups",
    "open_routes",
    "several_vehicles",
    "matrix",
    "asymmetry",
}
_MOST_TOGETHER = 3  # large stops in a vehicle that are counted


def _impossible(cause: str) -> InfeasibleError:
    return InfeasibleError(f"the problem is infeasible (proven): {cause}", proven=True)


def require_possible(problem: Problem, run: Run) -> None:
    features = problem._instance.features
    if not features <= _SUPPORTED:
        return
    if "capacity" in features:
        _require_room(problem)
    if features & {"max_distance", "forbidden_legs"}:
        _require_reach(problem, run)


def _require_room(problem: Problem) -> None:
    vehicles, capacity, limit = problem._most_routes, problem.capacity, problem._capacity
    fleet = f"{vehicles} vehicle{'s' * (vehicles > 1)} of capacity {capacity:.12g}"
    for kind, loads in (("demand", problem.demands), ("pickup", problem._pickups)):
        heaviest, counted = int(loads.argmax()), limit.counted(loads)
        if counted[heaviest] > limit.most:
            stop = problem._label(heaviest)
            raise _impossible(f"the {kind} of {stop} is {loads[heaviest]:.12g}, above the capacity of {capacity:.12g}")
        if limit.fewest_parts(loads.sum(), len(loads)) > vehicles:
            raise _impossible(f"the total {kind} is {loads.sum():.12g}, more than {fleet} can carry")
        for together in range(1, _MOST_TOGETHER + 1):
            bulky = int((counted * (together + 1) > limit.most).sum())
            if bulky > together * vehicles:
                raise _impossible(
                    f"{bulky} stops have a {kind} so large that only {together} fit a vehicle, too many for {fleet}"
                )


def _require_reach(problem: Problem, run: Run) -> None:
    out, home = (np.asarray(lengths)[problem._rows] for lengths in _core.depot_paths(problem._instance, run.control))
    for lengths, cause in ((out, "from the depot to {}"), (home, "from {} back to the depot")):
        if np.isinf(lengths).any():
            raise _impossible(
                f"no road leads {cause.format(problem._label(int(lengths.argmax())))}: those legs are forbidden"
            )
    trips = out + home + problem.service_distance
    trips[problem.depot] = 0
    if trips.max() > problem._max_distance.loose(2 * problem._size):
        raise _impossible(
            f"serving {problem._label(int(trips.argmax()))} takes at least {trips.max():.12g}, "
            f"above the max_distance of {problem.max_distance:.12g}"
        )


def no_plan(problem: Problem, proven: bool) -> InfeasibleError:
    """For when the cause is the rules together."""
    features = problem._instance.features
    rules = [f"{name}={getattr(problem, name):.12g}" for name in ("capacity", "max_distance") if name in features]
    rules += ["the forbidden legs"] * ("forbidden_legs" in features)
    if problem._most_routes < problem._size - 1:
        rules.append(f"vehicles={problem._most_routes}")
    if proven:
        return _impossible(f"no plan keeps to {' and '.join(rules)}")
    return InfeasibleError(
        f"no feasible plan was found, though it is not proven that none exists: it must keep to {' and '.join(rules)}. "
        "Allow more time or loosen a rule"
    )

"""Quick proofs that a problem has no solution, each with its cause."""

from __future__ import annotations

import numpy as np

from emvrp import _core
from emvrp._errors import InfeasibleError
from emvrp._problem import TOLERANCE, Problem
from emvrp._run import Run


def _impossible(cause: str) -> InfeasibleError:
    return InfeasibleError(f"the problem is infeasible (proven): {cause}", proven=True)


def require_possible(problem: Problem, run: Run) -> None:
    if problem.capacity is not None:
        _require_room(problem, problem.capacity)
    if problem.max_distance is not None or problem._instance.distances.has_forbidden_legs:
        _require_reach(problem, run)


def _require_room(problem: Problem, capacity: float) -> None:
    vehicles, room = problem._most_routes, capacity * (1 + TOLERANCE)
    fleet = f"{vehicles} vehicle{'s' * (vehicles > 1)} of capacity {capacity:.12g}"
    for kind, loads in (("demand", problem.demands), ("pickup", problem._pickups)):
        heaviest = int(loads.argmax())
        if loads[heaviest] > room:
            stop = problem._label(heaviest)
            raise _impossible(f"the {kind} of {stop} is {loads[heaviest]:.12g}, above the capacity of {capacity:.12g}")
        if loads.sum() > vehicles * room:
            raise _impossible(f"the total {kind} is {loads.sum():.12g}, more than {fleet} can carry")
        for together in (1, 2, 3):
            bulky = int((loads * (together + 1) > room).sum())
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
    if problem.max_distance is not None and trips.max() > problem.max_distance * (1 + TOLERANCE):
        raise _impossible(
            f"serving {problem._label(int(trips.argmax()))} takes at least {trips.max():.12g}, "
            f"above the max_distance of {problem.max_distance:.12g}"
        )


def no_plan(problem: Problem, proven: bool) -> InfeasibleError:
    """For when the cause is the rules together."""
    rules = [f"{name}={getattr(problem, name):.12g}" for name in ("capacity", "max_distance") if getattr(problem, name)]
    rules += ["the forbidden legs"] * problem._instance.distances.has_forbidden_legs
    if problem._most_routes < problem._size - 1:
        rules.append(f"vehicles={problem._most_routes}")
    if proven:
        return _impossible(f"no plan keeps to {' and '.join(rules)}")
    return InfeasibleError(
        f"no feasible plan was found, though it is not proven that none exists: it must keep to {' and '.join(rules)}. "
        "Allow more time or loosen a rule"
    )

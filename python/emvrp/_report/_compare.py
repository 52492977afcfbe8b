from __future__ import annotations

from dataclasses import dataclass

from emvrp import _core
from emvrp._fuel import Fuel
from emvrp._report._cells import aligned, figure, printable
from emvrp._report._summary import totals
from emvrp._solution import Routes, Solution, evaluate
from emvrp._solver._solve import solve


@dataclass(frozen=True, repr=False)
class Comparison:
    """A solution beside other routes for the same problem. It prints as a table."""

    solution: Solution
    baseline: Solution
    label: str
    fuel: Fuel | None = None

    @property
    def saving(self) -> float:
        """The share of the baseline's energy, or fuel if there are figures, that the solution saves."""
        own, other = (self.fuel.used(one) if self.fuel else one.cost for one in (self.solution, self.baseline))
        return 0.0 if own == other else 1 - own / other if other else float("-inf")

    def __repr__(self) -> str:
        columns = [totals(one, self.fuel) for one in (self.solution, self.baseline)]
        rows = [["", "This plan", self.label, "Saving"]]
        for name, own in columns[0].items():
            other = columns[1][name]
            share = f" ({1 - own / other:.1%})" if 0 < other < float("inf") else ""
            rows.append([name, figure(own), figure(other), figure(other - own) + share])
        broken = [f"{self.label} break a rule: {printable(fault)}" for fault in self.baseline.violations[:3]]
        return "\n".join([*aligned(rows, left={0}), *broken])


def compare(
    solution: Solution,
    routes: Routes | None = None,
    *,
    fuel: Fuel | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Comparison:
    """Compare with the given routes, or with the shortest that a search finds, each in its better direction."""
    problem = solution.problem
    if routes is not None:
        return Comparison(solution, evaluate(problem, routes), "Given routes", fuel)
    # The loads stay, since the capacity needs them, but they are too light to matter.
    load = float(problem.demands.sum() + problem._pickups.sum())
    heavy = problem.replace(vehicle_weight=min(1e9 * load, 1e100) or 1)
    initial = solution.routes if solution.feasible else None
    shortest = solve(heavy, time_limit=time_limit, seed=seed, threads=threads, initial=initial).routes
    directed = [
        min(route, route[::-1], key=lambda order: _core.route_energy(problem._instance, problem._rows[order].tolist()))
        for route in shortest
    ]
    return Comparison(solution, evaluate(problem, directed), "Shortest routes", fuel)

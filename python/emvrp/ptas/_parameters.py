"""The parameters k, m, r and g (step 2 of Algorithm 2). The paper leaves the constants of m and r open; ours are 1."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from emvrp._model.problem import Problem, require_problem
from emvrp.ptas._plane import checked_epsilon, planar_coords, vehicle_weight


@dataclass(frozen=True)
class Parameters:
    """What the paper asks for, to come within a factor 1 + epsilon of the optimum.

    Attributes
    ----------
    epsilon : float
        The accuracy for which the others were computed.
    k : int
        The number of segments into which the analysis cuts a tour (Eq. 15).
    m : int
        The number of portals on each side of a square (Eq. 30).
    r : int
        How often a tour may cross each side of a square (Theorem 3.4).
    g : float
        The pitch of the grid (Algorithm 1).
    log10_table_size : float
        The decimal logarithm of the number of entries in one square's look-up table (Eq. 31).

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 1, 2, 3], vehicle_weight=6)
    >>> round(emvrp.ptas.parameters(problem).log10_table_size)
    6235
    """

    epsilon: float
    k: int
    m: int
    r: int
    g: float
    log10_table_size: float


def parameters(problem: Problem, epsilon: float = 0.1) -> Parameters:
    """Compute the k, m, r and g that the paper asks for, and the size that its look-up table would have.

    Parameters
    ----------
    problem : Problem
        A problem with coordinates and one ``vehicle_weight``.
    epsilon : float, default 0.1
        The accuracy, from 1e-12 to 1. It is used whole, whereas ``solve`` gives each step a share of it.

    Returns
    -------
    Parameters
        The values, with every constant that the paper leaves open taken as 1.

    Raises
    ------
    InputError
        If the problem has no coordinates or has vehicle types, or if ``epsilon`` is out of range.

    Examples
    --------
    >>> import emvrp
    >>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 1, 2, 3], vehicle_weight=6)
    >>> theorem = emvrp.ptas.parameters(problem, epsilon=0.1)
    >>> theorem.k, theorem.m, theorem.r, theorem.g
    (49, 44, 490, 0.05)
    """
    require_problem(problem)
    epsilon = checked_epsilon(epsilon)
    total_demand, empty_mass = float(problem.demands.sum()), _empty_mass(problem)
    box_side = float(np.ptp(planar_coords(problem), axis=0).max())  # L
    # This is ln(L / g), taken term by term so that no ratio overflows.
    log_grid_lines = math.log(problem._size / epsilon) + math.log(total_demand + empty_mass) - math.log(empty_mass)
    k = segment_count(problem, epsilon)
    m = max(1, math.ceil(log_grid_lines / epsilon))
    r = math.ceil(k / epsilon - 1e-9)  # a quotient that is whole but for rounding must not be rounded up
    g = epsilon * box_side / problem._size * (empty_mass / (total_demand + empty_mass))
    # There are (m r)^r orders of portals, and (L/g)^4 lengths and W demands for each of r portions.
    log_table_size = r * (math.log(m * r) + 4 * log_grid_lines + math.log(max(total_demand, 1)))
    return Parameters(epsilon=epsilon, k=k, m=m, r=r, g=g, log10_table_size=log_table_size / math.log(10))


def _empty_mass(problem: Problem) -> float:
    """The paper's w∞. For a weightless vehicle, the smallest positive demand takes its place (erratum 8)."""
    if vehicle_weight(problem) > 0:
        return vehicle_weight(problem)
    demands = problem.demands[problem.demands > 0]
    return float(demands.min()) if demands.size else 1.0


def segment_count(problem: Problem, epsilon: float) -> int:
    """The k of Eq. 15. That falls below 2 for a light load, so it is raised to 2 (erratum 8)."""
    total_demand = float(problem.demands.sum())
    if total_demand == 0:
        return 2
    log_ratio = math.log(total_demand) - math.log(_empty_mass(problem))
    return max(2, math.ceil(2 * (log_ratio + math.log(1 / epsilon)) / epsilon + 2))


def shortcut_holds(problem: Problem, epsilon: float) -> bool:
    """Whether Theorem 3.2 applies. The shortest tour's better direction is then within 1 + epsilon / 2 (erratum 3)."""
    threshold = problem.demands.sum() * (1 - 1e-15)  # a weight of exactly W / epsilon must pass despite rounding
    return bool(problem.closed and vehicle_weight(problem) * epsilon >= threshold)


def epsilon_per_step(epsilon: float, shortcut: bool) -> float:
    """The share s of the user's epsilon that each step of the scheme gets, since their errors add up (erratum 5).

    With c = s / √2 for each way of the rounding, the total is (1 + c)(1 + s)² + c, or under the shortcut
    (1 + epsilon / 2)((1 + c)(1 + s) + c). Both are at most 1 + epsilon for epsilon up to 1.
    """
    return epsilon / (8 if shortcut else 5)

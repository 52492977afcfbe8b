"""`emvrp.emissions`, which gives each stop its share of a plan's greenhouse gases."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._report.allocation import co2_by_row
from emvrp._report.visits import VisitTable
from emvrp._solution import Solution


def emissions(solution: Solution, fuel: Fuel | None = None) -> NDArray[np.float64]:
    """Share the CO2e of each route among its stops.

    A stop's share is in proportion to the mass that is unloaded and loaded there, times its direct distance from the
    depot at which the route starts. This is the rule of ISO 14083 and the GLEC Framework for a delivery round. The
    default factors cover the exhaust, or the generation of electricity, and nothing upstream. So the result is not a
    report under either of those.

    Parameters
    ----------
    solution : Solution
        The solution or result. Each route is counted with the `Fuel` of its vehicle type, and with any hills.
    fuel : Fuel, optional
        The fuel of the vehicle types that have none, or of a problem that has no fleet.

    Returns
    -------
    numpy.ndarray
        The kg of CO2e for each row of the problem, which add up to the total in the reports. Depots and skipped stops
        have 0. The stops of a route that drives a leg with no road have infinity.

    Raises
    ------
    InputError
        If a route's vehicle has no fuel and ``fuel`` is not given, or if the problem has hills and a ``fuel`` that is
        needed has no ``mass``.

    Examples
    --------
    >>> import emvrp
    >>> van = emvrp.VehicleType(fuel=emvrp.Fuel(10, 15, 1000, co2_factor=2.5))
    >>> problem = emvrp.Problem([(0, 0), (20, 0), (50, 0)], [0, 500, 200], fleet=[van])
    >>> emvrp.emissions(emvrp.evaluate(problem, [[1, 2]])).round(2).tolist()
    [0.0, 13.75, 13.75]
    """
    if not isinstance(solution, Solution):
        kind = type(solution).__name__
        raise InputError(f"emissions needs a Solution or a Result, not a {kind}; evaluate makes a Solution")
    if fuel is not None and not isinstance(fuel, Fuel):
        raise InputError(f"fuel must be a Fuel, not {fuel!r:.80}")
    table = VisitTable(solution)
    for route in table.routes:
        if not (route.fuel or fuel):
            vehicle = solution.problem._type_label(route.vehicle_type)
            raise InputError(f"route {route.number} has no emissions, since {vehicle} has no Fuel: pass one as fuel")
    return co2_by_row(table, fuel)

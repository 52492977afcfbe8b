"""A lower bound on what any route through a stop needs of a battery in the hills.

As in cpp/model/reweighting.hpp, the energy that descents could recover is taken off each leg as a potential. No leg is
then negative, so shortest paths bound the way to the stop and the way back, whatever the load.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from emvrp import _core
from emvrp._checks import Floats
from emvrp._model.problem_data import ProblemData

_MAX_ROWS = 1500  # Beyond these, the matrix would delay every call.
_ROUNDING = 1e-9


def least_needs(
    data: ProblemData, index: int, out_and_back: Callable[[_core.Distances], tuple[Floats, Floats]]
) -> Floats:
    """Return the bound for each row. `out_and_back` gives the type's paths to each row and from it, in a matrix."""
    vehicle, terrain, physics = data.types[index], data.roads[index].terrain, data.hills_of(index).physics
    assert terrain is not None
    heights = terrain.heights
    if len(heights) > _MAX_ROWS or (legs := _least_energies(data, index, heights[data.row_of])) is None:
        return np.zeros(len(heights))
    out, back = out_and_back(legs)

    def potential(earlier: Floats | float, later: Floats | float) -> Floats:
        """Between two heights, the deliveries go at worst to the lowest row, and the pickups come from the highest."""
        pickups = min(physics.max_load, data.pickups.sum())
        lost = physics.max_load * (earlier - heights.min()) + pickups * (heights.max() - later)
        return np.asarray(physics.recovered * physics.lift * (physics.mass * (later - earlier) - lost))

    to_stop = out + potential(heights[vehicle.start], heights)
    if not vehicle.closed:
        return to_stop
    whole_route = out + back + potential(heights[vehicle.start], heights[vehicle.end])
    from_full_battery = back + potential(heights, heights[vehicle.end]) - vehicle.headroom
    return np.asarray(np.max([to_stop, whole_route, from_full_battery], axis=0))


def _least_energies(data: ProblemData, index: int, heights: Floats) -> _core.Distances | None:
    """Return None if a leg stays negative, which shows that its path misses the heights of its ends."""
    physics, table = data.hills_of(index)
    size = len(heights)
    origins, targets = np.divmod(np.arange(size * size), size)
    distances, (added, added_per_load) = (
        data.roads[index].distances.legs(origins, targets),
        table.added(origins, targets).T,
    )
    potentials = physics.recovered * physics.lift * (heights[targets] - heights[origins])
    lengths = np.where(np.isinf(distances), 0, distances)
    empty = physics.weight * lengths + added - physics.mass * potentials
    full = empty + physics.max_load * (physics.load_factor * lengths + added_per_load - potentials)
    least = np.where(np.isinf(distances), np.inf, np.minimum(empty, full))
    if least.min() < -_ROUNDING * data.types[index].max_energy / size:
        return None
    return _core.Distances.from_matrix(np.maximum(least, 0).reshape(size, size))

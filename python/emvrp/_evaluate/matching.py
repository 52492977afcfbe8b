"""Carries a plan over to another problem, whose rows and vehicle types may stand in another order."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from emvrp._errors import InputError
from emvrp._evaluate.plan import Plan
from emvrp._model.problem import Problem


def matched_routes(plan: Plan, problem: Problem) -> list[list[int]]:
    """Return the routes as rows of `problem`: by name if both problems have names, and otherwise by row."""
    old_names, new_names = plan.problem.names, problem.names
    if old_names is None or new_names is None or old_names == new_names or _is_renamed(plan, problem):
        return plan.routes
    old_rows, new_rows = _positions_by_name(old_names), _positions_by_name(new_names)

    def new_row(row: int) -> int:
        name = old_names[row]
        if old_rows[name] == new_rows[name]:
            return row
        if not new_rows[name]:
            fault = "this problem has no row of that name"
        elif len(old_rows[name]) > 1 or len(new_rows[name]) > 1:
            fault = "several rows have that name"
        else:
            return new_rows[name][0]
        raise InputError(
            f"the solution belongs to another problem and visits {name!r}, but {fault}. "
            "To have it read by row, pass its .routes"
        )

    return [[new_row(row) for row in route] for route in plan.routes]


def carried_over(plan: Plan, problem: Problem) -> tuple[list[list[int]], list[int] | None]:
    """Return the routes and types of a plan that serves only as a start. Stops that `problem` lacks are left out."""
    new_rows = _counterparts(plan, problem)
    routes = [[new_rows[row] for row in route if row in new_rows] for route in plan.routes]
    return routes, matched_types(plan, problem)


def _counterparts(plan: Plan, problem: Problem) -> dict[int, int]:
    """Map the old stops to the new ones: by name, or else by place if stops have changed their rows, or else by row."""
    old = plan.problem
    by_row = {row: row for row in range(min(old._size, problem._size)) if row not in problem._rows.depots}
    has_names = old.names is not None and problem.names is not None
    has_places = old.coords is not None and problem.coords is not None
    has_same_places = np.array_equal(old.coords, problem.coords)  # type: ignore[arg-type]
    if has_names and not (has_same_places and old.names == problem.names) and not _is_renamed(plan, problem):
        # Several orders may have one name. Their places then tell them apart, and failing that their order.
        return _paired(old, problem, [("names", "coords"), ("names",)] if has_places else [("names",)])
    if has_names or not has_places or has_same_places:
        return by_row
    by_place = _paired(old, problem, [("coords", "demands"), ("coords",)])
    has_other_rows = old._size != problem._size or any(row != new_row for row, new_row in by_place.items())
    return by_place if has_other_rows and 2 * len(by_place) >= min(old._data.stops, problem._data.stops) else by_row


def _paired(old: Problem, new: Problem, criteria: Sequence[Sequence[str]]) -> dict[int, int]:
    """Pair the stops that agree in the first group of fields, then those left over by the next group, and so on."""
    pairs: dict[int, int] = {}
    for fields in criteria:
        taken = {*pairs.values(), *new._rows.depots}
        waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for row, key in enumerate(_keys(new, fields)):
            if row not in taken:
                waiting[key].append(row)
        for row, key in enumerate(_keys(old, fields)):
            if row not in pairs and row not in old._rows.depots and waiting.get(key):
                pairs[row] = waiting[key].popleft()
    return pairs


def _keys(problem: Problem, fields: Sequence[str]) -> Iterable[Hashable]:
    """Return each row's values of these fields, as one tuple."""
    columns: list[Sequence[Hashable]] = []
    for field in fields:
        values = getattr(problem, field)
        columns += values.reshape(problem._size, -1).T.tolist() if isinstance(values, np.ndarray) else [values]
    return zip(*columns, strict=True)


def matched_types(plan: Plan, problem: Problem) -> list[int] | None:
    """Return each route's index in the fleet of `problem`, or None if some route's type has no counterpart there.

    A type is found by its name. Failing that, it keeps its index if the fleet is as long and no other type took it.
    """
    old_names, new_names = _type_names(plan.problem), _type_names(problem)
    if old_names == new_names:
        return plan.vehicle_types
    old_indices, new_indices = _positions_by_name(old_names), _positions_by_name(new_names)
    counterparts = {
        index: new_indices[name][0]
        for index, name in enumerate(old_names)
        if name and len(old_indices[name]) == len(new_indices[name]) == 1
    }
    if len(old_names) == len(new_names):
        free = set(range(len(new_names))) - set(counterparts.values())
        counterparts = {index: index for index in free} | counterparts
    if not counterparts.keys() >= set(plan.vehicle_types):
        return None
    return [counterparts[index] for index in plan.vehicle_types]


def _type_names(problem: Problem) -> list[str]:
    return [""] if problem.fleet is None else [vehicle.name or "" for vehicle in problem.fleet]


def _positions_by_name(names: Iterable[str]) -> defaultdict[str, list[int]]:
    positions = defaultdict(list)
    for position, name in enumerate(names):
        positions[name].append(position)
    return positions


def _is_renamed(plan: Plan, problem: Problem) -> bool:
    """Whether `problem` has the same places in the same rows, and none of the plan's stops by its old name."""
    old = plan.problem
    assert old.names is not None
    visited = {old.names[row] for route in plan.routes for row in route}
    return visited.isdisjoint(problem.names or ()) and all(
        np.array_equal(getattr(old, name), getattr(problem, name)) for name in ("coords", "distances")
    )

"""What the vehicles really weigh. Hills and weight limits need kg, whereas a problem's loads may be in any unit."""

from __future__ import annotations

import math

from emvrp._errors import InputError
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem
from emvrp._read.cells.units import KG_PER_UNIT
from emvrp._read.notes import Notes
from emvrp._report.formatting import format_number

_LIKELY_PAYLOADS = (0.04, 5)  # as multiples of the empty vehicle's mass
_HEAVIEST_CAR = 5.0  # tonnes. A van may be somewhat over 3.5 t, but weight limits and bans start to matter here.
_TOLERATED_OVERWEIGHT = 1.1  # as a multiple of the weight for which the roads were chosen
_OVERSTATEMENT = 1.5  # A plain weight may stand for fuel figures, and is then above the real mass.
_LEAST_MASS = 0.5  # of an empty motor vehicle, as a share of its payload
_KG_IN_A_TON = 1000  # Any of its three sizes is near enough for a warning.


def kg_per_load(problem: Problem, notes: Notes) -> float:
    """Return the size of the problem's unit of load, which hills need. Loads without a unit are taken as kg."""
    unit = problem._metadata.load_unit
    if unit and unit not in KG_PER_UNIT:
        raise InputError(f"hills need the loads as exact masses, and {unit!r} is none: state them in kg, t or lb")
    size = KG_PER_UNIT[unit or "kg"]
    least, most = _LIKELY_PAYLOADS
    for index, vehicle in enumerate(problem.fleet or ()):
        if (fuel := vehicle.fuel) and fuel.mass and not least <= size * fuel.payload / fuel.mass <= most:
            advice = "are both in the right unit?" if unit else "loads without a unit are taken as kg for the hills"
            notes.doubt(
                f"{problem._type_label(index)} has a mass of {format_number(fuel.mass)} kg and a payload of "
                f"{format_number(fuel.payload)} {unit or 'kg'}: {advice}"
            )
            break
    return size


def doubt_if_heavy(
    problem: Problem, index: int, fuel: Fuel | None, profile: str, tonnes: float | None, notes: Notes
) -> None:
    """Doubt a type that is clearly heavier than the vehicle of `tonnes` for which its roads were chosen."""
    vehicle = problem._data.types[index]
    if not (profile == "car" or tonnes) or not vehicle.max_vehicles:
        return
    if problem.fleet:
        fuel = problem.fleet[index].fuel or fuel
    tonnes_per_load = KG_PER_UNIT.get(problem._metadata.load_unit or "kg", _KG_IN_A_TON) / 1000
    load = tonnes_per_load * (vehicle.capacity if vehicle.capacity < math.inf else fuel.payload if fuel else 0)
    allowed = max(_TOLERATED_OVERWEIGHT * (tonnes or 0), _HEAVIEST_CAR if profile == "car" else 0)
    if fuel is None:
        empty, allowed = tonnes_per_load * vehicle.weight, _OVERSTATEMENT * allowed
    else:
        empty = fuel.mass / 1000 if fuel.mass else _LEAST_MASS * load
    if empty + load <= allowed:
        return
    how_sure = "" if fuel is None or fuel.mass else "at least "
    routed_as = f"a {profile} of {tonnes:g} t" if tonnes else f"a {profile}"
    advice = "the profile lorry or " if profile == "car" else ""
    notes.doubt(
        f"{problem._type_label(index)} weighs {how_sure}{empty + load:,.1f} t when full, but is routed as {routed_as}, "
        f"over roads that may be closed to it: give {advice}its --gross-weight"
    )

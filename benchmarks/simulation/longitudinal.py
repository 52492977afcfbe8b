"""A longitudinal model of an electric vehicle at a steady speed, and its battery."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from benchmarks.simulation.course import STEP, Course
from benchmarks.simulation.ground import Floats

SPEED = 12.5  # metres a second, which is 45 km/h
_GRAVITY = 9.81
_AIR_DENSITY = 1.2  # kg for a cubic metre
_JOULES_PER_KWH = 3.6e6


class Body(NamedTuple):
    """What the physics needs to know of a vehicle."""

    mass: float  # kg, when empty
    payload: float  # kg
    front_area: float  # square metres
    air_drag: float
    rolling_resistance: float
    auxiliary_power: float  # watts
    efficiency: float = 0.85
    recuperation: float = 0.65


def step_energies(body: Body, course: Course, loads: Floats) -> Floats:
    """The kWh that each step takes from the battery, given the kg aboard on each leg.

    >>> body = Body(1000, 0, front_area=0, air_drag=0, rolling_resistance=0, auxiliary_power=0)
    >>> up_and_down = Course(np.array([1.0, -1.0]), np.array([0, 1]))
    >>> (step_energies(body, up_and_down, np.array([700.0, 0.0])) * _JOULES_PER_KWH).round(1).tolist()
    [19620.0, -6376.5]
    """
    weights = _GRAVITY * (body.mass + loads[course.legs])
    lengths = np.hypot(STEP, course.rises)
    air = 0.5 * _AIR_DENSITY * body.front_area * body.air_drag * SPEED**2
    at_wheels = weights * (body.rolling_resistance * STEP + course.rises) + air * lengths
    drive = np.where(at_wheels > 0, at_wheels / body.efficiency, at_wheels * body.recuperation)
    return np.asarray((drive + body.auxiliary_power * lengths / SPEED) / _JOULES_PER_KWH)


def battery_need(energies: Floats, headroom: float = 0) -> float:
    """The most by which the charge is ever below that at the start. The battery is full at ``headroom`` above that.

    >>> downhill_first = np.array([-3.0, 5.0, -1.0])
    >>> battery_need(downhill_first), battery_need(downhill_first, headroom=2), battery_need(downhill_first, headroom=9)
    (5.0, 3.0, 2.0)
    """
    used = need = 0.0
    for energy in energies.tolist():
        used = max(used + energy, -headroom)
        need = max(need, used)
    return need

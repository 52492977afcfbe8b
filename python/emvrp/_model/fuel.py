"""A vehicle's consumption of fuel or electricity."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import reduce
from typing import Any, Literal, Protocol

from emvrp import _checks
from emvrp._errors import InputError

_DIESEL_CO2 = 2.66  # kg for each litre
_UNITS = dict.fromkeys(("l", "litre", "litres", "liter", "liters"), "litres") | {"kwh": "kWh"}


class HasLegs(Protocol):
    """What `Fuel` needs of a solution."""

    @property
    def legs(self) -> Any: ...  # To pyright, a cached property matches no narrower type.


@dataclass(frozen=True)
class Fuel:
    """A consumption that is linear in the load.

    Give it to a `VehicleType` to plan in litres or kWh, or use it to convert any solution into them.

    Parameters
    ----------
    empty : float
        The consumption with nothing aboard.
    full : float
        The consumption with the ``payload`` aboard. It must be above ``empty``.
    payload : float
        The load at which the consumption is ``full``, in the unit of the demands.
    unit : {"litres", "kWh"}, default "litres"
        The unit of ``empty`` and ``full``.
    per : float, default 100
        The distance that ``empty`` and ``full`` are for, in the problem's unit.
    co2_factor : float, optional
        The kg of CO2 for each litre or kWh. For litres the default is 2.66, as for diesel. For kWh there is none.

    Raises
    ------
    InputError
        If a figure is out of range, or the unit is unknown.

    Examples
    --------
    >>> import emvrp
    >>> van = emvrp.Fuel(empty=9, full=12, payload=1000)
    >>> problem = emvrp.Problem([(0, 0), (30, 40)], [0, 1000], vehicle_weight=van.vehicle_weight)
    >>> van.used(emvrp.solve(problem))
    10.5
    """

    empty: float
    full: float
    payload: float
    _: KW_ONLY
    unit: Literal["litres", "kWh"] = "litres"
    per: float = 100
    co2_factor: float | None = None

    def __post_init__(self) -> None:
        values = {
            name: _checks.number(name, getattr(self, name), positive=name != "empty")
            for name in ("empty", "full", "payload", "per")
        }
        if self.full <= self.empty:
            raise InputError(
                f"the consumption when full ({self.full:g}) must be above that when empty ({self.empty:g})"
            )
        unit = _UNITS.get(str(self.unit).lower())
        if unit is None:
            raise InputError(f"the fuel's unit must be litres or kWh, not {self.unit!r}")
        default = _DIESEL_CO2 if unit == "litres" else None
        factor = default if self.co2_factor is None else _checks.number("co2_factor", self.co2_factor)
        vars(self).update(values, unit=unit, co2_factor=factor)

    @property
    def vehicle_weight(self) -> float:
        """The ``vehicle_weight`` that makes the cost of a `Problem` proportional to this fuel.

        It is typically several times the kerb weight, because much of the fuel goes to air and engine losses.
        """
        return self.payload * self.empty / (self.full - self.empty)

    def for_leg(self, distance: float, load: float) -> float:
        """Return the consumption on one leg.

        Parameters
        ----------
        distance : float
            The length of the leg.
        load : float
            The load aboard, without the vehicle.

        Returns
        -------
        float
            Litres or kWh.

        Examples
        --------
        >>> import emvrp
        >>> emvrp.Fuel(9, 12, 1000).for_leg(200, 500)
        21.0
        """
        return (self.empty + (self.full - self.empty) * load / self.payload) * distance / self.per

    def used(self, solution: HasLegs) -> float:
        """Return the consumption on all legs of a solution, whatever vehicle weight it was planned with.

        Parameters
        ----------
        solution : Solution
            The routes.

        Returns
        -------
        float
            Litres or kWh.

        Examples
        --------
        >>> import emvrp
        >>> solution = emvrp.evaluate(emvrp.Problem([(0, 0), (100, 0)], [0, 1000], vehicle_weight=1), [[1]])
        >>> emvrp.Fuel(9, 12, 1000).used(solution)
        21.0
        """
        return sum_in_order(self.for_leg(distance, load) for _, _, distance, load, _ in solution.legs)

    def co2(self, solution: HasLegs) -> float | None:
        """Return the CO2 that a solution's consumption causes.

        Parameters
        ----------
        solution : Solution
            The routes.

        Returns
        -------
        float or None
            The mass in kg, or None if there is no ``co2_factor``.

        Examples
        --------
        >>> import emvrp
        >>> solution = emvrp.evaluate(emvrp.Problem([(0, 0), (100, 0)], [0, 1000], vehicle_weight=1), [[1]])
        >>> emvrp.Fuel(9, 12, 1000, co2_factor=2.5).co2(solution)
        52.5
        """
        return None if self.co2_factor is None else self.co2_factor * self.used(solution)


def sum_in_order(values: Iterable[float]) -> float:
    """Add up figures that go into files. The built-in `sum` rounds differently from Python 3.12 on."""
    total: float = reduce(operator.add, values, 0)
    return total

"""A vehicle's consumption of fuel or electricity."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial, reduce
from typing import Any, Literal, Protocol

from emvrp import _checks
from emvrp._errors import InputError
from emvrp._model.fuel_kinds import FUEL_KINDS, USUAL_KINDS, FuelKind, FuelKindName

_KWH_TO_LIFT = 9.80665 / 3.6e6  # a kg by a metre
_UNITS = dict.fromkeys(("l", "litre", "litres", "liter", "liters"), "litres") | {"kwh": "kWh"}


class HasLegs(Protocol):
    """What `Fuel` needs of a solution on flat ground."""

    @property
    def legs(self) -> Any: ...  # To pyright, a cached property matches no narrower type.


@dataclass(frozen=True)
class Fuel:
    """A consumption that is linear in the load.

    Give it to a `VehicleType` to plan in litres or kWh, or use it to convert any solution into them.

    Parameters
    ----------
    empty : float
        The consumption on flat ground with nothing aboard.
    full : float
        The consumption on flat ground with the ``payload`` aboard. It must be above ``empty``.
    payload : float
        The load at which the consumption is ``full``, in the unit of the demands.
    unit : {"litres", "kWh"}, default "litres"
        The unit of ``empty`` and ``full``.
    per : float, default 100
        The distance that ``empty`` and ``full`` are for, in the problem's unit.
    co2_factor : float, optional
        The kg of CO2e for each litre or kWh. The default is 2.66 for diesel, 2.34 for petrol and 1.56 for LPG. For
        electricity it stays None, since it depends on the grid. The reports and `emissions` then take 0.177, which is
        that of the UK.
    kind : {"diesel", "petrol", "lpg", "electricity"}, optional
        The fuel, which sets the energy in a litre and the other defaults. Litres are diesel unless this says otherwise.
    mass : float, optional
        The real mass of the empty vehicle with its driver, in kg. Only hills need it.
    recuperation : float, optional
        The share of the braking energy that the vehicle recovers. The default is 0.65 for electricity, and otherwise 0.
    efficiency : float, optional
        The share of the fuel's energy that reaches the wheels. The default is 0.35 for diesel, 0.3 for petrol and LPG,
        and 0.85 for electricity.

    Raises
    ------
    InputError
        If a figure is out of range, or the unit or the kind is unknown.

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
    kind: FuelKindName | None = None
    mass: float | None = None
    recuperation: float | None = None
    efficiency: float | None = None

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
        vars(self).update(values, unit=unit, kind=_checked_kind(self.kind, unit))
        vars(self).update(self._defaults() | self._checked_options())

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"kind": None, "mass": None} | state)  # An older pickle lacks the fields for hills.
        vars(self).update(self._defaults() | state)

    @property
    def _kind(self) -> FuelKind:
        return FUEL_KINDS[self.kind] if self.kind else USUAL_KINDS[self.unit]

    @property
    def _coefficients(self) -> tuple[float, float]:
        """The consumption for a unit of distance with nothing aboard, and what each unit of load adds to it."""
        return self.empty / self.per, (self.full - self.empty) / self.payload / self.per

    @property
    def _lift(self) -> float:
        """The consumption for raising a kg by a metre."""
        assert self.efficiency is not None
        return _KWH_TO_LIFT / self._kind.kwh / self.efficiency

    def _defaults(self) -> dict[str, float | None]:
        """Return the defaults that depend on the kind of fuel."""
        kind = self._kind
        co2_factor = None if kind.name == "electricity" else kind.co2_factor
        return {"co2_factor": co2_factor, "recuperation": kind.recuperation, "efficiency": kind.efficiency}

    def _checked_options(self) -> dict[str, float]:
        checks: dict[str, Callable[[str, Any], float]] = {
            "co2_factor": _checks.number,
            "mass": partial(_checks.number, positive=True),
            "recuperation": _checks.share,
            "efficiency": partial(_checks.share, positive=True),
        }
        given = {name: value for name in checks if (value := getattr(self, name)) is not None}
        return {name: checks[name](name, value) for name, value in given.items()}

    @property
    def vehicle_weight(self) -> float:
        """The ``vehicle_weight`` that makes the cost of a `Problem` proportional to this fuel.

        It is typically several times the kerb weight, because much of the fuel goes to air and engine losses.
        """
        return self.payload * self.empty / (self.full - self.empty)

    def for_leg(self, distance: float, load: float) -> float:
        """Return the consumption on one leg, on flat ground.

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

        It includes the hills, if the solution's problem has any.

        Parameters
        ----------
        solution : Solution
            The routes.

        Returns
        -------
        float
            Litres or kWh.

        Raises
        ------
        InputError
            If the problem has hills and this fuel has no ``mass``.

        Examples
        --------
        >>> import emvrp
        >>> solution = emvrp.evaluate(emvrp.Problem([(0, 0), (100, 0)], [0, 1000], vehicle_weight=1), [[1]])
        >>> emvrp.Fuel(9, 12, 1000).used(solution)
        21.0
        """
        if fuel_by_leg := getattr(solution, "_fuel_by_leg", None):
            return sum_in_order(fuel_by_leg(self).tolist())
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


def _checked_kind(kind: Any, unit: str) -> str | None:
    if kind is None:
        return None
    if (known := FUEL_KINDS.get(str(kind).lower())) is None:
        raise InputError(f"the kind of fuel must be one of {', '.join(FUEL_KINDS)}, not {kind!r}")
    if known.unit != unit:
        raise InputError(f"{known.name} is counted in {known.unit}, so the fuel's unit cannot be {unit}")
    return known.name


def sum_in_order(values: Iterable[float]) -> float:
    """Add up figures that go into files. The built-in `sum` rounds differently from Python 3.12 on."""
    total: float = reduce(operator.add, values, 0)
    return total

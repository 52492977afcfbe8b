"""Delivery routes for least energy, each with a proven bound on its distance from the optimum.

A leg costs (vehicle weight + load aboard) × distance, so it pays to drop heavy orders early.

- Describe the stops and rules with :class:`Problem`, :class:`VehicleType` and :class:`Fuel`, or :func:`read` them from
  a file. :class:`Roads` gives distances along real streets.
- Find routes with :func:`solve` or :func:`solve_many`, or improve given ones with :func:`reorder`. Each gives a
  :class:`Result`, with a lower bound. :func:`lower_bound` computes the bound alone.
- Price and check given routes with :func:`read_routes`, :func:`evaluate` and :func:`compare`.
- Share a plan's CO2e among its stops with :func:`emissions`.
- Save a :class:`Solution` with :func:`write`, or draw it with :mod:`emvrp.plot`.
- Run Nagasaki and Takei's approximation scheme alone with :mod:`emvrp.ptas`.

Examples
--------
>>> import emvrp
>>> problem = emvrp.Problem([(0, 0), (4, 0), (4, 3), (0, 3)], [0, 10, 80, 5], vehicle_weight=20)
>>> result = emvrp.solve(problem)
>>> result.routes, result.cost, result.status
([[2, 1, 3]], 865.0, 'optimal')
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from emvrp._compatibility import register_former_modules as _register_former_modules
from emvrp._errors import Error, InfeasibleError, InputError, Interrupted, LimitError
from emvrp._evaluate.plan import Leg, Visit
from emvrp._model.fuel import Fuel
from emvrp._model.problem import Problem
from emvrp._model.vehicle import VehicleType
from emvrp._solution import Result, Solution, evaluate

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Error",
    "Fuel",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Leg",
    "LimitError",
    "Problem",
    "Progress",
    "Result",
    "Roads",
    "Solution",
    "VehicleType",
    "Visit",
    "compare",
    "emissions",
    "evaluate",
    "lower_bound",
    "plot",
    "ptas",
    "read",
    "read_routes",
    "reorder",
    "solve",
    "solve_many",
    "write",
]

_register_former_modules()

# The module of each name that is imported only on first use, which keeps `import emvrp` quick.
_LAZY_MODULES = {
    "Comparison": "_compare",
    "compare": "_compare",
    "emissions": "_emissions",
    "Progress": "_run.progress",
    "lower_bound": "_solver.solve",
    "solve": "_solver.solve",
    "solve_many": "_solver.many",
    "reorder": "_solver.reorder",
    "Roads": "_roads.roads",
    "read": "_read.read",
    "read_routes": "_read.plans.read",
    "write": "_write.write",
}

if _TYPE_CHECKING:
    from emvrp import plot, ptas
    from emvrp._compare import Comparison, compare
    from emvrp._emissions import emissions
    from emvrp._read.plans.read import read_routes
    from emvrp._read.read import read
    from emvrp._roads.roads import Roads
    from emvrp._run.progress import Progress
    from emvrp._solver.many import solve_many
    from emvrp._solver.reorder import reorder
    from emvrp._solver.solve import lower_bound, solve
    from emvrp._write.write import write
else:

    def __getattr__(name: str) -> object:
        if name in ("plot", "ptas"):
            return _import_module(f"emvrp.{name}")
        if name not in _LAZY_MODULES:
            raise AttributeError(f"module 'emvrp' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"emvrp.{_LAZY_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

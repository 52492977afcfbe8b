"""Delivery routes for least energy, each with a proven bound on its distance from the optimum."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from emvrp._errors import InfeasibleError, InputError, Interrupted, LimitError
from emvrp._problem import Problem
from emvrp._solution import Result, Solution, evaluate

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Fuel",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "LimitError",
    "Problem",
    "Result",
    "Solution",
    "compare",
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

# The rest is imported on first use, which keeps `import emvrp` quick.
_HOMES = {
    "Comparison": "_compare",
    "compare": "_compare",
    "Fuel": "_fuel",
    "lower_bound": "_solve",
    "solve": "_solve",
    "solve_many": "_many",
    "reorder": "_reorder",
    "read": "io._read",
    "read_routes": "io._routes",
    "write": "io._write",
}

if _TYPE_CHECKING:
    from emvrp import plot, ptas
    from emvrp._compare import Comparison, compare
    from emvrp._fuel import Fuel
    from emvrp._many import solve_many
    from emvrp._reorder import reorder
    from emvrp._solve import lower_bound, solve
    from emvrp.io._read import read
    from emvrp.io._routes import read_routes
    from emvrp.io._write import write
else:

    def __getattr__(name: str) -> object:
        if name in ("plot", "ptas"):
            return _import_module(f"emvrp.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'emvrp' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"emvrp.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

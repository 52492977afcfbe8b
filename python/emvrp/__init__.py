"""Delivery routes for least energy, each with a proven bound on its distance from the optimum."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from emvrp._errors import InfeasibleError, InputError, Interrupted, LimitError
from emvrp._evaluate import evaluate
from emvrp._fuel import Fuel
from emvrp._problem import Problem
from emvrp._report._notebook import as_html as _as_html
from emvrp._report._text import as_text as _as_text
from emvrp._solution import RENDERERS as _RENDERERS
from emvrp._solution import Result, Solution
from emvrp._vehicle import VehicleType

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
    "Roads",
    "Solution",
    "VehicleType",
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

_RENDERERS.update(text=_as_text, html=_as_html)

# The rest is imported on first use, which keeps `import emvrp` quick.
_HOMES = {
    "Comparison": "_report._compare",
    "compare": "_report._compare",
    "lower_bound": "_solver._solve",
    "solve": "_solver._solve",
    "solve_many": "_solver._many",
    "reorder": "_solver._reorder",
    "Roads": "io._roads._roads",
    "read": "io._read",
    "read_routes": "io._routes",
    "write": "io._write",
}

if _TYPE_CHECKING:
    from emvrp import plot, ptas
    from emvrp._report._compare import Comparison, compare
    from emvrp._solver._many import solve_many
    from emvrp._solver._reorder import reorder
    from emvrp._solver._solve import lower_bound, solve
    from emvrp.io._read import read
    from emvrp.io._roads._roads import Roads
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

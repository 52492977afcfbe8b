"""Keeps the pickles of earlier releases opening, although the classes and functions that they name have moved.

A pickle names each class or function by its module. Here the former modules are made to answer for those names, so
that stored files do not decide the layout of the package. Whoever moves or renames something that a pickle can hold
adds it to `MOVED`. A class whose stored attributes change migrates them in its own `__setstate__`.
"""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

# For each former module, its names and where they are now. A public name is found through the package itself.
MOVED: dict[str, dict[str, str]] = {
    "emvrp._evaluate": {"evaluate": "emvrp.evaluate"},
    "emvrp._fuel": {"Fuel": "emvrp.Fuel"},
    "emvrp._given": {"TypedRoutes": "emvrp._evaluate.given_routes.TypedRoutes"},
    "emvrp._incumbent": {"Progress": "emvrp.Progress"},
    "emvrp._problem": {"Problem": "emvrp.Problem"},
    "emvrp._report._compare": {"Comparison": "emvrp.Comparison", "compare": "emvrp.compare"},
    "emvrp._run._incumbent": {"Progress": "emvrp.Progress"},
    "emvrp._solution": {
        "Leg": "emvrp.Leg",
        "Visit": "emvrp.Visit",
        "_Legs": "emvrp._evaluate.plan.LegColumns",
    },
    "emvrp._solver._many": {"Unfinished": "emvrp._solver.many.Unfinished", "solve_many": "emvrp.solve_many"},
    "emvrp._solver._reorder": {"reorder": "emvrp.reorder"},
    "emvrp._solver._solve": {"solve": "emvrp.solve", "lower_bound": "emvrp.lower_bound"},
    "emvrp._vehicle": {"VehicleType": "emvrp.VehicleType"},
    "emvrp.io": {},
    "emvrp.io._read": {"read": "emvrp.read"},
    "emvrp.io._roads": {},
    "emvrp.io._roads._address": {"Address": "emvrp._roads.address.Address"},
    "emvrp.io._roads._http": {"Server": "emvrp._roads.server.Server"},
    "emvrp.io._roads._map_file": {"MapFile": "emvrp._roads.map_file.MapFile"},
    "emvrp.io._roads._profile": {"Profile": "emvrp._roads.profile.Profile"},
    "emvrp.io._roads._roads": {"Roads": "emvrp.Roads"},
    "emvrp.io._routes": {"read_routes": "emvrp.read_routes"},
    "emvrp.io._write": {"write": "emvrp.write"},
}


def register_former_modules() -> None:
    """Give each former module a `__getattr__` (PEP 562) that imports a moved name when a pickle asks for it.

    A module that is gone gets an empty stand-in in `sys.modules`. One that still exists must already be imported,
    or the stand-in would hide it.
    """
    for module_name in MOVED:
        module = sys.modules.setdefault(module_name, ModuleType(module_name))
        vars(module)["__getattr__"] = partial(_find_moved, module_name)


def _find_moved(module_name: str, name: str) -> object:
    if name not in MOVED[module_name]:
        raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
    new_module, _, new_name = MOVED[module_name][name].rpartition(".")
    return getattr(import_module(new_module), new_name)

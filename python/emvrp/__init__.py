"""Delivery routes for least energy, each with a proven bound on its distance from the optimum."""

from emvrp import ptas
from emvrp._errors import InfeasibleError, InputError, Interrupted, LimitError
from emvrp._problem import Problem
from emvrp._reorder import reorder
from emvrp._solution import Result, Solution, evaluate
from emvrp._solve import lower_bound, solve
from emvrp.io import read, read_routes

__version__ = "0.1.0"

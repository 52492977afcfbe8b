"""Nagasaki and Takei's approximation scheme. docs/paper.md maps the paper to this package."""

from emvrp.ptas._light import light_tour
from emvrp.ptas._parameters import parameters
from emvrp.ptas._result import PtasResult
from emvrp.ptas._rounding import round_instance
from emvrp.ptas._scheme import solve
from emvrp.ptas._segments import segments

__all__ = ["PtasResult", "light_tour", "parameters", "round_instance", "segments", "solve"]

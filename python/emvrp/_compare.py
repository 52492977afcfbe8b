"""Stored pickles name this module."""

from emvrp._report._compare import Comparison

__all__ = ["Comparison"]

"""Stored pickles name this module."""

from emvrp._run._incumbent import Progress

__all__ = ["Progress"]

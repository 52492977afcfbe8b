"""Drives a route through the hills with none of emvrp's code or tables, to check its energies.

It shares only the inputs: the map, the height tiles, and the graph on which OSRM finds the path of a leg.
"""

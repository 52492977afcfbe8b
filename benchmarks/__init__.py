"""The benchmarks. Run ``python -m benchmarks --help`` in the checkout for the commands and the list of suites.

A suite is a function of a ``harness.Bench``, named in ``catalogue``. Its docstring gives its method, and is copied into
the raw results. In those docstrings n is the number of points, and β is 1 + total demand / vehicle weight.
CONTRIBUTING.md says how to add a suite and a figure.
"""

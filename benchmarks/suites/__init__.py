"""The suites. Each is a function of a ``harness.Bench``, and has its name in ``benchmarks.catalogue``."""

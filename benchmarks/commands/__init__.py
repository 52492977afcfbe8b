"""The commands of ``python -m benchmarks``. Each has a ``main`` that takes its arguments and returns its status."""

"""The benchmark suite. docs/benchmarks.md gives its method and its current figures."""

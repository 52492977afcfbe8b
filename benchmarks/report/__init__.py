"""The report of a run, for the terminal and for results.md."""

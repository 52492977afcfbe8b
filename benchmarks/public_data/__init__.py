"""The public instances and maps that the suites read. docs/benchmark-data.md gives their sources and credit."""

from benchmarks.public_data.folder import default_folder, download_command, missing
from benchmarks.public_data.sets import SETS

__all__ = ["SETS", "default_folder", "download_command", "missing"]

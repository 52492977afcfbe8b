"""Finds the sets and packages that a suite lacks, and the commands that get them."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks import public_data
from benchmarks.catalogue import Suite


class Package(NamedTuple):
    """An optional package."""

    module: str
    command: str  # It installs the package from the checkout.


_INSTALL_PEERS = 'pip install ".[peers]"'
_INSTALL_ROADS = 'pip install ".[roads]"  # needs Python 3.12 or later'
PACKAGES = {
    "matplotlib": Package("matplotlib", 'pip install ".[plot]"'),
    "ortools": Package("ortools", _INSTALL_PEERS),
    "pyvrp": Package("pyvrp", _INSTALL_PEERS),
    "pyvroom": Package("vroom", _INSTALL_PEERS),
    "elkai": Package("elkai", _INSTALL_PEERS),
    "osrm-bindings": Package("osrm", _INSTALL_ROADS),
    "osmium": Package("osmium", _INSTALL_ROADS),
    "eclipse-sumo": Package("sumo", 'pip install ".[sumo]"'),
}


class Lack(NamedTuple):
    """The names of what is missing, and the commands that get it."""

    names: list[str]
    commands: list[str]

    def explain(self, consequence: str) -> str:
        """A message that also reads as Markdown.

        >>> print(Lack(["tsplib", "osm"], ["get them"]).explain("The suite is skipped"))
        The suite is skipped for lack of tsplib, osm. To get what is missing, run:
        <BLANKLINE>
            get them
        """
        commands = "\n".join(f"    {command}" for command in self.commands)
        return f"{consequence} for lack of {', '.join(self.names)}. To get what is missing, run:\n\n{commands}"


def missing_packages(names: Iterable[str]) -> Lack | None:
    """Those of the packages that are not installed, or None if all are."""
    missing = [name for name in names if importlib.util.find_spec(PACKAGES[name].module) is None]
    return Lack(missing, list(dict.fromkeys(PACKAGES[name].command for name in missing))) if missing else None


def lack_of(suite: Suite, data: Path, *, needs_every_peer: bool = False) -> Lack | None:
    """What keeps the suite from running, or None if it can run."""
    absent_peers = missing_packages(suite.peers)
    has_a_peer = absent_peers is None or len(absent_peers.names) < len(suite.peers)
    needed_peers = suite.peers if needs_every_peer or not has_a_peer else ()
    lack = missing_packages((*suite.packages, *needed_peers)) or Lack([], [])
    if sets := list(public_data.missing(data, suite.sets)):
        lack = Lack([*lack.names, *sets], [*lack.commands, public_data.download_command(data, sets)])
    return lack if lack.names else None

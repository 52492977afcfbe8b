"""Recognise a file and build what it holds."""

from __future__ import annotations

import re
from typing import Any

from emvrp._errors import InputError
from emvrp._problem import Problem
from emvrp.io import _text, _tsplib
from emvrp.io._text import FilePath


def read(path: FilePath, *, vehicle_weight: float | None = None, **overrides: Any) -> Problem:
    """Read a problem. Keywords of Problem override the file."""
    with _text.naming(path):
        text = _text.decode(_text.read_bytes(path)).replace("\r\n", "\n").replace("\r", "\n")
        if not _tsplib.is_tsplib(text):
            raise InputError("this is not a TSPLIB or VRPLIB file")
        arguments = _tsplib.read_instance(text)
        if "capacity" in overrides and overrides["capacity"] is None:
            arguments |= {"vehicles": None, "max_distance": None}
        if vehicle_weight is not None:
            arguments["vehicle_weight"] = vehicle_weight
        if "vehicle_weight" not in arguments:
            raise InputError("the file gives no vehicle weight: pass vehicle_weight (--vehicle-weight)")
        return Problem(**(arguments | overrides))


def read_routes(path: FilePath, problem: Problem) -> list[list[int]]:
    """Read routes as lists of the problem's rows."""
    with _text.naming(path):
        text = _text.decode(_text.read_bytes(path))
        found = re.findall(r"(?im)^\s*Route\s*#?\s*\d+\s*:([\d \t]*)\r?$", text)
        if not found:
            raise InputError("there is no line such as 'Route #1: 21 31 19'")
        return [[int(word) for word in line.split()] for line in found]

"""A benchmark file's vehicles, which it lists one by one and without a weight."""

from __future__ import annotations

import itertools
from typing import Any

from emvrp._errors import InputError
from emvrp._problem import ONE_TYPE_KEYWORDS, overridden
from emvrp._vehicle import VehicleType

Vehicle = dict[str, Any]  # keywords of VehicleType

_PLAIN = {"capacity", "max_distance", "closed", "count", "start"}
_KEYWORDS = {"vehicle_weight": "weight", "vehicles": "count"}


def as_arguments(vehicles: list[Vehicle]) -> dict[str, Any]:
    """Keywords of Problem where those can say it, and else `fleet`, as keywords for each run of like vehicles."""
    types = []
    for _, run in itertools.groupby(vehicles, lambda vehicle: vehicle | {"count": None}):
        alike = list(run)
        counts = [vehicle["count"] for vehicle in alike]
        types.append(alike[0] | {"count": None if None in counts else sum(counts)})
    if len(types) > 1 or types[0].keys() - _PLAIN:
        return {"fleet": types, "depot": types[0].get("start", 0)}
    names = {"count": "vehicles", "start": "depot"}
    return {names.get(name, name): value for name, value in types[0].items() if value is not None}


def skills_for(allowed: list[frozenset[int]], vehicles: list[Vehicle]) -> list[tuple[str, ...]]:
    """Each stop's needs, from the vehicles that may serve it, which get those skills. None if all may serve all."""
    tags = {group: f"site {at}" for at, group in enumerate(dict.fromkeys(allowed), 1) if len(group) < len(vehicles)}
    for index, vehicle in enumerate(vehicles if tags else ()):
        vehicle["skills"] = tuple(tag for group, tag in tags.items() if index in group)
    return [(tags[group],) if group in tags else () for group in allowed] if tags else []


def overriding(stated: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    """The arguments of Problem, from the file's and the caller's. `load_factor` is the caller's too."""
    stated, keywords = dict(stated), dict(keywords)
    factor, listed = keywords.pop("load_factor", None), stated.pop("fleet", None)
    if "capacity" in keywords and keywords["capacity"] is None:
        keywords = {"vehicles": None, "max_distance": None} | keywords
    if keywords.get("fleet") is not None:
        if factor is not None:
            raise InputError("give a fleet or load_factor, not both: each VehicleType has its own")
        return overridden(stated, keywords)
    arguments = overridden(stated, keywords)
    if "vehicle_weight" not in arguments:
        raise InputError("the file gives no vehicle weight: pass vehicle_weight (--vehicle-weight), or fuel figures")
    if listed is None and factor is None:
        return arguments
    common = {_KEYWORDS.get(name, name): arguments.pop(name) for name in ONE_TYPE_KEYWORDS if name in arguments}
    common |= {} if factor is None else {"load_factor": factor}
    if listed is None:
        limited = common.get("capacity") is not None or common.get("max_distance") is not None
        listed = [{}]
        if common.get("count") is None and not limited:
            common["count"] = 1
    elif len(listed) > 1 and common.get("count") is not None:
        raise InputError("the file has several types of vehicle, so pass a fleet rather than vehicles")
    if "depot" in keywords:
        if len({vehicle.get("start") for vehicle in listed}) > 1:
            raise InputError("the file has several depots, so pass a fleet rather than a depot")
        common["start"] = None
    return arguments | {"fleet": [VehicleType(**vehicle | common) for vehicle in listed]}

"""A plan as GeoJSON (RFC 7946), with a point for each row and a line for each route. Longitude comes first."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from emvrp._evaluate.cost import has_prices
from emvrp._model.fuel import sum_in_order
from emvrp._model.geography import within_180
from emvrp._report.along_route import climb
from emvrp._report.document import dumps, input_fields
from emvrp._report.geometry import CREDIT, StreetMap, without_repeats
from emvrp._report.visits import RouteRecord, VisitRecord, VisitTable
from emvrp._solution import Solution

_Object = dict[str, Any]


def render(solution: Solution, roads: StreetMap | None) -> bytes:
    table = VisitTable(solution)
    places = within_180(solution.problem)[:, ::-1].tolist()
    features = [
        _feature({"type": "Point", "coordinates": place}, properties)
        for place, properties in zip(places, _point_properties(table), strict=True)
    ]
    leg_paths = iter(roads._paths(solution) if roads else ())
    for route in table.routes:
        if roads:
            points = np.concatenate(list(itertools.islice(leg_paths, len(route.legs))))
            line = without_repeats(points)[:, ::-1].tolist()
        else:
            line = [places[visit.row] for visit in route.visits]
        features.append(_feature(_line_geometry(line), _route_properties(table, route)))
    collection: _Object = {"type": "FeatureCollection", "features": features}
    if roads:
        collection["attribution"] = CREDIT
    if table.has_hills:
        collection["hills_counted"] = True
    return dumps(collection | input_fields(solution.problem)).encode()


def _feature(geometry: _Object, properties: _Object) -> _Object:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _point_properties(table: VisitTable) -> list[_Object]:
    """Return the properties of each row. A stop that an infeasible plan misses has no role."""
    problem = table.problem
    roles: dict[int, _Object] = {row: {"role": "depot"} for row in problem._rows.depots}
    roles |= {stop.row: {"role": "skipped"} for stop in table.skipped}
    for route in table.routes:
        for stop in route.stops:
            times = stop.times if table.has_times else {}
            roles[stop.row] = {"role": "stop", "route": route.number, "order": stop.order, **times}
    points = []
    for row in range(problem._size):
        place = VisitRecord(problem, row)
        properties = {"name": place.name, "row": row, **roles.get(row, {}), "demand": place.drop}
        if problem.pickups is not None:
            properties["pickup"] = place.pickup
        points.append(properties | place.volumes)
    return points


def _route_properties(table: VisitTable, route: RouteRecord) -> _Object:
    # These sums are written in full, so unlike the route's own they must not depend on the version of Python.
    properties: _Object = {
        "route": route.number,
        "distance": sum_in_order(leg.distance for leg in route.legs),
        "energy": sum_in_order(leg.energy for leg in route.legs),
    }
    if has_prices(table.problem):
        properties["cost"] = sum_in_order(leg.cost for leg in route.legs) + route.vehicle.fixed_cost
    if table.problem.fleet:
        properties |= {"vehicle_type": route.vehicle_type, "vehicle_name": route.vehicle_name}
    if table.has_times:
        properties |= {"departure": route.start_time, "end": route.end_time}
    if route.profile:
        properties["profile"] = route.profile
    if table.has_hills:
        properties["climb"] = climb(table, route)
    if route.has_charge:
        properties["lowest_charge"] = route.lowest_charge
    return properties


def _line_geometry(points: list[list[float]]) -> _Object:
    """Cut the line where it crosses the 180th meridian, or a map would draw that leg round the world."""
    parts = [[points[0]]]
    for (lon, lat), (next_lon, next_lat) in itertools.pairwise(points):
        if abs(next_lon - lon) > 180:
            meridian = math.copysign(180, lon)
            lon_step = next_lon + 2 * meridian - lon  # This is 0 for a leg along the meridian itself.
            crossing_lat = lat + (next_lat - lat) * (meridian - lon) / (lon_step or 1)
            parts[-1].append([meridian, crossing_lat])
            parts.append([[-meridian, crossing_lat]])
        parts[-1].append([next_lon, next_lat])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}

"""GeoJSON (RFC 7946), where longitude comes first: points in, routes and points out."""

from __future__ import annotations

import dataclasses
import itertools
import json
import math
from typing import Any

import numpy as np

from emvrp._errors import InputError, LimitError
from emvrp._legs import sum_in_order
from emvrp._problem import Problem, within_180
from emvrp._report._routes import Driven, has_prices, name_of, routes_of, vehicle_name, volume_columns
from emvrp._report._ways import CREDIT, StreetMap, without_repeats
from emvrp._solution import Solution
from emvrp.io._sheets._roles import PLACES, candidates
from emvrp.io._sheets._table import Table, from_rows
from emvrp.io._stops import Layout
from emvrp.io._text import MOST_ROWS, parse_json

_MOST_PROPERTIES = 500
_GEOMETRY = {"lon": "first coordinate", "lat": "second coordinate"}


def read_points(text: str, layout: Layout) -> tuple[Table, Layout]:
    """The points as a table, and how to read that."""
    if text.count('"Point"') > MOST_ROWS or ('"MultiPoint"' in text and text.count("[") > MOST_ROWS + _MOST_PROPERTIES):
        raise LimitError(f"the limit is {MOST_ROWS:,} points")
    document = parse_json(text)
    kind = document.get("type") if isinstance(document, dict) else None
    features = (
        [document]
        if kind in ("Feature", "MultiPoint")
        else document.get("features")
        if kind == "FeatureCollection"
        else None
    )
    if not isinstance(features, list):
        raise InputError("this JSON is no GeoJSON FeatureCollection of points (a saved matrix goes with --distances)")
    if (crs := document.get("crs")) and not any(name in str(crs) for name in ("CRS84", "4326")):
        raise InputError(f"the crs is {str(crs)[:100]}, but GeoJSON must be in WGS 84 longitude and latitude")
    points: list[tuple[int, list[Any], dict[str, Any]]] = []
    for number, feature in enumerate(features, 1):
        feature = feature if isinstance(feature, dict) else {}
        geometry, properties = feature.get("geometry", feature), feature.get("properties")
        geometry = geometry if isinstance(geometry, dict) else {}
        properties = ({"id": feature["id"]} if "id" in feature else {}) | (
            properties if isinstance(properties, dict) else {}
        )
        if geometry.get("type") in ("LineString", "MultiLineString") and "route" in properties:
            continue  # the lines of a plan that emvrp wrote
        places = geometry.get("coordinates")
        places = (
            [places] if geometry.get("type") == "Point" else places if geometry.get("type") == "MultiPoint" else None
        )
        if not isinstance(places, list) or not all(isinstance(place, list) and len(place) >= 2 for place in places):
            raise InputError(
                f"feature {number} is not a point with coordinates (its geometry is {geometry.get('type')})"
            )
        if len(places) > 1 and properties:
            raise InputError(f"feature {number} has several points but one set of properties: make each a Point")
        points += [(number, place, properties) for place in places]
    keys = list(dict.fromkeys(key for *_, properties in points for key in properties))
    if not points:
        raise InputError("there are no points")
    if len(points) > MOST_ROWS or len(keys) > _MOST_PROPERTIES:
        raise LimitError(f"the limit is {MOST_ROWS:,} points with {_MOST_PROPERTIES} properties")
    titles = [*keys, *_GEOMETRY.values()]
    table = from_rows(
        titles, [[*map(_cell, (*map(properties.get, keys), *place[:2]))] for _, place, properties in points]
    )
    table.where = lambda row, at: f"feature {points[row][0]}'s {titles[at]}"
    table.decimal = layout.decimal
    places_too = candidates(from_rows(keys, []), {}, (), PLACES).values()
    ignored = [*layout.ignored, *(keys[at] for columns in places_too for at in columns)]
    return table, dataclasses.replace(
        layout,
        named=_GEOMETRY | {role: name for role, name in layout.named.items() if role not in PLACES},
        ignored=ignored,
    )


def _cell(value: Any) -> Any:
    if isinstance(value, list) and all(isinstance(item, str) and not item[:1].isdigit() for item in value):
        return ", ".join(value)
    return "" if value is None else json.dumps(value) if isinstance(value, list | dict) else value


def _lines(places: list[list[float]]) -> dict[str, Any]:
    """Cut at the 180th meridian, or a map would draw the leg round the world."""
    lines = [[places[0]]]
    for (east, north), (to_east, to_north) in itertools.pairwise(places):
        if abs(to_east - east) > 180:
            edge = math.copysign(180, east)
            crossing = north + (to_north - north) * (edge - east) / (to_east + 2 * edge - east or 1)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([to_east, to_north])
    return (
        {"type": "LineString", "coordinates": lines[0]}
        if len(lines) == 1
        else {"type": "MultiLineString", "coordinates": lines}
    )


def plan(solution: Solution, roads: StreetMap | None) -> dict[str, Any]:
    problem = solution.problem
    places = within_180(problem)[:, ::-1].tolist()
    routes = list(routes_of(solution))
    visits: dict[int, dict[str, Any]] = {row: {"role": "depot"} for row in problem._places.depots}
    visits |= {row: {"role": "skipped"} for row in solution.skipped}
    for route, stops in zip(routes, solution.routes, strict=True):
        for order, stop in enumerate(stops, 1):
            times = route.visits[order]._asdict() if route.visits else {}
            visits[stop] = {"role": "stop", "route": route.number, "order": order, **times}
    features = []
    for row, place in enumerate(places):
        properties = {"name": name_of(problem, row), "row": row, **visits.get(row, {}), "demand": problem.demands[row]}
        properties |= ({} if problem.pickups is None else {"pickup": problem.pickups[row]}) | volume_columns(
            problem, row
        )
        features.append(
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": place}, "properties": properties}
        )
    paths = iter(roads._paths(solution) if roads else ())
    for route in routes:
        line = [places[route.terms.start], *(places[leg.destination] for leg in route.legs)]
        if roads:
            points = np.concatenate(list(itertools.islice(paths, len(route.legs))))
            line = without_repeats(points)[:, ::-1].tolist()
        features.append({"type": "Feature", "geometry": _lines(line), "properties": _totals(problem, route)})
    return {"type": "FeatureCollection", "features": features} | ({"attribution": CREDIT} if roads else {})


def _totals(problem: Problem, route: Driven) -> dict[str, Any]:
    found: dict[str, Any] = {
        "route": route.number,
        "distance": sum_in_order(leg.distance for leg in route.legs),
        "energy": sum_in_order(map(route.energy, route.legs)),
    }
    if has_prices(problem):
        found["cost"] = sum_in_order(leg.cost for leg in route.legs) + route.terms.fixed_cost
    if problem.fleet:
        found |= {"vehicle_type": route.vehicle_type, "vehicle_name": vehicle_name(problem, route.vehicle_type)}
    if route.visits:
        found |= {"departure": route.visits[0].departure, "end": route.visits[-1].departure}
    return found

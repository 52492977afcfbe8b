"""A street map of our own in the hills, with its SRTM tile. Positions are (x, y) in km to the east and the north.

Two villages lie on either side of a ridge at x = 3, each a square of 1 km with streets every 250 m. The road y = 1
joins them over the pass. The road y = 0 goes through a tunnel from x = 2 to 4, which is too low for a lorry, and then
on to a farm at (8, 0), over a bridge from x = 6.6 to 7.4. A cycle path at y = 1 goes down through the gorge under that
bridge, and is the only way to a hut at (8, 1).

In the western village, the street y = 0.5 is one way, eastward. The eastern one has two turn restrictions.
"""

import itertools
import math
import random
from pathlib import Path

import numpy as np

import emvrp

TILE = "N46E008.hgt"
WEST_VILLAGE, EAST_VILLAGE, PASS, FARM, HUT = (0, 0), (6, 1), (3, 1), (8, 0), (8, 1)
TUNNEL, BRIDGE = ((2, 0), (4, 0)), ((6.6, 0), (7.4, 0))

_SOUTH, _WEST = 46.4, 8.4
_KM_NORTH = 111.195  # in a degree
_KM_EAST = _KM_NORTH * math.cos(math.radians(_SOUTH))
_BLOCKS = (0, 0.25, 0.5, 0.75, 1)
_TRAFFIC_LIGHTS = (1.5, 0)
_RESTRICTIONS = {  # The points that may not be passed in this order. The second has a street in its middle.
    "no_left_turn": [(5, 0), (5.25, 0), (5.25, 0.25)],
    "no_straight_on": [(5, 0.5), (5.25, 0.5), (5.5, 0.5), (5.75, 0.5)],
}


def at(x, y):
    """The (latitude, longitude) of a position."""
    return round(_SOUTH + y / _KM_NORTH, 6), round(_WEST + x / _KM_EAST, 6)


def in_km(lat, lon):
    return (lon - _WEST) * _KM_EAST, (lat - _SOUTH) * _KM_NORTH


def ground(x, y):
    """The height of the ground in metres, for numbers or arrays."""
    ridge, gorge = 250 * np.exp(-(((x - 3) / 1.2) ** 2)), 80 * np.exp(-(((x - 7) / 0.2) ** 2))
    return 600 + 15 * np.clip(x, -2, 10) + 20 * np.clip(y, -2, 3) + ridge - gorge


def streets():
    """Yield the points and the tags of each street."""
    for west, line, (start, end) in itertools.product((0, 5), _BLOCKS, itertools.pairwise(_BLOCKS)):
        yield [(west + line, start), (west + line, end)], {}
        yield [(west + start, line), (west + end, line)], {"oneway": "yes"} if (west, line) == (0, 0.5) else {}
    main = {"highway": "secondary"}
    yield [(1, 1), (2, 1), PASS, (4, 1), (5, 1)], main | {"tunnel": "no", "bridge": "no"}
    yield [(1, 0), _TRAFFIC_LIGHTS, TUNNEL[0]], main
    yield [TUNNEL[0], (3, 0), TUNNEL[1]], main | {"tunnel": "yes", "maxheight": "3.5"}
    yield [TUNNEL[1], (5, 0)], main
    yield [(6, 0), BRIDGE[0]], main
    yield list(BRIDGE), main | {"bridge": "viaduct"}
    yield [BRIDGE[1], FARM], main
    yield [EAST_VILLAGE, HUT], {"highway": "cycleway"}


def as_xml(more_streets=()):
    ways = [*streets(), *more_streets]
    ids = {point: number for number, point in enumerate(sorted({point for line, _ in ways for point in line}), 1)}
    way_ids = {tuple(line): number for number, (line, _) in enumerate(ways, 1)}

    def element(kind, number, children, tags, attributes=""):
        words = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        return f'<{kind} id="{number}" version="1"{attributes}>{"".join(children)}{words}</{kind}>'

    lines = []
    for point, number in ids.items():
        tags = {"highway": "traffic_signals"} if point == _TRAFFIC_LIGHTS else {}
        lines.append(element("node", number, [], tags, ' lat="{}" lon="{}"'.format(*at(*point))))
    for number, (line, tags) in enumerate(ways, 1):
        tags = tags if "route" in tags else {"highway": "residential"} | tags
        lines.append(element("way", number, [f'<nd ref="{ids[point]}"/>' for point in line], tags))
    for number, (kind, line) in enumerate(_RESTRICTIONS.items(), 1):
        via = ("node", ids[line[1]]) if len(line) == 3 else ("way", way_ids[line[1], line[2]])
        members = {"from": ("way", way_ids[line[0], line[1]]), "via": via, "to": ("way", way_ids[line[-2], line[-1]])}
        children = [f'<member type="{of}" ref="{ref}" role="{role}"/>' for role, (of, ref) in members.items()]
        lines.append(element("relation", number, children, {"type": "restriction", "restriction": kind}))
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>\n"])


def as_hgt(heights=ground):
    """The bytes of the tile, at three arc-seconds. `heights` is a function such as `ground`, with NaN for a void."""
    x, y = in_km(np.linspace(47, 46, 1201)[:, None], np.linspace(8, 9, 1201)[None, :])
    return np.nan_to_num(np.broadcast_to(heights(x, y), (1201, 1201)).round(), nan=-32768).astype(">i2").tobytes()


def write(folder):
    """Write the map and the tile into a folder, and return their paths."""
    map_path, tile_path = Path(folder, "hilly_town.osm"), Path(folder, TILE)
    map_path.write_text(as_xml(), encoding="utf-8")
    tile_path.write_bytes(as_hgt())
    return map_path, tile_path


def places(count, seed=0):
    """Positions on the streets that every vehicle may use. Some are junctions."""
    rng = random.Random(seed)
    lines = [line for line, tags in streets() if tags.get("highway") != "cycleway" and "maxheight" not in tags]
    steps = [step for line in lines for step in itertools.pairwise(line)]
    chosen = rng.choices(steps, [math.dist(*step) for step in steps], k=count)
    shares = [0 if rng.random() < 0.2 else rng.random() for _ in chosen]
    return [
        tuple(first + share * (last - first) for first, last in zip(*step, strict=True))
        for step, share in zip(chosen, shares, strict=True)
    ]


def problem(positions, **keywords):
    """The first position is the depot."""
    names = ["Depot", *(f"Shop {number}" for number in range(1, len(positions)))]
    defaults = {"metric": "haversine", "names": names} | ({} if "fleet" in keywords else {"vehicle_weight": 10})
    return emvrp.Problem([at(*position) for position in positions], **defaults | keywords)

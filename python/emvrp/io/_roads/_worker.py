"""A script that answers one request with OSRM's bindings.

They hold the GIL for a whole call. In processes of their own they use every core, and Ctrl-C need not wait for them.
It imports little, so that it starts in a few milliseconds. Points are (lon, lat).
"""

import marshal
import struct
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _packed(rows: "Any", columns: int) -> bytes:
    pack, found = struct.Struct(f"{columns}d").pack, []
    for row in rows:
        try:
            found.append(pack(*row))
        except struct.error:
            found.append(pack(*(cell if isinstance(cell, float) else float("inf") for cell in row)))
    return b"".join(found)


def _answer(graph: str, service: str, points: "Any", options: "Any") -> "Any":
    import osrm

    engine = osrm.OSRM(graph)
    if service == "nearest":
        replies = (engine.Nearest(osrm.NearestParameters(coordinates=[point])) for point in points)
        return [reply["waypoints"][0]["distance"] for reply in replies]
    if service == "route":
        reply = engine.Route(osrm.RouteParameters(coordinates=points, generate_hints=False, **options))
        return [[step["geometry"] for step in leg["steps"]] for leg in reply["routes"][0]["legs"]]
    reply = engine.Table(osrm.TableParameters(coordinates=points, generate_hints=False, **options))
    moved = [point["distance"] for point in reply["destinations"]]
    return _packed(reply["distances"], len(moved)), _packed(reply["durations"], len(moved)), moved


if __name__ == "__main__":
    sys.path.append(sys.argv[1])
    sys.stdout.buffer.write(marshal.dumps(_answer(*marshal.loads(sys.stdin.buffer.read()))))

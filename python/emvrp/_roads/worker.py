"""A script that answers one request with OSRM's bindings.

The bindings hold the GIL for a whole call. In processes of their own they can use every core, and Ctrl-C need not wait
for them. The script imports little, so that it starts in a few milliseconds. Its argument is the folder that holds the
package osrm. It reads a marshalled request from stdin, in which points are (lon, lat), and answers on stdout.
"""

from __future__ import annotations

import marshal
import os
import struct
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _write_table(reply: Any) -> None:
    """Write doubles: a row with each destination's metres from its road, then the distances, then the durations."""
    snap_metres = [point["distance"] for point in reply["destinations"]]
    pack, write = struct.Struct(f"{len(snap_metres)}d").pack, sys.stdout.buffer.write
    write(pack(*snap_metres))
    for name in ("distances", "durations"):
        for row in reply[name]:
            try:
                write(pack(*row))
            except struct.error:  # The row has a null, for no road.
                write(pack(*(cell if isinstance(cell, float) else float("inf") for cell in row)))


def _answer(graph: str, service: str, points: Any, options: Any) -> None:
    import osrm

    engine, options = osrm.OSRM(graph), options | {"generate_hints": False}
    if service == "table":
        reply = engine.Table(osrm.TableParameters(coordinates=points, **options))
        _write_table(reply)
    elif service == "snap":  # Unlike the service nearest, a table passes over roads that are cut off.
        reply = engine.Table(osrm.TableParameters(coordinates=points, sources=[0], **options))
        marshal.dump([list(point["location"]) for point in reply["destinations"]], sys.stdout.buffer)
    elif service == "route":
        reply = engine.Route(osrm.RouteParameters(coordinates=points, **options))
        lines = [[step["geometry"] for step in leg["steps"]] for leg in reply["routes"][0]["legs"]]
        marshal.dump(lines, sys.stdout.buffer)
    else:
        replies = (engine.Nearest(osrm.NearestParameters(coordinates=[point], **options)) for point in points)
        marshal.dump([reply["waypoints"][0]["distance"] for reply in replies], sys.stdout.buffer)
    sys.stdout.buffer.flush()
    os._exit(0)  # An ordinary exit would free the reply cell by cell.


if __name__ == "__main__":
    sys.path.append(sys.argv[1])
    _answer(*marshal.loads(marshal.load(sys.stdin.buffer)))

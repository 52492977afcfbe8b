"""Turns OSRM's graph of a map and tiles of heights into the `Terrain` between a problem's rows.

`heights.py` finds the tiles and joins them. `srtm.py` and `geotiff.py` implement the interface in `tile.py`.

`network.py` prepares a whole map once: it takes the graph from `osrm_files.py` and the tunnels and bridges from
`structures.py`, and has `smoothing.py` give each point its height.

`measure.py` serves one problem: `snaps.py` finds its rows on the network, `splitting.py` makes them nodes of a graph,
`checks.py` judges the paths between them, and `packing.py` keeps what those paths drive.
"""

from emvrp._roads.elevation.heights import Heights, open_heights
from emvrp._roads.elevation.measure import measure_terrain

__all__ = ["Heights", "measure_terrain", "open_heights"]

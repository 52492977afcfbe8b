"""Distances, travel times and paths from a street map or a routing server.

`roads.py` has the public class. `engine.py` has the interface that `local.py`, `osrm.py` and `valhalla.py` implement,
and `source.py` chooses among them.

`survey.py` asks the engines about a whole problem and `drawing.py` about a plan, in the requests into which `blocks.py`
cuts the work. `coverage.py` finds the stops that a profile does not serve, and `elevation/` adds the heights.
"""

"""Pictures of a solution, drawn with matplotlib, which the extra ``plot`` installs.

Each function draws on the Axes that it is given, or else on a new figure, and returns those Axes. Labels are placed
apart when the figure is drawn, and a label for which there is no room is left out.

Examples
--------
>>> import emvrp
>>> from matplotlib.figure import Figure
>>> result = emvrp.solve(emvrp.Problem([(0, 0), (4, 0), (4, 3)], [0, 10, 80], vehicle_weight=20))
>>> figure = Figure()
>>> ax = emvrp.plot.routes(result, figure.add_subplot(2, 1, 1))
>>> ax = emvrp.plot.load(result, figure.add_subplot(2, 1, 2))
>>> figure.savefig("plan.png")
"""

from emvrp.plot._charge import charge
from emvrp.plot._routes import load, routes
from emvrp.plot._runs import convergence, quadtree
from emvrp.plot._schedule import schedule

__all__ = ["charge", "convergence", "load", "quadtree", "routes", "schedule"]

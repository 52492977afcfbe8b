"""Keep the routes that PyVRP planned for least distance, and put the heavy drops first."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxIterations

import emvrp

rng = np.random.default_rng(1)
coords = rng.integers(0, 1000, (41, 2))
demands = np.r_[0, rng.integers(1, 20, 40) ** 2]
capacity = 1500

model = pyvrp.Model()
places = [model.add_location(x, y) for x, y in coords.tolist()]
model.add_depot(places[0])
model.add_vehicle_type(num_available=10, capacity=capacity)
for place, demand in zip(places[1:], demands[1:].tolist(), strict=True):
    model.add_client(place, delivery=demand)
for origin in places:
    for target in places:
        model.add_edge(origin, target, distance=round(np.hypot(origin.x - target.x, origin.y - target.y)))
shortest = model.solve(MaxIterations(300), display=False).best

# PyVRP numbers its clients from 0, and here row 0 is the depot.
routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in shortest.routes()]
problem = emvrp.Problem(coords, demands, vehicle_weight=1000, capacity=capacity)
result = emvrp.reorder(problem, routes)
print(f"Energy before: {result.initial_cost:.0f}")
print(f"Energy after: {result.cost:.0f}")

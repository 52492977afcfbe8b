"""From a pandas frame to a fleet's routes, and back to a frame."""

import pandas as pd

import emvrp

stops = pd.DataFrame(
    {"x": [0, 4, 5, -3, -4, 1, 0], "y": [0, 1, 3, 2, -1, -5, 6], "kg": [0, 300, 120, 450, 80, 200, 60]},
    index=["yard", "mill", "dairy", "quarry", "chapel", "harbour", "school"],
)
problem = emvrp.Problem(stops[["x", "y"]], stops["kg"], names=stops.index, vehicle_weight=900, capacity=700)
result = emvrp.solve(problem)

print(result.to_frame()[["route", "stop", "distance", "load", "cost"]].round(1))
print(f"{len(result.routes)} routes, {result.status}")

"""A repair crew: with no vehicle weight, the cost is the sum of each site's weight times its wait."""

import numpy as np

import emvrp

rng = np.random.default_rng(7)
minutes = rng.random((41, 2)) * 30
households = np.r_[0, rng.integers(1, 200, 40)]
problem = emvrp.Problem(minutes, households, vehicle_weight=0, closed=False)
result = emvrp.solve(problem, epsilon=0.05)
print(f"A household waits {result.cost / households.sum():.1f} minutes on average")
print(f"No order does better than {result.lower_bound / households.sum():.1f}: {result.status}")

"""Draws how the cheapest (m, r)-light tour nears the optimum as m and r grow. It needs emvrp[plot].

Run it as it is for a quick look. `python examples/convergence.py 8` takes as many samples as docs/paper.md does.
"""

import math
import sys
from random import Random

import numpy as np
from matplotlib.figure import Figure

import emvrp

# The number of instances, and of shifts of each.
SAMPLES = int(sys.argv[1]) if __name__ == "__main__" and len(sys.argv) > 1 else 2
STOPS = 12
PORTALS = [2, 4, 8, 16, 32]
WEIGHT_SHARES = {"β = 2": 1, "β = 11": 0.1, "weightless": 0}  # the vehicle's weight over the total demand


def random_problem(seed: int, weight_share: float) -> emvrp.Problem:
    """Uniform stops in a square, with demands from 1 to 100."""
    rng = np.random.default_rng([STOPS, 0, seed])
    coords = 1000 * rng.random((STOPS + 1, 2))
    demands = [0, *rng.integers(1, 101, STOPS)]
    return emvrp.Problem(coords, demands, vehicle_weight=weight_share * sum(demands))


def median_excess(problems: list[emvrp.Problem], portals: int, crossings: int) -> float:
    """By how many per cent the cheapest light tour exceeds the optimum. A shift without one counts as infinite."""
    excesses = []
    for seed, problem in enumerate(problems):
        optimum = emvrp.solve(problem).cost  # which is exact at this size
        rng = Random(seed)
        for _ in range(SAMPLES):
            shift = (rng.getrandbits(40), rng.getrandbits(40))
            try:
                light = emvrp.ptas.light_tour(problem, portals=portals, crossings=crossings, shift=shift, time_limit=2)
                excesses.append(100 * (light.table_cost / optimum - 1))
            except (emvrp.InfeasibleError, emvrp.LimitError):
                excesses.append(math.inf)
    return float(np.median(excesses))


figure = Figure(figsize=(10, 3.4), layout="constrained")
panels = figure.subplots(1, 3, sharey=True)
for panel, (title, share) in zip(panels, WEIGHT_SHARES.items(), strict=True):
    problems = [random_problem(seed, share) for seed in range(SAMPLES)]
    for crossings in (2, 3, 4, 8):
        excess = [median_excess(problems, portals, crossings) for portals in PORTALS]
        panel.loglog(PORTALS, excess, "o-", label=f"r = {crossings}")
    panel.axhline(10, color="grey", linestyle="--", label="ε = 0.1")
    panel.set(title=title, xlabel="portals a side, m")
    panel.set_xticks(PORTALS, map(str, PORTALS))
    panel.set_yticks([0.3, 1, 3, 10, 30], ["0.3%", "1%", "3%", "10%", "30%"])
    panel.minorticks_off()
panels[0].set_ylabel("light tour above the optimum, median")
panels[0].legend(frameon=False)
figure.savefig("convergence.png", dpi=90)
print("Wrote convergence.png")

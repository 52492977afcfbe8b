"""The smoothing of heights, against a dense solution of the least squares that define it."""

import numpy as np
import pytest

from emvrp._model.terrain import km_between
from emvrp._roads.elevation.heights import Ground
from emvrp._roads.elevation.smoothing import road_heights


def smoothed(points, edges, is_off_ground, ground):
    return road_heights(points, edges, is_off_ground, Ground(ground, np.ones(len(points), bool)), lambda *_: None)


@pytest.mark.parametrize("seed", range(5))
def test_random_networks_with_tunnels_and_voids(seed):
    rng, size = np.random.default_rng(seed), 60
    points = rng.uniform((46, 8), (46.003, 8.003), (size, 2))
    tree = [(vertex, rng.integers(vertex)) for vertex in range(1, size)]
    edges = rng.permutation(size)[tree + [rng.choice(size, 2, replace=False) for _ in range(10)]]
    is_off_ground = rng.random(len(edges)) < 0.3
    ground = np.where(rng.random(size) < 0.2, np.nan, rng.uniform(500, 600, size))

    unit, equations = np.eye(size), []
    for (start, end), is_off in zip(edges, is_off_ground, strict=True):
        metres = 1000 * km_between(points[[start]], points[[end]])[0]
        equations.append(np.r_[unit[start] - unit[end], 0] * 150 / metres**0.5)
        for vertex in start, end:
            if not is_off and not np.isnan(ground[vertex]):
                equations.append(np.r_[unit[vertex], ground[vertex]] * (metres / 2) ** 0.5)
    expected = np.linalg.lstsq(np.array(equations)[:, :-1], np.array(equations)[:, -1], rcond=None)[0]
    np.testing.assert_allclose(smoothed(points, edges, is_off_ground, ground), expected, atol=1e-3)


def test_roads_that_reach_no_known_ground():
    points, edges = np.column_stack([46 + np.arange(6) / 5000, np.full(6, 8)]), np.arange(6).reshape(3, 2)
    bridge_void_and_road = np.array([50, 50, np.nan, np.nan, 70, 70])
    heights = smoothed(points, edges, np.array([True, False, False]), bridge_void_and_road)
    np.testing.assert_allclose(heights, bridge_void_and_road)

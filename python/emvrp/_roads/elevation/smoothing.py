"""Gives the vertices of a road network their heights, from those of the ground.

A tile's cell is wider than a road, so on a hillside the raw heights go up and down where the road does not. The heights
h that replace the ground's z minimise the integral along the roads of

    (h - z)^2 + (L * slope of h)^2,

which is a screened Poisson equation. On a single road, that averages z with the weight exp(-distance / L). The first
term is left out in tunnels, on bridges and in small voids, where h is therefore linear.
"""

from __future__ import annotations

import numpy as np

from emvrp._checks import Bools, Floats, Ints
from emvrp._model.terrain import km_between
from emvrp._report.progress_bar import Bar
from emvrp._roads.elevation.heights import Ground

SMOOTHING_METRES = 150.0  # L
MAX_VOID_METRES = 500.0  # across the roads within one void

_SHORTEST_EDGE = 1.0  # metres. Shorter edges would only slow the solver down.
_TOLERANCE = 1e-6  # metres, of the largest step that Jacobi's method would still take


def road_heights(points: Floats, edges: Ints, is_off_ground: Bools, ground: Ground, bar: Bar) -> Floats:
    """Return the height of each vertex, or NaN if it needs the ground where a tile is missing or has a large void.

    `points` has the latitude and longitude of each vertex, and `edges` has rows of two vertices.
    """
    size = len(points)
    lengths = np.maximum(1000 * km_between(points[edges[:, 0]], points[edges[:, 1]]), _SHORTEST_EDGE)
    # Roads that nowhere touch the ground have nothing better to follow.
    is_on_ground = ~is_off_ground | ~_is_joined_to(edges[~is_off_ground].ravel(), edges, size)[edges[:, 0]]
    metres_on_ground = _sums_at_ends(edges, is_on_ground * lengths / 2, size)
    is_void = (metres_on_ground > 0) & np.isnan(ground.heights)
    is_refused = is_void & (~ground.has_tile | _is_in_large_void(points, edges, is_void & ground.has_tile))
    trust = np.where(is_void, 0, metres_on_ground)

    is_kept = ~is_refused[edges].any(axis=1)
    is_known = _is_joined_to(np.flatnonzero(trust), edges[is_kept], size)
    is_kept &= is_known[edges[:, 0]]
    stiffness = SMOOTHING_METRES**2 / lengths[is_kept]
    # A vertex of unknown height has no edges left. It is held at zero, so that the system has one solution.
    heights = _solve(edges[is_kept], stiffness, np.where(is_known, trust, 1), np.nan_to_num(ground.heights), bar)
    return np.where(is_known, heights, np.nan)


def _solve(edges: Ints, stiffness: Floats, trust: Floats, targets: Floats, bar: Bar) -> Floats:
    """Solve (diag(trust) + Laplacian) h = trust * targets, by conjugate gradients with Jacobi's preconditioner."""
    size, (starts, ends) = len(trust), np.ascontiguousarray(edges.T)

    def times_matrix(values: Floats) -> Floats:
        pull = stiffness * (values[starts] - values[ends])
        return np.asarray(trust * values + np.bincount(starts, pull, size) - np.bincount(ends, pull, size))

    diagonal = trust + _sums_at_ends(edges, stiffness, size)
    heights = targets.copy()
    residual = trust * targets - times_matrix(heights)
    direction, last_product = np.zeros(size), 1.0
    while np.abs(step := residual / diagonal).max() > _TOLERANCE:
        bar(None, "smoothing the heights, once")
        product = (residual * step).sum()  # A dot product's last digits would depend on the number of threads.
        direction = step + product / last_product * direction
        change = times_matrix(direction)
        distance = product / (direction * change).sum()
        heights += distance * direction
        residual -= distance * change
        last_product = product
    return heights


def _sums_at_ends(edges: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(edges.ravel(), np.repeat(values, 2), size).astype(float)


def _is_in_large_void(points: Floats, edges: Ints, is_void: Bools) -> Bools:
    voids = _components(edges[is_void[edges].all(axis=1)], len(points))[is_void]
    south_west, north_east = points.copy(), points.copy()
    np.minimum.at(south_west, voids, points[is_void])
    np.maximum.at(north_east, voids, points[is_void])
    is_large = is_void.copy()
    is_large[is_void] = 1000 * km_between(south_west[voids], north_east[voids]) > MAX_VOID_METRES
    return is_large


def _is_joined_to(vertices: Ints, edges: Ints, size: int) -> Bools:
    """Whether each vertex is one of these, or the edges lead to one."""
    components, has_one = _components(edges, size), np.zeros(size, bool)
    has_one[components[vertices]] = True
    return has_one[components]


def _components(edges: Ints, size: int) -> Ints:
    """Label each vertex with the lowest one in its connected component, by hooking and pointer jumping."""
    labels = np.arange(size)
    while len(edges := edges[edges[:, 0] != edges[:, 1]]):
        np.minimum.at(labels, edges.max(axis=1), edges.min(axis=1))
        while not np.array_equal(jumped := labels[labels], labels):
            labels = jumped
        edges = labels[edges]
    return labels

"""Noisy tracks that pass three holes by four routes."""

import numpy as np

from hcluster_mpi.runtime.arrays import Floats, Ints

# The holes stand across the way, so there are four gaps; or along it, and are passed on some side.
LAYOUTS = {
    "across": ([(5, 1.5), (5, 3), (5, 4.5)], 0.4, [[y] * 3 for y in (0.6, 2.25, 3.75, 5.4)]),
    "along": (
        [(2.5, 3), (5, 3), (7.5, 3)],
        0.6,
        [[4.4, 4.4, 4.4], [1.6, 1.6, 1.6], [4.4, 1.6, 4.4], [1.6, 1.6, 4.4]],
    ),
}


def field(layout: str, n: int, seed: int) -> Floats:
    """About n points of a rectangle, outside the holes."""
    centres, radius, _ = LAYOUTS[layout]
    points = np.random.default_rng(seed).uniform(0, [10, 6], (n, 2))
    return points[np.linalg.norm(points[:, None] - centres, axis=2).min(axis=1) > radius]


def tracks(
    layout: str, count: int, steps: int, seed: int, ends: float = 0.5, noise: float = 0.08
) -> tuple[Floats, Ints]:
    """Positions by track and step, and each track's route. The ends scatter by up to ``ends``."""
    rng, heights = np.random.default_rng(seed), np.array(LAYOUTS[layout][2])
    routes = rng.choice(4, count, p=[0.4, 0.3, 0.2, 0.1])
    knots = heights[routes].repeat(2, axis=1) + rng.normal(0, noise, (count, 1))
    first, last = 3 + rng.uniform(-ends, ends, (2, count, 1))
    knots, x = np.hstack([first, knots, last]), np.linspace(0.2, 9.8, steps)
    at = [0.2, 1.6, 3.4, 4.1, 5.9, 6.6, 8.4, 9.8]
    y = knots @ np.array([np.interp(x, at, row) for row in np.eye(len(at))])
    places = np.stack([np.broadcast_to(x, y.shape), y], axis=2)
    return places + rng.normal(0, noise, places.shape), routes

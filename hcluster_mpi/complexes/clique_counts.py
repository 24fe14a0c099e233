"""Estimating how many cliques a graph has, without listing them."""

from collections.abc import Callable
from math import comb

import numpy as np

from ..runtime.arrays import Floats, Ints

Neighbours = Callable[[int, Ints | None], Ints]  # of a vertex, among some or all


def count_cliques(
    neighbours: Neighbours, n: int, top: int, effort: int, chances: Floats | None = None
) -> Floats:
    """The cliques of each degree up to ``top``, by Knuth's estimate of the size of a tree.

    A clique grows by random common neighbours, and the product of their counts is an unbiased
    estimate of the number of ordered cliques. ``chances`` favours some vertices as starts.
    """
    random = np.random.default_rng(0)
    chances = np.full(n, 1 / n) if chances is None else chances / chances.sum()
    # Evenly spread over the chances, so that no large part of the graph is missed.
    starts = np.searchsorted(np.cumsum(chances), (np.arange(effort) + 0.5) / effort)
    counts = np.zeros(top + 1)
    for vertex in starts.tolist():
        estimate, common = 1 / chances[vertex], None
        for degree in range(1, top + 1):
            common = neighbours(vertex, common)
            if not len(common):
                break
            estimate *= len(common) / (degree + 1)
            counts[degree] += estimate / effort
            vertex = int(common[random.integers(len(common))])
    counts[0] = n
    return np.minimum(counts, faces_of_simplex(n, top))


def faces_of_simplex(n_vertices: int, top: int) -> Floats:
    return np.array([float(min(comb(n_vertices, d + 1), 10**300)) for d in range(top + 1)])

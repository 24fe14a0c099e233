"""Nearest neighbours, in few dimensions or in many."""

import numpy as np

from ..runtime.arrays import Floats, Ints

MOST_FOR_A_TREE = 8  # dimensions
PRODUCTS_AT_ONCE = 2**22


def nearest(points: Floats, among: Floats, count: int = 1) -> tuple[Floats, Ints]:
    """For each point, the rising distances to its nearest few among others, and their rows."""
    if points.shape[1] <= MOST_FOR_A_TREE:
        from scipy.spatial import KDTree

        tree = KDTree(among, balanced_tree=False)
        lengths, rows = tree.query(points, list(range(1, count + 1)))
        return lengths, rows
    middle = among.mean(axis=0)
    among, step = among - middle, max(PRODUCTS_AT_ONCE // len(among), 1)
    halves = np.einsum("ij,ij->i", among, among) / 2
    lengths, rows = np.empty((len(points), count)), np.empty((len(points), count), dtype=np.int64)
    for start in range(0, len(points), step):
        block, part = points[start : start + step] - middle, slice(start, start + step)
        keys = halves - block @ among.T
        some = (
            keys.argmin(axis=1)[:, None] if count == 1 else keys.argpartition(count - 1)[:, :count]
        )
        found = np.take_along_axis(keys, some, axis=1)
        rows[part] = np.take_along_axis(some, found.argsort(axis=1), axis=1)
        squares = 2 * np.sort(found, axis=1) + np.einsum("ij,ij->i", block, block)[:, None]
        lengths[part] = np.sqrt(squares.clip(min=0))
    return lengths, rows

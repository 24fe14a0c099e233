"""Nearest neighbours, in few dimensions or in many."""

import numpy as np

from ..runtime.arrays import Floats, Ints

MOST_FOR_A_TREE = 8  # dimensions
PRODUCTS_AT_ONCE = 2**18


def nearest(points: Floats, among: Floats, count: int = 1) -> tuple[Floats, Ints]:
    """For each point, the rising distances to its nearest few among others, and their rows."""
    if points.shape[1] <= MOST_FOR_A_TREE:
        from scipy.spatial import KDTree

        tree = KDTree(among, balanced_tree=False)
        lengths, rows = tree.query(points, list(range(1, count + 1)))
        return lengths, rows
    # Single precision picks the rows, about the middle and in the cloud's own unit.
    middle = among.mean(axis=0)
    unit = np.abs(among - middle).max() or 1.0
    others, step = (
        ((among - middle) / unit).astype(np.float32),
        max(PRODUCTS_AT_ONCE // len(among), 1),
    )
    others = np.column_stack([-others, np.einsum("ij,ij->i", others, others) / 2])
    lengths, rows = np.empty((len(points), count)), np.empty((len(points), count), dtype=np.int64)
    for start in range(0, len(points), step):
        block = points[part := slice(start, start + step)]
        keys = np.c_[(block - middle) / unit, np.ones(len(block))].astype(np.float32) @ others.T
        for column in range(count):
            rows[part, column] = found = keys.argmin(axis=1)
            keys[np.arange(len(keys)), found] = np.inf
            lengths[part, column] = np.linalg.norm(block - among[found], axis=1)
    return lengths, rows

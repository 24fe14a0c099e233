"""The lengths, areas and volumes of simplices."""

from math import factorial

import numpy as np

from ..runtime.arrays import Floats, Ints

FLAT = 1e-14  # a height below this, relative to the coordinates, is their rounding error
BLOCK = 2**20  # coordinates at a time


def simplex_volumes(points: Floats, cells: Ints) -> Floats:
    """By Gram-Schmidt, since a Gram determinant loses half the digits of a thin simplex."""
    degree = cells.shape[1] - 1
    volumes = np.full(len(cells), 1 / factorial(degree))
    step = max(1, BLOCK // (points.shape[1] * (degree + 1)))
    for start in range(0, len(cells), step):
        corners = points[cells[start : start + step]]
        sides, noise = corners[:, 1:] - corners[:, :1], FLAT * np.abs(corners).max(axis=(1, 2))
        for i in range(degree):
            heights = np.linalg.norm(sides[:, i], axis=1)
            flat = (heights <= noise) | (i >= points.shape[1])
            volumes[start : start + step] *= np.where(flat, 0, heights)
            unit = (sides[:, i] / np.where(flat, 1, heights)[:, None])[:, None]
            sides[:, i + 1 :] -= (sides[:, i + 1 :] * unit).sum(axis=2, keepdims=True) * unit
    return volumes

"""Coordinates for many small sets of points at once, from their distances alone."""

import numpy as np

from ..runtime.arrays import Floats, Ints

ROUNDING = 1e-10  # of a set's squared size


def local_coordinates(matrix: Floats, sets: Ints, most: int) -> Floats:
    """For each row of points, at most so many coordinates of each, with the first at the origin.

    Each axis points to the point that the others leave furthest out (pivoted Cholesky).
    """
    each = np.arange(len(sets))
    squares = matrix[sets[:, :1], sets] ** 2
    left, least = squares.copy(), ROUNDING * squares.max(axis=1)
    found = np.zeros((len(sets), most, sets.shape[1]))
    for axis in range(most):
        pivots = left.argmax(axis=1)
        heights = left[each, pivots]
        if axis and not (heights > least).any():
            return found[:, :axis].transpose(0, 2, 1)
        across = matrix[sets[each, pivots, None], sets] ** 2
        products = (squares + squares[each, pivots, None] - across) / 2
        products -= (found[each, None, :axis, pivots] @ found[:, :axis])[:, 0]
        found[:, axis] = products / np.sqrt(np.where(heights > least, heights, np.inf))[:, None]
        left -= found[:, axis] ** 2
    return found.transpose(0, 2, 1)


def principal_axes(coordinates: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Each set's falling variances, and its coordinates along their axes. The origin stays."""
    shares = (weights / weights.sum(axis=1, keepdims=True))[:, None]
    centred = coordinates - shares @ coordinates
    variances, axes = np.linalg.eigh((centred.transpose(0, 2, 1) * shares) @ centred)
    return variances[:, ::-1].clip(min=1e-100), coordinates @ axes[:, :, ::-1]

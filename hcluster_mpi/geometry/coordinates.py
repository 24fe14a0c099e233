"""Checking coordinates, and finding those that coincide."""

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ..runtime._sorting import rising_order
from ..runtime.arrays import Floats, Ints, mask_of
from ..runtime.errors import InputError


def as_points(points: object) -> Floats:
    if mask_of(points) is not None:
        raise InputError("some points are masked; pass np.ma.compress_rows(points)")
    try:
        if np.iscomplexobj(cast(ArrayLike, points)):
            raise TypeError("they are complex")
        array = np.ascontiguousarray(points, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"points must be a table of real numbers: {error}") from error
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"points must be a table with one row each, not of shape {array.shape}")
    finite = np.isfinite(array)
    if not finite.all():
        row, column = np.argwhere(~finite)[0]
        raise InputError(f"point {row} has the coordinate {array[row, column]}; remove that row")
    return array


def first_twins(points: Floats) -> Ints:
    """For each point, the first row with the same coordinates."""
    twins = np.arange(len(points))
    # Only points that share a first coordinate need the slow sort of whole rows.
    order = rising_order(points[:, 0])
    tied = np.r_[False, np.diff(points[order, 0]) == 0, False]
    rows = np.sort(order[tied[1:] | tied[:-1]])
    rows = rows[np.lexsort(points[rows].T)]
    new = np.r_[True, (points[rows[1:]] != points[rows[:-1]]).any(axis=1)][: len(rows)]
    twins[rows] = rows[new][np.cumsum(new) - 1]
    return twins

"""Merges the vertices of a mesh that lie at the same place."""

import numpy as np

from ...geometry.coordinates import first_twins
from ...runtime.arrays import Bools, Floats, Ints

# The two sides of a seam often differ by round-off, as sin(0) and sin(2 pi) do.
_ROUND_OFF = 1e-12


def welded_rows(points: Floats, used: Bools) -> Ints:
    """For each used row, the first used row at the same place. Other rows stay."""
    targets = np.arange(len(points))
    rows = np.flatnonzero(used)
    targets[rows] = rows[_first_at_same_place(points[rows])]
    return targets


def distinct_points(points: Floats) -> tuple[Floats, Ints]:
    """Each place once, in order of first appearance, and every row's number among them."""
    twins = _first_at_same_place(points)
    first = twins == np.arange(len(points))
    return points[first], (np.cumsum(first) - 1)[twins]


def _first_at_same_place(points: Floats) -> Ints:
    """Coordinates count as equal if no gap between them is wider than round-off."""
    ranks = np.empty_like(points)
    with np.errstate(over="ignore", invalid="ignore"):
        # Medians, so that one far vertex does not make all others look alike.
        radius = np.median(np.abs(points - np.median(points, axis=0)).max(axis=1))
        for axis, values in enumerate(points.T):
            order = np.argsort(values)
            gaps = np.diff(values[order], prepend=values[order[0]])
            ranks[order, axis] = np.cumsum(gaps > _ROUND_OFF * radius)
    return first_twins(ranks)

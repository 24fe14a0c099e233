"""Merges the vertices of a mesh that lie at the same place."""

import numpy as np

from ...geometry._union_find import merge
from ...geometry.coordinates import first_twins
from ...runtime.arrays import Bools, Floats, Ints

# The two sides of a seam often differ by round-off, as sin(0) and sin(2 pi) do.
ROUND_OFF = 1e-12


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


def radius_of(points: Floats) -> float:
    """The size of a mesh, by medians, so that one far vertex does not make others look alike."""
    with np.errstate(over="ignore", invalid="ignore"):
        return float(np.median(np.abs(points - np.median(points, axis=0)).max(axis=1)))


def first_within(points: Floats, gap: float) -> Ints:
    """Each row's first twin, where coordinates are equal if no wider gap lies between them."""
    ranks = np.empty_like(points)
    with np.errstate(over="ignore", invalid="ignore"):
        for axis, values in enumerate(points.T):
            order = np.argsort(values)
            ranks[order, axis] = np.cumsum(np.diff(values[order], prepend=values[order[0]]) > gap)
    return first_twins(ranks)


def lengths_of(points: Floats, edges: Ints) -> Floats:
    return np.asarray(np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1))


def components(count: int, ones: Ints, others: Ints) -> Ints:
    """For each of `count` rows, the first that a chain of these pairs leads to."""
    return merge(count, np.column_stack([ones, others]))[0].astype(np.int64)


def _first_at_same_place(points: Floats) -> Ints:
    return first_within(points, ROUND_OFF * radius_of(points))

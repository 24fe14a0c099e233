"""Landmarks: a few points that cover the rest."""

from collections.abc import Callable

import numpy as np

from ..runtime.arrays import Floats, Ints

Distances = Callable[[int, Ints | None], Floats]  # from one point to some, or to all


def sample_of(n: int, most: int) -> Ints | None:
    """The ascending rows of a fixed random sample, or None if all rows will do."""
    return None if n <= most else np.sort(np.random.default_rng(0).choice(n, most, replace=False))


def farthest_points(
    distances: Distances, candidates: Ints | None, n: int, count: int
) -> tuple[Ints, float, Ints]:
    """Points that each are the farthest from those before; how far the rest then is; and which
    of them is nearest to each candidate."""
    rows = np.arange(n) if candidates is None else candidates
    chosen, gaps, nearest = list[int](), np.full(len(rows), np.inf), np.full(len(rows), rows[0])
    while len(chosen) < count and gaps[farthest := gaps.argmax()] > 0:
        chosen.append(rows[farthest])
        _claim(chosen[-1], distances(chosen[-1], candidates), nearest, gaps)
        gaps[farthest] = 0
    return np.array(chosen), float(gaps.max()), nearest


def nearest_of(distances: Distances, landmarks: Ints, n: int) -> Ints:
    """The landmark that is nearest to each of n points."""
    nearest, gaps = np.zeros(n, dtype=np.int64), np.full(n, np.inf)
    for landmark in landmarks:
        _claim(landmark, distances(landmark, None), nearest, gaps)
    return nearest


def _claim(landmark: int, lengths: Floats, nearest: Ints, gaps: Floats) -> None:
    nearest[lengths < gaps] = landmark
    np.minimum(gaps, lengths, out=gaps)

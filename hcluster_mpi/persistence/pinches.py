"""Telling from a few points that a Rips complex is full of small loops, without building it.

The complex is *pinched* at a point whose neighbours fall into groups with no edge between them.
Unless the complex hangs together by that point alone, a loop runs through it from one group to
another. Pinches are common at too small a scale, and at the fringe of noise in many dimensions.
"""

import numpy as np

from ..geometry._union_find import merge
from ..geometry.landmarks import Distances, sample_of
from ..runtime.arrays import Floats

PROBES = 96  # points
NEIGHBOURS = 24  # a point with more is seldom pinched
FEWEST_PINCHED = 2  # of the probes; one may be chance


class Pinches:
    def __init__(self, distances: Distances, n: int) -> None:
        probes = sample_of(n, PROBES)
        rows = np.arange(n) if probes is None else probes
        self._near = [_neighbourhood(distances, point) for point in rows.tolist()]

    def are_common(self, scale: float) -> bool:
        return sum(_is_pinched(*near, scale) for near in self._near) >= FEWEST_PINCHED


def _neighbourhood(distances: Distances, point: int) -> tuple[Floats, Floats]:
    """The distances to a point's nearest others, and among those."""
    lengths = distances(point, None)
    near = np.argpartition(lengths, min(NEIGHBOURS, len(lengths) - 1))[: NEIGHBOURS + 1]
    near = near[near != point]
    return lengths[near], np.array([distances(other, near) for other in near.tolist()])


def _is_pinched(lengths: Floats, among: Floats, scale: float) -> bool:
    joined = np.flatnonzero(lengths <= scale)
    if not 1 < len(joined) < len(lengths):
        return False
    edges = np.argwhere(among[np.ix_(joined, joined)] <= scale).astype(np.int32)
    return len(np.unique(merge(len(joined), np.ascontiguousarray(edges))[0])) > 1

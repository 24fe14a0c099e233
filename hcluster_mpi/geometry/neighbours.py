"""The few nearest of each landmark: means over them, and paths through them."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ..runtime.arrays import Bools, Floats, Ints

NEIGHBOURS = 6
STEPS = 20  # the neighbours that a path may go on to


@dataclass(frozen=True, eq=False)
class Neighbours:
    rows: Ints  # each point itself, then its nearest
    lengths: Floats

    @property
    def reach(self) -> Floats:
        """How far each point's few nearest are."""
        return np.maximum(self.lengths[:, : NEIGHBOURS + 1][:, -1], 1e-15)

    def mean(self, values: Floats) -> Floats:
        rows, lengths = self.rows[:, : NEIGHBOURS + 1], self.lengths[:, : NEIGHBOURS + 1]
        # Both ends set the width, so that a dense shape does not colour a sparse one beside it.
        weights = np.exp(-(lengths**2) / (self.reach[:, None] * self.reach[rows]))
        weights /= weights.sum(axis=1, keepdims=True)
        means: Floats = np.einsum("nk,nkc->nc", weights, values[rows])
        return means

    def grown(self, labels: Ints, seeds: Bools) -> Ints:
        """Labels spread from the seeds along the shapes, since a jump costs its length cubed."""
        n, width = self.rows.shape
        starts = np.arange(0, n * width + 1, width, dtype=np.int32)
        steps = csr_array((self.lengths.ravel() ** 3, self.rows.ravel(), starts), (n, n))
        sources = dijkstra(steps, False, np.flatnonzero(seeds), True, min_only=True)[2]
        return np.where(sources >= 0, labels[sources.clip(min=0)], labels)


def neighbours_in(matrix: Floats) -> Neighbours:
    # In single precision, so that the rounding of a change of units breaks no tie.
    rows = np.argsort(matrix.astype(np.float32), axis=1, kind="stable")[:, : STEPS + 1]
    return Neighbours(rows.astype(np.int32), np.take_along_axis(matrix, rows, axis=1))

"""What the Rips complexes of points and of a distance matrix have in common."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import Floats, Ints, offsets_of
from ..base import Filtered
from ..clique_counts import count_cliques


class MetricComplex(Filtered):
    """The cliques of the pairs that are at most ``scale`` apart."""

    explodes = True

    @property
    def power(self) -> int:
        """Of a length, which the distance is."""
        return 1

    def places_of(self, ids: Ints) -> Ints:
        """Where the points of these ids stand for `distances`."""
        return ids

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def distances(self, point: int, among: Ints | None) -> Floats:
        """From one point to some others, or to all."""

    def lengths(self, edges: Ints) -> Floats:
        edges = self.places_of(edges)
        order, counts = np.argsort(edges[:, 0]), np.bincount(edges[:, 0])
        lengths, bounds = np.empty(len(edges)), offsets_of(counts)
        for point in np.flatnonzero(counts).tolist():
            rows = order[bounds[point] : bounds[point + 1]]
            lengths[rows] = self.distances(point, edges[rows, 1])
        return lengths

    def estimate_counts(self, top: int, effort: int) -> Floats:
        def neighbours(point: int, among: Ints | None) -> Ints:
            lengths = self.distances(point, among)
            near = np.flatnonzero((lengths <= self.threshold) & (lengths < np.inf))
            near = near if among is None else among[near]
            return np.compress(near != point, near)

        # Each sample looks at every point.
        effort = min(effort, max(16, 10**8 // len(self)))
        return count_cliques(neighbours, len(self), top, effort)

    def largest_scale(self) -> float:
        return 2 * max(float(row[np.isfinite(row)].max()) for row in self._some_rows(4))

    def spacing(self, neighbour: int) -> float:
        """How far a typical point is from its k-th neighbour at a distance."""
        apart = [row[(row > 0) & (row < np.inf)] for row in self._some_rows(32)]
        kth = [
            np.sort(np.partition(row, min(neighbour, len(row)) - 1)[:neighbour])[-1]
            for row in apart
            if len(row)
        ]
        return float(np.median(kth)) if kth else 1.0

    def _some_rows(self, count: int) -> Iterator[Floats]:
        for point in np.linspace(0, len(self) - 1, min(count, len(self))).astype(int).tolist():
            yield self.distances(point, None)

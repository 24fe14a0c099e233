"""The persistence pairs of a small filtration on one rank: by union-find, then by cohomology."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..complexes.cells.chains import Boundary
from ..complexes.cells.filtered import FilteredChains
from ..complexes.vertices import inverse_of
from ..geometry._union_find import merge
from ..runtime._sorting import rising_order
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.sparse import SparseRows
from ._cohomology import Reduction


class Pairing:
    """The persistence pairs, degree by degree. Cells are known by their places in the order."""

    def __init__(self, filtration: FilteredChains) -> None:
        self.filtration, self._orders = filtration, dict[int, Ints]()

    def order(self, degree: int) -> Ints:
        if degree not in self._orders:
            self._orders[degree] = rising_order(self.filtration.values[degree])
        return self._orders[degree]

    def sorted_values(self, degree: int) -> Floats:
        return self.filtration.values[degree].take(self.order(degree))

    @cached_property
    def merges(self) -> Ints:
        """The edge that ends each vertex's component, or -1."""
        edges = local_ends(self.filtration.chains.boundaries[1]).take(self.order(1), axis=0)
        return merge(len(self.order(0)), inverse_of(self.order(0))[edges])[1]

    def reductions(self, top: int, cycles: SparseRows) -> Iterator[tuple[Reduction, Bools]]:
        """In the degrees 1 to ``top``, with the cells that end a class of the degree below."""
        pivots = self.merges
        for d in range(1, top + 1):
            is_negative = np.zeros(len(self.order(d)), dtype=bool)
            is_negative[pivots[pivots >= 0]] = True
            last = cycles if d == top else SparseRows.stacked([])
            places, boundary = inverse_of(self.order(d)), self.filtration.chains.boundaries[d + 1]
            reduction = Reduction(boundary, places, self.order(d + 1), is_negative, last)
            pivots = reduction.pivots
            yield reduction, is_negative


def local_ends(boundary: Boundary) -> Ints:
    """The local numbers of the two vertices of each edge; for a loop, any one twice."""
    if boundary.indptr is None:
        return boundary.faces.reshape(-1, 2)
    ends = np.zeros((boundary.n_cells, 2), dtype=np.int32)
    ends[np.diff(boundary.indptr) > 0] = boundary.faces.reshape(-1, 2)
    return ends

"""Any chain complex, given by its boundary matrices."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np

from ..geometry._graph import adjacency, breadth_first
from ..runtime.arrays import Floats, Ints, balanced_cuts, offsets_of
from ..runtime.parallel import Comm, OnRoot, on_root, scatter, share
from .base import Complex, Source
from .cells.chains import Boundary, Chains
from .cells.layout import Layout, check_countable
from .cells.numbering import localise
from .chain_matrices import Matrix, checked_boundaries
from .vertices import inverse_of

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class NumberedChains(Chains):
    numbers: list[Ints]  # of the owned cells of each degree, as in the input

    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        return self.numbers[degree][:, None], np.ones(len(self.numbers[degree]), dtype=np.int8)


@dataclass(frozen=True, eq=False, repr=False)
class ChainComplex(Complex):
    """``boundaries[d - 1]`` is B_d as a CSC matrix, with a column for each d-cell."""

    boundaries: tuple[Matrix, ...]

    @property
    def sizes(self) -> list[int]:
        return [self.boundaries[0].shape[0], *(matrix.shape[1] for matrix in self.boundaries)]

    def source(self) -> Source:
        return Source("chain")

    def describe(self) -> str:
        sizes = "; ".join(f"{size:,}" for size in self.sizes)
        return f"{sizes} cells in degrees 0 to {len(self.boundaries)}"

    def estimate_counts(self, top: int, effort: int) -> Floats:
        return np.array((self.sizes + [0] * top)[: top + 1], dtype=float)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        dealt = on_root(comm, lambda: recipe.value.partition(degree + 1, comm.size))
        orders, cuts = dealt.part(lambda it: it[0]), share(comm, dealt.part(lambda it: it[1]))
        numbers = [scatter(comm, orders.part(itemgetter(d)), cut) for d, cut in enumerate(cuts)]
        layouts, boundaries = [], [Boundary.of_vertices(len(numbers[0]))]
        for d in range(1, degree + 2):
            rows = on_root(comm, partial(_reordered, recipe, d, orders))
            widths, faces = rows.part(lambda it: it[0]), rows.part(lambda it: it[1])
            coefficients = rows.part(lambda it: it[2])
            entries = share(comm, widths.part(offsets_of).part(itemgetter(cuts[d])))
            layout, local = localise(comm, cuts[d - 1], scatter(comm, faces, entries))
            layouts.append(layout)
            boundaries.append(
                Boundary(
                    len(numbers[d]),
                    local,
                    scatter(comm, coefficients, entries),
                    offsets_of(scatter(comm, widths, cuts[d])),
                )
            )
        return NumberedChains([*layouts, Layout(comm, cuts[-1])], boundaries, numbers)

    def partition(self, top: int, parts: int) -> tuple[list[Ints], list[Ints]]:
        """For each degree, an order of the cells that keeps neighbours close, and its cuts."""
        starts = offsets_of(self.estimate_counts(top, 0).astype(np.int64))
        check_countable(n := int(starts[-1]))
        entries = [matrix.tocoo() for matrix in self.boundaries[:top]]
        faces = np.concatenate([b.row + int(starts[d]) for d, b in enumerate(entries)])
        cells = np.concatenate([b.col + int(starts[d + 1]) for d, b in enumerate(entries)])
        order = breadth_first(*adjacency(faces.astype(np.int32), cells.astype(np.int32), n))[0]
        cuts = balanced_cuts(1.0 + np.bincount(cells, minlength=n)[order], parts)
        places = [
            np.flatnonzero((starts[d] <= order) & (order < starts[d + 1])) for d in range(top + 1)
        ]
        orders = [order[at].astype(np.int64) - starts[d] for d, at in enumerate(places)]
        return orders, [np.searchsorted(at, cuts) for at in places]


def _reordered(
    recipe: OnRoot[ChainComplex], degree: int, orders: OnRoot[list[Ints]]
) -> tuple[Ints, Ints, Floats]:
    """Each cell's number of faces, those faces, and their coefficients, in the new orders."""
    boundaries, (faces, cells) = recipe.value.boundaries, orders.value[degree - 1 : degree + 1]
    if degree > len(boundaries):
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int32), np.empty(0)
    matrix = boundaries[degree - 1][:, cells]
    return np.diff(matrix.indptr), inverse_of(faces)[matrix.indices], matrix.data


def from_boundaries(boundaries: Iterable[object]) -> ChainComplex:
    """The chain complex of some boundary matrices, such as a cellular or a Morse complex.

    Parameters
    ----------
    boundaries : list of SciPy sparse matrices or arrays
        B_1, B_2, and so on, with integer or real entries. B_d has a row for each (d - 1)-cell and
        a column for each d-cell, and B_d B_{d+1} must be zero.

    Returns
    -------
    Complex
        A recipe to pass to `find_holes` or another function, which builds the cells.

    Raises
    ------
    InputError
        If the shapes of the matrices do not chain, or a product B_d B_{d+1} is not zero.

    Notes
    -----
    The result's ``simplices`` has one column: the number of each cell, from 0.

    Examples
    --------
    The Klein bottle has one vertex, two loops and one face, and one hole over the reals.

    >>> from hcluster_mpi import harmonic_clustering
    >>> result = harmonic_clustering(from_boundaries([[[0, 0]], [[2], [0]]]))
    >>> result.betti, result.labels.tolist()
    (1, [-1, 0])
    """
    return ChainComplex(checked_boundaries(boundaries))

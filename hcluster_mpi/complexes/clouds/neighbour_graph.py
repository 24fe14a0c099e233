"""The Vietoris-Rips complex of a graph with lengths, which is too large for a full matrix."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...runtime.arrays import Floats, Ints, SciPyMatrix
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, on_root
from ..base import Source
from ..cells.chains import Chains
from ..flag import FlagComplex
from .metric import MetricComplex

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, eq=False, repr=False)
class NeighbourGraph(MetricComplex):
    """``pairs`` is a symmetric CSR matrix. What it does not store is infinite; a stored 0 is 0."""

    pairs: SciPyMatrix
    scale: float | None = None

    def __len__(self) -> int:
        return int(self.pairs.shape[0])

    def source(self) -> Source:
        return Source("rips", self.scale)

    def describe(self) -> str:
        return f"the lengths of {self.pairs.nnz // 2:,} edges among {len(self):,} points"

    def settled(self) -> "NeighbourGraph":
        if self.scale is not None:
            return self
        # A scale is chosen among landmarks, and those of a sparse graph are hardly ever joined.
        log.warning(
            "all edges of the neighbour graph are taken, since no scale is chosen for a large "
            "sparse graph; give --scale to keep only the shorter ones"
        )
        return self.at_scale(self.largest_scale())

    def largest_scale(self) -> float:
        return float(self.pairs.data.max(initial=0))

    def distances(self, point: int, among: Ints | None) -> Floats:
        row, stored = np.full(len(self), np.inf), slice(*self.pairs.indptr[point : point + 2])
        row[self.pairs.indices[stored]], row[point] = self.pairs.data[stored], 0
        return row if among is None else row[among]

    def lengths(self, edges: Ints) -> Floats:
        if not len(edges):
            return np.empty(0)
        return np.asarray(self.pairs[edges[:, 0], edges[:, 1]]).ravel()

    def full_matrix(self, copies: int = 1) -> Floats:
        """With ``inf`` for no edge. It is refused unless that many copies fit."""
        if (needed := 8.0 * copies * len(self) ** 2) > max(available_memory(), 2**26):
            raise InputError(
                f"all distances among {len(self):,} points take {gigabytes(needed)}; give their "
                "coordinates, or use `hcluster holes`, which needs only the edges"
            )
        matrix, entries = np.full(self.pairs.shape, np.inf), self.pairs.tocoo()
        matrix[entries.row, entries.col] = entries.data
        np.fill_diagonal(matrix, 0)
        return matrix

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        return FlagComplex.build(on_root(comm, lambda: recipe.value.graph()), degree, comm)

    def graph(self) -> FlagComplex:
        entries = self.pairs.tocoo()
        near = (entries.data <= self.threshold) & (entries.row < entries.col)
        edges = np.column_stack([entries.row[near], entries.col[near]])
        return FlagComplex(edges.astype(np.int32), np.arange(len(self)))


def from_sparse(matrix: SciPyMatrix, scale: float | None) -> NeighbourGraph:
    """A pair may be stored either way round; of two lengths, the shorter counts."""
    from scipy.sparse import csr_matrix

    entries, n = matrix.tocsr().tocoo(), matrix.shape[0]
    if matrix.shape != (n, n) or not n:
        raise InputError(f"a distance matrix is square, not of shape {matrix.shape}")
    lengths = entries.data.astype(np.float64)
    slack = 1e-6 * lengths.max(where=np.isfinite(lengths), initial=0)
    if (wrong := ~(lengths >= -slack)).any():
        at = wrong.argmax()
        raise InputError(
            f"the distance from {entries.row[at]} to {entries.col[at]} is {lengths[at]:g}, "
            "but distances are at least 0"
        )
    kept = (entries.row != entries.col) & np.isfinite(lengths)
    rows, columns = entries.row[kept].astype(np.int64), entries.col[kept].astype(np.int64)
    keys, both = np.r_[rows * n + columns, columns * n + rows], np.tile(lengths[kept].clip(0), 2)
    keys, pair = np.unique(keys, return_inverse=True)
    shortest = np.full(len(keys), np.inf)
    np.minimum.at(shortest, pair, both)
    return NeighbourGraph(csr_matrix((shortest, np.divmod(keys, n)), (n, n)), scale)

"""The homology of degree 0 of a graph. Its components are their own cocycles and fields."""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.components import least_in_groups
from ..complexes.cells.keyed import KeyedCells
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, all_rows, total
from ..runtime.sparse import SparseRows


@dataclass(frozen=True, eq=False)
class Components:
    """All methods are collective."""

    groups: Ints  # of the owned vertices
    betti: int

    def as_chains(self, comm: Comm, cells: KeyedCells) -> tuple[SparseRows, SparseRows]:
        """The vertex of each with the least id, and all of its vertices."""
        ids, ones = cells.rows[:, 0].astype(np.int64), np.ones_like(self.groups)
        is_first = ids == least_in_groups(comm, self.groups, self.betti, ids)[self.groups]
        vertices = np.arange(len(ids))
        first = SparseRows.summed(self.betti, self.groups, vertices, ones * is_first)
        return first, SparseRows.summed(self.betti, self.groups, vertices, ones)

    def fields(
        self, comm: Comm, cycles: SparseRows, listed: int, weights: Floats | None
    ) -> tuple[Ints, Floats]:
        """For each owned vertex: which of the first cycles is in its component, and the field."""
        pairs = all_rows(comm, np.column_stack([self.groups[cycles.columns], cycles.rows]))
        holes = np.empty(self.betti, dtype=np.int64)
        holes[pairs[:, 0]] = np.where(pairs[:, 1] < listed, pairs[:, 1], -1)
        squares = np.ones(len(self.groups)) if weights is None else weights**-2
        norms = total(comm, np.bincount(self.groups, squares, self.betti).astype(float))
        labels = holes[self.groups]
        return labels, np.sqrt(squares / norms[self.groups]) * (labels >= 0)

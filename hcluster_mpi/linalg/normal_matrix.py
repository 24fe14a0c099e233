"""A symmetric matrix as each rank's rows in local numbers, which multigrid takes as they are."""

from dataclasses import dataclass

import numpy as np
from petsc4py import PETSc

from ..complexes.cells.layout import Layout, offsets_for
from ..complexes.cells.numbering import localise
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm
from ._aggregation import Sparse
from .costs import Pattern
from .handles import Mat
from .matrices import check_indexable, from_csr
from .tolerances import SHIFT


@dataclass(frozen=True, eq=False)
class NormalMatrix:
    """Positive semidefinite, and with an entry on the diagonal of each row. Collective."""

    layout: Layout
    rows: Sparse

    @classmethod
    def of_rows(cls, comm: Comm, indptr: Ints, columns: Ints, values: Floats) -> "NormalMatrix":
        """With global numbers for the columns."""
        layout, local = localise(comm, offsets_for(comm, len(indptr) - 1), columns)
        return cls(layout, Sparse(indptr, local, values, layout.n_local))

    @classmethod
    def of_petsc(cls, comm: Comm, matrix: Mat) -> "NormalMatrix":
        """The matrix is used up."""
        rows = matrix.getValuesCSR()
        matrix.destroy()
        return cls.of_rows(comm, *rows)

    def to_petsc(self, comm: Comm) -> Mat:
        layout, rows = self.layout, self.rows
        check_indexable(comm, max(layout.n_global, len(rows.columns)))
        columns = layout.global_numbers().astype(PETSc.IntType)[rows.columns]
        sizes = (layout.n_owned, layout.n_global)
        matrix = from_csr(comm, (sizes, sizes), rows.indptr, columns, rows.values)
        matrix.setOption(PETSc.Mat.Option.SPD, True)
        return matrix

    def equilibrate(self, comm: Comm) -> Floats:
        """Give it a unit diagonal and the shift, in place; return the scale of its rows."""
        places = self.rows.diagonal_places()
        diagonal = self.rows.values[places]
        scale: Floats = np.where(diagonal > 0, diagonal, 1) ** -0.5
        self.rows.scale(self.layout.with_ghosts(comm, scale))
        self.rows.values[places] += SHIFT
        return scale

    def set_diagonal(self, values: Floats) -> None:
        self.rows.values[self.rows.diagonal_places()] = values

    def pattern(self) -> Pattern:
        indptr, columns = self.rows.indptr, self.rows.columns
        if self.layout.n_local == self.layout.n_owned:
            return indptr, columns
        is_own = columns < self.layout.n_owned
        return indptr - np.searchsorted(np.flatnonzero(~is_own), indptr), columns[is_own]

"""The boundary matrices and Laplacians, as distributed PETSc matrices."""

import numpy as np
from petsc4py import PETSc

from ..complexes.cells.chains import Chains
from ..complexes.memory_limits import check_bytes_fit
from ..homology.incidence import count_cofaces
from ..linalg.handles import Mat
from ..linalg.lifetime import owner
from ..linalg.matrices import check_indexable, from_csr
from ..linalg.normal_matrix import NormalMatrix
from ..runtime.arrays import Floats, offsets_of
from ..runtime.parallel import Comm, exchange, from_each
from ._normal import NormalRows

BYTES_FOR_AN_ENTRY = 40  # at the peak, while the up and down parts are added


def _coboundary_matrix(
    comm: Comm, chains: Chains, d: int, left: Floats | None = None, right: Floats | None = None
) -> Mat:
    """diag(left) B_dᵀ diag(right), with a row for each d-cell; scalings are of the owned cells."""
    cells, faces = chains.layouts[d], chains.layouts[d - 1]
    indptr, local, values = chains.boundaries[d].as_csr()
    check_indexable(comm, max(cells.n_global, faces.n_global, len(local)))
    if left is not None:
        values = values * np.repeat(left, np.diff(indptr))
    if right is not None:
        values = values * faces.with_ghosts(comm, right)[local]
    columns = faces.global_numbers().astype(PETSc.IntType)[local]
    sizes = (cells.n_owned, cells.n_global), (faces.n_owned, faces.n_global)
    return from_csr(comm, sizes, indptr, columns, values)


def hodge_laplacian(comm: Comm, chains: Chains, weights: dict[int, Floats]) -> Mat:
    """The symmetric L_p of the scaled boundaries W_{d-1} B_d W_d⁻¹; no weights means all 1."""
    p = chains.degree

    def scaled(d: int) -> Mat:
        left, right = (1 / weights[d], weights[d - 1]) if weights else (None, None)
        return _coboundary_matrix(comm, chains, d, left, right)

    entries = _most_entries(comm, chains)
    needed = BYTES_FOR_AN_ENTRY * float(from_each(comm, entries).sum())
    check_bytes_fit(comm, needed, "the full Laplacian", "use --presolve on or a smaller scale")
    check_indexable(comm, entries)
    with owner() as own:
        up = own(scaled(p + 1))
        laplacian = own(own(up.transpose(PETSc.Mat())).matMult(up))
        up.destroy()
        if p > 0:
            down = own(scaled(p))
            down = own(down.matMult(own(down.transpose(PETSc.Mat()))))
            laplacian.axpy(1.0, down, PETSc.Mat.Structure.DIFFERENT_NONZERO_PATTERN)
            down.destroy()
        return _without_zeros(comm, laplacian)


def up_laplacian(comm: Comm, chains: Chains, d: int, scaling: Floats | None) -> NormalMatrix:
    """B_{d+1} S B_{d+1}ᵀ on the d-cells, for a diagonal S on the owned (d+1)-cells.

    PETSc's parallel product would take several times as long as the solves that follow.
    """
    layout = chains.layouts[d]
    numbers, n_owned = layout.global_numbers(), layout.n_owned
    product = NormalRows(chains.boundaries[d + 1], layout.n_local, scaling)
    none = np.zeros(len(layout.ghosts) + 1, dtype=np.int64)
    indptr, columns, values = product.rows(
        n_owned, layout.n_local, layout.n_local, none, none[:0], np.empty(0)
    )
    # The ghosts' rows go to their owners, whose own rows then gain those entries.
    outgoing = np.diff(indptr[offsets_of(layout.ghost_counts)])
    rows = exchange(comm, np.repeat(layout.ghosts, np.diff(indptr)), outgoing) - layout.first
    order = np.argsort(rows, kind="stable")
    columns = exchange(comm, numbers[columns], outgoing)[order]
    values = exchange(comm, values, outgoing)[order]
    # Their columns are owned cells, ghosts, or cells that this rank has not seen yet.
    local = columns - layout.first
    foreign = np.flatnonzero((local < 0) | (local >= n_owned))
    others = np.concatenate([layout.ghosts, np.setdiff1d(columns[foreign], layout.ghosts)])
    by_number = np.argsort(others)
    local[foreign] = (
        n_owned + by_number[np.searchsorted(others, columns[foreign], sorter=by_number)]
    )
    numbers = np.concatenate([numbers[:n_owned], others])
    starts = offsets_of(np.bincount(rows, minlength=n_owned))
    indptr, columns, values = product.rows(0, n_owned, len(numbers), starts, local, values)
    del product
    return NormalMatrix.of_rows(
        comm, indptr, numbers[columns] if comm.size > 1 else columns, values
    )


def _most_entries(comm: Comm, chains: Chains) -> int:
    """An upper bound for this rank's entries of the down Laplacian, the denser part."""
    p = chains.degree
    if p == 0:
        return 0
    degrees = chains.layouts[p - 1].with_ghosts(comm, count_cofaces(comm, chains, p - 1))
    return int(degrees[chains.boundaries[p].faces].sum())


def _without_zeros(comm: Comm, matrix: Mat) -> Mat:
    """Drop the entries in which the up and down parts cancel."""
    indptr, columns, values = matrix.getValuesCSR()
    sizes = matrix.getSizes()
    matrix.destroy()
    kept = np.flatnonzero(values)
    return from_csr(comm, sizes, np.searchsorted(kept, indptr), columns[kept], values[kept])

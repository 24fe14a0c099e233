"""The reduced Laplacian of a Morse matching, and the Betti number from it. Needs no PETSc."""

import numpy as np

from ..complexes.cells.chains import Chains
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, from_each, total
from . import _products
from .morse import Reduction, reduce

PRIME = 2**31 - 1
MOST_FOR_A_COUNT = 1000


def betti_number(comm: Comm, chains: Chains) -> int | None:
    """None where the reduction is too poor to tell quickly. Collective."""
    reduction = reduce(comm, chains)
    try:
        constrained, laplacian = reduced_laplacian(comm, reduction, MOST_FOR_A_COUNT)
    except SolverError:
        return None
    return (
        int(from_each(comm, len(reduction.critical)).sum()) - len(constrained) + nullity(laplacian)
    )


def nullity(laplacian: Floats) -> int:
    """Modulo a prime, which is never below the nullity over the reals."""
    return len(laplacian) - len(_products.pivots_modulo(laplacian, PRIME))


def reduced_laplacian(comm: Comm, reduction: Reduction, most: int) -> tuple[Ints, Floats]:
    """The critical cells that UᵀU + EEᵀ touches, and that matrix on them.

    E has a unit column for each independent row of D. A class has exactly one cocycle that is
    zero on those cells, so E does the work of D, whose columns may touch every critical cell.
    """
    _, up_indptr, up_cells, up_values = reduction.at.coboundary()
    down = _columns_of_d(comm, reduction)
    if any(comm.allgather(any(m and m.overgrown for m in (reduction.below, reduction.at)))):
        raise SolverError("the lifted cocycles grew too large")
    pinned = _independent_rows(*down, most)
    constrained = np.unique(np.concatenate([pinned, *comm.allgather(np.unique(up_cells))]))
    n = len(constrained)
    if n > most:
        raise SolverError(f"the reduction is poor: {n:,} critical cells are left to solve for")
    up = _products.gram(up_indptr, np.searchsorted(constrained, up_cells), up_values, n)
    laplacian = total(comm, up)
    laplacian[np.diag_indices(n)] += np.isin(constrained, pinned)
    if laplacian.max(initial=0) >= 2**52:
        raise SolverError("the reduced Laplacian is too large to be exact")
    return constrained, laplacian


def _independent_rows(indptr: Ints, cells: Ints, values: Floats, most: int) -> Ints:
    touched, columns = np.unique(cells, return_inverse=True)
    if (len(indptr) - 1) * len(touched) > most**2:
        raise SolverError(f"the reduction is poor: {len(touched):,} critical cells are related")
    transposed = np.zeros((len(indptr) - 1, len(touched)))
    transposed[np.repeat(np.arange(len(transposed)), np.diff(indptr)), columns] = values
    return touched.take(_products.pivots_modulo(transposed, PRIME))


def _columns_of_d(comm: Comm, reduction: Reduction) -> tuple[Ints, Ints, Floats]:
    """The transpose of D, the critical rows of B_pᵀ Z_{p-1}, as CSR on every rank."""
    if reduction.below is None:
        return np.zeros(1, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0)
    cells, indptr, columns, values = reduction.below.coboundary(reduction.critical)
    rows = np.repeat(reduction.first + cells, np.diff(indptr))
    rows, columns, values = (np.concatenate(comm.allgather(x)) for x in (rows, columns, values))
    order = np.argsort(columns, kind="stable")
    starts = np.unique(columns[order], return_index=True)[1]
    return np.append(starts, len(order)), rows[order], values[order]

"""The reduced Laplacian of a Morse matching, and the Betti number from it.

The lift Z_d extends a cochain on the critical d-cells to all d-cells. On the critical p-cells,
U = B_{p+1}ᵀ Z_p then gives the equations of a cocycle, and the columns of D, the critical rows of
B_pᵀ Z_{p-1}, span the coboundaries.
"""

from dataclasses import replace

import numpy as np

from ..complexes.cells.chains import Chains
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, all_rows, from_each, total
from ..runtime.sparse import SparseRows
from . import _products
from ._echelon import Echelon
from .morse import Reduction, check_not_overgrown, reduce
from .tables import rows_by_key

PRIME = 2**31 - 1
MOST_FOR_A_COUNT = 1000


def betti_number(comm: Comm, chains: Chains) -> int | None:
    """None where the reduction is too poor to tell quickly. Collective."""
    try:
        reduction = reduce(comm, chains)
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
    down = coboundaries_of_critical(comm, reduction)
    check_not_overgrown(comm, reduction)
    pinned = _independent_rows(down)
    constrained = np.unique(np.concatenate([pinned, *comm.allgather(np.unique(up_cells))]))
    n = len(constrained)
    if n > most:
        raise SolverError(f"the Morse matching leaves {n:,} critical cells, too many to solve for")
    up = _products.gram(up_indptr, np.searchsorted(constrained, up_cells), up_values, n)
    laplacian = total(comm, up)
    laplacian[np.diag_indices(n)] += np.isin(constrained, pinned)
    if laplacian.max(initial=0) >= 2**52:
        raise SolverError("the entries of the reduced Laplacian are too large to be exact")
    return constrained, laplacian


def _independent_rows(transposed: SparseRows) -> Ints:
    touched, columns = np.unique(transposed.columns, return_inverse=True)
    pivots = Echelon(len(touched)).extend(replace(transposed, columns=columns))
    return touched.take(pivots[pivots >= 0])


def coboundaries_of_critical(comm: Comm, reduction: Reduction) -> SparseRows:
    """The transpose of D, the critical rows of B_pᵀ Z_{p-1}, on every rank."""
    if reduction.below is None:
        return SparseRows.stacked([])
    cells, indptr, columns, values = reduction.below.coboundary(reduction.critical)
    rows = np.repeat(reduction.first + cells, np.diff(indptr))
    entries = all_rows(comm, np.column_stack([columns, rows, values.astype(np.int64)]))
    return rows_by_key(entries)

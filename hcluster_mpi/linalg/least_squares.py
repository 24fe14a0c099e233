"""Orthogonal projection onto the columns of a sparse matrix, by its normal equations."""

from dataclasses import dataclass

import numpy as np
from petsc4py import PETSc

from ..results.facts import Facts
from ..runtime.arrays import Bools, Floats, Ints, offsets_of
from ..runtime.parallel import Comm, from_each
from ..runtime.progress import counted
from . import costs
from ._aggregation import WIDTH
from .blocks import column_norms
from .choice import BlockSolver, block_solver
from .handles import Mat
from .lifetime import owner
from .matrices import check_indexable, from_csr, multiply
from .normal_matrix import NormalMatrix
from .tolerances import GOAL, MOST_REFINEMENTS, STALLED, check_residual, step_tolerance


@dataclass(frozen=True, eq=False)
class Columns:
    """This rank's rows of a matrix, as CSR. It owns ``n_owned`` of the columns."""

    indptr: Ints
    columns: Ints
    values: Floats
    sizes: tuple[tuple[int, int], tuple[int, int]]

    @classmethod
    def of(
        cls, comm: Comm, n_rows: int, n_owned: int, rows: Ints, columns: Ints, values: Floats
    ) -> "Columns":
        """From entries in any order, no two in one place. Collective."""
        height, width = (int(from_each(comm, count).sum()) for count in (n_rows, n_owned))
        check_indexable(comm, max(height, width, len(rows)))
        order = np.argsort(rows, kind="stable")
        indptr = offsets_of(np.bincount(rows, minlength=n_rows))
        sizes = (n_rows, height), (n_owned, width)
        return cls(indptr, columns[order].astype(PETSc.IntType), values[order], sizes)


def project_onto_columns(
    comm: Comm,
    columns: Columns,
    block: Floats,
    *,
    keep_rest: bool,
    is_graph: bool,
    groups: costs.Pattern | None = None,
    floor: float = 1e-300,
) -> Facts:
    """Replace each column of a block by its projection, or by what that leaves. Collective.

    ``is_graph`` says that the normal matrix is nearly a graph's Laplacian. ``groups`` is the part
    of its pattern along which unknowns may be aggregated, if not all. Residuals are relative to
    what is kept, or to ``floor`` if that is larger.
    """
    if columns.sizes[1][1] == 0:
        block *= keep_rest
        return {}
    with owner() as own:
        matrix = own(from_csr(comm, columns.sizes, columns.indptr, columns.columns, columns.values))
        transposed = own(matrix.transpose(PETSc.Mat()))
        product = own(transposed.matMult(matrix))
        _fill_diagonal(comm, product, own(product.getDiagonal()).array_r == 0)
        normal = NormalMatrix.of_petsc(comm, product)
        scale, pattern = normal.equilibrate(comm), groups or normal.pattern()
        choice = costs.cheapest(
            comm, pattern, block.shape[1], is_graph, is_bordered=groups is not None
        )
        solver = block_solver(comm, own, normal, choice, pattern, 1 / scale)
        del normal, pattern
        iterations = 0
        # A few at a time, to bound the memory.
        for first in counted("solves", range(0, block.shape[1], WIDTH)):
            part = block[:, first : first + WIDTH]
            iterations += _project(comm, solver, matrix, transposed, scale, part, keep_rest, floor)
        return {"solver": solver.name, "iterations": iterations}


def _fill_diagonal(comm: Comm, normal: Mat, is_empty: Bools) -> None:
    """Put 1 where a column is empty, as a lone vertex's is: a shift cannot add an entry."""
    if not any(comm.allgather(bool(is_empty.any()))):
        return
    rows = normal.getOwnershipRange()[0] + np.flatnonzero(is_empty)
    with owner() as own:
        ones = from_csr(
            comm, normal.getSizes(), offsets_of(is_empty.astype(np.int64)), rows, np.ones(len(rows))
        )
        normal.axpy(1.0, own(ones), PETSc.Mat.Structure.DIFFERENT_NONZERO_PATTERN)


def _project(
    comm: Comm,
    solver: BlockSolver,
    matrix: Mat,
    transposed: Mat,
    scale: Floats,
    block: Floats,
    keep_rest: bool,
    floor: float,
) -> int:
    """In place, with refinement. Gives the iterations that it took."""
    rest, iterations, error = np.array(block, order="F"), 0, np.inf
    for step in range(MOST_REFINEMENTS):
        right = multiply(transposed, rest) * scale[:, None]
        # Relative to the part that is kept, which may be far smaller than the vector.
        sizes = column_norms(comm, rest if keep_rest or not step else block - rest)
        before, error = error, (column_norms(comm, right) / np.maximum(sizes, floor)).max()
        if error <= GOAL or (step > 1 and error > STALLED * before):
            break
        solution, steps = solver.solve(right, step_tolerance(GOAL, error))
        rest -= multiply(matrix, solution * scale[:, None])
        iterations += steps
    check_residual("a projection", error)
    block[:] = rest if keep_rest else block - rest
    return iterations

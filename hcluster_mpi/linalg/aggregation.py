"""Conjugate gradients with smoothed aggregation, for a graph's Laplacian and blocks of vectors.

The method is that of Vaněk, Mandel and Brezina, as in PETSc's GAMG. GAMG itself is not used by
default, since it takes one vector at a time and is slow to set up. PETSc factorises the coarsest
level.
"""

from dataclasses import dataclass

import numpy as np
from petsc4py import PETSc

from ..complexes.cells.layout import Layout, offsets_for
from ..complexes.cells.numbering import localise
from ..runtime.arrays import Bools, Floats, offsets_of, ranges
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, exchange, total
from . import linear_solvers
from ._aggregation import WIDTH, Operator, Sparse, add_scaled, products
from .handles import KSP
from .lifetime import Own
from .normal_matrix import NormalMatrix
from .options import PREFIX
from .tolerances import IF_INACCURATE

STRENGTH = 0.25  # of a link that may join an aggregate, beside the strongest of its row
DAMPING = 0.85  # of the Jacobi step that smooths; planes, voxels and dual graphs agree on it
MOST_FACTORISED = 500
LEAST_COARSENING = 1.5
MOST_ITERATIONS = 1000

_Blocks = tuple[Floats, Floats]  # a level's right side, and its solution with the ghosts' rows


@dataclass(frozen=True, eq=False)
class _Level:
    layout: Layout
    matrix: Operator

    @classmethod
    def of(cls, layout: Layout, rows: Sparse) -> "_Level":
        return cls(layout, Operator(rows.indptr, rows.columns, rows.values, layout.n_local))

    def new_blocks(self) -> _Blocks:
        return np.zeros((self.layout.n_owned, WIDTH)), np.zeros((self.layout.n_local, WIDTH))

    def fill_ghosts(self, comm: Comm, block: Floats) -> None:
        it = self.layout
        block[it.n_owned :] = exchange(comm, block[it.shared], it.shared_counts, it.ghost_counts)


class Multigrid:
    """``null`` is the owned part of the positive vector that the matrix maps nearly to zero.

    It reorders the entries of the matrix. All methods are collective.
    """

    name = "cg with aggregation"

    def __init__(self, comm: Comm, own: Own, matrix: NormalMatrix, null: Floats) -> None:
        level = _Level.of(matrix.layout, matrix.rows)
        self._comm, self._levels = comm, [level]
        self._prolongations: list[Sparse] = []
        while level.layout.n_global > MOST_FACTORISED:
            null = level.layout.with_ghosts(comm, np.ascontiguousarray(null))
            prolong, null = level.matrix.prolongation(null, STRENGTH, DAMPING)
            count = sum(comm.allgather(prolong.n_columns))
            if not 0 < count * LEAST_COARSENING <= level.layout.n_global:
                break
            level = _coarser(comm, level, prolong)
            self._levels.append(level)
            self._prolongations.append(prolong)
        self._coarsest = _factorised(comm, own, level)

    def solve(self, block: Floats, tolerance: float) -> tuple[Floats, int]:
        """The solution for every column, to a relative residual; and the iterations of all."""
        solution, iterations = np.empty(block.shape), 0
        blocks = [level.new_blocks() for level in self._levels]
        rest = blocks[0][0]
        for first in range(0, block.shape[1], WIDTH):
            width = min(WIDTH, block.shape[1] - first)
            rest[:, :width], rest[:, width:] = block[:, first : first + width], 0
            solved, steps = self._conjugate_gradients(blocks, tolerance)
            solution[:, first : first + width] = solved[:, :width]
            iterations += steps
        return solution, iterations

    def _conjugate_gradients(self, blocks: list[_Blocks], tolerance: float) -> tuple[Floats, int]:
        """Each column by itself, in step with the others."""
        comm, level = self._comm, self._levels[0]
        rest, smoothed = blocks[0]
        solution, direction = np.zeros(rest.shape), np.zeros(smoothed.shape)
        image = smoothed[: len(rest)]  # never needed at the same time
        squares = total(comm, products(rest, rest))
        goal, energy, iterations = tolerance**2 * squares, np.ones(WIDTH), 0
        for _ in range(MOST_ITERATIONS):
            if not np.isfinite(squares).all():
                break
            if not (is_open := squares > goal).any():
                return solution, iterations
            self._cycle(blocks, 0)
            before, energy = energy, total(comm, products(rest, smoothed))
            add_scaled(direction, smoothed, _ratios(energy, before, is_open), direction)
            level.fill_ghosts(comm, direction)
            steps = _ratios(energy, total(comm, level.matrix.apply(direction, image)), is_open)
            add_scaled(solution, solution, steps, direction)
            squares = total(comm, add_scaled(rest, rest, -steps, image))
            iterations += int(is_open.sum())
        raise SolverError(f"the linear solver, {self.name}, did not converge; {IF_INACCURATE}")

    def _cycle(self, blocks: list[_Blocks], depth: int) -> None:
        """A symmetric V-cycle, from a level's right side to its solution."""
        comm, level, (right, solution) = self._comm, self._levels[depth], blocks[depth]
        if depth == len(self._prolongations):
            solved = linear_solvers.solve_block(comm, self._coarsest, right)[0]
            solution[: len(solved)] = solved
            return
        prolong, (coarse_right, coarse_solution) = self._prolongations[depth], blocks[depth + 1]
        level.matrix.sweep_from_zero(right, solution)
        level.fill_ghosts(comm, solution)
        level.matrix.restrict_residual(solution, prolong, coarse_right)
        self._cycle(blocks, depth + 1)
        prolong.add_product(coarse_solution, solution)
        level.fill_ghosts(comm, solution)
        level.matrix.sweep_back(right, solution)


def _ratios(above: Floats, below: Floats, wanted: Bools) -> Floats:
    ratios: Floats = np.divide(above, below, out=np.zeros(WIDTH), where=wanted)
    return ratios


def _coarser(comm: Comm, level: _Level, prolong: Sparse) -> _Level:
    """Pᵀ A P. An aggregate lies within one rank, so only the ghosts' rows of P travel."""
    fine, offsets = level.layout, offsets_for(comm, prolong.n_columns)
    starts = prolong.indptr[fine.shared]
    counts = prolong.indptr[fine.shared + 1] - starts
    places = ranges(starts, counts)
    outgoing = np.diff(offsets_of(counts)[offsets_of(fine.shared_counts)])
    counts = exchange(comm, counts, fine.shared_counts, fine.ghost_counts)
    numbers = exchange(
        comm, prolong.columns[places].astype(np.int64) + offsets[comm.rank], outgoing
    )
    values = exchange(comm, prolong.values[places], outgoing)
    layout, local = localise(comm, offsets, numbers)
    with_ghosts = prolong
    if len(counts):
        with_ghosts = Sparse(
            np.concatenate([prolong.indptr, prolong.indptr[-1] + np.cumsum(counts)]),
            np.concatenate([prolong.columns, local]),
            np.concatenate([prolong.values, values]),
            layout.n_local,
        )
    return _Level.of(layout, prolong.transposed().times(level.matrix, with_ghosts))


def _factorised(comm: Comm, own: Own, level: _Level) -> KSP:
    matrix = own(NormalMatrix(level.layout, level.matrix).to_petsc(comm))
    ksp: KSP = own(PETSc.KSP().create(comm))
    ksp.setOptionsPrefix(f"{PREFIX}coarsest_")
    ksp.setOperators(matrix)
    linear_solvers.factorise(comm, ksp, "petsc")
    ksp.setFromOptions()
    return ksp

"""From cocycles to harmonics: take away the part that is a coboundary."""

from typing import Any

import numpy as np
from petsc4py import PETSc

from ..complexes.cells.chains import Chains, SimplicialChains
from ..homology import _products
from ..linalg import linear_solvers, two_level
from ..linalg.blocks import orthonormalise
from ..linalg.lifetime import KSP, PREFIX, Mat, owner
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm
from .operators import up_laplacian
from .residual import GOAL, Residual

# B_p W⁻² B_pᵀ is singular. With a unit diagonal and this shift it can be factorised; what the
# shift lets into the null space vanishes under B_pᵀ, and what it leaves over is refined away.
SHIFT = 1e-12
MOST_REFINEMENTS = 60
# Weights further apart than this slow down iterations, and blur the spectrum of L_p near zero.
WIDEST_WEIGHTS = 30.0


def project(
    comm: Comm, chains: Chains, weights: Floats | None, cocycles: Floats
) -> tuple[Floats, dict[str, Any]]:
    """An orthonormal basis x = W h of the harmonics in the cocycles' classes; and diagnostics."""
    p = chains.degree
    block = cocycles if weights is None else cocycles / weights[:, None]
    if p == 0 or block.shape[1] == 0 or chains.sizes[p - 1] == 0:
        return orthonormalise(comm, block), {}
    residual = Residual(comm, chains, weights)
    # Wide weights magnify a residual into an error, so refine for as long as it helps.
    wide = weights is not None and spread(comm, weights) > WIDEST_WEIGHTS
    goal = 0.0 if wide else GOAL
    with owner() as own:
        matrix, scale = _shifted_laplacian(comm, chains, weights)
        ksp = own(PETSc.KSP().create(comm))
        ksp.setOperators(own(matrix))
        _set_up(comm, ksp, chains, wide, matrix, scale, block.shape[1])
        boundary, worst, iterations = residual.boundary(block), np.inf, 0
        for _ in range(MOST_REFINEMENTS):
            # Far below 1e-8, iterations would chase the rounding errors in the null space.
            ksp.setTolerances(rtol=float(np.clip(goal / worst / 4, 1e-8, 0.1)))
            ksp.setFromOptions()  # the user's tolerance wins
            potential, steps = linear_solvers.solve_block(comm, ksp, scale * boundary)
            iterations += steps
            if weights is not None:
                block *= weights[:, None]
            local = chains.layouts[p - 1].with_ghosts(comm, scale * potential)
            _products.subtract_coboundary(chains.boundaries[p], local, block)
            if weights is not None:
                block /= weights[:, None]
            block = orthonormalise(comm, block)
            boundary = residual.boundary(block)
            before, worst = worst, residual.norms_of(boundary).max()
            if worst <= goal or worst > 0.9 * before:
                break
        return block, {"solver": linear_solvers.describe(ksp), "iterations": iterations}


def _set_up(
    comm: Comm, ksp: KSP, chains: Chains, wide: bool, matrix: Mat, scale: Floats, solves: int
) -> None:
    ksp.setOptionsPrefix(PREFIX)
    pattern = linear_solvers.pattern_of(matrix)
    is_graph = chains.degree == 1 and isinstance(chains, SimplicialChains)
    choice = linear_solvers.cheapest(comm, pattern, solves, two_level=is_graph)
    if wide:
        choice = "cholesky"  # the pattern says nothing of such a matrix's condition
    if choice == "two-level":
        two_level.configure(comm, ksp, matrix, pattern, 1 / scale[:, 0])
    elif choice == "cholesky":
        linear_solvers.factorise(comm, ksp)
    else:
        linear_solvers.iterate(ksp)
    ksp.setFromOptions()
    linear_solvers.set_up(ksp)


def spread(comm: Comm, weights: Floats) -> float:
    """The largest weight of all ranks over the smallest."""
    extremes = np.array(comm.allgather((weights.min(initial=np.inf), weights.max(initial=0))))
    return float(extremes[:, 1].max() / extremes[:, 0].min())


def _shifted_laplacian(comm: Comm, chains: Chains, weights: Floats | None) -> tuple[Mat, Floats]:
    with owner() as own:
        matrix = up_laplacian(
            comm, chains, chains.degree - 1, None if weights is None else weights**-2
        )
        scale = own(matrix.getDiagonal())
        scale.array[:] = np.where(scale.array_r > 0, scale.array_r, 1) ** -0.5
        matrix.diagonalScale(scale, scale)
        matrix.shift(SHIFT)
        matrix.setOption(PETSc.Mat.Option.SPD, True)
        return matrix, scale.array_r[:, None].copy()

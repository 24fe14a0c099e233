"""Blocks of vectors. Each rank holds its own rows, as a C-ordered array."""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.memory_limits import check_bytes_fit
from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, total
from .tolerances import IF_INACCURATE

FEWEST_FOR_TRIANGULAR_BLAS = 400  # columns; it halves the work, but SciPy has to load
ENTRIES_AT_ONCE = 2**16
COPIES = 3  # of a block, while it is solved for, put in order, and sampled
SQUARES = 6  # matrices with a row and a column for each of its columns, on every rank
WORKSPACE = 2**27  # bytes on every rank, for BLAS and for work in pieces


def inner_products(comm: Comm, left: Floats, right: Floats) -> Floats:
    return total(comm, left.T @ right)


def column_norms(comm: Comm, block: Floats) -> Floats:
    norms: Floats = np.sqrt(total(comm, np.einsum("ij,ij->j", block, block)))
    return norms


def without(comm: Comm, basis: Floats, block: Floats) -> Floats:
    """The part of a block that is orthogonal to an orthonormal basis."""
    rest: Floats = block - basis @ inner_products(comm, basis, block)
    return rest


def orthonormalise(comm: Comm, block: Floats, overwrite: bool = False) -> Floats:
    """Repeated Cholesky QR, with a shift where the columns are nearly dependent."""
    identity = np.eye(block.shape[1])
    for _ in range(6):
        gram = inner_products(comm, block, block)
        if np.abs(gram - identity).max(initial=0) < 1e-13:
            return block
        norms = np.sqrt(np.diag(gram))
        if not (np.isfinite(gram).all() and norms.all()):
            break
        gram /= np.outer(norms, norms)
        try:
            factor = np.linalg.cholesky(gram)
        except np.linalg.LinAlgError:
            factor = np.linalg.cholesky(gram + 1e-13 * len(gram) * identity)
        block, largest = _divided(block if overwrite else block.copy(), factor, norms)
        overwrite = True
        if largest < 4:  # well conditioned, so one pass was exact
            return block
    raise SolverError(f"the harmonic vectors came out linearly dependent; {IF_INACCURATE}")


def _divided(block: Floats, factor: Floats, norms: Floats) -> tuple[Floats, float]:
    """block diag(norms)⁻¹ factor⁻ᵀ in place, and the largest entry of the triangle's inverse."""
    if len(factor) < FEWEST_FOR_TRIANGULAR_BLAS or len(block) == 0:
        inverse = np.linalg.inv(factor)
        step = max(ENTRIES_AT_ONCE // len(factor), len(factor))
        right = np.ascontiguousarray((inverse / norms).T)
        for start in range(0, len(block), step):
            block[start : start + step] = block[start : start + step] @ right
        return block, float(np.abs(inverse).max())
    from scipy.linalg import blas, lapack

    inverse = lapack.dtrtri(factor, lower=1)[0]
    divided = blas.dtrmm(1.0, inverse / norms, block.T, lower=1, overwrite_b=1).T
    return divided, float(np.abs(inverse).max())


def check_block_fits(comm: Comm, chains: Chains, columns: int, remedy: str) -> None:
    n_cells = chains.sizes[chains.degree]
    needed = 8 * columns * (COPIES * n_cells + SQUARES * columns * comm.size)
    needed += min(needed // 2, WORKSPACE * comm.size)
    what = (
        f"the complex has at least {columns:,} holes of degree {chains.degree}, so the embedding "
        f"of its {n_cells:,} cells"
    )
    check_bytes_fit(comm, needed, what, remedy)

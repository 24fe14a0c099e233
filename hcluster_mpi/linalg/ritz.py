"""The Rayleigh-Ritz method: the best approximate eigenpairs within the span of a block."""

import numpy as np

from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, OnRoot, broadcast
from .blocks import inner_products, orthonormalise, without
from .handles import Mat
from .matrices import multiply


def ritz_pairs(comm: Comm, matrix: Mat, deflated: Floats, block: Floats) -> tuple[Floats, Floats]:
    """Rising values, and vectors that are orthogonal to the deflated ones. Collective."""
    for _ in range(2):
        block = orthonormalise(comm, without(comm, deflated, block))
    values, rotation = agreed_eigh(comm, inner_products(comm, block, multiply(matrix, block)))
    return values, block @ rotation


def agreed_eigh(comm: Comm, matrix: Floats) -> tuple[Floats, Floats]:
    """Rank 0's eigenpairs of a small matrix that all ranks have. Collective.

    Unlike processors may pick different bases for a repeated eigenvalue.
    """
    if not np.isfinite(matrix).all():
        raise SolverError("the eigensolver did not converge: its vectors are not finite")
    pairs = broadcast(
        comm, OnRoot(np.vstack(np.linalg.eigh(matrix))) if comm.rank == 0 else OnRoot()
    )
    return pairs[0], pairs[1:]

"""Distributed PETSc matrices from arrays, and their products with blocks."""

import numpy as np
from petsc4py import PETSc

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, from_each
from .handles import Mat
from .lifetime import owner

LARGEST_INDEX = np.iinfo(PETSc.IntType).max


def multiply(matrix: Mat, block: Floats) -> Floats:
    product = np.empty_like(block, shape=(matrix.getSizes()[0][0], block.shape[1]))
    with owner() as own:
        right, left = map(own, matrix.createVecs())
        for column in range(block.shape[1]):
            right.array[:] = block[:, column]
            matrix.mult(right, left)
            product[:, column] = left.array_r
    return product


def from_csr(comm: Comm, sizes: object, indptr: Ints, columns: Ints, values: Floats) -> Mat:
    csr = indptr.astype(PETSc.IntType), columns.astype(PETSc.IntType, copy=False), values
    matrix: Mat = PETSc.Mat().createAIJ(sizes, csr=csr, comm=comm)
    matrix.assemble()
    return matrix


def check_indexable(comm: Comm, count: int) -> None:
    """Refuse what PETSc's indices cannot count: all rows, or one rank's entries. Collective."""
    most = int(from_each(comm, count).max())
    if most > LARGEST_INDEX:
        raise InputError(
            f"a matrix needs indices up to {most:,}, which do not fit in the 32 bits of this "
            "PETSc; use a PETSc that was built --with-64-bit-indices, or else more ranks, "
            "--presolve on or a smaller scale"
        )

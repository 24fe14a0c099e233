"""A two-level preconditioner for graph Laplacians: Jacobi, plus an exact solve on aggregates.

The aggregates are neighbourhoods, so the iterations do not grow with the graph. Unlike
multigrid, it copes with a Laplacian that is bordered by a few dense rows.
"""

import numpy as np
from petsc4py import PETSc

from ..complexes.cells.layout import offsets_for
from ..geometry._graph import aggregates
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm
from . import costs, linear_solvers
from .handles import KSP, Mat
from .lifetime import owner
from .matrices import from_csr

MOST_COARSE_COPIED = 200_000
MOST_FLOPS_COPIED = 2e10


def configure(comm: Comm, ksp: KSP, matrix: Mat, pattern: costs.Pattern, null: Floats) -> None:
    """``null`` is the owned part of the vector that the Laplacian maps to zero."""
    groups, count = aggregates(*pattern)
    offsets = offsets_for(comm, count)
    values = null / np.sqrt(np.bincount(groups, null**2))[groups]
    sizes = matrix.getSizes()[0], (count, offsets[-1])
    linear_solvers.iterate(ksp)
    pc = ksp.getPC()
    pc.setType("mg")
    pc.setMGLevels(2)
    pc.setMGType(PETSc.PC.MGType.ADDITIVE)
    with owner() as own:
        indptr = np.arange(len(groups) + 1)
        prolong = own(from_csr(comm, sizes, indptr, groups + offsets[comm.rank], values))
        pc.setMGInterpolation(1, prolong)
        coarse, fine = own(pc.getMGCoarseSolve()), own(pc.getMGSmoother(1))
        coarse.setOperators(
            own(own(prolong.transpose(PETSc.Mat())).matMult(own(matrix.matMult(prolong))))
        )
        coarse.getOperators()[0].setOption(PETSc.Mat.Option.SPD, True)
        # On a small matrix, PETSc's own triangular solves are several times the fastest.
        flops = costs.extent_of(comm, costs.pattern_of(coarse.getOperators()[0])).flops
        is_small = offsets[-1] < MOST_COARSE_COPIED and flops < MOST_FLOPS_COPIED
        linear_solvers.factorise(comm, coarse, "petsc" if is_small else None)
        linear_solvers.set_up(coarse)
        fine.setType("preonly")
        fine.getPC().setType("none")  # the diagonal is 1 already

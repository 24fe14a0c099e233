"""Smoothed aggregation for graph Laplacians, from PETSc's GAMG, for users who tune the solver."""

import numpy as np
from petsc4py import PETSc

from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, total
from . import linear_solvers
from .handles import KSP, Mat
from .lifetime import owner


def configure(comm: Comm, ksp: KSP, matrix: Mat, null: Floats) -> None:
    """``null`` is the owned part of the vector that the Laplacian maps to zero."""
    linear_solvers.iterate(ksp)
    ksp.getPC().setType("gamg")
    with owner() as own:
        vector = own(matrix.createVecRight())
        vector.array[:] = null / np.sqrt(total(comm, np.array([null @ null]))[0])
        matrix.setNearNullSpace(own(PETSc.NullSpace().create(vectors=[vector], comm=comm)))
    # One symmetric Gauss-Seidel sweep needs no estimates of eigenvalues, and took the least time.
    defaults = {"ksp_type": "richardson", "ksp_max_it": "1", "pc_type": "sor"}
    linear_solvers.set_defaults(f"{ksp.getOptionsPrefix()}mg_levels_", defaults)

"""Singular normal equations, solved with a small shift that iterative refinement undoes."""

import numpy as np
from petsc4py import PETSc

from ..runtime.arrays import Floats
from .handles import Mat
from .lifetime import owner

# With a unit diagonal and this shift, AᵀA can be factorised. What the shift lets into the null
# space vanishes under A, and what it leaves over is refined away.
SHIFT = 1e-12
MOST_REFINEMENTS = 60
STALLED = 0.9  # a step that leaves more than this share of the residual is the last


def equilibrate(normal: Mat) -> Floats:
    """Give the matrix a unit diagonal and the shift, in place; return the scale of its rows."""
    with owner() as own:
        scale = own(normal.getDiagonal())
        scale.array[:] = np.where(scale.array_r > 0, scale.array_r, 1) ** -0.5
        normal.diagonalScale(scale, scale)
        normal.shift(SHIFT)
        normal.setOption(PETSc.Mat.Option.SPD, True)
        return np.array(scale.array_r)


def step_tolerance(goal: float, residual: float) -> float:
    """Far below 1e-8, iterations would chase the rounding errors in the null space."""
    return float(np.clip(goal / residual / 4, 1e-8, 0.1))

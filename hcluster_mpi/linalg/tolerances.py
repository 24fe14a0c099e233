"""The residuals that solvers aim at and accept, and the limits of iterative refinement.

Normal equations AᵀA x = Aᵀb are singular here. They are scaled to a unit diagonal and shifted a
little, so that they can be factorised. What the shift lets into the null space vanishes under A,
and iterative refinement removes the rest of its error.
"""

import numpy as np

from ..runtime.errors import SolverError

GOAL, ACCEPTED = 1e-11, 1e-8
SHIFT = 1e-12
MOST_REFINEMENTS = 60
STALLED = 0.9  # a step that leaves more than this share of the residual is the last
IF_INACCURATE = "if you gave PETSc options or very uneven weights, try without them"


def step_tolerance(goal: float, residual: float) -> float:
    """For one step of refinement. Far below 1e-8, iterations would chase rounding errors."""
    return float(np.clip(goal / residual / 4, 1e-8, 0.1))


def check_residual(what: str, residual: float) -> None:
    if not residual <= ACCEPTED:
        raise SolverError(
            f"{what} could not be found accurately enough: the residual is {residual:.1e}, and at "
            f"most {ACCEPTED:.0e} is accepted; {IF_INACCURATE}"
        )

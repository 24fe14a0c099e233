"""Singular normal equations, solved with a small shift that iterative refinement undoes."""

import numpy as np

# With a unit diagonal and this shift, AᵀA can be factorised. What the shift lets into the null
# space vanishes under A, and what it leaves over is refined away.
SHIFT = 1e-12
MOST_REFINEMENTS = 60
STALLED = 0.9  # a step that leaves more than this share of the residual is the last


def step_tolerance(goal: float, residual: float) -> float:
    """Far below 1e-8, iterations would chase the rounding errors in the null space."""
    return float(np.clip(goal / residual / 4, 1e-8, 0.1))

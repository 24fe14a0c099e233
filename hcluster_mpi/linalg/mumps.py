"""Factorising with MUMPS, whose workspace is an estimate that may fall short.

Across ranks, MUMPS hands out work to whichever rank is free, so a matrix that fits its workspace
in one run may overflow it in the next. The codes are those of the MUMPS users' guide.
"""

from petsc4py import PETSc

from ..runtime.errors import SolverError, out_of_memory
from .handles import KSP
from .lifetime import owner

# Percentages added to the estimate, tried in turn. Pages that stay untouched cost no memory.
MARGINS = (100, 400, 1600, 6400)
MARGIN_CONTROL = 14
WORKSPACE_TOO_SMALL = (-8, -9, -14, -15, -17, -20)
ALLOCATION_FAILED = (-5, -7, -13)


def is_used_by(ksp: KSP) -> bool:
    pc = ksp.getPC()
    return pc.getType() in ("cholesky", "lu") and pc.getFactorSolverType() == "mumps"


def factorise(ksp: KSP) -> None:
    """Factorise the operator now, and again with more room for as long as that is what lacks."""
    pc = ksp.getPC()
    with owner() as own:
        operators = [own(matrix) for matrix in pc.getOperators()]
        for margin in MARGINS:
            status = _try(ksp, margin)
            if status not in WORKSPACE_TOO_SMALL:
                break
            pc.reset()  # PETSc never forgets a factor's failure
            pc.setOperators(*operators)
    if status in ALLOCATION_FAILED:
        raise out_of_memory("in MUMPS")
    if status < 0:
        cause = "its workspace is too small" if status in WORKSPACE_TOO_SMALL else "it failed"
        raise SolverError(f"MUMPS could not factorise the matrix: {cause} (INFOG(1) = {status})")


def _try(ksp: KSP, margin: int) -> int:
    """MUMPS's status, which is the same on all ranks."""
    pc = ksp.getPC()
    with owner() as own:
        pc.setFactorSetUpSolverType()
        factor = own(pc.getFactorMatrix())
        factor.setMumpsIcntl(MARGIN_CONTROL, margin)
        try:
            pc.setUp()
        except PETSc.Error:  # SLEPc has PETSc raise where it would otherwise only take note
            if factor.getMumpsInfog(1) >= 0:
                raise
        return factor.getMumpsInfog(1)

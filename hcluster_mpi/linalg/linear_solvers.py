"""Configuring PETSc's linear solvers for a positive definite matrix, and solving for blocks."""

import numpy as np
from petsc4py import PETSc

from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm
from ..runtime.progress import counted
from . import mumps
from .handles import KSP, Mat
from .lifetime import owner
from .tolerances import IF_INACCURATE

MOST_ITERATIONS = 100_000
COLUMNS_AT_ONCE = 64


def iterate(ksp: KSP) -> None:
    """Conjugate gradients with Jacobi. PETSc options may still override this."""
    ksp.setType("cg")
    ksp.getPC().setType("jacobi")
    ksp.setTolerances(atol=0.0, divtol=1e300, max_it=MOST_ITERATIONS)


def factorise(comm: Comm, ksp: KSP, package: str | None = None) -> None:
    """The best Cholesky that this PETSc has. PETSc options may still override this."""
    ksp.setType("preonly")
    ksp.setTolerances(atol=0.0, divtol=1e300, max_it=MOST_ITERATIONS)
    ordering = "amd" if _has_suitesparse() else "nd"
    pc, package = ksp.getPC(), package or best_package(comm)
    if comm.size == 1 or package == "mumps":
        pc.setType("cholesky")
        pc.setFactorSolverType(package)
        if package == "petsc":
            pc.setFactorOrdering(ordering)
        return
    pc.setType("redundant")  # PETSc's own is serial, so each rank factorises a copy
    defaults = {"pc_type": "cholesky", "pc_factor_mat_ordering_type": ordering}
    set_defaults(f"{ksp.getOptionsPrefix()}redundant_", defaults)


def set_defaults(prefix: str, defaults: dict[str, str]) -> None:
    """Options for inner solvers that PETSc makes later. The user's own win."""
    options = PETSc.Options(prefix)
    for name, value in defaults.items():
        if not options.hasName(name):
            options[name] = value


def has_option(prefix: str | None, *starts: str) -> bool:
    """Whether PETSc's database has an option under a prefix whose name starts in such a way."""
    return any(name.startswith(starts) for name in PETSc.Options(prefix).getAll())


def set_up(ksp: KSP) -> None:
    """Call once the operator and the options are set, before the first solve."""
    if mumps.is_used_by(ksp):
        mumps.factorise(ksp)


def describe(ksp: KSP) -> str:
    pc = ksp.getPC()
    if pc.getType() in ("cholesky", "lu"):
        return f"{pc.getType()} ({pc.getFactorSolverType()})"
    return f"{ksp.getType()} with {pc.getType()}"


def solve_block(comm: Comm, ksp: KSP, block: Floats) -> tuple[Floats, int]:
    """The solution for every column, and the iterations that it took."""
    pc = ksp.getPC()
    with owner() as own:
        if ksp.getType() == "preonly" and pc.getType() == "cholesky" and not _is_watched(ksp):
            ksp.setUp()
            return _solve_factorised(comm, ksp, block), 0
        solution, iterations = np.empty_like(block), 0
        left, right = map(own, ksp.getOperators()[0].createVecs())
        for column in counted("solves", range(block.shape[1])):
            right.array[:] = block[:, column]
            ksp.solve(right, left)
            _check_converged(ksp)
            solution[:, column] = left.array_r
            iterations += ksp.getIterationNumber()
        return solution, iterations


def _solve_factorised(comm: Comm, ksp: KSP, block: Floats) -> Floats:
    """Some columns at a time, since PETSc and the package each copy what they are given."""
    solution = np.empty(block.shape)
    for first in range(0, block.shape[1], COLUMNS_AT_ONCE):
        part = np.s_[:, first : first + COLUMNS_AT_ONCE]
        sizes = ksp.getOperators()[0].getSizes()[0], (PETSc.DECIDE, block[part].shape[1])
        with owner() as own:
            given: Mat = own(PETSc.Mat().createDense(sizes, comm=comm)).setUp()
            given.getDenseArray()[:] = block[part]
            given.assemble()
            solved = own(given.duplicate())
            ksp.getPC().getFactorMatrix().matSolve(given, solved)
            solution[part] = solved.getDenseArray()
    return solution


def _is_watched(ksp: KSP) -> bool:
    """Whether the user asked for output, which only the solver's own ``solve`` gives."""
    return has_option(ksp.getOptionsPrefix(), "ksp_view", "ksp_monitor", "ksp_converged")


def _check_converged(ksp: KSP) -> None:
    reason = ksp.getConvergedReason()
    if reason < 0:
        name = next((k for k, v in vars(PETSc.KSP.ConvergedReason).items() if v == reason), reason)
        raise SolverError(
            f"the linear solver, {describe(ksp)}, did not converge ({name}); {IF_INACCURATE}"
        )


def _has_suitesparse() -> bool:
    # PETSc 3.22 and later know its parts under their own names.
    return any(map(PETSc.Sys.hasExternalPackage, ["suitesparse", "cholmod"]))


def best_package(comm: Comm) -> str:
    """For a Cholesky factorisation on these ranks."""
    if comm.size == 1 and _has_suitesparse():
        return "cholmod"
    return "mumps" if PETSc.Sys.hasExternalPackage("mumps") else "petsc"

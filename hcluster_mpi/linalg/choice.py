"""Setting up the solver that should be fastest for a positive definite matrix."""

from ..runtime.arrays import Floats
from ..runtime.parallel import Comm
from . import linear_solvers, multigrid, two_level
from .handles import KSP, Mat
from .monitor import watch_residual
from .options import PREFIX


def set_up_solver(
    comm: Comm, ksp: KSP, matrix: Mat, choice: str, pattern: linear_solvers.Pattern, null: Floats
) -> None:
    """For a choice of `linear_solvers.cheapest`. The user's options win."""
    ksp.setOptionsPrefix(PREFIX)
    ksp.setOperators(matrix)
    if choice == "two-level":
        two_level.configure(comm, ksp, matrix, pattern, null)
    elif choice == "multigrid":
        multigrid.configure(comm, ksp, matrix, null)
    elif choice == "cholesky":
        linear_solvers.factorise(comm, ksp)
    else:
        linear_solvers.iterate(ksp)
    ksp.setFromOptions()
    watch_residual(ksp)
    linear_solvers.set_up(ksp)

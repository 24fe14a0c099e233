"""Setting up the solver that should be fastest for a positive definite matrix."""

from dataclasses import dataclass
from typing import Protocol

from petsc4py import PETSc

from ..runtime.arrays import Floats
from ..runtime.parallel import Comm
from . import gamg, linear_solvers, two_level
from .aggregation import Multigrid
from .costs import Choice, Pattern
from .handles import KSP
from .lifetime import Own
from .monitor import watch_residual
from .normal_matrix import NormalMatrix
from .options import PREFIX


class BlockSolver(Protocol):
    @property
    def name(self) -> str: ...

    def solve(self, block: Floats, tolerance: float) -> tuple[Floats, int]:
        """The solution for every column, and the iterations of all. Collective."""


@dataclass(frozen=True)
class _PetscSolver:
    comm: Comm
    ksp: KSP

    @property
    def name(self) -> str:
        return linear_solvers.describe(self.ksp)

    def solve(self, block: Floats, tolerance: float) -> tuple[Floats, int]:
        self.ksp.setTolerances(rtol=tolerance)
        self.ksp.setFromOptions()  # the user's tolerance wins
        return linear_solvers.solve_block(self.comm, self.ksp, block)


def block_solver(
    comm: Comm,
    own: Own,
    normal: NormalMatrix,
    choice: Choice,
    pattern: Pattern,
    null: Floats,
) -> BlockSolver:
    """For a choice of `cheapest`; ``null`` is the owned part of a Laplacian's null vector."""
    # Options address PETSc's linear solver, so with any of them that must be the one that runs.
    is_tuned = linear_solvers.has_option(PREFIX, "ksp_", "pc_", "mg_")
    if choice == "multigrid" and not any(comm.allgather(is_tuned)):
        return Multigrid(comm, own, normal, null)
    matrix = own(normal.to_petsc(comm))
    ksp = own(PETSc.KSP().create(comm))
    ksp.setOptionsPrefix(PREFIX)
    ksp.setOperators(matrix)
    if choice == "two-level":
        two_level.configure(comm, ksp, matrix, pattern, null)
    elif choice == "multigrid":
        gamg.configure(comm, ksp, matrix, null)
    elif choice == "cholesky":
        linear_solvers.factorise(comm, ksp)
    else:
        linear_solvers.iterate(ksp)
    ksp.setFromOptions()
    watch_residual(ksp)
    linear_solvers.set_up(ksp)
    return _PetscSolver(comm, ksp)

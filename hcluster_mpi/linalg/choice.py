"""Setting up the solver that should be fastest for a positive definite matrix."""

from dataclasses import dataclass
from typing import Protocol

from petsc4py import PETSc

from ..runtime.arrays import Floats
from ..runtime.parallel import Comm
from . import linear_solvers, multigrid, two_level
from .aggregation import Multigrid
from .handles import KSP
from .lifetime import Own
from .monitor import watch_residual
from .normal_matrix import NormalMatrix
from .options import PREFIX, is_given


class BlockSolver(Protocol):
    @property
    def name(self) -> str: ...

    def solve(self, block: Floats, tolerance: float) -> tuple[Floats, int]:
        """The solution for every column, and the iterations of all. Collective."""


@dataclass(frozen=True)
class _Petsc:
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
    choice: str,
    pattern: linear_solvers.Pattern,
    null: Floats,
) -> BlockSolver:
    """For a choice of `cheapest`. The user's options win."""
    # Options address PETSc's linear solver, so with any of them that must be the one that runs.
    if choice == "multigrid" and not is_given("ksp_", "pc_", "mg_"):
        return Multigrid(comm, own, normal, null)
    matrix = own(normal.to_petsc(comm))
    ksp = own(PETSc.KSP().create(comm))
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
    return _Petsc(comm, ksp)

"""Choosing how to solve with a positive definite matrix, and solving for blocks."""

import numpy as np
from petsc4py import PETSc

from ..geometry._graph import breadth_first
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm
from ..runtime.progress import counted
from . import mumps
from ._aggregation import WIDTH
from .handles import KSP, Mat
from .lifetime import owner

MOST_ITERATIONS = 100_000
COLUMNS_AT_ONCE = 64

Pattern = tuple[Ints, Ints]  # CSR, of a rank's diagonal block


def pattern_of(matrix: Mat) -> Pattern:
    with owner() as own:
        indptr, columns, _ = own(matrix.getDiagonalBlock()).getValuesCSR()
    return indptr.astype(np.int64), columns.astype(np.int32, copy=False)


def measure(comm: Comm, pattern: Pattern) -> tuple[float, float, float, float]:
    """The most rows and entries of a rank; the graph's depth; the flops of a factorisation."""
    _, levels, depth = breadth_first(*pattern)
    cubes = levels.astype(float) ** 3
    mine = len(pattern[0]), len(pattern[1]), depth, min(cubes.sum(), 10 * cubes.max())
    rows, entries, depth, flops = np.max(comm.allgather(mine), axis=0)
    # A rank's block is a part of the whole; take it for a piece of a surface.
    return rows, entries, depth * comm.size**0.5, flops * comm.size**1.5


def cheapest(
    comm: Comm,
    pattern: Pattern,
    solves: int,
    is_graph: bool = False,
    iterations: int | None = None,
    is_bordered: bool = False,
) -> str:
    """The fastest: "cholesky", "jacobi" or, for a graph, "two-level" or "multigrid".

    The levels of a breadth-first search are separators, so their sizes tell the fill, and their
    number tells the iterations, unless those are known. Costs are in nanoseconds, measured on
    planes, surfaces, Rips complexes, voxels and dual graphs. Multigrid fails on a graph's matrix
    that is bordered by more rows, so that gets two levels.
    """
    rows, entries, depth, flops = measure(comm, pattern)
    iteration = 0.7 * entries + 12 * rows + 3000
    per_flop = 0.02 if _package(comm) != "petsc" else 0.4
    costs = {
        "cholesky": per_flop * flops + entries * comm.size * (650 + 20 * solves),
        "jacobi": solves * (iterations or 20 + 8 * depth) * iteration,
    }
    if comm.size > 1:  # MUMPS orders the whole matrix on one rank
        costs["cholesky"] += 5000 * rows * comm.size
    if is_graph and is_bordered:
        coarse = flops * (rows / max(entries, rows)) ** 2  # a neighbourhood becomes one unknown
        cycle = iteration + 18 * rows + 4 * coarse ** (2 / 3)
        costs["two-level"] = 20 * entries + 1000 * rows + per_flop * coarse + solves * 55 * cycle
    elif is_graph:
        cycle = 9 * entries + 45 * rows + 2e5
        costs["multigrid"] = 1e7 + 100 * entries + -(-solves // WIDTH) * 22 * cycle
    return min(costs, key=costs.__getitem__)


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
    pc, package = ksp.getPC(), package or _package(comm)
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
            check_converged(ksp)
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
    names = PETSc.Options(ksp.getOptionsPrefix()).getAll()
    return any(name.startswith(("ksp_view", "ksp_monitor", "ksp_converged")) for name in names)


def check_converged(ksp: KSP) -> None:
    reason = ksp.getConvergedReason()
    if reason < 0:
        name = next((k for k, v in vars(PETSc.KSP.ConvergedReason).items() if v == reason), reason)
        raise SolverError(
            f"the linear solver, {describe(ksp)}, did not converge ({name}); if you gave PETSc "
            "options or very uneven weights, try without them"
        )


def _has_suitesparse() -> bool:
    # PETSc 3.22 and later know its parts under their own names.
    return any(map(PETSc.Sys.hasExternalPackage, ["suitesparse", "cholmod"]))


def _package(comm: Comm) -> str:
    if comm.size == 1 and _has_suitesparse():
        return "cholmod"
    return "mumps" if PETSc.Sys.hasExternalPackage("mumps") else "petsc"

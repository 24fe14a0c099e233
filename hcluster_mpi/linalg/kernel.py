"""The whole kernel of a positive semi-definite matrix, from SLEPc's Krylov-Schur.

A Krylov space holds only one vector of each eigenspace. So the vectors that were found are
deflated, and the search starts again from a random vector, until a random probe shows that none is
left. Inverse iteration refines each vector. A matrix that is too small for this is solved densely.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from mpi4py import MPI

from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm
from . import costs
from .blocks import column_norms, without
from .eigensolver import NEAR_ZERO, Eigensolver, rough_eigensolver
from .handles import Mat
from .lifetime import owner
from .matrices import from_csr, multiply
from .ritz import agreed_eigh, ritz_pairs
from .tolerances import ACCEPTED, GOAL

Residuals = Callable[[Floats], Floats]  # how far each column is from the kernel

FEWEST_KRYLOV_ROWS = 32  # with less room than this beside the kernel, solve densely
CHANCE_OF_A_MISS = 1e-9


@dataclass(frozen=True)
class Kernel:
    basis: Floats
    solver: str


def kernel(comm: Comm, matrix: Mat, residuals: Residuals, goal: float = GOAL) -> Kernel:
    """An orthonormal basis, refined until its ``residuals`` reach the goal or stall. Collective."""
    n_owned, n = matrix.getSizes()[0]
    random = np.random.default_rng(comm.rank)
    found = np.empty((n_owned, 0))
    factorise = _factorising_pays(comm, matrix, solves=10)
    while True:
        with rough_eigensolver(comm, matrix, factorise) as solver:
            while n - found.shape[1] >= max(FEWEST_KRYLOV_ROWS, 2 * solver.krylov_vectors):
                start = _outside_the_range(solver, found, random.standard_normal((n_owned, 1)))
                if start is None:
                    return Kernel(found, solver.describe())
                # Where zero repeats a lot, whole blocks of copies are cheaper than one at a time.
                guesses = random.standard_normal((n_owned, _block_size(found.shape[1], n)))
                found = np.hstack(
                    [found, _more_of_kernel(solver, found, start, guesses, residuals, goal)]
                )
                solves = 10 * _block_size(found.shape[1], n)
                if solves and not factorise:
                    factorise = _factorising_pays(comm, matrix, solves, solver.last_iterations)
                    if factorise:
                        break
            else:
                return Kernel(_dense_kernel(comm, matrix, residuals), "dense")


def _factorising_pays(comm: Comm, matrix: Mat, solves: int, iterations: int | None = None) -> bool:
    pattern = costs.pattern_of(matrix)
    return costs.cheapest(comm, pattern, solves, iterations=iterations) == "cholesky"


def _more_of_kernel(
    solver: Eigensolver,
    found: Floats,
    start: Floats,
    guesses: Floats,
    residuals: Residuals,
    goal: float,
) -> Floats:
    """At least one more kernel vector."""
    values, vectors = solver.lowest(found, start[:, 0])
    new = _refine(solver, found, np.hstack([vectors[:, :1], guesses]), residuals, goal)
    if new.shape[1] == 0:
        raise SolverError(
            f"the eigensolver did not converge: the eigenvalue {values[0]:.1e} is neither "
            "zero nor certain to be the lowest; try --presolve on, whose count is exact"
        )
    return new


def kernel_of_dense(matrix: Floats) -> Floats:
    """The kernel of a small matrix with a unit diagonal, on this rank alone."""
    rows, columns = np.nonzero(matrix)
    indptr = np.searchsorted(rows, np.arange(len(matrix) + 1))
    with owner() as own:
        sparse = own(from_csr(MPI.COMM_SELF, matrix.shape, indptr, columns, matrix[rows, columns]))
        return kernel(
            MPI.COMM_SELF, sparse, lambda x: 100 * np.linalg.norm(matrix @ x, axis=0)
        ).basis


def _outside_the_range(solver: Eigensolver, found: Floats, probe: Floats) -> Floats | None:
    """What is left of a Gaussian vector after taking away the found kernel and images L y.

    Along a kernel vector that was missed, the probe keeps its standard normal component, however
    poor the solves for y. So if the rest is shorter than ε, the chance of a miss is below ε.
    """
    comm, length = solver.comm, np.inf
    while True:
        probe = without(comm, found, probe)
        before, length = length, column_norms(comm, probe)[0]
        if length < CHANCE_OF_A_MISS:
            return None
        image = multiply(solver.matrix, probe / length)
        if not length < before / 2 or column_norms(comm, image)[0] < 100 * NEAR_ZERO:
            return probe
        probe = probe - multiply(solver.matrix, solver.solve(probe))


def _block_size(n_found: int, n: int) -> int:
    return 0 if n_found < 4 else min(2 * n_found, (n - n_found) // 2)


def _refine(
    solver: Eigensolver, found: Floats, block: Floats, residuals: Residuals, goal: float
) -> Floats:
    """The kernel vectors that inverse iteration draws out of a block, beyond those found."""
    comm, worst = solver.comm, np.inf
    if block.shape[1] > 1 or residuals(block)[0] > goal:
        block = solver.solve(without(comm, found, block))
    while True:
        values, vectors = ritz_pairs(comm, solver.matrix, found, block)
        block = vectors.compress(values <= NEAR_ZERO, axis=1)
        errors = residuals(block)
        if errors.max(initial=0) <= goal or not errors.max() < 0.7 * worst:
            return np.compress(errors <= ACCEPTED, block, axis=1)
        block, worst = solver.solve(block), errors.max()


def _dense_kernel(comm: Comm, matrix: Mat, residuals: Residuals) -> Floats:
    n_owned, n = matrix.getSizes()[0]
    rows = multiply(matrix, np.eye(n_owned, n, matrix.getOwnershipRange()[0]))
    whole = np.vstack(comm.allgather(rows))
    values, vectors = agreed_eigh(comm, whole)
    basis = np.ascontiguousarray(vectors[slice(*matrix.getOwnershipRange()), values <= NEAR_ZERO])
    if residuals(basis).max(initial=0) > ACCEPTED:
        raise SolverError(
            "a small eigenvalue could not be told from zero; try --presolve on, which counts "
            "the holes exactly"
        )
    return basis

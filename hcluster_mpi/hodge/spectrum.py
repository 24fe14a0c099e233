"""The lowest non-zero eigenpairs of L_p, each a gradient or a curl.

A Krylov space holds only one vector of each eigenspace. So the kernel and the vectors that were
found are deflated, and the search starts again from a random vector, until the lowest eigenvalue
that is left lies above those that are wanted.
"""

from dataclasses import dataclass

import numpy as np
from petsc4py import PETSc

from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.memory_limits import check_bytes_fit
from ..linalg import costs
from ..linalg.blocks import column_norms, inner_products
from ..linalg.deflation import Lowest, beside_kernel
from ..linalg.eigensolver import Eigensolver, krylov_size, precise_eigensolver
from ..linalg.handles import Mat
from ..linalg.lifetime import owner
from ..linalg.matrices import multiply
from ..linalg.options import is_given, tunes_eigensolver
from ..linalg.ritz import agreed_eigh, ritz_pairs
from ..runtime.arrays import Bools, Floats
from ..runtime.errors import SolverError
from ..runtime.log import log
from ..runtime.parallel import Comm
from .operators import hodge_laplacian
from .residual import Residual
from .weights import WIDEST_RATIO, laplacian_weights, ratio_of

REPEATS_WITHIN = 1e-6  # eigenvalues this close, relative to their size, count as one
MOST_EXTRA_COPIES = 200  # of the last eigenvalue, beyond the number asked for
UNEVEN = 50.0  # a diagonal entry this far above the mean stretches the spectrum too much
# ‖L x - λ x‖ / λ must be below the first; or, where rounding in L x is larger, below the second.
ACCEPTED, ACCEPTED_AT_ROUNDING = 1e-6, 1e-3
ROUNDING = 1e-13  # in units of the matrix's norm


@dataclass(frozen=True)
class Spectrum:
    values: Floats  # rising
    vectors: Floats  # the owned rows of the orthonormal W e
    is_gradient: Bools
    residual: float


def lowest_nonzero(comm: Comm, complex: DistributedComplex, kernel: Floats, count: int) -> Spectrum:
    """The ``count`` lowest eigenpairs beside the whole ``kernel``, and all copies of the last."""
    chains, p = complex.chains, complex.chains.degree
    room = chains.sizes[p] - kernel.shape[1]
    if room < count and comm.rank == 0:
        log.warning(f"L_{p} has only {room:,} non-zero eigenvalues, and {count:,} were asked for")
    count = min(count, room)
    if count == 0:
        return Spectrum(np.empty(0), np.empty((len(kernel), 0)), np.empty(0, dtype=bool), 0.0)
    n_cells = chains.sizes[p]
    needed = 3 * 8 * n_cells * min(krylov_size(count), n_cells)
    check_bytes_fit(comm, needed, f"{count:,} eigenvectors on {n_cells:,} cells", "ask for fewer")
    weights = laplacian_weights(comm, complex)
    try:
        return _solve(comm, chains, weights, kernel, count)
    except SolverError as error:
        remedy = "drop the PETSc options" if is_given("") else "ask for fewer"
        if (ratio := ratio_of(comm, *weights.values())) > WIDEST_RATIO:
            remedy = f"use weights that are closer together than a factor of {ratio:.0e}"
        raise SolverError(f"for the non-zero eigenvectors, {error}; {remedy}") from error


def _solve(
    comm: Comm, chains: Chains, weights: dict[int, Floats], kernel: Floats, count: int
) -> Spectrum:
    p = chains.degree
    with owner() as own:
        laplacian = own(hodge_laplacian(comm, chains, weights))
        norm = laplacian.norm(PETSc.NormType.INFINITY)
        vectors = _invariant_subspace(comm, laplacian, kernel, count)
        laplacian.scale(norm / laplacian.norm(PETSc.NormType.INFINITY))  # undo the solver's scaling
        boundary = np.empty((0, vectors.shape[1]))
        if p > 0:
            boundary = Residual(comm, chains, weights.get(p)).boundary(vectors)
            boundary = boundary * weights[p - 1][:, None] if weights else boundary
        return _by_kind(comm, laplacian, vectors, inner_products(comm, boundary, boundary), norm)


def _invariant_subspace(comm: Comm, matrix: Mat, kernel: Floats, count: int) -> Floats:
    def search(invert: bool) -> Floats:
        with (
            precise_eigensolver(comm, matrix, invert) as solver,
            beside_kernel(solver, kernel) as lowest,
        ):
            return _search(solver, lowest, kernel, count)

    if not tunes_eigensolver() and _products_suffice(comm, matrix, kernel.shape[1]):
        try:
            return search(invert=False)
        except SolverError as error:
            if comm.rank == 0:
                log.info(f"{error}; factorising the Laplacian")
    return search(invert=True)


def _products_suffice(comm: Comm, matrix: Mat, betti: int) -> bool:
    """Whether plain Krylov-Schur should be faster than shift-and-invert with a factorisation."""
    with owner() as own:
        diagonal = own(matrix.getDiagonal())
        even = diagonal.max()[1] <= UNEVEN * diagonal.sum() / diagonal.getSize()
    # Each of the many products pays for deflating the kernel too.
    return even and costs.cheapest(comm, costs.pattern_of(matrix), solves=10 + betti) != "cholesky"


def _search(solver: Eigensolver, lowest: Lowest, kernel: Floats, count: int) -> Floats:
    """An orthonormal basis of the wanted eigenspaces."""
    comm, matrix = solver.comm, solver.matrix
    room = matrix.getSize()[0] - kernel.shape[1]
    random = np.random.default_rng([comm.rank, 1])
    values, vectors = np.empty(0), np.empty((len(kernel), 0))
    while True:
        asked = max(count - len(values), 1)
        if room - len(values) < 2 * krylov_size(asked):  # too little is left for a Krylov space
            whole = random.standard_normal((len(kernel), room))
            values, vectors = ritz_pairs(comm, matrix, kernel, whole)
            return np.ascontiguousarray(vectors[:, : _number_kept(comm, values, count)])
        new_values, new = lowest(asked, vectors, random.standard_normal(len(kernel)))
        if len(values) >= count:
            copies = _copies_of_last(values, count)
            if new_values[0] > values[copies.stop - 1] * (1 + REPEATS_WITHIN):
                break
            all_below_found = new_values[0] >= values[copies.start] * (1 - REPEATS_WITHIN)
            if all_below_found and copies.stop > count + MOST_EXTRA_COPIES:
                break
        values = np.concatenate([values, new_values])
        order = np.argsort(values)
        values, vectors = values[order], np.hstack([vectors, new])[:, order]
    vectors = np.ascontiguousarray(vectors[:, : _number_kept(comm, values, count)])
    if solver.inverts and vectors.shape[1]:
        # What passes for converged under the inverse may be rough under L; a solve smooths it.
        vectors = solver.solve(vectors)
    return ritz_pairs(comm, matrix, kernel, vectors)[1]


def _copies_of_last(values: Floats, count: int) -> range:
    """The places, among rising values, of those that equal the last one wanted."""
    steps = 1 + np.flatnonzero(values[1:] > values[:-1] * (1 + REPEATS_WITHIN))
    return range(
        steps[steps < count].max(initial=0), steps[steps >= count].min(initial=len(values))
    )


def _number_kept(comm: Comm, values: Floats, count: int) -> int:
    """A part of an eigenspace would be arbitrary, so it is kept whole or not at all."""
    copies = _copies_of_last(values, count)
    if copies.stop <= count + MOST_EXTRA_COPIES:
        return copies.stop
    if comm.rank == 0:
        log.warning(
            f"non-zero eigenvalue number {copies.start + 1} repeats over {MOST_EXTRA_COPIES} times "
            "and is left out; to have it, ask for enough eigenvectors to cover its copies"
        )
    return copies.start


def _by_kind(comm: Comm, matrix: Mat, vectors: Floats, down: Floats, norm: float) -> Spectrum:
    """Verified eigenpairs, from a basis of their span and the down Laplacian in that basis."""
    images = multiply(matrix, vectors)
    # Down minus up is λ on a gradient and -λ on a curl, so it parts them where they share a λ.
    signed, rotation = agreed_eigh(comm, 2 * down - inner_products(comm, vectors, images))
    values, is_gradient = np.abs(signed), signed > 0
    # Where the kinds share an eigenvalue, gradients come first whatever the rounding.
    order = np.argsort(values * np.where(is_gradient, 1, 1 + REPEATS_WITHIN), kind="stable")
    values, is_gradient, rotation = np.sort(values), is_gradient[order], rotation[:, order]
    vectors, own_values = vectors @ rotation, np.abs(signed[order])
    # A mixture of the kinds fails this too, since its signed value falls short of its λ.
    errors = column_norms(comm, images @ rotation - vectors * own_values)
    allowed = np.clip(ROUNDING * norm, ACCEPTED * own_values, ACCEPTED_AT_ROUNDING * own_values)
    residual = float((errors / np.maximum(own_values, 1e-300)).max(initial=0))
    if not (errors < allowed).all():
        raise SolverError(f"the eigensolver did not converge: its residual is {residual:.1e}")
    return Spectrum(values, vectors, is_gradient, residual)

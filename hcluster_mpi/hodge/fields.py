"""A field for each hole: the harmonic projection of its cycle. Other holes screen it."""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.distributed import DistributedComplex
from ..homology.cocycles import Cocycles
from ..homology.lattice import integer_kernel
from ..linalg.blocks import check_block_fits
from ..linalg.options import tunes_eigensolver
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, from_root, on_root, total
from ..runtime.sparse import SparseRows, broadcast_rows
from .harmonics import Solution, solve, verified
from .projection import project
from .solver import Solver


@dataclass(frozen=True, eq=False)
class Fields:
    values: Floats  # the owned rows of W h, with a column of norm 1 for each listed hole
    residual: float
    diagnostics: Facts


def hole_fields(
    comm: Comm,
    complex: DistributedComplex,
    cocycles: Cocycles,
    cycles: SparseRows,
    listed: int,
    solver: Solver,
) -> Fields:
    """Of the first cycles of a basis, in the complex in which the others are filled. Collective."""
    chains = complex.chains
    weights = complex.weights_of(comm, chains.degree)
    kept, filled = cycles.take(np.arange(listed)), cycles.take(np.arange(listed, len(cycles)))
    if solver.presolve == "off" or (
        solver.presolve == "auto" and tunes_eigensolver(solver.options)
    ):
        whole = solve(comm, complex.with_weights_of_degree_alone(comm), weights, "off", ())
        periods = _periods(comm, filled, whole.basis, weights)
        free = from_root(
            comm, lambda: np.linalg.qr(periods.T, mode="complete")[0][:, len(filled) :]
        )
        found = Solution(whole.basis @ free, whole.residual, False, whole.diagnostics)
    else:
        check_block_fits(comm, chains, listed, "list fewer with --top")
        basis, diagnostics = project(comm, chains, weights, _vanishing_on(comm, cocycles, filled))
        found = Solution(basis, verified(comm, chains, weights, basis), True, diagnostics)
    periods = _periods(comm, kept, found.basis, weights)
    periods /= np.linalg.norm(periods, axis=1, keepdims=True)
    return Fields(found.basis @ periods.T, found.residual, found.diagnostics)


def _vanishing_on(comm: Comm, cocycles: Cocycles, filled: SparseRows) -> Floats:
    """A basis of the cocycles that stay cocycles when these cycles become boundaries."""
    count = cocycles.betti - len(filled)
    if not len(filled):
        return cocycles.values.dense(count)
    classes = cocycles.classes(comm, filled)
    kernel = on_root(comm, lambda: integer_kernel(classes.value, cocycles.betti))
    combinations = broadcast_rows(comm, kernel).transposed(cocycles.betti)
    return cocycles.values.times(combinations).dense(count)


def _periods(comm: Comm, cycles: SparseRows, basis: Floats, weights: Floats | None) -> Floats:
    """The inner product of each cycle with each harmonic."""
    factors = cycles.values * (1.0 if weights is None else weights[cycles.columns])
    periods = np.zeros((len(cycles), basis.shape[1]))
    for cycle in np.flatnonzero(cycles.counts).tolist():
        span = slice(cycles.indptr[cycle], cycles.indptr[cycle + 1])
        periods[cycle] = factors[span] @ basis[cycles.columns[span]]
    return total(comm, periods)

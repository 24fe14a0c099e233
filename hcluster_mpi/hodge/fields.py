"""A field for each hole: the harmonic projection of its cycle. Other holes screen it."""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.distributed import DistributedComplex
from ..homology.cocycles import Cocycles
from ..homology.lattice import integer_kernel
from ..linalg.blocks import check_block_fits, column_norms
from ..results.facts import Facts
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, from_root, on_root, total
from ..runtime.sparse import SparseRows, broadcast_rows
from .cycle_projection import has_dual_graph, onto_cocycles, without_boundaries
from .harmonics import Solution, skips_presolve, solve, verified
from .projection import project
from .solver import Solver
from .voids import periods_of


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
    check_block_fits(comm, chains, listed, "list fewer with --top")
    kept, filled = cycles.take(np.arange(listed)), cycles.take(np.arange(listed, len(cycles)))
    if uses_full_laplacian(solver):
        whole = solve(comm, complex, "off")
        periods = periods_of(comm, filled, whole.basis, weights)
        free = from_root(
            comm, lambda: np.linalg.qr(periods.T, mode="complete")[0][:, len(filled) :]
        )
        found = Solution(whole.basis @ free, whole.residual, False, whole.diagnostics)
    elif has_dual_graph(comm, chains):
        return summed_fields(comm, complex, cocycles, cycles, np.arange(listed))[0]
    else:
        basis, diagnostics = project(
            comm, chains, weights, vanishing_on(comm, cocycles, filled).dense(listed)
        )
        found = Solution(basis, verified(comm, chains, weights, basis), True, diagnostics)
    periods = periods_of(comm, kept, found.basis, weights)
    periods /= np.linalg.norm(periods, axis=1, keepdims=True)
    return Fields(found.basis @ periods.T, found.residual, found.diagnostics)


def uses_full_laplacian(solver: Solver) -> bool:
    return skips_presolve(solver.presolve)


def summed_fields(
    comm: Comm, complex: DistributedComplex, cocycles: Cocycles, cycles: SparseRows, groups: Ints
) -> tuple[Fields, Floats]:
    """A field for each group of the first cycles, and the norm of each one's part in it.

    The other cycles are filled. Collective.
    """
    chains, listed = complex.chains, len(groups)
    weights = complex.weights_of(comm, chains.degree)
    kept, filled = cycles.take(np.arange(listed)), cycles.take(np.arange(listed, len(cycles)))
    terms = kept.values * (1.0 if weights is None else weights[kept.columns])
    terms /= np.sqrt(total(comm, np.bincount(kept.rows, terms**2, listed).astype(float)))[kept.rows]
    places = kept.columns, groups[kept.rows]
    block = np.zeros((chains.layouts[chains.degree].n_owned, groups.max(initial=-1) + 1))
    np.add.at(block, places, terms)
    if not listed:
        return Fields(block, 0.0, {}), np.empty(0)
    if has_dual_graph(comm, chains):
        diagnostics = without_boundaries(comm, chains, weights, filled, block)
    else:
        spanning = vanishing_on(comm, cocycles, filled)
        diagnostics = onto_cocycles(comm, chains, weights, spanning, listed, block)
    # A projection's squared norm is its product with what was projected.
    squares = total(comm, np.bincount(kept.rows, terms * block[places], listed).astype(float))
    sizes = column_norms(comm, block)
    block /= sizes
    norms = np.sqrt(np.maximum(np.abs(squares), 1e-300)) / sizes[groups]
    return Fields(block, verified(comm, chains, weights, block), diagnostics), norms


def vanishing_on(comm: Comm, cocycles: Cocycles, filled: SparseRows) -> SparseRows:
    """A basis of the cocycles that stay cocycles when these cycles become boundaries."""
    if not len(filled):
        return cocycles.values
    classes = cocycles.classes(comm, filled)
    kernel = on_root(comm, lambda: integer_kernel(classes.value, cocycles.betti))
    return cocycles.values.times(broadcast_rows(comm, kernel).transposed(cocycles.betti))

"""A field for each hole: the harmonic projection of its cycle.

Such a field falls off quickly beyond the neighbouring holes, so it tells which cells belong to its
hole. Holes that are not listed are *filled*: their cycles count as boundaries.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.distributed import DistributedComplex
from ..homology.cocycles import Cocycles
from ..linalg.blocks import check_block_fits, column_norms
from ..results.facts import Facts
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, from_root, total
from ..runtime.sparse import SparseRows
from .cycle_projection import project_onto_cocycles, remove_boundaries
from .dual import has_dual_graph
from .harmonics import Solution, skips_presolve, solve, verified
from .periods import periods_of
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
            comm, chains, weights, cocycles.vanishing_on(comm, filled).dense()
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
        diagnostics = remove_boundaries(comm, chains, weights, block, filled)
    else:
        spanning = cocycles.vanishing_on(comm, filled)
        diagnostics = project_onto_cocycles(comm, chains, weights, block, spanning)
    # A projection's squared norm is its product with what was projected.
    squares = total(comm, np.bincount(kept.rows, terms * block[places], listed).astype(float))
    sizes = column_norms(comm, block)
    block /= sizes
    norms = np.sqrt(np.maximum(np.abs(squares), 1e-300)) / sizes[groups]
    return Fields(block, verified(comm, chains, weights, block), diagnostics), norms

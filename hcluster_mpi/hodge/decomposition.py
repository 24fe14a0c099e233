"""The Hodge decomposition of a cochain f, which is orthogonal in the norm of f / w."""

from dataclasses import dataclass, replace

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.components import components
from ..complexes.cells.layout import owners_of
from ..homology.cocycles import Cocycles
from ..homology.incidence import count_cofaces
from ..homology.trees import edge_ends
from ..linalg.blocks import column_norms
from ..linalg.least_squares import Columns, project_onto_columns
from ..linalg.tolerances import ACCEPTED
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, route, total
from ..runtime.sparse import SparseRows
from .cycle_projection import onto_cocycles, without_boundaries
from .projection import split_off_coboundary
from .residual import Residual


@dataclass(frozen=True, eq=False)
class Parts:
    """The owned rows, in our orientation. The curl is what the others leave."""

    gradient: Floats
    harmonic: Floats
    potential: Floats
    shares: Floats  # of gradient, curl and harmonic
    residual: float
    diagnostics: Facts


def decompose(
    comm: Comm, chains: Chains, weights: Floats | None, flow: Floats, holes: Floats | Cocycles
) -> Parts:
    """Of a flow that is not zero, given the rows of ψ or else integer cocycles. Collective."""
    norms = np.ones((len(flow), 1)) if weights is None else weights[:, None]
    largest = max(comm.allgather(float(np.abs(flow).max(initial=0))))  # squares must not overflow
    size = largest * column_norms(comm, flow[:, None] / largest / norms)[0]
    unit = flow[:, None] / size
    split = split_off_coboundary(comm, chains, weights, unit)
    rest = split.rest / norms
    if isinstance(holes, Cocycles):
        harmonic = _harmonic_part(comm, chains, weights, rest, holes)
    else:
        harmonic = holes / norms @ total(comm, (holes / norms).T @ rest)
    residual = Residual(comm, chains, weights)
    worst = float(residual(harmonic)[0])
    if chains.degree:
        worst = max(worst, float(residual.norms_of(residual.boundary(rest))[0]))
    if not worst <= ACCEPTED:
        raise SolverError(f"the parts have the residual {worst:.1e}, above {ACCEPTED:.0e}")
    parts = np.hstack([unit / norms - rest, rest - harmonic, harmonic])
    energies = column_norms(comm, parts) ** 2
    return Parts(
        size * (unit - split.rest)[:, 0],
        size * (harmonic * norms)[:, 0],
        size * _of_least_norm(comm, chains, split.potential[:, 0]),
        energies / energies.sum(),
        worst,
        split.diagnostics,
    )


def _harmonic_part(
    comm: Comm, chains: Chains, weights: Floats | None, cycle: Floats, cocycles: Cocycles
) -> Floats:
    """By the least-squares problem with fewer unknowns, and without a basis of all harmonics."""
    p, block = chains.degree, cycle.copy()
    if not cocycles.betti:
        block[:] = 0
    elif p and chains.sizes[p - 1] + cocycles.betti < chains.sizes[p + 1]:
        onto_cocycles(comm, chains, weights, cocycles.values, cocycles.betti, block, floor=1.0)
    else:
        _remove_boundaries(comm, chains, weights, block)
    return block


def _remove_boundaries(comm: Comm, chains: Chains, weights: Floats | None, block: Floats) -> None:
    """In place, from a block W γ of about the norm 1."""
    cells, cofaces = chains.layouts[-2:]
    indptr, local, values = chains.boundaries[chains.degree + 1].as_csr()
    is_dual_graph = count_cofaces(comm, chains, chains.degree).max(initial=0) <= 2
    if all(comm.allgather(bool(is_dual_graph and (np.abs(values) == 1).all()))):
        without_boundaries(comm, chains, weights, SparseRows.stacked([]), block, floor=1.0)
        return
    numbers = cells.global_numbers()[local]
    above = cofaces.first + np.repeat(np.arange(cofaces.n_owned), np.diff(indptr))
    owners = owners_of(numbers, cells.offsets)
    rows, factors = route(comm, numbers, owners) - cells.first, route(comm, values, owners)
    factors = factors if weights is None else factors * weights[rows]
    columns = Columns.of(
        comm, cells.n_owned, cofaces.n_owned, rows, route(comm, above, owners), factors
    )
    project_onto_columns(comm, columns, block, False, None, keep_rest=True, floor=1.0)


def _of_least_norm(comm: Comm, chains: Chains, potential: Floats) -> Floats:
    """Solvers leave any cocycle in it, and on other ranks another."""
    if chains.degree == 1 and (ends := edge_ends(comm, chains)) is not None:
        groups, count = components(comm, chains.layouts[0].offsets, ends)
        sums = total(comm, np.bincount(groups, potential, count).astype(np.float64))
        return np.asarray(
            potential - (sums / total(comm, np.bincount(groups, None, count)))[groups]
        )
    if not (size := column_norms(comm, potential[:, None])[0]):
        return potential
    cocycle = potential[:, None] / size
    _remove_boundaries(comm, replace(chains, layouts=chains.layouts[:-1]), None, cocycle)
    return np.asarray(potential - size * cocycle[:, 0])

"""The Hodge decomposition of a cochain f, which is orthogonal in the norm of f / w.

The gradient part is the nearest coboundary. What it leaves is a cycle, whose harmonic projection is
the harmonic part. The curl is the rest.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.components import components
from ..homology.cocycles import Cocycles
from ..homology.trees import edge_ends
from ..linalg.blocks import column_norms
from ..linalg.tolerances import check_residual
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, total
from .cycle_projection import project_onto_cocycles, remove_boundaries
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
    check_residual("the parts of the flow", worst)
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
        project_onto_cocycles(comm, chains, weights, block, cocycles, floor=1.0)
    else:
        remove_boundaries(comm, chains, weights, block, floor=1.0)
    return block


def _of_least_norm(comm: Comm, chains: Chains, potential: Floats) -> Floats:
    """A potential is fixed only up to a cocycle, which would vary with solver and ranks."""
    if chains.degree == 1 and (ends := edge_ends(comm, chains)) is not None:
        groups, count = components(comm, chains.layouts[0].offsets, ends)
        sums = total(comm, np.bincount(groups, potential, count).astype(np.float64))
        return np.asarray(
            potential - (sums / total(comm, np.bincount(groups, None, count)))[groups]
        )
    if not (size := column_norms(comm, potential[:, None])[0]):
        return potential
    cocycle = potential[:, None] / size
    remove_boundaries(comm, replace(chains, layouts=chains.layouts[:-1]), None, cocycle, floor=1.0)
    return np.asarray(potential - size * cocycle[:, 0])

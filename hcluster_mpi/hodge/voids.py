"""The harmonics of voids, from their cycles.

A harmonic is a cycle less its nearest boundary. If no p-cell has more than two cofaces, finding
that boundary is a problem on the dual graph, which multigrid solves in a few iterations. Projecting
cocycles would be a curl-curl problem, whose iterations grow with the complex.
"""

import numpy as np

from ..complexes.cells.distributed import DistributedComplex
from ..complexes.cells.keyed import KeyedCells
from ..complexes.measure import Measure
from ..homology.cocycles import integer_cocycles
from ..homology.incidence import count_cofaces
from ..homology.patches import cycles_among
from ..homology.walls import walls
from ..results.facts import Facts
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, from_root
from ..runtime.sparse import SparseRows
from .dual import dual_graph
from .periods import periods_of
from .projection import project

# A cycle is new if this much of its class lies outside the span of those before it.
INDEPENDENT = 1e-6


def from_dual_side(
    comm: Comm, complex: DistributedComplex, weights: Floats | None, cocycles: Floats
) -> tuple[Floats, Facts] | None:
    """What `project` gives for these cocycles, or None if this way does not apply. Collective."""
    if cocycles.shape[1] == 0 or (graph := dual_graph(comm, complex.chains)) is None:
        return None
    try:
        cycles = _cycle_basis(comm, complex, cocycles)
    except SolverError:  # integers overflowed, which does not matter to real cocycles
        return None
    if cycles is None:
        return None
    return project(comm, graph, None if weights is None else 1 / weights, cycles)


def _cycle_basis(comm: Comm, complex: DistributedComplex, cocycles: Floats) -> Floats | None:
    """The owned rows of a cycle for each cocycle, or None if too few are found. Collective."""
    chains, betti = complex.chains, cocycles.shape[1]
    cells = KeyedCells.of(comm, chains, chains.degree)
    costs = np.ones(len(cells.keys), dtype=np.int64)
    measure = Measure.of(comm, complex)
    cycles = SparseRows.stacked([])
    if chains.degree == 2 and measure.dimension == 3 and measure.is_embedded:
        cycles = _independent(comm, walls(comm, chains, cells, measure, costs), cocycles)
    if len(cycles) < betti:
        # In space, the cells on the surface carry every class. A search of all cells would take
        # longer than the curl-curl problem.
        exposed = np.flatnonzero(count_cofaces(comm, chains, chains.degree) < 2)
        cycles = cycles_among(comm, chains, cells, integer_cocycles(comm, chains), costs, exposed)
    if len(cycles) != betti:
        return None
    block = np.zeros_like(cocycles)
    block[cycles.columns, cycles.rows] = cycles.values
    return block


def _independent(comm: Comm, cycles: SparseRows, cocycles: Floats) -> SparseRows:
    periods = periods_of(comm, cycles, cocycles, None)
    return cycles.take(from_root(comm, lambda: _spanning_rows(periods)))


def _spanning_rows(rows: Floats) -> Ints:
    """Gram-Schmidt from the first row to the last."""
    lengths = np.linalg.norm(rows, axis=1)
    axes = np.empty((rows.shape[1], rows.shape[1]))
    kept: list[int] = []
    for number in np.flatnonzero(lengths > INDEPENDENT * lengths.max(initial=0)).tolist():
        found, rest = axes[: len(kept)], rows[number] / lengths[number]
        for _ in range(2):
            rest = rest - (found @ rest) @ found
        if (length := np.linalg.norm(rest)) > INDEPENDENT:
            axes[len(kept)] = rest / length
            kept.append(number)
    return np.array(kept, dtype=np.int64)

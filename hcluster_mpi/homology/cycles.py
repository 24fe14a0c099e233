"""A basis of the homology, of small integer cycles.

Loops come from shortest-path trees, and the voids of a complex in space from their walls. What is
still missing, in any degree, comes from patches of cells, and is then shrunk.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.keyed import KeyedCells
from ..complexes.measure import Measure, as_costs
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm
from ..runtime.sparse import SparseRows
from .basis import Basis, costs_of
from .cocycles import Cocycles
from .incidence import count_cofaces, largest_over_faces
from .loops import add_shortest_loops
from .patches import cycles_of_patches
from .shrinking import shrunk
from .trees import Graph, edge_ends
from .walls import walls

# What an edge costs more for each coface, so that of equally long loops one along the rim wins.
RIM_PREFERENCE, MOST_COFACES = 1e-9, 8


def small_cycles(
    comm: Comm, chains: Chains, cells: KeyedCells, cocycles: Cocycles, measure: Measure
) -> SparseRows:
    """Each a row over the owned cells. They are the same on any number of ranks. Collective."""
    p, basis = chains.degree, Basis(comm, cocycles)
    if basis.is_complete:
        return basis.cycles
    sizes = measure.sizes(comm, cells.rows)
    if p == 1 and (ends := edge_ends(comm, chains)) is not None:
        sizes *= 1 + RIM_PREFERENCE * np.minimum(count_cofaces(comm, chains, 1), MOST_COFACES)
        costs = as_costs(comm, sizes, chains.sizes[0] + 1)
        add_shortest_loops(basis, Graph(comm, chains, ends, costs, cells))
        return basis.cycles
    costs = as_costs(comm, sizes, 2**10 * chains.sizes[p])  # with room for coefficients
    if p == 2 and measure.dimension == 3 and measure.is_embedded:
        basis.extend(walls(comm, chains, cells, measure, costs))
    if not basis.is_complete:
        found = cycles_of_patches(
            comm, chains, cells, cocycles, costs, _widths(comm, chains, measure)
        )
        found = shrunk(comm, chains, cells, found.take(basis.independent(found)), costs)
        basis.extend(found.take(np.argsort(costs_of(comm, found, costs), kind="stable")))
    if not basis.is_complete:
        raise SolverError(
            f"found {len(basis.cycles):,} cycles for {cocycles.betti:,} holes, which is a bug in "
            "hcluster; `hcluster run` needs no cycles"
        )
    return basis.cycles


def _widths(comm: Comm, chains: Chains, measure: Measure) -> Ints:
    """In proportion to the longest edge of each owned p-cell."""
    if chains.degree == 0:
        return np.zeros(chains.layouts[0].n_owned, dtype=np.int64)
    lengths: Floats = measure.sizes(comm, chains.cells(comm, 1)[0])
    widths = as_costs(comm, lengths, 1)
    for d in range(2, chains.degree + 1):
        widths = largest_over_faces(chains, d, chains.layouts[d - 1].with_ghosts(comm, widths))
    return widths

"""The harmonic projections of a few cycles, without a basis of all harmonics.

There are two ways, each a least-squares problem whose normal matrix should be a graph's Laplacian.
A cycle's projection onto the cocycles is harmonic; these are the coboundaries and the integer
cocycles, so in degree 1 that is the Laplacian of the vertices with one more row for each hole. Or
the boundaries are taken away; for voids, that is the Laplacian of the dual graph.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.components import components
from ..complexes.cells.layout import owners_of
from ..complexes.cells.numbering import localise
from ..geometry._graph import adjacency
from ..homology.incidence import count_cofaces
from ..linalg.least_squares import Columns, project_onto_columns
from ..linalg.linear_solvers import Pattern
from ..results.facts import Facts
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, route
from ..runtime.sparse import SparseRows


def has_dual_graph(comm: Comm, chains: Chains) -> bool:
    """Whether taking away boundaries is the better way. Collective."""
    p = chains.degree
    return p > 1 and max(comm.allgather(count_cofaces(comm, chains, p).max(initial=0))) <= 2


def onto_cocycles(
    comm: Comm,
    chains: Chains,
    weights: Floats | None,
    cocycles: SparseRows,
    count: int,
    block: Floats,
    floor: float = 1e-300,
) -> Facts:
    """Replace cycles W γ by their harmonics W h, where ``count`` cocycles span the classes."""
    p, faces = chains.degree, chains.layouts[chains.degree - 1]
    indptr, local, values = chains.boundaries[p].as_csr()
    cells = np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))
    rows = np.concatenate([cells, cocycles.rows.astype(np.int32)])
    numbers = np.concatenate([faces.global_numbers()[local], faces.n_global + cocycles.columns])
    factors = np.concatenate([values, cocycles.values]) / (1 if weights is None else weights[rows])
    n_owned = faces.n_owned + count * (comm.rank == comm.size - 1)
    # Aggregates must not cross the cuts, along which the potential jumps.
    is_graph = p == 1 and chains.boundaries[p].indptr is None
    groups = _uncut(local.reshape(-1, 2), cocycles, faces.n_owned, n_owned) if is_graph else None
    columns = Columns.of(comm, len(block), n_owned, rows, numbers, factors)
    del cells, rows, numbers, factors, values
    return project_onto_columns(
        comm, columns, block, is_graph, groups, keep_rest=False, floor=floor
    )


def without_boundaries(
    comm: Comm,
    chains: Chains,
    weights: Floats | None,
    filled: SparseRows,
    block: Floats,
    floor: float = 1e-300,
) -> Facts:
    """The same, where the ``filled`` cycles count as boundaries too."""
    cells, cofaces = chains.layouts[chains.degree :]
    indptr, local, values = chains.boundaries[chains.degree + 1].as_csr()
    numbers = cells.global_numbers()[local]
    owners = cofaces.first + np.repeat(np.arange(cofaces.n_owned), np.diff(indptr))
    table = np.column_stack([numbers, owners, values.astype(np.int64)])
    table = route(comm, table, owners_of(numbers, cells.offsets)) - [cells.first, 0, 0]
    table = np.vstack([table, filled.entries()[:, [1, 0, 2]] + [0, cofaces.n_global, 0]])
    offsets = cofaces.offsets + len(filled) * (np.arange(comm.size + 1) == comm.size)
    rows, numbers, values = _oriented(comm, table, offsets).T
    factors = values * (1.0 if weights is None else weights[rows])
    columns = Columns.of(comm, len(block), int(np.diff(offsets)[comm.rank]), rows, numbers, factors)
    return project_onto_columns(comm, columns, block, True, None, keep_rest=True, floor=floor)


def _uncut(ends: Ints, cocycles: SparseRows, n_vertices: int, n: int) -> Pattern:
    kept = ends[(cocycles.counts == 0) & (ends.max(axis=1, initial=0) < n_vertices)]
    return adjacency(kept[:, 0].copy(), kept[:, 1].copy(), n)


def _oriented(comm: Comm, table: Ints, offsets: Ints) -> Ints:
    """Rows of cell, coface and coefficient, with neighbouring cofaces turned to cancel.

    Multigrid takes the constant for the smoothest vector, which it then is.
    """
    table = table[np.argsort(table[:, 0], kind="stable")]
    cells, cofaces, values = table.T
    pairs = np.flatnonzero(cells[1:] == cells[:-1])
    are_alike = values[pairs] * values[pairs + 1] > 0
    if not any(comm.allgather(bool(are_alike.any()))):
        return table
    links = np.column_stack([2 * cofaces[pairs], 2 * cofaces[pairs + 1] + are_alike])
    sheets = components(comm, 2 * offsets, np.vstack([links, links ^ 1]))[0].reshape(-1, 2)
    layout, local = localise(comm, offsets, np.ascontiguousarray(cofaces))
    table[:, 2] *= layout.with_ghosts(comm, np.where(sheets[:, 0] <= sheets[:, 1], 1, -1))[local]
    return table

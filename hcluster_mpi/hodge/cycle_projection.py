"""The harmonic projections of a few cycles, without a basis of all harmonics.

There are two ways. Each is a least-squares problem, which is fast if its normal matrix is a graph's
Laplacian.

- Project onto the cocycles, which the coboundaries and the integer cocycles span. In degree 1, the
  normal matrix is the Laplacian of the vertices, bordered by a row for each hole.
- Remove the nearest boundary. For voids, the normal matrix is the Laplacian of the dual graph.

Both are collective, and replace each column W γ of a block by W h. Residuals are relative to that,
or to ``floor`` if it is larger.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.layout import owners_of
from ..complexes.cells.numbering import localise
from ..geometry._graph import adjacency
from ..homology.cocycles import Cocycles
from ..linalg.costs import Pattern
from ..linalg.least_squares import Columns, project_onto_columns
from ..results.facts import Facts
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, route
from ..runtime.sparse import SparseRows
from .dual import coherent_signs


def project_onto_cocycles(
    comm: Comm,
    chains: Chains,
    weights: Floats | None,
    block: Floats,
    basis: Cocycles,
    floor: float = 1e-300,
) -> Facts:
    cocycles = basis.values
    p, faces = chains.degree, chains.layouts[chains.degree - 1]
    indptr, local, values = chains.boundaries[p].as_csr()
    cells = np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))
    rows = np.concatenate([cells, cocycles.rows.astype(np.int32)])
    numbers = np.concatenate([faces.global_numbers()[local], faces.n_global + cocycles.columns])
    factors = np.concatenate([values, cocycles.values]) / (1 if weights is None else weights[rows])
    n_owned = faces.n_owned + basis.betti * (comm.rank == comm.size - 1)
    # Aggregates must not cross the cuts, along which the potential jumps.
    is_graph = p == 1 and chains.boundaries[p].indptr is None
    groups = _uncut(local.reshape(-1, 2), cocycles, faces.n_owned, n_owned) if is_graph else None
    columns = Columns.of(comm, len(block), n_owned, rows, numbers, factors)
    del cells, rows, numbers, factors, values
    return project_onto_columns(
        comm, columns, block, keep_rest=False, is_graph=is_graph, groups=groups, floor=floor
    )


def _uncut(ends: Ints, cocycles: SparseRows, n_vertices: int, n: int) -> Pattern:
    """The graph of the edges between owned vertices on which all cocycles vanish."""
    kept = ends[(cocycles.counts == 0) & (ends.max(axis=1, initial=0) < n_vertices)]
    return adjacency(kept[:, 0].copy(), kept[:, 1].copy(), n)


def remove_boundaries(
    comm: Comm,
    chains: Chains,
    weights: Floats | None,
    block: Floats,
    filled: SparseRows | None = None,
    floor: float = 1e-300,
) -> Facts:
    """The ``filled`` cycles count as boundaries too."""
    offsets = chains.layouts[-1].offsets
    rows, cofaces, values = _boundary_entries(comm, chains)
    has_two_cofaces = np.bincount(rows).max(initial=0) <= 2
    is_graph = all(comm.allgather(bool(has_two_cofaces and (np.abs(values) == 1).all())))
    if filled is not None:  # further cofaces, which the last rank owns
        rows = np.concatenate([rows, filled.columns])
        cofaces = np.concatenate([cofaces, offsets[-1] + filled.rows])
        values = np.concatenate([values, filled.values])
        offsets = np.append(offsets[:-1], offsets[-1] + len(filled))
    if is_graph:
        order = np.argsort(rows, kind="stable")
        rows, cofaces, values = rows[order], cofaces[order], values[order]
        del order
        _orient(comm, offsets, rows, cofaces, values)
    if weights is not None:
        values *= weights[rows]
    columns = Columns.of(comm, len(block), int(np.diff(offsets)[comm.rank]), rows, cofaces, values)
    del rows, cofaces, values
    return project_onto_columns(
        comm, columns, block, keep_rest=True, is_graph=is_graph, floor=floor
    )


def _boundary_entries(comm: Comm, chains: Chains) -> tuple[Ints, Ints, Floats]:
    """The entries of B_{p+1} in the owned p-cells' rows: local rows, global columns and values."""
    cells, cofaces = chains.layouts[-2:]
    indptr, local, values = chains.boundaries[chains.degree + 1].as_csr()
    rows = cells.global_numbers()[local]
    columns = cofaces.first + np.repeat(np.arange(cofaces.n_owned), np.diff(indptr))
    owners = owners_of(rows, cells.offsets)
    return (
        route(comm, rows, owners) - cells.first,
        route(comm, columns, owners),
        route(comm, values, owners),
    )


def _orient(comm: Comm, offsets: Ints, rows: Ints, cofaces: Ints, values: Floats) -> None:
    """Give the cofaces their `coherent_signs`, in place. The rows ascend."""
    firsts = np.flatnonzero(rows[1:] == rows[:-1])
    pairs, are_alike = cofaces[firsts[:, None] + [0, 1]], values[firsts] * values[firsts + 1] > 0
    if (signs := coherent_signs(comm, offsets, pairs, are_alike)) is not None:
        layout, local = localise(comm, offsets, cofaces)
        values *= layout.with_ghosts(comm, signs)[local]

"""Which cells are faces of which, in the forms that the searches for cycles need."""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.keyed import KeyedCells
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm
from ..runtime.sparse import SparseRows

ENTRIES_AT_ONCE = 2**22  # numpy widens the indices that it counts


def count_cofaces(comm: Comm, chains: Chains, degree: int) -> Floats:
    """Of each owned cell. Collective."""
    layout, faces = chains.layouts[degree], chains.boundaries[degree + 1].faces
    counts = np.zeros(layout.n_local)
    step = max(ENTRIES_AT_ONCE, layout.n_local)
    for start in range(0, len(faces), step):
        counts += np.bincount(faces[start : start + step], minlength=layout.n_local)
    return layout.add_to_owners(comm, counts)


def boundary_rows(chains: Chains, degree: int, cells: Ints) -> SparseRows:
    """The faces of some owned cells, by local number and in no order."""
    boundary = chains.boundaries[degree]
    if boundary.indptr is not None:
        whole = SparseRows(boundary.indptr, boundary.faces, boundary.coefficients.astype(np.int64))
        return whole.take(cells)
    width = len(boundary.coefficients)
    faces = boundary.faces.reshape(boundary.n_cells, width)[cells].ravel()
    values = np.tile(boundary.coefficients.astype(np.int64), len(cells))
    return SparseRows(width * np.arange(len(cells) + 1), faces, values)


def users_boundary(
    comm: Comm, chains: Chains, cells: KeyedCells, faces: KeyedCells, chosen: Ints
) -> SparseRows:
    """The same for p-cells, with the user's orientation of them and of their faces. Collective."""
    rows = boundary_rows(chains, chains.degree, chosen)
    signs = chains.layouts[chains.degree - 1].with_ghosts(comm, faces.signs)
    values = rows.values * signs[rows.columns] * cells.signs[chosen][rows.rows]
    return SparseRows(rows.indptr, rows.columns, values)


def largest_over_faces(chains: Chains, degree: int, values: Ints) -> Ints:
    """For each owned cell, of the values of the local faces; -1 if it has none."""
    boundary = chains.boundaries[degree]
    largest = np.full(boundary.n_cells, -1, dtype=values.dtype)
    if boundary.indptr is None:
        for faces in boundary.faces.reshape(boundary.n_cells, len(boundary.coefficients)).T:
            np.maximum(largest, values[faces], out=largest)
    elif len(filled := np.flatnonzero(np.diff(boundary.indptr))):
        largest[filled] = np.maximum.reduceat(values[boundary.faces], boundary.indptr[filled])
    return largest

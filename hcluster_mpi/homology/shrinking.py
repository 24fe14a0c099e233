"""Making cycles cheaper by pushing them across single cells of the next degree."""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.keyed import KeyedCells
from ..runtime.arrays import Ints, offsets_of
from ..runtime.parallel import Comm, from_each
from ..runtime.sparse import SparseRows
from .incidence import boundary_rows
from .tables import row_sums


def shrunk(
    comm: Comm, chains: Chains, cells: KeyedCells, cycles: SparseRows, costs: Ints
) -> SparseRows:
    """Cycles of the same classes, none of which the boundary of one cell makes cheaper.

    Collective. Pushes that share no face are made together; of those that do, a hash decides.
    """
    p, layout = chains.degree, chains.layouts[chains.degree]
    if chains.sizes[p + 1] == 0:
        return cycles
    indptr, faces, _ = chains.boundaries[p + 1].as_csr()
    cofaces = np.searchsorted(indptr, np.argsort(faces, kind="stable"), side="right") - 1
    star = SparseRows(offsets_of(np.bincount(faces, minlength=layout.n_local)), cofaces, cofaces)
    local_costs, keys = (layout.with_ghosts(comm, values) for values in (costs, cells.keys >> 8))
    done = []
    for row in range(len(cycles)):
        cycle = np.zeros(layout.n_owned, dtype=np.int64)
        given = cycles.take(np.array([row]))
        cycle[given.columns] = given.values
        while True:
            pushed = cycle + _pushes(
                comm, chains, star, layout.with_ghosts(comm, cycle), local_costs, keys
            )
            if from_each(comm, int((np.abs(pushed) - np.abs(cycle)) @ costs)).sum() >= 0:
                break
            cycle = pushed
        support = np.flatnonzero(cycle)
        done.append(SparseRows(np.array([0, len(support)]), support, cycle[support]))
    return SparseRows.stacked(done)


def _pushes(
    comm: Comm, chains: Chains, star: SparseRows, cycle: Ints, costs: Ints, keys: Ints
) -> Ints:
    """The sum of the boundaries to add, on the owned cells."""
    p, layout = chains.degree, chains.layouts[chains.degree]
    near = boundary_rows(chains, p + 1, np.unique(star.take(np.flatnonzero(cycle)).columns))
    now, signs = cycle[near.columns], np.zeros(len(near), dtype=np.int64)
    for sign in (1, -1):
        changes = (np.abs(now + sign * near.values) - np.abs(now)) * costs[near.columns]
        signs[row_sums(near, changes) < 0] = sign
    gaining = near.take(np.flatnonzero(signs))
    turns = 1 + row_sums(gaining, keys[gaining.columns])[gaining.rows] % 2**61
    first = np.zeros(layout.n_local, dtype=np.int64)
    np.maximum.at(first, gaining.columns, turns)
    first = layout.with_ghosts(comm, layout.add_to_owners(comm, first, np.maximum))
    goes = row_sums(gaining, 1 * (first[gaining.columns] != turns)) == 0
    sums = np.zeros(layout.n_local, dtype=np.int64)
    np.add.at(sums, gaining.columns, (goes * signs[signs != 0])[gaining.rows] * gaining.values)
    return layout.add_to_owners(comm, sums)

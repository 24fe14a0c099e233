"""Cycles in any degree, from the few cells that are needed to carry all classes.

In a total order of the p-cells, the last face of a (p + 1)-cell can be traded for earlier ones,
so it is left out. The rest falls into *patches*: cells joined across faces that have just two of
them. A cycle is a sum of whole patches, and holds none with a free face. Rank 0 gets only the
patches that remain, each as one unknown.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.components import double_cover, least_in_groups, sum_in_groups
from ..complexes.cells.keyed import KeyedCells
from ..complexes.cells.layout import offsets_for, owners_of
from ..complexes.cells.numbering import localise
from ..runtime.arrays import Bools, Ints
from ..runtime.parallel import Comm, gather_rows, on_root, route
from ..runtime.sparse import SparseRows, broadcast_rows
from ._echelon import Echelon
from .basis import costs_of, local_costs
from .cocycles import Cocycles
from .incidence import largest_over_faces, users_boundary
from .lattice import integer_kernel
from .tables import rows_by_key


@dataclass(frozen=True, eq=False)
class _Patches:
    chains: SparseRows  # each patch over the owned cells, in the user's orientation
    boundaries: Ints  # rows of a face's key, a patch and a coefficient


def cycles_of_patches(
    comm: Comm, chains: Chains, cells: KeyedCells, cocycles: Cocycles, costs: Ints, widths: Ints
) -> SparseRows:
    """A basis over the owned cells, the cheapest first. Narrow cells are preferred. Collective."""
    essential = _essential_cells(comm, chains, cells, costs, widths)
    return cycles_among(comm, chains, cells, cocycles, costs, essential)


def cycles_among(
    comm: Comm, chains: Chains, cells: KeyedCells, cocycles: Cocycles, costs: Ints, kept: Ints
) -> SparseRows:
    """Independent cycles for all the classes that some owned cells carry. Collective."""
    patches = _closed_patches(comm, chains, cells, kept)
    users = patches.chains
    ours = SparseRows(users.indptr, users.columns, users.values * cells.signs[users.columns])
    sizes = costs_of(comm, users, costs)
    classes, boundaries = cocycles.classes(comm, ours), gather_rows(comm, patches.boundaries)
    sums = on_root(comm, lambda: _basis(boundaries.value, classes.value, sizes, cocycles.betti))
    return broadcast_rows(comm, sums).times(ours)


def _essential_cells(
    comm: Comm, chains: Chains, cells: KeyedCells, costs: Ints, widths: Ints
) -> Ints:
    """The owned p-cells that are the last face of no (p + 1)-cell."""
    layout = chains.layouts[chains.degree]
    order = np.lexsort(layout.with_ghosts(comm, np.column_stack([cells.rows, costs, widths])).T)
    places = np.empty(len(order), dtype=np.int32)
    places[order] = np.arange(len(order))
    last = largest_over_faces(chains, chains.degree + 1, places)
    is_last = np.zeros(layout.n_local)
    is_last[order[last[last >= 0]]] = 1
    return np.flatnonzero(layout.add_to_owners(comm, is_last) == 0)


def _closed_patches(comm: Comm, chains: Chains, cells: KeyedCells, kept: Ints) -> _Patches:
    """Take away patches that no cycle can hold, which joins others, until none is left."""
    p = chains.degree
    faces = KeyedCells.of(comm, chains, p - 1) if p else None
    while True:
        patches, is_unorientable = _patches(comm, chains, cells, faces, kept)
        _, patch, _ = patches.boundaries.T
        _, place, counts = np.unique(
            patches.boundaries[:, 0], return_inverse=True, return_counts=True
        )
        has_free_face = (
            sum_in_groups(comm, patch, len(is_unorientable), 1 * (counts[place] == 1)) > 0
        )
        if not (is_open := is_unorientable | has_free_face).any():
            return patches
        kept = np.sort(patches.chains.take(np.flatnonzero(~is_open)).columns)


def _patches(
    comm: Comm, chains: Chains, cells: KeyedCells, faces: KeyedCells | None, kept: Ints
) -> tuple[_Patches, Bools]:
    """The patches, in the order of their least keys; and which cannot be oriented."""
    starts = offsets_for(comm, len(kept))
    table = _incidences(comm, chains, cells, faces, kept, int(starts[comm.rank]))
    key, cell, value = table.T
    pairs = np.flatnonzero(np.diff(np.searchsorted(key, key[:, None] + [0, 1])).ravel() == 2)[::2]
    pairs = pairs[np.abs(value[pairs]) == np.abs(value[pairs + 1])]
    neighbours, flips = cell[pairs[:, None] + [0, 1]], value[pairs] == value[pairs + 1]
    sheets, count = double_cover(comm, starts, neighbours, flips)
    oriented_keys = 2 * cells.keys[kept, None] + [0, 1]
    least = least_in_groups(comm, sheets.ravel(), count, oriented_keys.ravel())
    front, back = least[sheets].T
    names = np.unique(least // 2)
    patch, signs = np.searchsorted(names, front // 2), 1 - 2 * (front & 1)
    is_unorientable = sum_in_groups(comm, patch, len(names), 1 * (front == back)) > 0
    layout, local = localise(comm, starts, np.ascontiguousarray(cell))
    patch_of, sign_of = layout.with_ghosts(comm, np.column_stack([patch, signs]))[local].T
    keys, places = np.unique(key, return_inverse=True)
    boundaries = SparseRows.summed(len(keys), places, patch_of, value * sign_of).entries()
    boundaries[:, 0] = keys[boundaries[:, 0]]
    return _Patches(SparseRows.summed(len(names), patch, kept, signs), boundaries), is_unorientable


def _incidences(
    comm: Comm, chains: Chains, cells: KeyedCells, faces: KeyedCells | None, kept: Ints, first: int
) -> Ints:
    """At the owner of each face and sorted by its key: that key, a kept cell, a coefficient."""
    if faces is None:
        return np.empty((0, 3), dtype=np.int64)
    layout, boundary = (
        chains.layouts[chains.degree - 1],
        users_boundary(comm, chains, cells, faces, kept),
    )
    keys = layout.with_ghosts(comm, faces.keys)[boundary.columns]
    owners = owners_of(layout.global_numbers()[boundary.columns], layout.offsets)
    table = route(comm, np.column_stack([keys, first + boundary.rows, boundary.values]), owners)
    return table.take(np.argsort(table[:, 0]), axis=0)


def _basis(boundaries: Ints, classes: SparseRows, sizes: Ints, betti: int) -> SparseRows:
    """Sums of patches that are a basis, none of which another sum at hand makes cheaper."""
    cycles = integer_kernel(rows_by_key(boundaries), len(sizes))
    cycles = cycles.take(np.argsort(local_costs(cycles, sizes), kind="stable"))
    of_cycles = cycles.times(classes)
    chosen = np.flatnonzero(Echelon(betti).extend(of_cycles) >= 0)
    trivial = cycles.take(np.flatnonzero(of_cycles.counts == 0))
    basis = cycles.take(chosen)
    while True:
        shorter = _shortened(basis, trivial, sizes)
        shorter = shorter.take(np.argsort(local_costs(shorter, sizes), kind="stable"))
        if local_costs(shorter, sizes).sum() == local_costs(basis, sizes).sum():
            return basis
        basis = shorter


def _shortened(basis: SparseRows, trivial: SparseRows, sizes: Ints) -> SparseRows:
    """To each cycle add the boundary, or the earlier cycle, that saves most. It stays a basis."""
    others = SparseRows.stacked([trivial, basis])
    entries = basis.entries()
    meets = others.transposed(len(sizes)).take(basis.columns)
    cycle, patch, own = entries[meets.rows].T
    allowed, moves = meets.columns < len(trivial) + cycle, []
    for sign in (1, -1):
        saved = np.abs(own) + np.abs(meets.values) - np.abs(own + sign * meets.values)
        table = SparseRows.summed(len(basis), cycle, meets.columns, saved * sizes[patch] * allowed)
        gains = table.values - local_costs(others, sizes)[table.columns]
        moves.append(
            np.column_stack([table.rows, -gains, table.columns, np.full(len(gains), sign)])
        )
    best = np.vstack(moves)
    best = best[best[:, 1] < 0]
    best = best[np.lexsort(best.T[::-1])]
    best = best[np.unique(best[:, 0], return_index=True)[1]]
    added = SparseRows.summed(len(basis), best[:, 0], best[:, 2], best[:, 3]).times(others)
    return SparseRows.summed(len(basis), *np.vstack([entries, added.entries()]).T)

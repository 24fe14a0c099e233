"""The alpha filtration of a cloud. With CGAL, each rank finds that of its own region.

A simplex lives with its first vertex in the order of a k-d tree, and its value is a squared radius.
"""

import numpy as np

from ...geometry import has_cgal
from ...geometry._neighbours import spatial_order
from ...geometry.coordinates import first_twins
from ...runtime.arrays import Floats, Ints
from ...runtime.log import log
from ...runtime.parallel import (
    Comm,
    OnRoot,
    all_rows,
    broadcast,
    exchange,
    from_each,
    incoming_counts,
    on_each,
    on_root,
    scatter,
    share,
)
from .._rows import find_faces
from ..cells.chains import Boundary, SimplicialChains
from ..cells.filtered import FilteredChains
from ..cells.layout import Layout, offsets_for, owners_of
from ..simplex_tree import Levels, simplices_of

# This rank's simplices of one degree in lexicographic order, their squared radii, and their faces
# among its own. Only a face that lacks the first vertex can be another rank's, and is then unset.
Level = tuple[Ints, Floats, Ints]


def alpha_filtration(
    comm: Comm,
    points: OnRoot[Floats],
    top: int | None = None,
    scale: float = np.inf,
    ids: OnRoot[Ints] | None = None,
) -> FilteredChains:
    """All of it, or at least what lies within a degree and a scale. Collective."""
    ordered, offsets, own = spread_in_order(comm, points.part(_without_constant_axes), ids)
    levels = by_regions(comm, ordered, offsets) if uses_cgal(comm, ordered) else None
    if levels is None:
        whole = on_root(comm, lambda: by_gudhi(ordered, top or ordered.shape[1], scale))
        levels = dealt_out(comm, whole, offsets)
    return joined(comm, levels[:top], offsets, own)


def spread_in_order(
    comm: Comm, points: OnRoot[Floats], ids: OnRoot[Ints] | None = None
) -> tuple[Floats, Ints, Ints]:
    """All distinct points in the tree's order, the ranks' ranges, and the input rows of ours."""
    rows = on_root(comm, lambda: _distinct(points.value))
    distinct = broadcast(comm, points.part(lambda it: it.take(rows.value, axis=0)))
    offsets = len(distinct) * np.arange(comm.size + 1) // comm.size
    order = all_rows(comm, spatial_order(distinct, *offsets[comm.rank : comm.rank + 2]))
    named = rows.part(lambda it: it[order] if ids is None else ids.value[it[order]])
    return distinct.take(order, axis=0), offsets, scatter(comm, named, offsets)


def uses_cgal(comm: Comm, points: Floats) -> bool:
    return points.shape[1] in (2, 3) and all(comm.allgather(has_cgal()))


def by_regions(comm: Comm, points: Floats, offsets: Ints, n_guards: int = 0) -> list[Level] | None:
    """From the edges up. None if the points lie in a hyperplane.

    Of any points after the last range, the last are guards, among which is the hull of all.
    """
    from ...geometry._delaunay import Region

    # A power of two changes no digit, and keeps high powers of the coordinates in range.
    exponent = int(np.frexp(max(points.max(), -points.min()))[1])
    points = np.ldexp(points, -exponent)
    first, last = offsets[comm.rank : comm.rank + 2].tolist()
    region = on_each(comm, lambda: Region(points, first, last, n_guards))
    hulls = offsets[:0] if n_guards else all_rows(comm, region.hull())
    halos = from_each(comm, on_each(comm, lambda: region.complete(hulls)))
    if halos.min() < 0:
        return None
    rounds = from_each(comm, region.rounds)
    if comm.rank == 0:
        log.debug(f"the regions took halos of {halos.tolist()} points in {rounds.tolist()} rounds")
    levels = on_each(comm, region.take_levels)
    for _, squares, _ in levels:
        with np.errstate(over="ignore"):
            np.ldexp(squares, 2 * exponent, out=squares)
    return levels


def by_gudhi(points: Floats, top: int, scale: float) -> Levels:
    """From the edges up, even if there are none."""
    import gudhi

    tree = gudhi.AlphaComplex(points=points).create_simplex_tree(max_alpha_square=scale * scale)
    return simplices_of(tree, top)[1:] or [(np.empty((0, 2), dtype=np.int32), np.empty(0))]


def dealt_out(comm: Comm, whole: OnRoot[Levels], offsets: Ints) -> list[Level]:
    """Empties rank 0's list."""
    below, levels = np.arange(*offsets[comm.rank : comm.rank + 2], dtype=np.int32)[:, None], []
    for _ in range(share(comm, whole.part(len))):
        level = whole.part(lambda rest: rest.pop(0))
        cuts = share(comm, level.part(lambda it: np.searchsorted(it[0][:, 0], offsets)))
        simplices = scatter(comm, level.part(lambda it: it[0]), cuts)
        squares = scatter(comm, level.part(lambda it: it[1]), cuts)
        levels.append((simplices, squares, find_faces(simplices, below)))
        below = simplices
    return levels


def joined(comm: Comm, levels: list[Level], vertex_offsets: Ints, ids: Ints) -> FilteredChains:
    """Ask the other ranks for the faces that they own."""
    first, last = vertex_offsets[comm.rank : comm.rank + 2]
    below, offsets = np.arange(first, last, dtype=np.int32)[:, None], vertex_offsets
    layouts, boundaries, values = [], [Boundary.of_vertices(len(ids))], [np.zeros(len(ids))]
    for simplices, squares, faces in levels:
        asking = np.flatnonzero(simplices[:, 1] >= last)
        asking = asking[np.argsort(simplices[asking, 1])]
        outgoing = np.bincount(owners_of(simplices[asking, 1], vertex_offsets), minlength=comm.size)
        incoming = incoming_counts(comm, outgoing)
        found = find_faces(exchange(comm, simplices[asking], outgoing, incoming), below)[:, 0]
        answers = exchange(comm, found.astype(np.int64) + offsets[comm.rank], incoming, outgoing)
        ghosts, places = np.unique(answers, return_inverse=True)
        layouts.append(Layout(comm, offsets, ghosts))
        faces[asking, 0] = len(below) + places
        boundaries.append(Boundary.of_simplices(faces))
        values.append(squares)
        below, offsets = simplices, offsets_for(comm, len(simplices))
    return FilteredChains(
        SimplicialChains([*layouts, Layout(comm, offsets)], boundaries, ids), values
    )


def _distinct(points: Floats) -> Ints:
    rows = np.flatnonzero(first_twins(points) == np.arange(len(points)))
    if len(rows) < len(points):
        log.warning(
            f"{len(points) - len(rows):,} points repeat an earlier one; "
            "the alpha complex has the first of each"
        )
    return rows


def _without_constant_axes(points: Floats) -> Floats:
    varies = [bool((column != column[0]).any()) for column in points.T]
    return points if all(varies) or not any(varies) else np.ascontiguousarray(points[:, varies])

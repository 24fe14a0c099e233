"""From a graph to its cliques, bottom up. A simplex lives with its lowest vertex.

The *children* of a simplex are those that add one higher vertex to it. They are numbered
consecutively, so the faces of a new clique are found as it is made, without any search.
"""

import numpy as np

from ...runtime.arrays import Ints, balanced_cuts, offsets_of, ranges
from ...runtime.parallel import Comm, exchange, from_each, total
from ..memory_limits import check_cells_fit
from ._cliques import count_children, keep_used_ghosts, make_children
from .chains import Boundary
from .layout import Layout, check_countable, offsets_for


def balance_graph(comm: Comm, degrees: Ints, neighbours: Ints, top: int) -> tuple[Ints, Ints, Ints]:
    """Move vertices to the next ranks until cliques are spread evenly: (offsets, the new rows)."""
    if comm.size == 1:
        return offsets_for(comm, len(degrees)), degrees, neighbours
    work = np.ones(len(degrees))
    subsets = np.ones(len(degrees))
    for size in range(1, top + 1):
        subsets *= np.maximum(degrees - size + 1, 0) / size
        work += subsets
    by_rank = total(comm, np.eye(1, comm.size, comm.rank)[0] * work.sum())
    cuts = balanced_cuts(work, comm.size, by_rank[: comm.rank].sum(), by_rank.sum())
    neighbours = exchange(comm, neighbours, np.diff(offsets_of(degrees)[cuts]))
    degrees = exchange(comm, degrees, np.diff(cuts))
    return offsets_of(from_each(comm, len(degrees))), degrees, neighbours


def close_upwards(
    comm: Comm, offsets: Ints, degrees: Ints, neighbours: Ints, top: int
) -> tuple[list[Layout], list[Boundary]]:
    """Layouts and boundaries up to degree ``top``, from each owned vertex's higher neighbours."""
    n_vertices, first = int(offsets[-1]), int(offsets[comm.rank])
    parents = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    faces = np.column_stack([neighbours - np.int32(first), parents])
    every_row = np.array([[0], [len(faces)]], dtype=np.int64)
    used = keep_used_ghosts(faces, every_row[0], every_row[1], len(degrees), n_vertices - first)
    layouts = [Layout(comm, offsets, used + offsets[comm.rank + 1])]
    boundaries = [Boundary.of_vertices(len(degrees)), Boundary.of_simplices(faces)]
    n_children, last = degrees, neighbours
    for degree in range(2, top + 1):
        offsets = offsets_for(comm, len(faces))
        starts, last, candidates = _fetch_children(comm, layouts[-1], n_children, last, offsets)
        n_children = count_children(faces, starts, last, n_vertices)
        n_owned, n_new = len(faces), int(n_children.sum())
        check_countable(int(from_each(comm, max(n_new, len(last))).max()))
        check_cells_fit(comm, n_new, degree)
        begins, ends = _children_at_the_border(faces, n_children, layouts[-1])
        faces, last = make_children(faces, starts, last, n_vertices, n_new, degree < top)
        used = keep_used_ghosts(faces, begins, ends, n_owned, n_owned + len(candidates))
        layouts.append(Layout(comm, offsets, candidates[used]))
        boundaries.append(Boundary.of_simplices(faces))
    layouts.append(Layout(comm, offsets_for(comm, len(faces))))
    return layouts, boundaries


def _children_at_the_border(faces: Ints, n_children: Ints, below: Layout) -> tuple[Ints, Ints]:
    """A child has a ghost for a face only if its parent has: the ranges of those children."""
    if not len(below.ghosts):
        return n_children[:0], n_children[:0]
    parents, starts = np.flatnonzero(faces[:, 0] >= below.n_owned), offsets_of(n_children)
    return starts[parents], starts[parents + 1]


def _fetch_children(
    comm: Comm, parents: Layout, n_children: Ints, last: Ints, child_offsets: Ints
) -> tuple[Ints, Ints, Ints]:
    """Append the ghosts' children: (where children start, their last vertices, ghosts' numbers)."""
    starts = offsets_of(n_children)[:-1]
    sent = last[ranges(starts[parents.shared], n_children[parents.shared])]
    outgoing = np.diff(offsets_of(n_children[parents.shared])[offsets_of(parents.shared_counts)])
    fetched = exchange(comm, sent, outgoing)
    firsts = parents.with_ghosts(comm, starts + child_offsets[comm.rank])[parents.n_owned :]
    counts = parents.with_ghosts(comm, n_children)
    return (
        offsets_of(counts),
        np.concatenate([last, fetched]),
        ranges(firsts, counts[parents.n_owned :]),
    )

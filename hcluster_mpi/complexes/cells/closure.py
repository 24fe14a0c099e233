"""From facets to all their faces, top down. A simplex lives with its lowest vertex."""

from itertools import combinations

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.parallel import Comm, exchange, incoming_counts, route
from .._rows import unique_rows
from .chains import Boundary
from .layout import Layout, offsets_for, owners_of


def close_downwards(
    comm: Comm, facets: list[Ints], vertex_offsets: Ints, top: int
) -> tuple[list[Layout], list[Boundary]]:
    """Layouts and boundaries up to degree ``top``, from this rank's facets with ascending rows.

    Every rank passes tables of the same widths, in the same order.
    """
    simplices = _top_simplices(comm, facets, vertex_offsets, top)
    layouts = [Layout(comm, offsets_for(comm, len(simplices)))]
    boundaries = []
    for degree in range(top, 0, -1):
        lacking = [[j for j in range(degree + 1) if j != i] for i in range(degree + 1)]
        faces = simplices.take(lacking, axis=1).reshape(-1, degree)
        given = [table for table in facets if table.shape[1] == degree]
        if degree == 1:
            given = [np.arange(*vertex_offsets[comm.rank : comm.rank + 2], dtype=np.int32)[:, None]]
        simplices, layout, numbers = _number(comm, np.concatenate([faces, *given]), vertex_offsets)
        layouts.append(layout)
        boundaries.append(
            Boundary.of_simplices(numbers[: len(faces)].reshape(-1, degree + 1).copy())
        )
    boundaries.append(Boundary.of_vertices(len(simplices)))
    return layouts[::-1], boundaries[::-1]


def _top_simplices(comm: Comm, facets: list[Ints], vertex_offsets: Ints, top: int) -> Ints:
    found = [np.empty((0, top + 1), dtype=np.int32)]
    for table in facets:
        if table.shape[1] == top + 1:
            found.append(table)
        elif table.shape[1] > top + 1:
            subsets = _subsets(table.shape[1], top + 1)
            faces = unique_rows(unique_rows(table)[0].take(subsets, axis=1).reshape(-1, top + 1))[0]
            found.append(route(comm, faces, owners_of(faces[:, 0], vertex_offsets)))
    return unique_rows(np.concatenate(found))[0]


def _subsets(n: int, size: int) -> Ints:
    return np.fromiter(combinations(range(n), size), dtype=np.dtype((np.int32, (size,))))


def _number(comm: Comm, rows: Ints, vertex_offsets: Ints) -> tuple[Ints, Layout, Ints]:
    """The owned simplices, their layout, and the local number of each given row."""
    distinct, numbers = unique_rows(rows)
    if comm.size == 1:
        return distinct, Layout(comm, offsets_for(comm, len(distinct))), numbers
    # A face starts no earlier than its coface, so this rank's own rows come first.
    outgoing = np.diff(np.searchsorted(distinct[:, 0], vertex_offsets))
    n_mine, outgoing[comm.rank] = outgoing[comm.rank], 0
    incoming = incoming_counts(comm, outgoing)
    asked = exchange(comm, distinct[n_mine:], outgoing, incoming)
    owned, places = unique_rows(np.concatenate([distinct[:n_mine], asked]))
    offsets = offsets_for(comm, len(owned))
    ghosts = exchange(
        comm, places[n_mine:].astype(np.int64) + offsets[comm.rank], incoming, outgoing
    )
    local = np.concatenate([places[:n_mine], len(owned) + np.arange(len(ghosts), dtype=np.int32)])
    return owned, Layout(comm, offsets, ghosts), local[numbers]

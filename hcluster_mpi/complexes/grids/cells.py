"""The cells of a cubical grid, spread over ranks in slabs.

Cells are numbered by anchor and then by span, and live with their anchor. A rank keeps only which
of them are present. Their faces follow from their anchors whenever a stage needs them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ...runtime.arrays import Bools, Ints, offsets_of
from ...runtime.parallel import Comm
from ..cells.chains import Boundary, Chains
from ..cells.layout import Layout, offsets_for, owners_of
from ._faces import faces_of_cells
from .grid import Grid

ANCHORS_AT_ONCE = 2**16


@dataclass(frozen=True)
class CubicalChains(Chains):
    grid: Grid
    first_anchor: int
    present: list[Bools]  # for each degree, by owned anchor and span

    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        """Corners are numbered on the grid cut open, so no two cells have the same ones."""
        grid, present = self.grid, self.present[degree]
        steps = [prod(n + 1 for n in grid.shape[axis + 1 :]) for axis in range(len(grid.shape))]
        corners = [
            [sum(corner) for corner in product(*((0, steps[axis]) for axis in span))]
            for span in grid.spans(degree)
        ]
        offsets = np.array(corners, dtype=np.int64).reshape(-1, 2**degree)
        first, *others = grid.order
        in_plane = np.zeros(1, dtype=np.int64)
        for axis in others:
            in_plane = np.add.outer(in_plane, steps[axis] * np.arange(grid.anchors_along(axis)))
        pattern = (in_plane.reshape(-1, 1, 1) + offsets).reshape(-1, 2**degree)
        rows, done = np.empty((self.layouts[degree].n_owned, 2**degree), dtype=np.int64), 0
        step = in_plane.size * max(ANCHORS_AT_ONCE // in_plane.size, 1)
        for start in range(0, len(present) if len(rows) else 0, step):
            planes, places = np.divmod(np.flatnonzero(present[start : start + step]), len(pattern))
            planes += (self.first_anchor + start) // in_plane.size
            part = rows[done : (done := done + len(places))]
            np.add(pattern.take(places, axis=0), steps[first] * planes[:, None], out=part)
        return rows, np.ones(len(rows), dtype=np.int8)


def chains_of_slab(comm: Comm, grid: Grid, cuts: Ints, solid: Bools, top: int) -> CubicalChains:
    """The cells up to degree ``top``. Collective.

    Rank r has the planes of anchors ``cuts[r]:cuts[r + 1]``. ``solid`` is the padded slab of those
    and one more, which is the first of another rank, or of this one if the axis closes up.
    """
    low, high = cuts[comm.rank : comm.rank + 2].tolist()
    in_plane = grid.stride(grid.order[0])
    neighbour = int(owners_of(np.array([high % cuts[-1]]), cuts)[0])
    owned = [grid.by_span(solid[:-1], degree) for degree in range(top + 1)]
    counts = [int(np.count_nonzero(present)) for present in owned]
    layouts, makers = [], [partial(Boundary.of_vertices, counts[0])]
    for degree in range(top):
        offsets = offsets_for(comm, counts[degree])
        numbers = np.cumsum(grid.by_span(solid[-2:], degree).ravel(), dtype=np.int32) - 1
        ghosts = None
        if neighbour != comm.rank:
            used = _faces_beyond(grid, owned[degree + 1][-in_plane:], degree).ravel()
            ghosts = offsets[neighbour] + numbers[used]
            numbers[used] = counts[degree] + np.arange(len(ghosts))
        layouts.append(Layout(comm, offsets, ghosts))
        pair = owned[degree + 1], owned[degree]
        makers.append(partial(_boundary, grid, degree + 1, counts[degree + 1], *pair, numbers))
    layouts.append(Layout(comm, offsets_for(comm, counts[top])))
    return CubicalChains(layouts, _Boundaries(makers), grid, low * in_plane, owned)


def _faces_beyond(grid: Grid, last: Bools, degree: int) -> Bools:
    """Which cells of the next plane are faces of those of a slab's last plane, if it has one."""
    axis, spans = grid.order[0], grid.spans(degree)
    used = np.zeros((grid.stride(axis), len(spans)), dtype=bool)
    for column, span in enumerate(grid.spans(degree + 1)):
        if axis in span and len(last):
            used[:, spans.index(tuple(other for other in span if other != axis))] = last[:, column]
    return used


class _Boundaries(Sequence[Boundary]):
    """Each is made anew when it is asked for, so its faces go when their last user is done."""

    def __init__(self, makers: Sequence[Callable[[], Boundary]]) -> None:
        self._makers = makers

    def __len__(self) -> int:
        return len(self._makers)

    def __getitem__(self, degree: Any) -> Any:
        return self._makers[degree]()


class _ImplicitBoundary(Boundary):
    """Its faces are computed at their first use."""

    _compute: Callable[[], Ints]

    def __init__(self, n_cells: int, degree: int, compute: Callable[[], Ints]) -> None:
        signs = np.resize(np.array([-1.0, 1, 1, -1]), 2 * degree)
        vars(self).update(n_cells=n_cells, coefficients=signs, _compute=compute)

    @cached_property
    def faces(self) -> Ints:
        return self._compute()


def _boundary(
    grid: Grid, degree: int, n_cells: int, present: Bools, below: Bools, beyond: Ints
) -> Boundary:
    spans, lower, order = grid.spans(degree), grid.spans(degree - 1), grid.order
    columns = [[lower.index(span[:i] + span[i + 1 :]) for i in range(degree)] for span in spans]
    places = [[order.index(axis) for axis in span] for span in spans]
    lengths = [len(present) // grid.stride(order[0]), *map(grid.anchors_along, order[1:])]
    compute = partial(
        faces_of_cells,
        present.view(np.uint8),
        below.view(np.uint8),
        beyond,
        np.array(columns, dtype=np.int64).reshape(-1, degree),
        np.array(places, dtype=np.int64).reshape(-1, degree),
        np.array(lengths, dtype=np.int64),
        n_cells,
    )
    boundary = _ImplicitBoundary(n_cells, degree, compute)
    # Along a periodic axis of one cube, a cell's two faces are the same, and cancel.
    distinct = np.array(grid.shape) > np.array(grid.periodic)
    if distinct.all() or not spans:  # never by the count of cells: all ranks need the same form
        return boundary
    kept = distinct[np.array(spans)].repeat(2, axis=1)[np.nonzero(present)[1]]
    coefficients = boundary.coefficients[np.nonzero(kept)[1]]
    return Boundary(n_cells, boundary.faces[kept.ravel()], coefficients, offsets_of(kept.sum(1)))

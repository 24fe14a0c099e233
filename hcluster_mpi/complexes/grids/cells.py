"""The cells of a set of unit cubes, each rank its own slab across the longest axis.

A cell is an *anchor*, its lowest corner, and a *span*, the ascending axes along which it extends.
Cells are numbered by anchor and then by span, and live with their anchor.
"""

from dataclasses import dataclass
from itertools import combinations, product
from math import prod

import numpy as np

from ...runtime.arrays import AnyArray, Bools, Floats, Ints, balanced_cuts, offsets_of, ranges
from ...runtime.parallel import Comm, OnRoot, on_root, scatter, share
from ..cells.chains import Boundary, Chains
from ..cells.layout import Layout, offsets_for, owners_of
from ..cells.numbering import localise

Span = tuple[int, ...]


@dataclass(frozen=True)
class Grid:
    """How many cubes lie along each axis, and which axes close up."""

    shape: tuple[int, ...]
    periodic: tuple[bool, ...]

    @property
    def order(self) -> list[int]:
        """The axes as the slabs store them: the longest first."""
        return sorted(range(len(self.shape)), key=lambda axis: -self.shape[axis])

    def spans(self, degree: int) -> list[Span]:
        return list(combinations(range(len(self.shape)), degree))

    def anchors_along(self, axis: int) -> int:
        return self.shape[axis] + (not self.periodic[axis])

    def stride(self, axis: int) -> int:
        """From one anchor of a slab to the next along an axis."""
        return prod(map(self.anchors_along, self.order[self.order.index(axis) + 1 :]))

    def padded(self, solid: AnyArray, beyond: float = 0) -> AnyArray:
        """The cubes in slab order, so that anchor i lies between entries i and i + 1.

        The first axis has room for one more plane of anchors, beyond the last slab.
        """
        solid = solid.transpose(self.order)
        for place, axis in enumerate(self.order):
            widths = [(0, 0)] * solid.ndim
            widths[place] = 1, (not self.periodic[axis]) + (place == 0)
            if self.periodic[axis]:
                solid = np.pad(solid, widths, "wrap")
            else:
                solid = np.pad(solid, widths, constant_values=beyond)
        return solid

    def present(self, padded: AnyArray, span: Span, join: np.ufunc = np.logical_or) -> AnyArray:
        """At each anchor, the join of the cubes around the cell of this span: is any solid?"""
        for place, axis in enumerate(self.order):
            whole = (slice(None),) * place
            after, before = padded[(*whole, slice(1, None))], padded[(*whole, slice(-1))]
            padded = after if axis in span else join(after, before)
        return padded

    def count(self, solid: Bools, top: int) -> Floats:
        """The number of cells of each degree up to ``top``."""
        padded = self.padded(solid)[:-1]
        counts = [
            sum(np.count_nonzero(self.present(padded, span)) for span in self.spans(degree))
            for degree in range(top + 1)
        ]
        return np.array(counts, dtype=float)


@dataclass(frozen=True)
class CubicalChains(Chains):
    grid: Grid
    first_anchor: int
    present: list[Bools]  # for each degree, by owned anchor and span

    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        """Corners are numbered on the grid cut open, so no two cells have the same ones."""
        grid, (anchors, spans) = self.grid, np.nonzero(self.present[degree])
        anchors = anchors + self.first_anchor
        steps = [prod(n + 1 for n in grid.shape[axis + 1 :]) for axis in range(len(grid.shape))]
        lowest = sum(
            anchors // grid.stride(axis) % grid.anchors_along(axis) * step
            for axis, step in enumerate(steps)
        )
        corners = [
            [sum(corner) for corner in product(*((0, steps[axis]) for axis in span))]
            for span in grid.spans(degree)
        ]
        rows = np.array(corners, dtype=np.int64).reshape(-1, 2**degree)[spans]
        rows += np.reshape(lowest, (-1, 1))
        return rows, np.ones(len(rows), dtype=np.int8)


def spread_cubes(comm: Comm, grid: Grid, solid: OnRoot[Bools], top: int) -> CubicalChains:
    """Deal out rank 0's solid cubes, and build their faces up to degree ``top``. Collective."""
    slabs = on_root(comm, lambda: _slabs(grid, solid.value, comm.size))
    cuts = share(comm, slabs.part(lambda it: it[0]))
    slab = scatter(comm, slabs.part(lambda it: it[1]), offsets_of(np.diff(cuts) + 2))
    del slabs
    low, high = cuts[comm.rank : comm.rank + 2].tolist()
    in_plane = grid.stride(grid.order[0])
    n_anchors = (high - low) * in_plane
    # The plane beyond this slab is the first of another, or of this one if it closes up.
    neighbour = owners_of(np.array([high % cuts[-1]]), cuts)[0]

    layouts, boundaries, owned, below = [], [], [], None
    for degree in range(top + 1):
        present = np.empty((n_anchors + in_plane, len(grid.spans(degree))), dtype=bool)
        for column, span in enumerate(grid.spans(degree)):
            present[:, column] = grid.present(slab, span).ravel()
        owned.append(present[:n_anchors])
        n_owned = np.count_nonzero(owned[-1])
        offsets = offsets_for(comm, n_owned)
        if below is None:
            boundaries.append(Boundary.of_vertices(n_owned))
        else:
            layout, faces = localise(comm, below[0], _faces(grid, owned[-1], degree, below[1]))
            layouts.append(layout)
            boundaries.append(_boundary(grid, owned[-1], degree, faces))
        if degree < top:
            dtype = np.int32 if offsets[-1] + present.size < 2**31 else np.int64
            numbers: Ints = np.cumsum(present, dtype=dtype)
            numbers = numbers.reshape(present.shape)
            numbers[:n_anchors] += int(offsets[comm.rank]) - 1
            numbers[n_anchors:] += int(offsets[neighbour]) - n_owned - 1
            below = offsets, numbers
    layouts.append(Layout(comm, offsets))
    return CubicalChains(layouts, boundaries, grid, low * in_plane, owned)


def _slabs(grid: Grid, solid: Bools, parts: int) -> tuple[Ints, Bools]:
    """Cuts between the planes of anchors, and each part's planes of cubes, part after part."""
    padded = grid.padded(solid)
    cubes = np.count_nonzero(padded.reshape(len(padded), -1), axis=1)
    cuts = balanced_cuts(cubes[1:-1] + 1e-3, parts)
    return cuts, padded[ranges(cuts[:-1], np.diff(cuts) + 2)]


def _faces(grid: Grid, present: Bools, degree: int, numbers: Ints) -> Ints:
    """The global numbers of each cell's lower and upper face along each axis of its span."""
    anchors, kinds = np.nonzero(present)
    faces = np.empty((len(anchors), degree, 2), dtype=numbers.dtype)
    column_of = {span: column for column, span in enumerate(grid.spans(degree - 1))}
    for kind, span in enumerate(grid.spans(degree)):
        cells = np.flatnonzero(kinds == kind)
        lower = anchors[cells]
        for place, axis in enumerate(span):
            stride, length = grid.stride(axis), grid.shape[axis]
            upper = lower + stride
            if grid.periodic[axis] and axis != grid.order[0]:
                upper[lower // stride % length == length - 1] -= length * stride
            sides = numbers[:, column_of[span[:place] + span[place + 1 :]]]
            faces[cells, place, 0], faces[cells, place, 1] = sides[lower], sides[upper]
    return faces.reshape(-1)


def _boundary(grid: Grid, present: Bools, degree: int, faces: Ints) -> Boundary:
    signs = np.resize(np.array([-1.0, 1, 1, -1]), 2 * degree)
    n_cells = len(faces) // len(signs)
    # Along a periodic axis of one cube, a cell's two faces are the same, and cancel.
    distinct = np.array(grid.shape) > np.array(grid.periodic)
    if distinct.all() or not n_cells:
        return Boundary(n_cells, faces, signs)
    kept = distinct[np.array(grid.spans(degree))].repeat(2, axis=1)[np.nonzero(present)[1]]
    coefficients = signs[np.nonzero(kept)[1]]
    return Boundary(n_cells, faces[kept.ravel()], coefficients, offsets_of(kept.sum(axis=1)))

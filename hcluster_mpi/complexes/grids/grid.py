"""A grid of cubes, and its corners.

A cell is an *anchor*, its lowest corner, and a *span*, the ascending axes along which it extends.
A *slab* is a run of planes across the longest axis, with its axes in the grid's `order`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from math import prod

import numpy as np

from ...runtime.arrays import AnyArray, Floats, Ints

Span = tuple[int, ...]


def slab_order(shape: tuple[int, ...], is_transposed: bool) -> list[int]:
    """The longest axis first; among equals, that which a file runs through most slowly."""
    return sorted(range(len(shape))[:: -1 if is_transposed else 1], key=lambda axis: -shape[axis])


@dataclass(frozen=True)
class Grid:
    """How many cubes lie along each axis, and which axes close up."""

    shape: tuple[int, ...]
    periodic: tuple[bool, ...]
    is_transposed: bool = False  # whether the values are stored in Fortran's order
    steps: Floats | None = field(default=None, compare=False)  # a cube's edges; by default, units

    @property
    def order(self) -> list[int]:
        return slab_order(self.shape, self.is_transposed)

    @property
    def n_planes(self) -> int:
        """Of anchors."""
        return self.anchors_along(self.order[0])

    @property
    def corners(self) -> "Corners":
        return Corners(tuple(n + 1 for n in self.shape), self.steps)

    def spans(self, degree: int) -> list[Span]:
        return list(combinations(range(len(self.shape)), degree))

    def anchors_along(self, axis: int) -> int:
        return self.shape[axis] + (not self.periodic[axis])

    def stride(self, axis: int) -> int:
        """From one anchor of a slab to the next along an axis."""
        return prod(map(self.anchors_along, self.order[self.order.index(axis) + 1 :]))

    def padded(
        self, planes: Callable[[int, int], AnyArray], low: int, high: int, beyond: float = 0
    ) -> AnyArray:
        """The cubes around the planes of anchors ``low:high``, from a function that gives slabs.

        Anchor i lies between entries i and i + 1.
        """
        length, closes = self.shape[self.order[0]], self.periodic[self.order[0]]
        inside = planes(first := min(max(low - 1, 0), length), last := min(high, length))
        before, after = first - low + 1, high - last
        if closes and (before or after):
            inside = np.concatenate([planes(length - before, length), inside, planes(0, after)])
            before = after = 0
        others = [self.periodic[axis] for axis in self.order[1:]]
        widths = [(before, after), *((int(not closed),) * 2 for closed in others)]
        inside = np.pad(inside, widths, constant_values=beyond)
        if any(others):
            inside = np.pad(inside, [(0, 0), *((int(closed), 0) for closed in others)], "wrap")
        return inside

    def present(self, padded: AnyArray, span: Span, join: np.ufunc = np.logical_or) -> AnyArray:
        """At each anchor, the join of the cubes around the cell of this span: is any solid?"""
        for place, axis in enumerate(self.order):
            whole = (slice(None),) * place
            after, before = padded[(*whole, slice(1, None))], padded[(*whole, slice(-1))]
            padded = after if axis in span else join(after, before)
        return padded

    def by_span(self, padded: AnyArray, degree: int, join: np.ufunc = np.logical_or) -> AnyArray:
        """The same with a row for each anchor, and a column for each span of a degree."""
        spans = self.spans(degree)
        joined = np.empty((*(n - 1 for n in padded.shape), len(spans)), dtype=padded.dtype)
        for column, span in enumerate(spans):
            joined[..., column] = self.present(padded, span, join)
        return joined.reshape(prod(joined.shape[:-1]), len(spans))


@dataclass(frozen=True)
class Corners:
    """The coordinates of a grid's corners, in C order. They are computed when asked for."""

    counts: tuple[int, ...]
    steps: Floats | None = field(default=None, compare=False)

    @property
    def shape(self) -> tuple[int, int]:
        return prod(self.counts), len(self.counts)

    def __getitem__(self, ids: Ints) -> Floats:
        points = np.empty((*ids.shape, len(self.counts)))
        for axis in reversed(range(len(self.counts))):
            ids, points[..., axis] = np.divmod(ids, self.counts[axis])
        return points if self.steps is None else points @ self.steps

    def __array__(self, dtype: None = None, copy: bool | None = None) -> Floats:
        points = np.empty((*self.counts, len(self.counts)))
        steps = np.eye(len(self.counts)) if self.steps is None else self.steps
        indices = np.indices(self.counts, sparse=True)
        for axis, along in enumerate(steps.T):
            points[..., axis] = sum(
                at * step for at, step in zip(indices, along, strict=True) if step
            )
        return points.reshape(self.shape)

"""The landmarks' neighbours, and how firmly each is tied to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...geometry.denoising import STRAY
from ...geometry.frames import ROUNDING, local_coordinates, principal_axes
from ...runtime.arrays import Bools, Floats, Ints
from .constants import AXES, FEWEST, MOST_LANDMARKS, NEIGHBOURS, THICKNESS


@dataclass(frozen=True, eq=False)
class Graph:
    matrix: Floats  # all distances
    near: Ints  # each point itself, then its nearest
    reach: Floats  # to its few nearest
    steps: Floats  # how many neighbours lie between two, as the more crowded of them counts
    alignment: Floats  # from 0 to 1: how well each lies in the other's tangent space
    dimension: Floats
    is_thin: bool  # whether a few axes hold the usual neighbourhood, so that shapes can be fitted

    def __len__(self) -> int:
        return len(self.near)

    @cached_property
    def mass(self) -> Floats:
        """1, or less for a point that is sparser than its neighbours."""
        return np.asarray(np.minimum(1, np.median(self.reach[self.near], axis=1) / self.reach) ** 2)

    @property
    def is_stray(self) -> Bools:
        return self.mass < STRAY**-2

    @cached_property
    def ties(self) -> csr_array:
        """They fade over twice the steps that this sample needs to hang together."""
        for span in range(1, NEIGHBOURS):
            groups = self.components(self.steps <= span)
            if np.median(np.bincount(groups)[groups]) >= FEWEST:
                break
        weights = np.exp(-self.steps / (2 * span)) * self.alignment
        # A usual point has the same ties in all, in whatever dimension.
        weights[:, 0] = 0
        weights *= FEWEST / 2 / max(np.median(weights.sum(axis=1)), 1e-9)
        # The second term decides only where a stray has no tie to speak of.
        one_way = self.sparse(weights + 1e-9 / (1 + np.arange(self.near.shape[1])) ** 2)
        return one_way + one_way.T

    @cached_property
    def coordinates(self) -> Floats:
        """On a few principal axes, by classical scaling; on none, if these crush neighbourhoods."""
        inner = np.flatnonzero(~self.is_stray)
        some = inner[:: 1 + FEWEST * len(inner) // MOST_LANDMARKS]
        squares = self.matrix[:, some] ** 2
        squares -= squares[some].mean(axis=0)
        products = (squares.mean(axis=1, keepdims=True) - squares) / 2
        values, axes = np.linalg.eigh(products[some])
        # Negative values show how far the distances are from Euclidean.
        kept = np.flatnonzero(values > max(-2 * values[0], ROUNDING * values[-1]))[-FEWEST:]
        found = products @ axes[:, kept] / np.sqrt(values[kept])
        far = self.near[:, -1]
        is_kept = np.linalg.norm(found - found[far], axis=1) > self.matrix[self.near[:, 0], far] / 2
        return np.asarray(
            found if self.is_thin and is_kept.mean() > 1 - THICKNESS else found[:, :0]
        )

    def share_near(self, values: Floats | Bools) -> Floats:
        """The mean over each point and its few nearest, in whatever direction."""
        return np.asarray(values[self.near[:, : FEWEST + 1]].mean(axis=1))

    def sparse(self, weights: Floats | Bools) -> csr_array:
        rows, columns = np.nonzero(weights)
        return csr_array(
            (weights[rows, columns], (rows, self.near[rows, columns])), self.matrix.shape
        )

    def components(self, links: Bools) -> Ints:
        return np.asarray(connected_components(self.sparse(links), directed=False)[1])

    def smoothed(self, values: Floats) -> Floats:
        """The mean of each column along the shape."""
        weights = _window(self.steps) * self.alignment
        return np.asarray(self.sparse(weights / weights.sum(axis=1, keepdims=True)) @ values)


def neighbour_graph(matrix: Floats) -> Graph:
    n = len(matrix)
    # In single precision, so that the rounding of a change of units breaks no tie.
    order = np.argsort(matrix.astype(np.float32), axis=1, kind="stable")
    near, each = order[:, : NEIGHBOURS + 1].copy(), np.arange(n)[:, None]
    ranks = np.empty((n, n), dtype=np.int32)
    ranks[each, order] = np.arange(n)
    back, lengths = ranks[near, each], matrix[each, near]
    few = min(FEWEST, (n + 1) // 3)
    reach = lengths[:, few].clip(min=1e-100)
    # Nothing lies in a gap, so its width counts too.
    widths = few * lengths / np.maximum(reach[:, None], reach[near])
    steps = np.maximum(np.maximum(np.arange(near.shape[1]), back), widths * (widths > few))
    return Graph(matrix, near, reach, steps, *_tangents(matrix, near, back, _window(steps)))


def _window(steps: Floats) -> Floats:
    return np.asarray(np.exp(-steps / FEWEST))


def _tangents(
    matrix: Floats, near: Ints, back: Ints, window: Floats
) -> tuple[Floats, Floats, bool]:
    """In a second fit, neighbours off the first count less, so a point picks its own strand."""
    coordinates, alignment = local_coordinates(matrix, near, FEWEST), np.ones(near.shape)
    for _ in range(2):
        variances, along = principal_axes(coordinates, window * alignment)
        variances, along = variances[:, :AXES], along[:, :, :AXES]
        precisions = 1 / (variances + THICKNESS * variances[:, :1])
        off = (along**2 @ (precisions - precisions[:, :1])[:, :, None])[:, :, 0]
        theirs = np.where(back <= NEIGHBOURS, off[near, back.clip(max=near.shape[1] - 1)], off)
        alignment = np.exp(-(off + theirs) / 2)
    held = principal_axes(coordinates, np.ones(near.shape))[1][:, :, :AXES]
    squares = matrix[near[:, :1], near] ** 2
    left = squares - (held**2).sum(axis=2)
    # What is left even of the nearest neighbour is noise, and no thickness.
    thickness = left.mean(axis=1) - left[:, 1:2].sum(axis=1)
    is_thin = bool(np.median(thickness - THICKNESS * squares.mean(axis=1)) < 0)
    return alignment, variances.sum(axis=1) ** 2 / (variances**2).sum(axis=1), is_thin

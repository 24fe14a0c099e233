"""Regions: the landmarks that belong to the same classes."""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from .classes import Class
from .landmarks import Landmarks

LEAST_POINTS = 5
# How far a region must reach from all others, in radii of the smaller hole at its border.
# A wall between two holes reaches 1 or more; the place where two circles touch, far less.
DEEP, DEEP_IF_ASKED = 0.6, 0.15


@dataclass(frozen=True, eq=False)
class Regions:
    labels: Ints
    classes: Bools  # for each region, those that its points belong to


def find_regions(
    landmarks: Landmarks, classes: list[Class], member: Floats, groups: Ints, wanted: int
) -> Regions:
    """Dissolve the shallow regions, mere junctions and fringes, but try to leave ``wanted``."""
    own, kinds = _kinds(classes, member, groups)
    radii = np.array([found.death for found in classes]) * landmarks.filtration.edge_per_scale / 2
    radius = np.where(own, radii, np.inf).min(axis=1, initial=np.inf)
    sizes = np.bincount(kinds)
    kept = np.flatnonzero(sizes >= min(LEAST_POINTS, sizes.max()))
    # Another group is no neighbour, however near.
    far = 10 * max(landmarks.matrix.max(), 1)
    matrix = landmarks.matrix + far * (groups[:, None] != groups)
    gaps = np.column_stack([matrix[kinds == kind].min(axis=0) for kind in kept])
    while True:
        seeds = np.isin(kinds, kept)
        labels = np.where(seeds, np.searchsorted(kept, kinds), gaps.argmin(axis=1))
        if len(kept) == 1:
            break
        depths = _depths(_with_dissolved(gaps, matrix, labels, seeds), labels, seeds, radius[kept])
        if depths.min() >= (DEEP if len(kept) > wanted else DEEP_IF_ASKED):
            break
        kept, gaps = np.delete(kept, depths.argmin()), np.delete(gaps, depths.argmin(), axis=1)
    return Regions(landmarks.near.grown(labels, seeds), own[kept])


def _kinds(classes: list[Class], member: Floats, groups: Ints) -> tuple[Bools, Ints]:
    """The sets of classes that occur, and each point's. Points of no class differ by group."""
    belongs = member >= 0.5
    voids = np.array([found.degree == 2 for found in classes], dtype=bool)
    belongs[np.ix_(belongs[:, voids].any(axis=1), ~voids)] = False  # loops that run over a void
    rest = np.where(belongs.any(axis=1), -1, groups)
    sets, kinds = np.unique(np.column_stack([rest, belongs]), axis=0, return_inverse=True)
    return sets[:, 1:] > 0, kinds.ravel()


def _with_dissolved(gaps: Floats, matrix: Floats, labels: Ints, seeds: Bools) -> Floats:
    """Each point's distance to each region, counting the points that the region took over."""
    gaps = gaps.copy()
    for region in np.unique(labels[~seeds]):
        taken = matrix[~seeds & (labels == region)].min(axis=0)
        gaps[:, region] = np.minimum(gaps[:, region], taken)
    return gaps


def _depths(gaps: Floats, labels: Ints, seeds: Bools, radius: Floats) -> Floats:
    others = np.where(labels[:, None] == np.arange(len(radius)), np.inf, gaps)
    unit = np.minimum(radius[labels], radius[others.argmin(axis=1)])
    reached = np.where(np.isinf(unit), np.inf, others.min(axis=1) / unit)
    by_region = (np.sort(reached[seeds & (labels == region)]) for region in range(len(radius)))
    # The few deepest may be strays.
    return np.array([values[-min(len(values), max(2, len(values) // 20))] for values in by_region])

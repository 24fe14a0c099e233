"""From regions to clusters: as many as were asked for, or as differ clearly."""

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from ...runtime.arrays import Bools, Floats, Ints
from .classes import Class
from .objects import are_alike
from .regions import Regions

SMALLER = 1.2, 1.8  # the ratios of deaths over which one hole comes to count as the smaller
SHADE = 0.7  # how much less a large hole counts on the rim of a small one
UNRELATED = 4.0  # how much dearer it is to join regions that share no class
DISTINCT = 0.5  # between profiles; a whole class more or less makes 0.7 or 1


def profiles(classes: list[Class], regions: Regions) -> Floats:
    """A vector for each region; those of regions that belong together are close."""
    sizes = np.log([found.death for found in classes])
    larger = np.interp(sizes[:, None] - sizes, np.log(SMALLER), [0, 1])
    own = _uncrossed(regions.classes, sizes)
    shaded = own * (1 - SHADE * (own[:, None, :] * larger).max(axis=2, initial=0))
    # Like holes with a wall between them are the next to be joined.
    count, family = connected_components((own.T @ own) & are_alike(classes), False)
    families = (shaded[:, :, None] * (family[:, None] == np.arange(count))).max(axis=1, initial=0)
    rest = np.diag(~own.any(axis=1))
    return np.asarray(np.hstack([shaded, families, rest]) / np.sqrt(2))


def _uncrossed(own: Bools, sizes: Floats) -> Bools:
    """The classes of each region, with the sides of each lens given to the shapes that cross.

    A lens is a hole whose whole rim is two walls, to two larger holes that meet nowhere else.
    Each wall continues the rim of the hole opposite.
    """
    own = own.copy()
    for hole in np.argsort(sizes, kind="stable"):
        rims = np.flatnonzero(own[:, hole])
        beyond = own[rims] & (np.arange(len(sizes)) != hole)
        if beyond.sum(axis=1).tolist() == [1, 1]:
            around = beyond.any(axis=0)
            if (sizes[around] > sizes[hole]).all() and own[:, around].sum(axis=1).max() == 1:
                own[rims] = beyond[::-1]
    return own


def merged(labels: Ints, profile: Floats, clusters: int | None) -> Ints:
    """A cluster for each region."""
    joined, sizes = np.arange(len(profile)), np.bincount(labels).astype(float)
    centres = profile.copy()
    while len(left := np.unique(joined)) > (clusters or 1):
        gaps = cdist(centres[left], centres[left])
        np.fill_diagonal(gaps, np.inf)
        if clusters is None and gaps.min() >= DISTINCT:
            break
        # Ward's cost, but a small distinct region outlasts all pairs that are not distinct.
        cost = gaps**2 / (1 / sizes[left] + 1 / sizes[left, None])
        cost[centres[left] @ centres[left].T == 0] *= UNRELATED
        if gaps.min() < DISTINCT:
            cost[gaps >= DISTINCT] = np.inf
        a, b = left[list(np.unravel_index(cost.argmin(), cost.shape))]
        centres[a] = np.average(centres[[a, b]], axis=0, weights=sizes[[a, b]])
        sizes[a] += sizes[b]
        joined[joined == b] = a
    return np.searchsorted(np.unique(joined), joined)


def divided(labels: Ints, matrix: Floats, clusters: int) -> Ints:
    """More clusters than the classes give: Ward's method on the distances, within each."""
    apart = matrix + (labels[:, None] != labels) * len(matrix) * matrix.max()
    tree = linkage(apart[np.triu_indices(len(matrix), 1)], "ward")
    return np.asarray(cut_tree(tree, clusters)[:, 0])

"""The long-lived classes of degree 0: groups of points that stay apart.

Their harmonics are constant on each group, so they need no solver.
"""

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

from ...runtime.arrays import Floats, Ints
from .classes import Class
from .landmarks import Landmarks

LEAST_POINTS = 8
APART = 2.5  # the gap between two groups, over the usual reach of a point in the sparser


def components(landmarks: Landmarks, most: int | None) -> tuple[Ints, list[Class]]:
    """A group for each landmark, ``most`` in all at most, and the class of each group."""
    n, per_scale = len(landmarks.rows), landmarks.filtration.edge_per_scale
    ends, gaps, usual = _merges(landmarks.matrix, landmarks.near.reach)
    # In a sparse background, an edge is long for the groups but not for its own ends.
    wide = (gaps >= APART * usual) & (gaps > landmarks.near.reach[ends].max(axis=1))
    cuts = np.flatnonzero(wide)[::-1][: (most or n) - 1]
    joins = np.delete(ends, cuts, axis=0)
    groups = connected_components(coo_array((np.ones(len(joins)), joins.T), (n, n)), False)[1]
    deaths, scales = gaps[cuts] / per_scale, np.sqrt(gaps[cuts] * usual[cuts]) / per_scale
    eldest = scales.max() if len(cuts) else gaps.max(initial=0) / per_scale
    deaths, scales = np.append(np.inf, deaths), np.append(eldest, scales)
    order = _in_order_of_parting(groups[ends[cuts]])
    classes = [Class(0, -1, 0.0, d, True, s) for d, s in zip(deaths, scales, strict=True)]
    return np.argsort(order)[groups], classes


def _merges(matrix: Floats, reach: Floats) -> tuple[Ints, Floats, Floats]:
    """The minimum spanning tree by rising length, and the usual reach of what each edge joins."""
    n = len(matrix)
    ends, usual = np.zeros((n - 1, 2), dtype=np.int32), np.full(n - 1, np.inf)
    if n == 1:
        return ends, np.empty(0), usual
    tree = linkage(squareform(matrix, checks=False), "single")
    members = dict(enumerate(np.arange(n)[:, None]))
    for step, pair in enumerate(tree[:, :2].astype(int).tolist()):
        small, large = sorted(map(members.pop, pair), key=len)
        i, j = divmod(int(matrix[np.ix_(small, large)].argmin()), len(large))
        ends[step] = small[i], large[j]
        if len(small) >= LEAST_POINTS:
            usual[step] = max(np.median(reach[small]), np.median(reach[large]))
        members[n + step] = np.concatenate([large, small])
    return ends, tree[:, 2], usual


def _in_order_of_parting(cuts: Ints) -> list[int]:
    """The group that outlives all, then the one that ends at each cut: its smaller side's."""
    elder, ended = np.arange(len(cuts) + 1), []
    for small, large in cuts[::-1].tolist():
        ended.append(int(elder[small]))
        elder[elder == elder[small]] = elder[large]
    return [int(elder[0]), *ended[::-1]]

"""Makes sure that joining the periodic sides of a mesh merges only images of one cell."""

from itertools import combinations

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from .polyhedra import corner_pairs, numbered
from .weld import components, lengths_of

_MOST_ROUNDS = 200


def join_sides(
    points: Floats, cells: list[Ints], pairs: Ints, are_simplices: bool
) -> tuple[Floats, list[Ints], Ints] | None:
    """The points, the cells, and each point's row after joining; None if the mesh is too coarse.

    `pairs` are the periodic nodes. Around an axis of rotation, whose nodes are their own images,
    a sector has few cells however fine it is. There, simplices are halved until they stay apart.
    """
    targets = components(len(points), pairs[:, 0], pairs[:, 1])
    axis = pairs[pairs[:, 0] == pairs[:, 1], 0]
    for _round in range(_MOST_ROUNDS):
        edges, may_be_images = _clashes(points, cells, pairs, axis, targets)
        if not len(edges):
            return points, cells, targets
        if not (are_simplices and len(axis)) or may_be_images.all():
            break
        points, cells = _halved(points, cells, edges[~may_be_images])
        targets = np.append(targets, np.arange(len(targets), len(points)))
    return None


def _clashes(
    points: Floats, cells: list[Ints], pairs: Ints, axis: Ints, targets: Ints
) -> tuple[Ints, Bools]:
    """The edges that would shrink or wrongly merge, and whether each may have a true image too."""
    paired = np.isin(np.arange(len(points)), pairs)
    edges = np.sort(np.concatenate(corner_pairs([t[paired[t].any(axis=1)] for t in cells])))
    edges = edges[numbered(edges)[0]]
    edges = edges[edges[:, 0] != edges[:, 1]]
    firsts, numbers = numbered(np.sort(targets[edges]))
    lengths = lengths_of(points, edges)
    bad = ~np.isclose(lengths, lengths[firsts[numbers]], rtol=0.01, atol=0)
    bad |= targets[edges[:, 0]] == targets[edges[:, 1]]
    # An edge and its image share an end only on the axis.
    ends = numbered(np.column_stack([np.repeat(numbers, 2), edges.ravel()]))[1]
    bad |= ((np.bincount(ends)[ends] > 1).reshape(-1, 2) & ~np.isin(edges, axis)).any(axis=1)
    bad = np.isin(numbers, numbers[bad])
    on_a_side = np.any([np.isin(edges, side).all(axis=1) for side in pairs.T], axis=0)
    return edges[bad], (on_a_side & (np.bincount(numbers)[numbers] > 1))[bad]


def _halved(points: Floats, cells: list[Ints], edges: Ints) -> tuple[Floats, list[Ints]]:
    """Cut those of these ascending edges in two that are the longest in all of their simplices."""
    keys = np.sort(edges @ [len(points), 1])
    ends = np.column_stack(np.divmod(keys, len(points)))
    order = np.argsort(-lengths_of(points, ends), kind="stable")
    ends, turns = ends[order], np.argsort(order)
    found, waits = [], np.zeros(len(keys) + 1, dtype=bool)
    for table in cells:
        own = np.sort(table[:, list(combinations(range(table.shape[1]), 2))]) @ [len(points), 1]
        places = np.where(
            np.isin(own, keys), turns.take(np.searchsorted(keys, own), mode="clip"), len(keys)
        )
        found.append(places.min(axis=1))
        waits[places[places > found[-1][:, None]]] = True
    waits[-1] = True
    middles, halves = len(points) + np.cumsum(~waits) - 1, []
    for table, edge in zip(cells, found, strict=True):
        whole, cut, edge = table[waits[edge]], table[~waits[edge]], edge[~waits[edge]]
        parts = [np.where(cut == ends[edge, i, None], middles[edge, None], cut) for i in (0, 1)]
        halves.append(np.vstack([whole, *parts]))
    return np.vstack([points, points[ends[~waits[:-1]]].mean(axis=1)]), halves

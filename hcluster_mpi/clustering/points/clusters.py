"""From the neighbour graph and the holes' fields to clusters of the landmarks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from ...runtime.arrays import Bools, Floats, Ints
from .constants import DOUBT, FAINT, FIRM, NEIGHBOURS, PIECE, ROUNDS
from .graph import Graph
from .merging import Groups, merged
from .shapes import log_densities
from .strands import Strands, strands_of
from .tracing import trace

Penalty = Callable[[Ints, Floats], Floats]  # for each group, from the labels and log densities


@dataclass(frozen=True, eq=False)
class Clusters:
    labels: Ints
    confidence: Floats  # the share of each point's ties that stay in its cluster
    supported: int  # how many there would be, had no number been asked for


def cluster(graph: Graph, holes: Floats, count: int | None) -> Clusters:
    """``holes`` tells how much each point belongs to each hole."""
    traits = graph.smoothed(np.column_stack([np.log(graph.reach), graph.dimension]))
    points, least = Groups(np.arange(len(graph)), graph.mass, holes, traits, graph.ties), count or 1

    def off_its_holes(labels: Ints, _: Floats) -> Floats:
        return np.asarray(DOUBT * cdist(holes, points.joined(labels).holes, "sqeuclidean"))

    first, every = merged(points, 2 * least, most_cost=PIECE).labels, np.ones(len(graph), bool)
    labels = _settled(graph, first, every, least, partial(_dissolving, graph, points, least))
    strands = strands_of(graph, trace(graph, first), labels)
    if strands.over(labels).max() + 1 + strands.cuts < least:  # whole curves are too few
        strands = strands_of(graph, [], labels)
    pieces = _tied(graph, points, strands.over(labels), strands)
    free = merged(pieces, 1, least_tie=FIRM)
    labels = unaided = strands.cut(free.labels, holes, strands.cuts, least=1 / 2)
    if count is not None:
        cuts = int(np.clip(count - len(free), 0, strands.cuts))
        labels = strands.cut(merged(pieces, count - cuts).labels, holes, cuts)
    is_free = graph.share_near(strands.is_close) < 1
    labels = _settled(graph, labels, is_free, least, off_its_holes)
    ties = graph.ties @ np.eye(labels.max() + 1)[labels]
    confidence = ties[np.arange(len(labels)), labels] / ties.sum(axis=1)
    return Clusters(labels, confidence, int(unaided.max()) + 1)


def _settled(graph: Graph, labels: Ints, is_free: Bools, least: int, penalty: Penalty) -> Ints:
    """Each free point goes to the group whose shape suits it best."""
    for _ in range(ROUNDS):
        densities = log_densities(graph, labels, is_free)
        scores = densities - penalty(labels, densities)
        best = np.where(np.isfinite(scores.max(axis=1)), scores.argmax(axis=1), labels)
        kept, best = np.unique(best, return_inverse=True)
        if len(kept) < least or np.array_equal(best, labels):
            break
        labels = best
    return labels


def _explained(labels: Ints, densities: Floats) -> Floats:
    """From 0 to 1: whether each other group would do as well for a point as its own."""
    own = np.arange(len(labels)), labels
    found = (1 + (densities - densities[own][:, None]) / DOUBT).clip(0, 1)
    found[own] = 0
    return np.asarray(found)


def _dissolving(
    graph: Graph, points: Groups, least: int, labels: Ints, densities: Floats
) -> Floats:
    """Infinite for groups that their neighbours mostly explain, such as a junction."""
    # No group explains a point that lacks one of its holes.
    lacks = [(it - points.holes).max(axis=1, initial=0) for it in points.joined(labels).holes]
    explained = _explained(labels, densities) * (1 - np.transpose(lacks) ** 2)
    shares = np.bincount(labels, graph.mass * explained.max(axis=1)) / np.bincount(
        labels, graph.mass
    )
    heirs = np.zeros((len(shares), len(shares)), dtype=bool)
    heirs[labels, explained.argmax(axis=1)] = True
    found = list[int]()
    for group in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 1 / 2)].tolist():
        if len(shares) - len(found) > least and not (heirs[group] | heirs[:, group])[found].any():
            found.append(group)
    return np.where(np.isin(np.arange(len(shares)), found), np.inf, 0.0)


def _tied(graph: Graph, points: Groups, labels: Ints, strands: Strands) -> Groups:
    """Pieces are also tied if each continues into the other, or if they are on the same holes.

    Their contrast goes into the ties now, since means over merged pieces would blur it.
    """
    # A curve is complete but for its ends, so what crosses or touches it elsewhere counts little.
    loose = np.where(strands.is_inner, FAINT, 1)
    pieces = replace(points, ties=csr_array(points.ties * loose * loose[:, None])).joined(labels)
    densities = log_densities(graph, labels, ~strands.is_inner, share=1)
    member, shape = np.eye(len(pieces))[pieces.labels].T, pieces.ties.shape
    contrast = pieces.contrast(*np.indices(shape).reshape(2, -1)).reshape(shape)
    reached = member @ (_explained(pieces.labels, densities) * graph.mass[:, None])
    # At a crossing every strand reaches a few points of the others; the cube favours the longest.
    continued = np.minimum(reached, reached.T) ** 3
    shared = NEIGHBOURS * (pieces.holes @ pieces.holes.T).clip(max=1) * np.exp(1 - contrast / FAINT)
    shared *= graph.is_thin  # in many dimensions, loops side by side go around one hole
    is_open = member @ strands.is_on_loop == 0
    shared *= np.outer(is_open, is_open)
    # Nearness decides only among pieces that nothing else ties.
    gaps = member @ graph.matrix @ member.T / np.outer(member.sum(axis=1), member.sum(axis=1))
    nearness = 1e-9 / (1 + gaps / np.median(graph.reach))
    ties = (pieces.ties.toarray() + continued + shared + nearness) / contrast
    none = np.empty((len(pieces), 0))
    return Groups(pieces.labels, pieces.sizes, none, none, csr_array(ties))

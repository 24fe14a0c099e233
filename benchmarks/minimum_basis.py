"""The exact minimum homology basis, by Horton's loops from every root, with SciPy alone."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra


def least_total_length(edges, cocycles, lengths=None):
    """``cocycles`` has a row for each edge, and its columns span the cohomology."""
    lengths = np.ones(len(edges)) if lengths is None else lengths
    ids, ends = np.unique(edges, return_inverse=True)
    (tails, heads), n, betti = ends.reshape(-1, 2).T, len(ids), cocycles.shape[1]
    graph = csr_matrix((lengths, (tails, heads)), shape=(n, n))
    numbers = csr_matrix((np.arange(len(edges)) + 1, (tails, heads)), shape=(n, n))
    numbers = numbers - numbers.T
    best, classes = np.empty(0), np.empty((0, betti))
    form = np.random.default_rng(0).normal(size=betti)
    on_edges = cocycles @ form
    for root in range(n):
        distances, parents = dijkstra(graph, False, root, True)
        parents = np.where(parents < 0, np.arange(n), parents)
        steps = np.asarray(numbers[parents, np.arange(n)]).ravel()
        sums = np.sign(steps)[:, None] * cocycles[np.abs(steps) - 1]
        while (parents != parents[parents]).any():
            sums, parents = sums + sums[parents], parents[parents]
        loops = distances[tails] + lengths + distances[heads]
        # Only the shortest of each class can count; a random form tells the classes apart.
        marks = sums @ form
        marks = np.abs(marks[tails] + on_edges - marks[heads]).round(7)
        useful = np.flatnonzero(
            (marks > 0) & (loops < (best[-1] if len(best) == betti else np.inf))
        )
        useful = useful[np.argsort(loops[useful])]
        useful = useful[np.unique(marks[useful], return_index=True)[1]]
        around = sums[tails[useful]] + cocycles[useful] - sums[heads[useful]]
        best, classes = _greedy(np.r_[best, loops[useful]], np.r_[classes, around])
    return best.sum()


def _greedy(lengths, classes):
    order = np.argsort(lengths, kind="stable")
    rest, chosen = classes[order], []
    while len(left := np.flatnonzero(np.abs(rest).max(axis=1, initial=0) > 1e-7)):
        order, rest = order[left], rest[left]
        chosen.append(order[0])
        rest = rest - np.outer(rest @ rest[0], rest[0]) / (rest[0] @ rest[0])
    return lengths[chosen], classes[chosen]

"""Integrating a 1-form along a spanning tree of a graph."""

import numpy as np

from ..runtime.arrays import Bools, Floats, Ints


def tree_potential(n: int, edges: Ints, form: Floats, root: int) -> tuple[Floats, Bools]:
    """For each of n vertices, the sum of the form's rows on the way from the root; and whether
    there is a way. On the other edges, the form and the potential differ by a period."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import breadth_first_order

    graph = csr_matrix((np.ones(len(edges)), tuple(edges.T)), (n, n))
    parents = breadth_first_order(graph, root, directed=False)[1]
    sums = np.zeros((n, form.shape[1]))
    for child, sign in ((1, 1), (0, -1)):
        in_tree = parents[edges[:, child]] == edges[:, 1 - child]
        sums[edges[in_tree, child]] = sign * form[in_tree]
    is_reached = (parents >= 0) | (np.arange(n) == root)
    parents = np.where(parents < 0, root, parents)
    while (parents != root).any():  # each round doubles the length of the ways that are summed
        sums, parents = sums + sums[parents], parents[parents]
    return sums, is_reached

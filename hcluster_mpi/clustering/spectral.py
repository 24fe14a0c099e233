"""From the low eigenvectors of a graph's Laplacian to clusters of its vertices."""

import numpy as np

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.log import log
from .kmeans import by_falling_size, k_means, tie_breakers

CLEAR_GAP = 3.0  # the ratio of consecutive eigenvalues that shows a natural number of clusters
APART = 100.0  # how far components lie from each other, in units of the eigenvectors' norm


def cluster_vertices(
    kernel: Floats, eigenvalues: Floats, eigenvectors: Floats, clusters: int
) -> Ints:
    """k-means on the rows of the eigenvectors, within the components that the kernel shows."""
    components, n_components = _components(kernel), kernel.shape[1]
    if n_components > clusters:
        log.warning(
            f"the graph has {n_components:,} components, more than the {clusters} asked for; "
            "the smallest ones share the last cluster"
        )
    if n_components >= clusters:
        return by_falling_size(np.minimum(components, clusters - 1))
    if eigenvectors.shape[1] == 0:
        raise InputError(
            "the graph is too symmetric to be cut, since its first non-zero eigenvalue repeats "
            "too often; raise --eigenvectors to cover all its copies"
        )
    apart = APART * np.eye(n_components)[components]
    # k-means starts from rows, and in a symmetric graph others lie exactly midway between two.
    lengths = tie_breakers(len(kernel)) / np.linalg.norm(eigenvectors)
    rows = np.hstack([apart - apart.mean(axis=0), eigenvectors * lengths[:, None]])
    cuts, start = clusters - n_components, None
    if len(eigenvalues) > cuts and eigenvalues[cuts] > CLEAR_GAP * eigenvalues[cuts - 1]:
        # Beyond the gap, an eigenvector may single out one vertex, and k-means likes that as much.
        start = k_means(rows[:, : n_components + cuts], clusters)
    return by_falling_size(k_means(rows, clusters, start))


def _components(kernel: Floats) -> Ints:
    """The kernel's rows are equal within a component, and orthogonal between two."""
    heights = kernel @ np.random.default_rng(0).standard_normal(kernel.shape[1])
    heights /= np.linalg.norm(kernel, axis=1)
    order = np.argsort(heights)
    first_of_component = np.zeros(len(kernel), dtype=np.int64)
    first_of_component[1 + np.argsort(-np.diff(heights[order]))[: kernel.shape[1] - 1]] = 1
    components = np.empty_like(first_of_component)
    components[order] = np.cumsum(first_of_component)
    return by_falling_size(components)

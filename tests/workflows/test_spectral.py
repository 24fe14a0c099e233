from itertools import combinations

import numpy as np
import pytest
from dense_spectrum import assert_lowest
from mpi4py import MPI
from scipy.sparse.csgraph import laplacian
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score as agreement

from hcluster_mpi import InputError, Solver, from_points, gallery, harmonic_clustering, load
from hcluster_mpi.workflows.spectral import spectral_clustering

pytestmark = pytest.mark.collective


def barbell(size, first=0):
    halves = range(first, first + size), range(first + size, first + 2 * size)
    return [*combinations(halves[0], 2), *combinations(halves[1], 2), (first, first + size)]


@pytest.mark.parametrize(("name", "clusters"), [("chain", 2), ("plane", 3)])
def test_the_papers_comparisons(name, clusters):
    complex = gallery.example(name)[0]
    result, harmonic = spectral_clustering(complex, clusters), harmonic_clustering(complex)
    adjacency = np.zeros((result.n_simplices,) * 2)
    adjacency[tuple(harmonic.simplices.T)] = 1
    values, vectors = np.linalg.eigh(laplacian(adjacency + adjacency.T))
    assert np.allclose(result.eigenvalues, values[1 : clusters + 1])
    dense = KMeans(clusters, n_init=20, random_state=1).fit_predict(vectors[:, 1 : clusters + 1])
    assert agreement(result.labels, dense) > 0.98
    # Unlike the harmonic clusters, they do not follow the holes: the rim of one is cut up.
    if name == "chain":
        rims = np.arange(1000, 1200).reshape(2, 100)
    else:
        near = cdist(gallery.PUNCTURES, result.points) < 1.5 * gallery.PUNCTURE_RADIUS
        rims = [np.flatnonzero(row) for row in near]

    def unity(labels):
        return np.bincount(labels[labels >= 0]).max() / np.count_nonzero(labels >= 0)

    along = [np.isin(harmonic.simplices, rim).all(axis=1) for rim in rims]
    assert min(unity(harmonic.labels[edges]) for edges in along) > 0.95
    assert min(unity(result.labels[rim]) for rim in rims) < 0.8


@pytest.mark.parametrize("weights", [None, "normalised"])
@pytest.mark.parametrize("clusters", [2, 3, 5])
def test_planted_communities_are_found(clusters, weights):
    rng = np.random.default_rng(clusters)
    planted = rng.permutation(np.arange(30 * clusters) // 30)
    chance = np.where(planted[:, None] == planted, 0.5, 0.01)
    edges = np.argwhere(np.triu(rng.random(chance.shape) < chance, 1))
    assert agreement(spectral_clustering(edges, clusters, weights=weights).labels, planted) == 1


@pytest.mark.parametrize("size", [4, 8, 50])
def test_a_barbell_is_cut_at_its_bar(size):
    assert spectral_clustering(barbell(size), 2).labels.tolist() == [0] * size + [1] * size


@pytest.mark.parametrize(
    ("clusters", "sizes"), [(1, [33]), (2, [20, 13]), (3, [20, 12, 1]), (5, [10, 10, 6, 6, 1])]
)
def test_a_disconnected_graph(clusters, sizes):
    result = spectral_clustering([*barbell(10), *barbell(6, 20), [32]], clusters)
    assert (result.betti, result.cluster_sizes) == (3, sizes)
    assert np.array_equal(result.labels, np.repeat(np.arange(clusters), sizes))


@pytest.mark.parametrize("facets", [[[0]], [[0], [1], [2]], [[0, 1], [1, 2]], [[0, 1, 2, 3]]])
def test_as_many_clusters_as_vertices_but_no_more(facets):
    n = len(np.unique(facets))
    assert spectral_clustering(facets, n).labels.tolist() == list(range(n))
    for clusters in (0, 1.5, n + 1):
        with pytest.raises(InputError, match="clusters"):
            spectral_clustering(facets, clusters)


@pytest.mark.parametrize("clusters", [2, 3, 4])
def test_ties_in_a_symmetric_graph_fall_alike_on_any_ranks(clusters):
    ring = [[i, (i + 1) % 96] for i in range(96)]
    alone = spectral_clustering(ring, clusters, comm=MPI.COMM_SELF)
    together = spectral_clustering(ring, clusters, solver=Solver("off"))
    assert np.array_equal(together.labels, alone.labels)


def test_the_solver_may_set_the_number_of_eigenvectors():
    assert_lowest(spectral_clustering(barbell(5), 2, solver=Solver(eigenvectors=1)), barbell(5), 1)


def test_a_cloud_gets_the_scale_of_degree_1_and_the_result_is_stored(shared_folder):
    points = gallery.plane(0, 400)
    result = spectral_clustering(from_points(points), 3, output=shared_folder / "out.h5")
    assert result.scale == harmonic_clustering(from_points(points)).scale
    stored = load(shared_folder / "out.h5")
    assert (stored.degree, stored.settings["method"]) == (0, "spectral")
    assert np.array_equal(stored.labels, result.labels)

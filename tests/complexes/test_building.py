import gudhi
import numpy as np
import pytest
import truth

import hcluster_mpi as hc
from hcluster_mpi import gallery
from hcluster_mpi.complexes import simplex_tree

pytestmark = pytest.mark.collective


def of_degree(tree, degree):
    return sorted(cell for cell, _ in tree.get_skeleton(degree) if len(cell) == degree + 1)


def assert_like_gudhi(complex, tree, degree):
    tree.compute_persistence(homology_coeff_field=1009, persistence_dim_max=True)
    result = hc.harmonic_clustering(complex, degree)
    assert result.simplices.tolist() == of_degree(tree, degree)
    assert result.diagnostics["cells"] == [len(of_degree(tree, d)) for d in range(degree + 2)]
    assert result.betti == tree.betti_numbers()[degree]


@pytest.mark.parametrize("degree", range(4))
@pytest.mark.parametrize("dimension", [1, 2, 3, 7])
def test_rips_against_gudhi(dimension, degree):
    points = np.random.default_rng(dimension).random((150, dimension))
    scale = np.quantile(np.linalg.norm(points - points[:, None], axis=2), 0.07)
    tree = gudhi.RipsComplex(points=points, max_edge_length=scale).create_simplex_tree(degree + 1)
    assert_like_gudhi(hc.from_points(points, scale, "rips"), tree, degree)


def test_rips_includes_pairs_at_exactly_the_scale():
    grid = np.mgrid[:7, :7].reshape(2, -1).T * 1.0
    assert hc.harmonic_clustering(hc.from_points(grid, 1, "rips")).betti == 36
    assert hc.harmonic_clustering(hc.from_points(grid, np.sqrt(2), "rips")).betti == 0


@pytest.mark.parametrize("pickles", [True, False])
@pytest.mark.parametrize(("dimension", "degree"), [(2, 0), (2, 1), (2, 2), (3, 1), (3, 2), (3, 3)])
def test_alpha_against_gudhi(dimension, degree, pickles, monkeypatch):
    if not pickles:
        monkeypatch.setattr(simplex_tree, "_pickle_header", lambda: None)
        monkeypatch.setattr("hcluster_mpi.complexes.clouds.triangulation.has_cgal", lambda: False)
    points, scale = np.random.default_rng(5).random((300, dimension)), [0.045, 0.13][dimension - 2]
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree(scale**2)
    assert_like_gudhi(hc.from_points(points, scale, "alpha"), tree, degree)
    assert_like_gudhi(tree, tree, degree)


@pytest.mark.parametrize("degree", range(4))
def test_flag_against_gudhi(degree):
    edges = 3 * np.random.default_rng(degree).integers(30, size=(330, 2))
    tree = gudhi.SimplexTree()
    for edge in edges:
        tree.insert(edge)
    tree.expansion(degree + 1)
    assert_like_gudhi(hc.from_edges(edges), tree, degree)


def test_names_and_huge_ids_are_kept():
    named = hc.harmonic_clustering([["b", "a"], ["c", "b"], ["a", "c"]])
    assert named.vertex_names == ["a", "b", "c"]
    ids = [-5, 2**40, 2**62]
    huge = hc.harmonic_clustering(truth.simplices([ids], 1))
    assert huge.simplices.tolist() == np.array(ids)[named.simplices].tolist()


@pytest.mark.parametrize("kind", ["rips", "alpha", "facets"])
def test_shuffled_vertices_still_give_a_local_balanced_partition(kind):
    points = np.random.default_rng(0).permutation(gallery.plane(0, 8000))
    complex = hc.from_points(points, 0.03, "rips" if kind == "rips" else "alpha")
    if kind == "facets":
        complex = hc.harmonic_clustering(complex, 2).simplices
    facts = hc.harmonic_clustering(complex).diagnostics
    assert max(facts["owned_cells"]) < 1.15 * np.mean(facts["owned_cells"])
    assert sum(facts["ghost_cells"]) < 0.03 * sum(facts["owned_cells"])


def test_only_rank_0_needs_the_complex_and_stages_run_alone(comm):
    share = hc.distribute(gallery.flat_torus() if comm.rank == 0 else None, 1)
    embedded = hc.gather_embedding(hc.harmonic_basis(share))
    assert (embedded is None) == (comm.rank > 0)
    assert hc.cluster(comm.bcast(embedded)).cluster_sizes == [9, 9, 9]


def test_a_stored_result_reads_back_whole(shared_folder):
    path = shared_folder / "plane.h5"
    result = hc.harmonic_clustering(*gallery.example("plane"), output=path)
    np.testing.assert_equal(vars(hc.load(path)), vars(result))
    assert [file.name for file in shared_folder.iterdir()] == ["plane.h5"]


@pytest.mark.parametrize(
    ("complex", "degree", "cause"),
    [
        ([[1, 2]], 2, "no cells of degree 2"),
        ([[1, 2]], -1, "degree"),
        ([], 1, "no facets"),
        ([{0, 1}, {0.5, 1}], 1, "not a vertex id"),
        (np.array([[0.0, np.nan]]), 1, "point 0"),
        (hc.from_points(np.eye(3), 0.1), 1, "scale above 0.1"),
        (None, 1, "rows of vertices"),
    ],
)
def test_bad_input_is_the_same_error_on_all_ranks(complex, degree, cause):
    with pytest.raises(hc.InputError, match=cause):
        hc.harmonic_clustering(complex, degree)

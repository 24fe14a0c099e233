import numpy as np
import pytest
import scipy.sparse
import truth

from hcluster_mpi import InputError, gallery, harmonic_clustering, load


def test_a_networkx_graph_gives_its_flag_complex():
    nx = pytest.importorskip("networkx")
    graph = nx.gnp_random_graph(30, 0.2, seed=1)
    graph.add_node(77)
    cliques = list(nx.find_cliques(graph))
    for degree in (0, 1):
        result = harmonic_clustering(nx.MultiDiGraph(graph), degree)
        assert list(map(tuple, result.simplices)) == truth.simplices(cliques, degree)
        expected = truth.embedding(*truth.boundaries(cliques, degree))
        truth.assert_same_embedding(result.embedding, expected)


def test_nodes_that_are_no_integers_become_names():
    nx = pytest.importorskip("networkx")
    result = harmonic_clustering(nx.grid_2d_graph(3, 4))
    assert result.betti == 6
    assert "(2, 3)" in result.vertex_names
    with pytest.raises(InputError, match="print alike"):
        harmonic_clustering(nx.Graph([(1, "1")]))


@pytest.mark.parametrize(
    ("library", "kind"),
    [("xgi", "Hypergraph"), ("xgi", "SimplicialComplex"), ("toponetx", "SimplicialComplex")],
)
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_complexes_of_other_libraries(library, kind, degree):
    facets = [*truth.random_facets(3), [999]]
    result = harmonic_clustering(getattr(pytest.importorskip(library), kind)(facets), degree)
    assert list(map(tuple, result.simplices)) == truth.simplices(facets, degree)
    truth.assert_same_embedding(
        result.embedding, truth.embedding(*truth.boundaries(facets, degree))
    )


def test_a_cell_complex_of_toponetx():
    tnx = pytest.importorskip("toponetx")
    tube = tnx.CellComplex([[i, (i + 1) % 5, (i + 1) % 5 + 5, i + 5] for i in range(5)])
    result = harmonic_clustering(tube)
    assert (result.betti, result.n_simplices) == (1, 15)
    assert np.allclose(tube.hodge_laplacian_matrix(1) @ result.embedding, 0)
    with pytest.raises(InputError, match="no signed boundaries"):
        harmonic_clustering(tnx.CombinatorialComplex())


def test_tables_of_floats_are_points():
    points = gallery.plane(0)
    expected = harmonic_clustering(points).labels
    assert np.array_equal(harmonic_clustering(points.tolist()).labels, expected)
    frame = pytest.importorskip("pandas").DataFrame(points, columns=["x", "y"])
    assert np.array_equal(harmonic_clustering(frame).labels, expected)


@pytest.mark.parametrize(
    ("given", "options", "remedy"),
    [
        (1 - np.eye(5), {}, "from_distances"),
        (1 - np.eye(5, dtype=int), {}, "from_edges"),
        (np.ones((4, 6), dtype=np.uint8), {}, "from_image"),
        (np.ones((4, 6), dtype=bool), {}, "from_image"),
        (scipy.sparse.eye(3), {}, "from_boundaries"),
        ("cloud.csv", {}, "read"),
        ([[0, 1]], {"method": "k-means"}, "one of density"),
        ([[0, 1]], {"solver": "off"}, "Solver"),
        ([[0, 1]], {"output": "labels.csv"}, "export"),
    ],
)
def test_doubtful_arguments_are_refused(given, options, remedy):
    with pytest.raises(InputError, match=remedy):
        harmonic_clustering(given, **options)


def test_strict_bounds_do_not_make_the_lines_unclear():
    result = harmonic_clustering(gallery.plane(0), method="ica", off_line=0.02)
    assert result.clear_lines == 3


def test_numpy_scalars_among_the_settings_are_stored(tmp_path):
    harmonic_clustering([[0, 1], [1, 2], [0, 2]], on_line=np.float32(0.5), output=tmp_path / "a.h5")
    assert load(tmp_path / "a.h5").settings["on_line"] == 0.5

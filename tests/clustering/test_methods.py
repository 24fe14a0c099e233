"""Every way to find lines, against planted lines and the geometry of the examples."""

from functools import cache

import numpy as np
import pytest
from clustering.test_lines import EMBEDDINGS, at_angles, planted, rotation, same_partition

from hcluster_mpi import Solver, cluster, from_facets, from_points, gallery, harmonic_clustering
from hcluster_mpi.clustering.lines.assign import assign
from hcluster_mpi.clustering.lines.methods import METHODS
from hcluster_mpi.clustering.lines.modes import count_clear
from hcluster_mpi.clustering.lines.picked import Lines
from hcluster_mpi.clustering.lines.rows import Rows
from hcluster_mpi.io.lines_file import read_lines
from hcluster_mpi.runtime.errors import InputError

every_method = pytest.mark.parametrize("name", METHODS)


def clusters(name, embedding):
    return assign(embedding, METHODS[name]().find_lines(embedding))


@cache
def example(name):
    return harmonic_clustering(*gallery.example(name))


@cache
def two_loops():
    return harmonic_clustering([[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5]])


@every_method
@pytest.mark.parametrize(
    ("betti", "each", "clutter"), [(2, 50, 9000), (3, 20_000, 0), (40, 9, 500)]
)
def test_planted_lines_are_found(name, betti, each, clutter):
    rng = np.random.default_rng(betti)
    lines = rotation(rng, betti)
    embedding, truth = planted(rng, lines, each, clutter)
    labels, directions = clusters(name, embedding)
    assert len(directions) == betti
    assert np.abs(directions @ lines.T).max(axis=0).min() > 0.999
    long = np.linalg.norm(embedding[: len(truth)], axis=1) > 1e-5
    assert same_partition(labels[: len(truth)][long], truth[long])


@every_method
def test_two_oblique_lines_are_found(name):
    embedding, truth = planted(np.random.default_rng(0), at_angles(0, 40), 500, 0)
    assert same_partition(clusters(name, embedding)[0], truth)


@pytest.mark.parametrize("name", sorted(set(METHODS) - {"ica"}))
def test_the_flat_torus_has_more_lines_than_harmonics(name):
    result = cluster(example("flat-torus"), METHODS[name]())
    rows, columns = np.divmod(result.simplices, 3)
    kinds = (rows[:, 0] == rows[:, 1]) + 2 * (columns[:, 0] == columns[:, 1])
    assert same_partition(result.labels, kinds)


@every_method
def test_each_circle_of_the_wedge_is_a_cluster(name):
    result = cluster(example("wedge"), METHODS[name]())
    x = result.points[result.simplices, 0].mean(axis=1)
    on_circle = (abs(abs(x) - 2) < 0.5) & (np.linalg.norm(result.embedding, axis=1) > 1e-7)
    assert result.clear_lines == len(result.directions) == 2
    assert same_partition(result.labels[on_circle], (x[on_circle] > 0).astype(int))


@every_method
@pytest.mark.parametrize("shape", [(5000, 2), (3000, 6), (300, 40)])
def test_no_clear_line_is_invented(name, shape):
    embedding = np.linalg.qr(np.random.default_rng(0).normal(size=shape))[0]
    assert count_clear(Rows.whole(embedding), *clusters(name, embedding)) == 0


@every_method
@pytest.mark.parametrize(
    ("embedding", "expected"),
    [
        (np.empty((3, 0)), [-1, -1, -1]),
        (np.zeros((2, 2)), [-1, -1]),
        ([[0.6], [1e-9], [-0.8]], [0, -1, 0]),
        (np.eye(3), [0, 1, 2]),
        ([[3.0, 4.0], [0.0, 0.0], [-6.0, -8.0]], [0, -1, 0]),
    ],
)
def test_smallest_embeddings(name, embedding, expected):
    assert clusters(name, embedding)[0].tolist() == expected


@every_method
@pytest.mark.parametrize("case", [*EMBEDDINGS, "plane", "torus", "flat-torus"])
def test_basis_and_solver_noise_change_nothing(name, case):
    rng = np.random.default_rng(0)
    embedding = EMBEDDINGS[case](rng) if case in EMBEDDINGS else example(case).embedding
    turned = embedding @ rotation(rng, embedding.shape[1])
    turned += 1e-10 * rng.normal(size=turned.shape)
    assert np.array_equal(clusters(name, turned)[0], clusters(name, embedding)[0])


def test_presolve_changes_no_label():
    points = from_points(gallery.plane(1), 0.1, "alpha")
    results = [harmonic_clustering(points, solver=Solver(way)) for way in ("on", "off")]
    for name in METHODS:
        on, off = (cluster(result, METHODS[name]()).labels for result in results)
        assert on.max() == 2
        assert np.array_equal(on, off)


@pytest.mark.parametrize("name", sorted(set(METHODS) - {"ica"}))
def test_hundreds_of_subdivided_edges_are_each_a_cluster(name):
    rng = np.random.default_rng(0)
    ends = rng.permutation(np.argwhere(np.triu(np.ones((40, 40)), 1)))[:400]
    edges = [[end, 40 + path] for path, pair in enumerate(ends.tolist()) for end in pair]
    result = harmonic_clustering(from_facets(edges), method=METHODS[name]())
    assert result.betti == 400 - 40 + 1
    assert same_partition(result.labels, result.simplices[:, 1])


def test_a_method_of_the_users_own_is_used():
    class LongestRow:
        def find_lines(self, embedding):
            return embedding[[np.linalg.norm(embedding, axis=1).argmax()]]

    assert cluster(two_loops(), LongestRow()).labels.tolist() == [0, 0, 0, -1, -1, -1, -1]


@pytest.mark.parametrize(
    "text",
    [
        "cell\n4 3\n",
        "cell,cell\n3,4\n",
        "# picked from the plot\ncells:\n3\t4\n",
        "\ufeffRow\r\n5\r\n",
        "{0} {1}\n",
        "x,y\n{0},{1}\n",
    ],
)
def test_each_form_of_the_file_picks_the_long_loop(tmp_path, text):
    path = tmp_path / "lines.txt"
    path.write_text(text.format(*-7 * two_loops().embedding[5]), encoding="utf-8")
    assert cluster(two_loops(), read_lines(path)).labels.tolist() == [-1, -1, -1, 0, 0, 0, 0]


def test_cells_go_by_name_and_need_a_direction(tmp_path):
    result = harmonic_clustering(from_facets([["a", "b"], ["b", "c d"], ["a", "c d"], ["a", "z"]]))
    path = tmp_path / "lines.csv"
    path.write_text("cell,cell\nc d,a\n")
    assert cluster(result, read_lines(path)).cluster_sizes == [3]
    with pytest.raises(InputError, match="around no hole"):
        cluster(result, Lines(cells=[["z", "a"]]))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "lines.txt"),
        ("cell\n", "nothing below"),
        ("cell\n0 4\n", "no cell '0 4'"),
        ("cell\n0 1 2\n", "no cell '0 1 2'"),
        ("cell\na b\n", "no cell 'a b'"),
        ("cell\n0 99999999999999999999999\n", "no cell"),
        ("row\n7\n", "no row 7"),
        ("row\n-1\n", "not a row number"),
        ("row\n1.5\n", "not a row number"),
        ("row\n1 2\n", "several columns"),
        ("1 0\n0 0\n", "line 2"),
        ("1 0 0\n", "one row of 2"),
        ("1 0\nnan 1\n", "lines.txt"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, text, complaint):
    path = tmp_path / "lines.txt"
    path.write_text(text)
    with pytest.raises(InputError, match=complaint) as error:
        cluster(two_loops(), read_lines(path))
    assert "lines.txt" in str(error.value)

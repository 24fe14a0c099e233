"""The paper's experiments: their counts, and what the clusters mean."""

import numpy as np
import pytest

from hcluster_mpi import from_facets, from_points, gallery, harmonic_clustering
from hcluster_mpi.runtime.errors import InputError


def clustered(name, seed=None):
    return harmonic_clustering(*gallery.example(name, seed))


def centres(result):
    return result.points[result.simplices].mean(axis=1)


def owner(labels, least):
    """The cluster that holds at least this fraction of the labels."""
    sizes = np.bincount(labels[labels >= 0], minlength=1)
    assert sizes.max() >= least * len(labels) > 0
    return sizes.argmax()


# The paper has 54 %, 1.3 %, no figure, 66 %, none and 14 % unclustered, on samples of its own.
@pytest.mark.parametrize(
    ("name", "betti", "clusters", "cells", "unclustered"),
    [
        ("wedge", 2, 2, 35_722, (0.47, 0.55)),
        ("chain", 2, 2, 35_722, (0.013, 0.022)),
        ("plane", 3, 3, 2914, (0.62, 0.69)),
        ("torus", 2, 2, 35_270, (0.64, 0.68)),
        ("flat-torus", 2, 3, 27, (0, 0)),
        ("spheres", 2, 2, 10_478, (0.14, 0.21)),
    ],
)
def test_examples_agree_with_the_paper(name, betti, clusters, cells, unclustered):
    result = clustered(name)
    assert result.betti == gallery.EXAMPLES[name].betti == betti
    assert len(result.cluster_sizes) == clusters
    assert len(result.labels) == pytest.approx(cells, rel=0.06)
    assert unclustered[0] <= np.mean(result.labels < 0) <= unclustered[1]


@pytest.mark.parametrize(("name", "middles"), [("wedge", (-2, 2)), ("chain", (2, 4))])
def test_each_circle_has_its_own_cluster(name, middles):
    result = clustered(name, seed=1)
    # An edge between two points with the same neighbours has no harmonic part, so no direction.
    moving = np.linalg.norm(result.embedding, axis=1) > 1e-7
    x, labels = centres(result)[moving, 0], result.labels[moving]
    owners = [owner(labels[abs(x - middle) < 0.5], 1) for middle in middles]
    assert sorted(owners) == [0, 1]
    if name == "chain":
        assert owner(labels[x < 0.5], 0.95) == owners[0]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_puncture_has_its_own_cluster(seed):
    result = clustered("plane", seed)
    distances = np.linalg.norm(centres(result)[:, None] - gallery.PUNCTURES, axis=2)
    assert len(result.cluster_sizes) == 3
    rims = [result.labels[near] for near in (distances < 0.13).T]
    assert {owner(rim, 1 / 3) for rim in rims} == {0, 1, 2}
    assert {owner(rim[rim >= 0], 0.95) for rim in rims} == {0, 1, 2}


@pytest.mark.parametrize("seed", [1, 2])
def test_each_sphere_has_its_own_cluster(seed):
    result = clustered("spheres", seed)
    x = centres(result)[:, 0]
    assert {owner(result.labels[side], 0.75) for side in (x < -0.3, x > 0.3)} == {0, 1}
    assert not set(result.labels[x < -0.3]) & set(result.labels[x > 0.3]) - {-1}


def test_the_clusters_of_the_torus_run_along_its_two_loops():
    result = clustered("torus", seed=11)
    x, y, z = result.points.T
    turns = np.column_stack([x + 1j * y, np.hypot(x, y) - 2 + 1j * z])
    steps = np.abs(np.angle(turns[result.simplices[:, 1]] / turns[result.simplices[:, 0]]))
    loops = steps.argmax(axis=1)
    assert {owner(loops[result.labels == cluster], 0.95) for cluster in (0, 1)} == {0, 1}


def test_a_plane_with_many_holes_has_clusters_at_nearly_all_of_them():
    rng = np.random.default_rng(0)
    holes = np.mgrid[:5, :5].reshape(2, -1).T + 0.5
    points = 5 * rng.random((4000, 2))
    points = points[np.linalg.norm(points[:, None] - holes, axis=2).min(axis=1) > 0.28]
    result = harmonic_clustering(from_points(points, scale=0.25, complex="alpha"), 1)
    assert result.betti == 25
    nearest = np.linalg.norm(centres(result)[:, None] - holes, axis=2).argmin(axis=1)
    homes = [owner(nearest[result.labels == k], 0.5) for k in range(len(result.cluster_sizes))]
    assert len(homes) == len(set(homes)) >= 23


def test_the_flat_torus_has_three_clusters_of_parallel_edges():
    result = clustered("flat-torus")
    rows, columns = np.divmod(result.simplices, 3)
    kinds = (rows[:, 0] == rows[:, 1]) + 2 * (columns[:, 0] == columns[:, 1])
    assert list(result.cluster_sizes) == [9, 9, 9]
    assert {owner(kinds[result.labels == cluster], 1) for cluster in range(3)} == {0, 1, 2}


def is_hexagon(embedding):
    units = embedding / np.linalg.norm(embedding, axis=1, keepdims=True)
    cosines = np.abs(units @ units.T)
    return bool((np.isclose(cosines, 1) | np.isclose(cosines, 0.5)).all())


@pytest.mark.parametrize("flipped", [(0,), (0, 1), (0, 4), (0, 4, 8), (0, 2, 4, 6)])
def test_flipped_diagonals_break_the_hexagon(flipped):
    result = harmonic_clustering(from_facets(gallery.flat_torus(flipped)), 1)
    assert result.betti == 2
    assert not is_hexagon(result.embedding)
    assert list(result.cluster_sizes) != [9, 9, 9]


@pytest.mark.parametrize("flipped", [(), (0, 1, 2), range(9)])
def test_flipping_whole_rows_keeps_the_hexagon(flipped):
    # Every vertex still has six neighbours, so this is the same lattice, glued with a twist.
    result = harmonic_clustering(from_facets(gallery.flat_torus(flipped)), 1)
    assert is_hexagon(result.embedding)
    assert list(result.cluster_sizes) == [9, 9, 9]


@pytest.mark.parametrize("name", ["wedge", "chain", "plane", "torus", "spheres"])
@pytest.mark.parametrize("n", [1, 2501])
def test_samplers_draw_any_size_repeatably(name, n):
    sample = getattr(gallery, name)
    assert len(sample(3, n)) == n
    assert np.array_equal(sample(3, n), sample(3, n))
    assert not np.array_equal(sample(3, n), sample(4, n))


def test_bad_choices_are_refused():
    with pytest.raises(InputError, match="wedge, chain"):
        gallery.example("donut")
    with pytest.raises(InputError, match="seed"):
        gallery.example("wedge", -1)
    with pytest.raises(InputError, match="0 to 8"):
        gallery.flat_torus([9])

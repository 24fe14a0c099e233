import logging

import gudhi
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from hcluster_mpi import from_distances, from_points, gallery, harmonic_clustering
from hcluster_mpi.persistence import rips as landmarks
from hcluster_mpi.persistence.landmark_map import RealCycles

pytestmark = pytest.mark.collective


CLOUDS = [name for name, example in gallery.EXAMPLES.items() if example.complex]


def circles(seed, n=150):
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, n)
    circle = np.c_[np.cos(angles), np.sin(angles)]
    return np.vstack([circle, 0.7 * circle + [3, 0]])


@pytest.fixture
def said(caplog, comm):
    caplog.set_level(logging.INFO)
    return lambda words: comm.bcast(words in caplog.text)


@pytest.mark.parametrize(
    ("name", "complex", "seed"),
    [(name, "auto", seed) for name in CLOUDS for seed in (201, 202)]
    + [(name, "rips", 108) for name in CLOUDS if name != "spheres"],  # that has 12 million cells
)
def test_fresh_samples_get_the_papers_holes(name, complex, seed):
    example = gallery.EXAMPLES[name]
    cloud = from_points(example.sample(seed), complex=complex)
    assert harmonic_clustering(cloud, example.degree).betti == example.betti


@pytest.mark.parametrize("seed", [24, 310, 439, 666, 958])
def test_three_holes_stand_out_together_from_long_noise(seed):
    assert harmonic_clustering(gallery.plane(seed)).betti == 3


@pytest.mark.parametrize("complex", ["alpha", "rips"])
def test_a_third_class_at_the_papers_scale_is_left_out(complex):
    samples = map(gallery.torus, range(20))
    points = next(p for p in samples if harmonic_clustering(from_points(p, 0.8, "rips")).betti > 2)
    assert harmonic_clustering(from_points(points, complex=complex)).betti == 2


@pytest.mark.parametrize("complex", ["alpha", "rips"])
@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_units_do_not_matter(complex, unit):
    plain = harmonic_clustering(from_points(circles(0), complex=complex))
    scaled = harmonic_clustering(from_points(unit * (circles(0) + 50), complex=complex))
    assert plain.betti == scaled.betti == 2
    assert scaled.scale == pytest.approx(unit * plain.scale)
    assert np.array_equal(scaled.labels, plain.labels)


def test_the_barcode_is_gudhis_and_the_printed_scale_gives_the_same_complex(said):
    result = harmonic_clustering(points := gallery.plane(5))
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.compute_persistence()
    bars = np.sqrt(tree.persistence_intervals_in_dimension(1))
    longest = bars[np.argsort(bars[:, 0] - bars[:, 1])[:50]]
    assert np.allclose(result.barcode[:50], np.insert(longest, 0, 1, axis=1))
    assert said(f"chose scale {result.scale:g}: 3 classes")
    again = harmonic_clustering(from_points(points, f"{result.scale:g}"))
    assert np.array_equal(again.simplices, result.simplices)


@pytest.mark.parametrize("complex", ["alpha", "rips"])
def test_a_cloud_without_holes_is_told_so(complex, said):
    points = np.random.default_rng(3).random((350, 2))
    assert harmonic_clustering(from_points(points, complex=complex)).betti == 0
    assert said("no class of degree 1 stands out")


def test_torsion_is_no_hole():
    points = np.random.default_rng(0).standard_normal((3000, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    projective_plane = np.einsum("ni,nj->nij", points, points).reshape(-1, 9)
    result = harmonic_clustering(projective_plane)
    assert (result.complex, result.betti) == ("rips", 0)


def test_distances_and_high_dimensions_take_rips():
    points = circles(1) @ np.linalg.qr(np.random.default_rng(0).random((12, 2)))[0].T
    of_points, of_distances = map(
        harmonic_clustering, [points, from_distances(cdist(points, points))]
    )
    assert (of_points.complex, of_points.betti) == ("rips", 2)
    assert np.array_equal(of_points.labels, of_distances.labels)


def test_degree_0_finds_the_blobs():
    noise = np.random.default_rng(0).standard_normal((300, 2))
    result = harmonic_clustering(0.3 * noise + np.repeat([[0, 0], [9, 0], [0, 7]], 100, axis=0), 0)
    assert result.cluster_sizes == [100, 100, 100]


@pytest.mark.parametrize("complex", ["alpha", "rips"])
def test_repeated_points_keep_their_rows(complex):
    points = np.vstack([circles(2)[:40], circles(2), circles(2)])
    result = harmonic_clustering(from_points(points, complex=complex))
    assert result.betti == 2
    assert np.array_equal(result.points, points)
    on_the_right = points[result.simplices[:, 0], 0] > 1.5
    assert sorted(on_the_right[result.labels == k].mean() for k in range(2)) == [0, 1]


@pytest.mark.parametrize("complex", ["alpha", "rips"])
@pytest.mark.parametrize("axes", [[[1, 0, 0], [0, 1, 0]], [[0.6, 0.8, 0], [0.48, -0.36, 0.8]]])
def test_coplanar_points(complex, axes):
    assert harmonic_clustering(from_points(circles(3) @ axes + 1, complex=complex)).betti == 2


@pytest.mark.parametrize("complex", ["alpha", "rips"])
@pytest.mark.parametrize("direction", [[1.0], [1.0, 2.0], [0.3, 0.1, 0.7]])
def test_collinear_points(complex, direction):
    cloud = from_points(np.outer(np.r_[0:20, 60:80], direction), complex=complex)
    assert harmonic_clustering(cloud, 0).cluster_sizes == [20, 20]
    assert harmonic_clustering(cloud, 1).betti == 0


@pytest.mark.parametrize("complex", ["alpha", "rips"])
def test_a_grid_with_a_hole(complex):
    grid = np.mgrid[:17, :17].reshape(2, -1).T
    kept = grid[np.abs(grid - 8).max(axis=1) > 3]
    assert harmonic_clustering(from_points(kept, complex=complex)).betti == 1


@pytest.mark.parametrize("complex", ["alpha", "rips"])
@pytest.mark.parametrize("points", [[[1, 2]], [[1, 2]] * 3, [[1, 2], [3, 4]]])
def test_next_to_no_points(complex, points):
    assert harmonic_clustering(from_points(points, complex=complex), 0).betti in (1, 2)


def ring(random, angles, noise):
    return np.c_[np.cos(angles), np.sin(angles)] + random.normal(0, noise, (len(angles), 2))


@pytest.mark.parametrize("seed", range(5))
def test_a_ring_among_far_strays(seed):
    random = np.random.default_rng(seed)
    points = np.r_[ring(random, random.uniform(0, 7, 300), 0.04), random.uniform(-20, 20, (30, 2))]
    result = harmonic_clustering(points)
    assert result.betti == 1
    assert (result.simplices[result.labels == 0] < 300).mean() > 0.95


@pytest.mark.parametrize("seed", range(2))
def test_a_sparse_ring_beside_a_dense_blob(seed):
    random = np.random.default_rng(seed)
    loop, blob = ring(random, np.arange(60) * np.pi / 30, 0.02), random.normal(3, 0.03, (200, 2))
    result = harmonic_clustering(from_points(np.r_[loop, blob], complex="rips"))
    assert result.betti == 1
    assert result.simplices[result.labels == 0].max() < 60


def sphere(random, n, dimension):
    points = random.standard_normal((n, dimension + 1))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("form", ["points", "distances", "too many to look at"])
@pytest.mark.parametrize(("degree", "n", "noise", "seed"), [(1, 450, 0.03, 2), (2, 1200, 0.0, 4)])
def test_a_speck_does_not_stand_in_for_the_sphere(degree, n, noise, seed, form, monkeypatch):
    """These samples have one small hole at two scales running, before the sphere is closed."""
    random = np.random.default_rng([n, seed])
    points = np.pad(sphere(random, n, degree), [(0, 0), (0, 3 - degree)])
    points += random.normal(0, noise, points.shape)
    cloud = from_distances(cdist(points, points)) if form == "distances" else points
    if form == "too many to look at":
        monkeypatch.setattr(landmarks, "MOST_CANDIDATES", n - 1)
    result = harmonic_clustering(cloud, degree)
    assert result.betti == 1
    centre_of_flow = result.embedding[:, 0] ** 2 @ points[result.simplices[:, 0]]
    assert np.linalg.norm(centre_of_flow) < 0.5


def test_the_map_to_landmarks_keeps_the_large_cycle_and_loses_the_small_one():
    loops = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)], [(0, 6), (6, 7), (1, 7), (0, 1)]
    signs = [1, 1, 1, 1, 1, -1], [1, 1, -1, -1]
    triangle = RealCycles(np.array([[0, 1], [1, 2], [0, 2]]), np.array([[1.0], [1], [-1]]))
    nearest = np.array([2, 0, 0, 1, 1, 2, 2, 0])
    circled = [
        RealCycles(np.array(edges), np.c_[flow].astype(float))
        .on_landmarks(nearest)
        .holes_circled(triangle)
        for edges, flow in zip(loops, signs, strict=True)
    ]
    assert circled == [1, 0]


def test_noise_in_many_dimensions_gets_a_scale_that_fits(said):
    points = np.random.default_rng(300).random((300, 10))
    assert harmonic_clustering(points, 4, max_memory=1).betti == 0
    assert said("--complex alpha")


def test_alpha_finds_a_sphere_in_four_dimensions():
    points = sphere(np.random.default_rng(0), 300, 3)
    assert harmonic_clustering(from_points(points, complex="alpha"), 3).betti == 1

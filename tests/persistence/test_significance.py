"""Real holes are listed and noise is not, with no option set."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from benchmarks import classes
from hcluster_mpi import (
    InputError,
    find_holes,
    from_distances,
    from_points,
    harmonic_clustering,
    load,
    save,
)
from hcluster_mpi.runtime.parallel import comm_self

collective = pytest.mark.collective


@pytest.mark.parametrize("name", classes.WITHOUT_HOLES)
@pytest.mark.parametrize(("size", "samples"), [((100, 2), 60), ((500, 3), 6), ((100, 12), 3)])
def test_noise_has_no_holes(name, size, samples):
    found = classes.counts(lambda random: classes.WITHOUT_HOLES[name](random, size), samples)
    assert np.count_nonzero(found) <= samples // 50


@collective
@pytest.mark.parametrize("name", classes.SHAPES)
@pytest.mark.parametrize("seed", [20_000, 20_001])
def test_shapes_show_through_noise_and_strays(name, seed):
    (shape, betti, noise), random = classes.SHAPES[name], np.random.default_rng(seed)
    noisy = find_holes(classes.in_many_dimensions(shape, noise, random))
    assert noisy.n_holes == betti and "principal axes" in repr(noisy)
    strays = find_holes(points := classes.among_strays(shape, random))
    assert strays.n_holes == betti == harmonic_clustering(points).betti
    assert len(strays.point_labels) == len(points) and (strays.point_labels < 0).mean() < 0.02
    assert strays.significance.min() >= 2.5


@collective
def test_no_hole_is_an_answer_with_candidates():
    points = np.random.default_rng(1).random((400, 2))
    none, two = find_holes(points), find_holes(points, top=2)
    assert none.n_holes == 0 and (none.labels == -1).all() and not none.warnings
    assert "no hole of degree 1 stands out" in repr(none) and "--top 3" in repr(none)
    assert sorted(two.birth) == sorted(none.candidates[:2, 0]) and two.significance.max() < 2.5


def rings_of_two_sizes():
    turns = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    ring = np.c_[np.cos(turns), np.sin(turns)] + np.random.default_rng(0).normal(0, 0.01, (60, 2))
    return np.vstack([ring, 0.01 * ring + [3, 0]])


@collective
@pytest.mark.parametrize("kind", ["alpha", "rips"])
def test_holes_that_share_no_scale_are_all_listed(comm, kind, shared_folder):
    cloud = from_points(rings_of_two_sizes(), complex=kind)
    result = find_holes(cloud, angles=True, output=shared_folder / "holes.h5")
    assert (result.n_holes, result.betti, result.scale) == (2, 1, result.scales[0])
    assert result.scales[1] < result.death[1] < result.birth[0] < result.scales[0]
    assert result.point_labels.tolist() == [0] * 60 + [1] * 60
    for hole, first in enumerate([0, 60]):
        vertices = result.simplices[result.cycles[hole][0]]
        assert first <= vertices.min() and vertices.max() < first + 60
        assert np.ptp(result.angles[first : first + 60, hole]) > 6
    assert np.array_equal(find_holes(cloud, comm=comm_self()).labels, result.labels)
    assert load(shared_folder / "holes.h5").holes == result.holes


@collective
def test_a_given_scale_lists_every_hole_with_its_significance():
    points = np.vstack(
        [np.random.default_rng(0).random((300, 2)), 0.5 * rings_of_two_sizes()[:60] + 2]
    )
    result = find_holes(from_points(points, 0.05))
    assert result.n_holes == result.betti > 5
    assert (result.significance >= 2.5).tolist() == [True] + [False] * (result.betti - 1)


@pytest.mark.parametrize("gaps", [[1.0] * 7, [0.5, 0.8, 1.1, 1.5, 2.0]])
def test_the_strips_between_scan_lines_are_no_holes(gaps):
    turns = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    lines = [np.c_[5 * np.cos(turns), 5 * np.sin(turns), 0 * turns + z] for z in np.cumsum(gaps)]
    pipe = np.vstack(lines) + np.random.default_rng(0).normal(0, 0.005, (400 * len(gaps), 3))
    assert find_holes(pipe).n_holes == 1


def test_separate_rings_are_no_scan_lines():
    ring = classes.circle(np.random.default_rng(0), 200)
    assert find_holes(np.vstack([ring + [3.1 * k, 0] for k in range(6)])).n_holes == 6


@pytest.mark.parametrize("visits", [2, 5])
def test_places_that_were_measured_again_are_no_components(visits):
    random = np.random.default_rng(0)
    places = random.random((200, 2)) + np.repeat([[0, 0], [4, 0]], 100, axis=0)
    points = places.repeat(visits, axis=0) + random.normal(0, 1e-5, (200 * visits, 2))
    assert find_holes(points, 0).n_holes == 2


def test_a_bar_that_never_dies_is_real():
    square = np.array([[0, 1, np.inf, 1], [1, 0, 1, np.inf], [np.inf, 1, 0, 1], [1, np.inf, 1, 0]])
    assert find_holes(from_distances(square)).significance.tolist() == [99]


@collective
@pytest.mark.parametrize("metric", ["cosine", "correlation"])
def test_directions_have_scipys_distances(metric):
    random = np.random.default_rng(0)
    ring = classes.circle(random, 120) @ random.normal(size=(2, 6)) + random.normal(
        0, 0.02, (120, 6)
    )
    points = ring * random.uniform(1, 30, (120, 1)) + (metric == "correlation") * random.normal(
        0, 9, (120, 1)
    )
    given = harmonic_clustering(from_points(points, 0.1, metric=metric))
    near = np.triu(cdist(points, points, metric) <= 0.1, 1)
    assert given.simplices.tolist() == np.argwhere(near).tolist()
    assert find_holes(from_points(points, metric=metric)).n_holes == 1
    with pytest.raises(InputError, match="point 120 is"):
        find_holes(from_points(np.vstack([points, np.zeros(6)]), metric=metric))


@collective
def test_diffusion_finds_a_loop_whose_noise_is_uneven_and_labels_every_point():
    random = np.random.default_rng(0)
    points = np.pad(classes.circle(random, 2000), [(0, 0), (0, 38)])
    points += random.normal(size=points.shape) * np.geomspace(0.3, 0.05, 40)[random.permutation(40)]
    result = find_holes(points)
    assert result.n_holes == 1 and "diffusion" in result.view and result.point_labels.min() == 0
    assert find_holes(from_points(points, metric="euclidean"), top=1).metric is None


def test_a_costly_cloud_is_built_on_its_landmarks(monkeypatch, tmp_path):
    monkeypatch.setattr("hcluster_mpi.workflows.landmark_scale.MOST_BYTES", 0)
    monkeypatch.setattr("hcluster_mpi.workflows.landmark_scale.BYTES_FOR_A_POINT", 1)
    points = classes.eight(np.random.default_rng(0))
    save(find_holes(from_points(points, complex="rips")), tmp_path / "holes.h5")
    result = load(tmp_path / "holes.h5")
    assert result.n_holes == 2 and "400 landmarks" in result.view
    sides = (
        result.point_labels[np.abs(points[:, 0]) > 0.5]
        == (points[:, 0] > 0)[np.abs(points[:, 0]) > 0.5]
    )
    assert sides.mean() in (0, 1)


@pytest.mark.parametrize(
    ("name", "count"),
    [("1axc.pdb", 1), ("LTA_SI.cif", 193), ("nk15c30Dct.mat", 5), ("pallium_scVI_IPC.h5", 1)],
)
def test_real_files(corpus, name, count):
    from hcluster_mpi import read

    assert find_holes(read(corpus / "real" / name)).n_holes == count

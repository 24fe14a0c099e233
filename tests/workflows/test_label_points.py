import logging

import numpy as np
import pytest
from mpi4py import MPI
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_rand_score

from hcluster_mpi import (
    InputError,
    from_distances,
    from_facets,
    from_image,
    from_points,
    label_points,
    load,
)
from hcluster_mpi.clustering.points import curves, landmarks
from hcluster_mpi.runtime.log import log

pytestmark = pytest.mark.collective


def arc(n, x=0, y=0, radius=1, turns=(0, 1)):
    angles = 2 * np.pi * np.linspace(*turns, n, endpoint=False)
    return radius * np.c_[np.cos(angles), np.sin(angles)] + [x, y]


def sphere(n):
    heights, angles = np.linspace(-1, 1, n), np.pi * (3 - 5**0.5) * np.arange(n)
    radii = np.sqrt(1 - heights**2)
    return np.c_[radii * np.cos(angles), radii * np.sin(angles), heights]


def in_space(points):
    return np.insert(points, 2, 0, axis=1)


def cloud(*parts):
    points = np.vstack(parts)
    truth = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return points + np.random.default_rng(1).normal(0, 0.01, points.shape), truth


def grid(cells, step):
    nodes = np.mgrid[: 6 * cells + 1, : 6 * cells + 1].reshape(2, -1).T
    return step * nodes[(nodes % 6 == 0).any(axis=1)]


ROD = np.linspace([1.1, 0], [2.9, 0], 25)
SPECTACLES = cloud(arc(80), ROD, arc(60, 4))
# The points with their parts, and the count of classes of degree 0, 1 and 2.
SHAPES = {
    "spectacles": (SPECTACLES, [1, 2, 0]),
    "theta": (
        cloud(arc(50, turns=(0, 0.5)), arc(60, turns=(0.5, 1)), ROD - [2, 0]),
        [1, 2, 0],
    ),
    "concentric": (cloud(arc(80), arc(150, radius=2)), [2, 2, 0]),
    "scales that never meet": (cloud(arc(50, radius=8), arc(40, 8.8, radius=0.3)), [2, 2, 0]),
    "grid": (cloud(grid(3, 0.15), arc(90, -1.1, -1.1, 1.45)), [1, 10, 0]),
    "sphere, rod, circle": (cloud(sphere(200), in_space(ROD), in_space(arc(60, 4))), [1, 1, 1]),
    "lumps": (cloud(*(np.random.default_rng(x).random((40, 2)) + x for x in (0, 3, 7))), [3, 0, 0]),
}


def degrees(result):
    return np.bincount([c["degree"] for c in result.diagnostics["classes"]], minlength=3).tolist()


@pytest.fixture
def warnings(comm):
    """A function that gives all ranks what rank 0 has warned of."""
    messages, handler = [], logging.Handler(logging.WARNING)
    handler.emit = lambda record: messages.append(record.getMessage())
    log.addHandler(handler)
    yield lambda: comm.bcast(" ".join(messages))
    log.removeHandler(handler)


@pytest.mark.parametrize("name", SHAPES)
def test_finds_the_parts_with_and_without_their_number(name):
    (points, truth), classes = SHAPES[name]
    for clusters in (None, truth.max() + 1):
        result = label_points(points, clusters)
        assert degrees(result) == classes
        assert len(result.cluster_sizes) == truth.max() + 1
        assert adjusted_rand_score(truth, result.point_labels) > 0.85


def test_units_order_repeats_and_ranks_change_nothing():
    points, _ = SHAPES["sphere, rod, circle"][0]
    alone = label_points(points, comm=MPI.COMM_SELF)
    rows = np.random.default_rng(0).permutation(np.r_[: len(points), :10])
    for unit in (1e-9, 1e12):
        result = label_points((points[rows] + 5) * unit)
        assert np.array_equal(result.point_labels, alone.point_labels[rows])
        assert np.allclose(result.embedding, alone.embedding[rows], atol=1e-4)
        assert np.allclose(result.barcode[:3, 1:], alone.barcode[:3, 1:] * unit, atol=0)


def test_distances_and_many_dimensions_take_rips():
    points, truth = SHAPES["sphere, rod, circle"][0]
    padded = np.c_[points, np.random.default_rng(0).normal(0, 0.01, (len(points), 3))]
    for given in (padded, from_distances(cdist(points, points))):
        result = label_points(given)
        assert (result.complex, degrees(result)) == ("rips", [1, 1, 1])
        assert adjusted_rand_score(truth, result.point_labels) > 0.9


@pytest.mark.parametrize("kind", ["dense lump", "sparse side"])
def test_uneven_density_hides_no_loop(kind):
    rng = np.random.default_rng(0)
    angles = rng.vonmises(0, 2, 600)
    points = np.c_[np.cos(angles), np.sin(angles)]
    if kind == "dense lump":
        points = np.vstack([arc(100), rng.normal((3, 0), 0.1, (400, 2))])
    points = np.pad(points, [(0, 0), (0, 3)]) + rng.normal(0, 0.02, (len(points), 5))
    assert degrees(label_points(points))[1:] == [1, 0]


def test_missing_distances_are_those_along_the_known():
    points, truth = SPECTACLES
    matrix = cdist(points, points)
    result = label_points(from_distances(np.where(matrix < 0.4, matrix, np.inf)))
    assert adjusted_rand_score(truth, result.point_labels) > 0.85


def test_points_beyond_the_landmarks_get_labels(monkeypatch):
    monkeypatch.setattr(landmarks, "MOST_LANDMARKS", 600)
    points, truth = cloud(arc(3000), arc(2000, 2.1))
    result = label_points(points)
    assert result.diagnostics["landmarks"] == 600
    assert adjusted_rand_score(truth, result.point_labels) > 0.9


def test_outliers_do_not_fill_the_holes():
    points, truth = SPECTACLES
    outliers = [[0, 0], [0.05, 0.1], [4, 0], [900, 900]]
    result = label_points(np.vstack([points, outliers]))
    assert min(c["death"] for c in result.diagnostics["classes"][1:]) > 0.9
    assert adjusted_rand_score(truth, result.point_labels[: len(truth)]) > 0.9


def test_the_stored_result_describes_the_classes(shared_folder):
    points, truth = SPECTACLES
    label_points(points, output=shared_folder / "labels.h5")
    result = load(shared_folder / "labels.h5")
    assert np.array_equal(result.points, points)
    assert np.array_equal(result.labels, result.point_labels)
    assert result.cluster_sizes == sorted(result.cluster_sizes, reverse=True)
    _, *loops = result.diagnostics["classes"]
    for loop, column in zip(loops, result.embedding.T[1:], strict=True):
        assert loop["birth"] < loop["scale"] < loop["death"] == pytest.approx(1, abs=0.05)
        means = sorted(column[truth == part].mean() for part in range(3))
        assert means[1] < 0.1 and means[2] > 0.8


@pytest.mark.parametrize("dimension", [1, 2, 3, 5])
def test_says_when_no_class_stands_out(dimension, warnings):
    result = label_points(np.random.default_rng(0).normal(size=(150, dimension)))
    assert (result.cluster_sizes, result.clear_lines, degrees(result)) == ([150], 0, [0, 0, 0])
    assert "no class stands out" in warnings()


def test_gives_any_number_of_clusters_that_is_asked_for(warnings):
    points, _ = SPECTACLES
    for clusters in (1, 2, 7, len(points)):
        assert len(set(label_points(points, clusters).point_labels)) == clusters
    assert "the classes give 3 of the 7 clusters" in warnings()


@pytest.mark.parametrize("points", [[[1, 2]], [[1, 2]] * 4, [[0], [1]], np.eye(5)])
def test_a_handful_of_points_is_one_cluster(points):
    assert label_points(points).point_labels.tolist() == [0] * len(points)


@pytest.mark.parametrize(
    ("points", "clusters", "message"),
    [
        (np.eye(3), 0, "at least 1"),
        (np.eye(3), 1.5, "an integer"),
        ([[0, 0], [1, 1], [0, 0]], 3, "2 clusters at most"),
        ([[0, np.nan]], None, "remove that row"),
        (from_image(np.eye(5)), None, "this is an image"),
        (from_facets([[0, 1]]), None, "need coordinates or distances"),
    ],
)
def test_refuses(points, clusters, message):
    with pytest.raises(InputError, match=message):
        label_points(points, clusters)


def test_a_box_joins_what_its_sides_cut():
    points, truth = cloud(arc(120), arc(90, 2.1), arc(60, 1, 3, 0.6))
    result = label_points(from_points(points % 6, box=[6, 6]))
    assert degrees(result) == [2, 3, 0]
    assert adjusted_rand_score(truth, result.point_labels) > 0.9


def test_points_beyond_the_landmarks_find_them_across_the_box(monkeypatch):
    monkeypatch.setattr(landmarks, "MOST_LANDMARKS", 100)
    points, truth = cloud(*(np.random.default_rng(0).random((500, 2)) + x for x in (-0.99, 1.5)))
    assert (
        adjusted_rand_score(truth, label_points(from_points(points % 4, box=[4, 4]), 2).labels) == 1
    )


def test_the_metric_is_used():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1], 60)
    rays = (np.eye(2)[truth] + rng.normal(0, 0.05, (120, 2))) * 10 ** rng.uniform(-3, 3, (120, 1))
    assert (
        adjusted_rand_score(truth, label_points(from_points(rays, metric="cosine"), 2).labels) == 1
    )
    assert adjusted_rand_score(truth, label_points(rays, 2).labels) < 0.9
    points, truth = SHAPES["concentric"][0]
    assert (
        adjusted_rand_score(truth, label_points(from_points(points, metric="diffusion"), 2).labels)
        == 1
    )


def test_crossing_loops_are_followed_through_their_crossings():
    points, truth = cloud(arc(150), arc(140, 1.3))
    result = label_points(points, 2)
    assert adjusted_rand_score(truth, result.point_labels) > 0.85
    crossing = np.hypot(points[:, 0] - 0.65, abs(points[:, 1]) - 0.76)
    assert result.confidence[crossing < 0.06].mean() < 0.9 < result.confidence[crossing > 0.5].min()


def drawn(rng, n, x=0, y=0, radius=1):
    angles = rng.uniform(0, 2 * np.pi, n)
    return radius * np.c_[np.cos(angles), np.sin(angles)] + rng.normal((x, y), 0.02, (n, 2))


@pytest.mark.parametrize("seed", range(3))
def test_loops_drawn_at_random_are_followed_where_they_cross_or_touch(seed):
    rng = np.random.default_rng(seed)
    points, truth = cloud(
        drawn(rng, 220), drawn(rng, 170, 1.4, 0, 1.2), drawn(rng, 150, -1.8, 0, 0.8)
    )
    assert adjusted_rand_score(truth, label_points(points, 3).point_labels) > 0.85


def test_a_chord_cuts_its_circle_unless_fewer_clusters_are_asked_for():
    points, truth = SHAPES["theta"][0]
    assert adjusted_rand_score(truth == 2, label_points(points, 2).point_labels) > 0.85


@pytest.mark.parametrize("name", ["line", "cross", "lattice", "circle", "spiral"])
def test_exact_curves_give_the_clusters_that_are_asked_for(name):
    line, turns = np.linspace([-1, 0], [1, 0], 90), np.linspace(3, 20, 200)
    points = {
        "line": line,
        "cross": np.vstack([line, line[:, ::-1]]),
        "lattice": grid(2, 1.0),
        "circle": arc(90),
        "spiral": turns[:, None] * np.c_[np.cos(turns), np.sin(turns)],
    }[name]
    for clusters in (1, 2, 5):
        assert len(set(label_points(points, clusters).point_labels)) == clusters


@pytest.mark.parametrize("stretch", [1e-2, 1e-4, 1e-6])
def test_a_loop_is_fitted_to_points_on_a_short_stretch_of_it(stretch):
    points, places = arc(100, turns=(0, stretch)), np.linspace(0, 2 * np.pi * stretch, 100, False)
    for curvature in (0, 1, 2, 3):
        loop = curves.fitted(points, places, np.ones(100), curvature, period=2 * np.pi)
        assert np.allclose(loop.at(places), points, atol=0.01)


def test_no_curve_takes_a_corner_that_its_noise_rounds():
    places, noise = np.linspace(0, 3, 200), np.random.default_rng(0).uniform(-0.12, 0.12, (200, 2))
    bend, corner = arc(200, turns=(0, 1.5 / np.pi)), np.c_[places, abs(places - 1.5)] / 2**0.5
    assert curves.fitted(bend + noise, places, np.ones(200), 0).is_smooth
    assert not curves.fitted(corner + noise, places, np.ones(200), 0).is_smooth


def test_thin_loops_side_by_side_in_many_dimensions():
    rng, angles = np.random.default_rng(0), np.outer(np.arange(72) * np.pi / 36, np.arange(1, 9))
    waves = np.c_[np.cos(angles), np.sin(angles)] / np.tile(np.arange(1, 9), 2)
    shared = rng.normal(size=(16, 200))
    points, truth = cloud(*(waves @ (shared + rng.normal(0, 0.3, (16, 200))) for _ in range(4)))
    assert adjusted_rand_score(truth, label_points(points, 4).point_labels) == 1


def test_labelled_corpus(corpus):
    tables = [np.loadtxt(file, delimiter=",") for file in sorted(corpus.glob("labelled/*.csv"))]
    assert len(tables) >= 4
    scores = [
        adjusted_rand_score(it[:, -1], label_points(it[:, :-1], len(set(it[:, -1]))).point_labels)
        for it in tables
    ]
    assert np.mean(scores) >= 0.8


def test_one_remote_point_does_not_flatten_the_others():
    points, truth = SPECTACLES
    result = label_points(np.vstack([points, [[1e9, 1e9]]]))
    assert degrees(result) == [1, 2, 0]
    assert adjusted_rand_score(truth, result.labels[:-1]) > 0.85


@pytest.mark.parametrize("fill", [-1e20, 9.96921e36])
def test_a_fill_value_that_drowns_the_other_points_is_refused(fill):
    with pytest.raises(InputError, match=r"point 150 .*e\+(20|36) stands for"):
        label_points(np.vstack([arc(150), [[0, fill]]]))


def test_a_cluster_of_strays_belongs_to_no_loop():
    result = label_points(np.vstack([arc(150), np.random.default_rng(0).uniform(3, 12, (25, 2))]))
    assert result.labels.tolist() == [0] * 150 + [1] * 25
    assert np.allclose(result.embedding, [[1, 0, 1]] * 150 + [[0, 1, 0]] * 25, atol=0.05)

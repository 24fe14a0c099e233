"""Finding lines and assigning rows, on embeddings whose lines are known."""

import itertools

import numpy as np
import pytest

from hcluster_mpi.clustering.lines.assign import assign, confidence
from hcluster_mpi.clustering.lines.density import Density
from hcluster_mpi.clustering.lines.mean_shift import Cloud
from hcluster_mpi.clustering.lines.modes import count_clear
from hcluster_mpi.clustering.lines.rows import Rows
from hcluster_mpi.runtime.errors import InputError


def labels_of(embedding):
    return assign(embedding, Density().find_lines(embedding))[0]


def rotation(rng, betti):
    return np.linalg.qr(rng.normal(size=(betti, betti)))[0]


def at_angles(*degrees):
    return np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def same_partition(a, b):
    pairs = set(zip(a.tolist(), b.tolist(), strict=True))
    return len(pairs) == len(set(a)) == len(set(b)) and np.array_equal(a < 0, b < 0)


def planted(rng, lines, each, clutter):
    """Rows close to the lines, then many short rows that point anywhere."""
    truth = np.repeat(np.arange(len(lines)), each)
    betti = lines.shape[1]
    rows = lines[truth] + rng.normal(size=(len(truth), betti)) * 0.02 / np.sqrt(betti)
    rows *= rng.normal(size=(len(truth), 1))
    return np.vstack([rows, 1e-3 * rng.normal(size=(clutter, betti))]), truth


def cycle_space(edges):
    """The harmonic embedding of a graph's edges."""
    edges = np.array(edges)
    vertices = np.eye(edges.max() + 1)
    _, values, axes = np.linalg.svd((vertices[edges[:, 1]] - vertices[edges[:, 0]]).T)
    return axes[np.count_nonzero(values > 1e-9) :].T


def subdivided_clique(n):
    pairs = itertools.combinations(range(n), 2)
    return cycle_space([(end, n + i) for i, pair in enumerate(pairs) for end in pair])


@pytest.mark.parametrize(
    ("betti", "each", "clutter"), [(2, 50, 20_000), (3, 100_000, 0), (7, 30, 5000), (120, 6, 500)]
)
def test_planted_lines_are_found_under_clutter(betti, each, clutter):
    rng = np.random.default_rng(betti)
    lines = rotation(rng, betti)
    embedding, truth = planted(rng, lines, each, clutter)
    labels, directions = assign(embedding, Density().find_lines(embedding))
    assert len(directions) == betti
    assert np.abs(directions @ lines.T).max(axis=0).min() > 0.999
    long = np.linalg.norm(embedding[: len(truth)], axis=1) > 1e-5
    assert same_partition(labels[: len(truth)][long], truth[long])


@pytest.mark.parametrize("angles", [(0, 20), (0, 60, 120), (10, 55, 100, 145)])
def test_lines_may_be_oblique_and_outnumber_the_dimensions(angles):
    embedding, truth = planted(np.random.default_rng(0), at_angles(*angles), 500, 0)
    assert same_partition(labels_of(embedding), truth)


@pytest.mark.parametrize("shape", [(2000, 2), (30_000, 2), (3000, 3), (2000, 6), (600, 100)])
def test_evenly_spread_rows_have_no_clear_lines(shape):
    embedding = np.linalg.qr(np.random.default_rng(0).normal(size=shape))[0]
    labels, directions = assign(embedding, Density().find_lines(embedding))
    assert len(directions) <= shape[1]
    assert count_clear(Rows.whole(embedding), labels, directions) == 0


def test_a_light_harmonic_is_found_beside_a_heavy_one():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1], 5000)
    embedding = np.eye(2)[truth] * np.where(truth, 1e-4, 1)[:, None] @ rotation(rng, 2)
    assert same_partition(labels_of(embedding), truth)


def test_components_are_clusters_even_single_vertices():
    sizes = np.array([20_000, 300, 7, 2, 1, 1])
    truth = np.repeat(np.arange(len(sizes)), sizes)
    embedding = (rotation(np.random.default_rng(0), 6) / np.sqrt(sizes)[:, None])[truth]
    assert np.array_equal(labels_of(embedding), truth)


def test_edges_in_series_share_a_line_and_a_lone_edge_is_no_cluster():
    assert np.array_equal(labels_of(subdivided_clique(12)), np.arange(132) // 2)
    assert (labels_of(cycle_space(list(itertools.combinations(range(12), 2)))) == -1).all()


@pytest.mark.parametrize(
    ("embedding", "expected"),
    [
        (np.empty((3, 0)), [-1, -1, -1]),
        (np.empty((0, 0)), []),
        (np.zeros((2, 2)), [-1, -1]),
        ([[-1.0]], [0]),
        ([[0.6], [1e-9], [-0.8], [1e-5]], [0, -1, 0, 0]),
    ],
)
def test_smallest_embeddings(embedding, expected):
    assert labels_of(embedding).tolist() == expected


EMBEDDINGS = {
    "hexagon": lambda rng: np.tile(at_angles(0, 60, 120), (9, 1)),
    "many equal rows": lambda rng: np.tile(at_angles(0, 60, 120), (3000, 1)),
    "rows on saddles": lambda rng: at_angles(0, 0, 0, 9, 9, 9, 9, -9, -9, -9, -9, 90, 90),
    "twin peaks": lambda rng: at_angles(0, 0, 11, 11, 90, 90, 101, 101),
    "subdivided clique": lambda rng: subdivided_clique(20),
    "broad peaks": lambda rng: rng.laplace(size=(20_000, 2)),
    "faint peaks": lambda rng: rng.laplace(size=(5000, 5)) * rng.random((5000, 5)),
}


@pytest.mark.parametrize("name", EMBEDDINGS)
def test_basis_and_solver_noise_change_nothing(name):
    rng = np.random.default_rng(0)
    embedding = EMBEDDINGS[name](rng)
    labels, directions = assign(embedding, Density().find_lines(embedding))
    assert len(directions) >= 2
    for _ in range(4):
        turn = rotation(rng, embedding.shape[1])
        turned = embedding @ turn + 1e-9 * embedding.std() * rng.normal(size=embedding.shape)
        new_labels, new_directions = assign(turned, Density().find_lines(turned))
        assert np.array_equal(new_labels, labels)
        assert np.allclose(new_directions, directions @ turn, atol=1e-6)


@pytest.mark.parametrize("name", ["hexagon", "broad peaks", "faint peaks"])
def test_order_and_orientation_of_rows_change_nothing(name):
    rng = np.random.default_rng(1)
    embedding = EMBEDDINGS[name](rng)
    order = rng.permutation(len(embedding))
    signs = rng.choice([-1, 1], size=(len(embedding), 1))
    assert same_partition(labels_of(signs * embedding[order]), labels_of(embedding)[order])


@pytest.mark.parametrize(("on_line", "off_line"), [(0.98, None), (0.8, None), (0.9, 0.4)])
def test_assignment_follows_the_rule_row_by_row(on_line, off_line):
    rng = np.random.default_rng(0)
    embedding, lines = rng.normal(size=(1000, 3)), 2 * np.eye(3) + 0.3 * rng.normal(size=(3, 3))
    expected = []
    for row in embedding:
        cosines = np.abs(lines @ row) / np.linalg.norm(lines, axis=1) / np.linalg.norm(row)
        second, first = np.sort(cosines)[-2:]
        expected.append(cosines.argmax() if first >= on_line > second else -1)
        if off_line and second >= off_line:
            expected[-1] = -1
    labels, _ = assign(embedding, lines, on_line, off_line)
    assert labels.max() >= 0
    assert same_partition(labels, np.array(expected))


def test_the_nearest_line_takes_every_row_that_has_a_direction():
    embedding = np.vstack([at_angles(0, 30, 45, 50, 100, 170), [0, 0]])
    labels, _ = assign(embedding, np.eye(2), nearest=True)
    assert labels.tolist() == [0, 0, 0, 1, 1, 0, -1]


def test_confidence_falls_from_the_line_to_midway_between_two():
    angles = np.array([0, 10, 30, 45, 80, 180])
    embedding = np.vstack([5 * at_angles(*angles), [0, 0]])
    # With the lines at a right angle, the ratio of the two distances is a tangent.
    expected = 1 - np.tan(np.radians([0, 10, 30, 45, 10, 0, 45]))
    everyone = confidence(embedding, *assign(embedding, np.eye(2), nearest=True))
    assert np.allclose(everyone, expected, atol=1e-7)
    by_rule = confidence(embedding, *assign(embedding, np.eye(2)))
    assert np.allclose(by_rule, expected * [1, 1, 0, 0, 1, 1, 0], atol=1e-7)


def test_faint_lines_are_centred_on_a_broad_ridge():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 180, 40_000)
    angles = angles[rng.random(len(angles)) < 0.8 + 0.2 * np.cos(4 * np.radians(angles))]
    planes = np.eye(4)[rng.integers(4, size=len(angles))]
    embedding = (planes[:, :, None] * at_angles(*angles)[:, None]).reshape(-1, 8)
    lines = Density().find_lines(embedding)
    assert len(lines) == 8
    assert np.abs(lines).max(axis=0).min() > np.cos(np.radians(3))


def test_screening_in_many_dimensions_loses_no_neighbour():
    rng = np.random.default_rng(0)
    units = np.repeat(rng.normal(size=(10, 400)), 60, axis=0)
    units += rng.uniform(0.05, 0.25, (600, 1)) * rng.normal(size=units.shape)
    units *= rng.choice([-1, 1], (600, 1)) / np.linalg.norm(units, axis=1, keepdims=True)
    found = Cloud(units, np.ones(600)).neighbours(units, 0.98)
    for (rows, _), cosines in zip(found, np.abs(units @ units.T), strict=True):
        assert np.array_equal(rows, np.flatnonzero(cosines >= 0.98))


def test_clusters_go_by_size_then_first_row_and_empty_lines_are_dropped():
    labels, directions = assign(at_angles(225, 0, 90, 270, 20), 3 * at_angles(135, 0, 45, 270))
    assert labels.tolist() == [1, 2, 0, 0, -1]
    assert np.allclose(directions, at_angles(90, 225, 0))


@pytest.mark.parametrize(
    "change",
    [
        {"on_line": 0},
        {"on_line": 1.5},
        {"on_line": np.nan},
        {"off_line": 0},
        {"off_line": 0.99},
        {"off_line": np.nan},
        {"directions": np.eye(3)},
        {"directions": np.zeros((1, 2))},
        {"embedding": np.ones(2)},
        {"embedding": np.full((2, 2), np.nan)},
    ],
)
def test_bad_arguments_are_refused(change):
    with pytest.raises(InputError):
        assign(**{"embedding": np.eye(2), "directions": np.eye(2)} | change)

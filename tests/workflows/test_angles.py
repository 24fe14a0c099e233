import csv

import numpy as np
import pytest

from benchmarks.angles import SHAPES, fit
from hcluster_mpi import (
    InputError,
    angles_at,
    export,
    find_holes,
    from_distances,
    from_facets,
    from_image,
    from_points,
    gallery,
    load,
    plot,
)
from hcluster_mpi.runtime.parallel import comm_self

collective = pytest.mark.collective


@collective
@pytest.mark.parametrize("name", SHAPES)
def test_angles_fit_the_true_ones_also_on_new_points(name):
    points, true = SHAPES[name](np.random.default_rng(7), 1400)
    result = find_holes(points[:1200], angles=True)
    assert result.angles.shape == true[:1200].shape
    assert result.angles.min() >= 0 and result.angles.max() <= 2 * np.pi
    assert fit(result.angles, true[:1200]) > 0.96
    assert fit(angles_at(result, points[1200:]), true[1200:]) > 0.96


@collective
@pytest.mark.parametrize("kind", ["alpha", "rips"])
def test_the_ranks_do_not_matter_and_each_angle_turns_on_its_own_loop_alone(comm, kind):
    cloud = from_points(gallery.plane(0), complex=kind)
    result, alone = (find_holes(cloud, angles=True, comm=it) for it in (comm, comm_self()))
    assert np.allclose(np.exp(1j * result.angles), np.exp(1j * alone.angles), atol=1e-6)
    for hole, (rows, signs) in enumerate(result.cycles[k] for k in range(3)):
        tails, heads = result.angles[result.simplices[rows].T]
        turns = signs @ np.angle(np.exp(1j * (heads - tails))) / (2 * np.pi)
        assert np.allclose(turns, np.eye(3)[hole])


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "correlation", "diffusion", "matrix"])
def test_every_metric_gives_angles(metric):
    random = np.random.default_rng(0)
    true = random.uniform(0, 2 * np.pi, (300, 1))
    points = np.cos(true + np.arange(6) * np.pi / 3) + random.normal(0, 0.05, (300, 6))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    given = from_distances(matrix) if metric == "matrix" else from_points(points, metric=metric)
    assert fit(find_holes(given, angles=True).angles, true) > 0.98


@collective
def test_a_periodic_square_has_its_two_coordinates():
    points = np.random.default_rng(0).random((1500, 2))
    result = find_holes(from_points(points, box=[1, 1]), angles=True)
    assert fit(result.angles, 2 * np.pi * points) > 0.97
    assert fit(angles_at(result, points[:50] + 3), 2 * np.pi * points[:50]) > 0.97


@collective
def test_a_graph_has_even_steps_and_none_off_the_loops_component():
    result = find_holes(
        from_facets([[10, 11], [11, 12], [12, 13], [13, 10], [20, 21]]), angles=True
    )
    assert np.allclose(np.sort(result.angles[:4, 0]), np.arange(4) * np.pi / 2)
    assert np.isnan(result.angles[4:]).all()


@collective
def test_without_a_significant_loop_the_first_candidate_is_taken():
    result = find_holes(np.random.default_rng(0).random((200, 2)), angles=True)
    assert result.angles.shape == (200, 1) and np.isfinite(result.angles).all()
    assert "first candidate" in result.warnings[0]
    assert "the first 1 of degree 1" in repr(result) and "stands out" not in repr(result)
    with pytest.raises(InputError, match="degree 1"):
        find_holes(gallery.plane(0), 2, angles=True)


@pytest.mark.parametrize("is_image", [False, True])
def test_angles_are_stored_drawn_and_exported(tmp_path, is_image):
    radii = np.hypot(*np.indices((21, 23)) - 10)
    mask = (radii > 5) & (radii < 9)
    given = from_image(mask) if is_image else np.argwhere(mask) + 0.5
    find_holes(given, angles=True, output=tmp_path / "holes.h5")
    result = load(tmp_path / "holes.h5")
    for name in ("angles.png", "angles.html"):
        plot(result, tmp_path / name, view="angles")
    export(result, tmp_path / "angles.vtu")
    assert b'Name="angle_0"' in (tmp_path / "angles.vtu").read_bytes()
    export(result, tmp_path / "points.csv", rows="points")
    with (tmp_path / "points.csv").open() as file:
        found = np.array([[float(row["angle_0"])] for row in csv.DictReader(file)])
    true = np.arctan2(*(np.argwhere(mask) - 10).T)[:, None]
    assert fit(found[mask.ravel()] if is_image else found, true) > 0.98

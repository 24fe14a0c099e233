"""Periodic boxes, against known Betti numbers and against GUDHI on the metric of the torus."""

from itertools import product

import gudhi
import numpy as np
import pytest

from hcluster_mpi import InputError, find_holes, from_image, from_points, harmonic_clustering
from hcluster_mpi.complexes.options import with_options
from hcluster_mpi.geometry.box import as_box
from hcluster_mpi.runtime.parallel import comm_self

pytestmark = pytest.mark.collective
SKEW = [1.0, 1.1, 0.9, 75, 100, 65]


def filling(box, n, dimension, seed=0):
    return np.random.default_rng(seed).random((n, dimension)) @ as_box(box, dimension).vectors


def lattice(*shape):
    return np.indices(shape).reshape(len(shape), -1).T.astype(float)


@pytest.mark.parametrize("kind", ["alpha", "rips"])
@pytest.mark.parametrize(
    ("box", "dimension", "degree", "betti"),
    [([1, 1.3], 2, 1, 2), ([[1, 0], [0.4, 1]], 2, 1, 2), ([1, 1, 1], 3, 1, 3), (SKEW, 3, 1, 3)],
)
def test_points_that_fill_a_box_are_a_torus(kind, box, dimension, degree, betti):
    points = filling(box, 1500, dimension)
    scale = "auto" if kind == "alpha" or dimension == 2 else 0.23
    result = harmonic_clustering(from_points(points, scale, kind, box=box), degree)
    assert result.betti == betti and not result.warnings


@pytest.mark.parametrize("box", [[1, 1, 1], SKEW])
@pytest.mark.parametrize("scale", ["auto", 0.18, 50])
def test_a_filled_cube_has_three_voids(box, scale):
    result = find_holes(from_points(filling(box, 3000, 3), scale, box=box), 2)
    assert result.betti == 3 and len(result.points) == 3000


@pytest.mark.parametrize("shift", [0, 1 / 3, 1e3 + 0.1])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_lattice_has_the_homology_of_its_grid(unit, shift):
    """All its cubes are cospherical, so the images must break their ties alike."""
    points, box = unit * (lattice(5, 5, 6) + shift), unit * np.array([5, 5, 6])
    for scale, betti in [(0.6, [1, 301, 0]), (0.8, [1, 3, 152]), (0.9, [1, 3, 3, 1])]:
        cloud = from_points(points, unit * scale, box=box)
        for degree in np.flatnonzero(betti):
            assert find_holes(cloud, degree, top=1).betti == betti[degree]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("box", "dimension"), [([1, 1], 2), (SKEW, 3), ([1, np.inf, 1], 3)])
def test_the_rips_complex_is_that_of_the_nearest_images(box, dimension, seed):
    points = np.random.default_rng(seed).uniform(-1, 2, (80, dimension)) / [1, 3, 1][:dimension]
    vectors = as_box(box, dimension).vectors
    shifts = np.array(list(product(range(-5, 6), repeat=dimension))) @ vectors
    steps = points[:, None] - points
    matrix = np.min([np.linalg.norm(steps + shift, axis=2) for shift in shifts], axis=0)
    edges = harmonic_clustering(from_points(points, 0.22, "rips", box=box)).simplices
    assert edges.tolist() == np.argwhere(np.triu(matrix <= 0.22, 1)).tolist()


@pytest.mark.parametrize("has_cgal", [True, False])
@pytest.mark.parametrize(("box", "dimension"), [([[1, 0], [0.3, 1]], 2), (SKEW, 3)])
def test_the_alpha_complex_is_the_middle_of_a_tiling(box, dimension, has_cgal, monkeypatch):
    if not has_cgal:
        monkeypatch.setattr("hcluster_mpi.complexes.clouds.triangulation.has_cgal", lambda: False)
    points, vectors = filling(box, 100, dimension), as_box(box, dimension).vectors
    shifts = np.array(list(product([0, -1, 1], repeat=dimension))) @ vectors
    tiling = gudhi.AlphaComplex(points=(shifts[:, None] + points).reshape(-1, dimension))
    tree = tiling.create_simplex_tree(0.15**2)
    cells = [cell for cell, _ in tree.get_simplices()]
    for degree in (1, 2):
        near = [cell for cell in cells if len(cell) == degree + 1 and cell[0] < 100]
        found = harmonic_clustering(from_points(points, 0.15, box=box), degree).simplices
        assert set(map(tuple, found)) == {tuple(sorted(np.mod(cell, 100))) for cell in near}


@pytest.mark.parametrize("kind", ["alpha", "rips"])
def test_a_small_cell_is_repeated_with_a_warning(kind):
    scale = 0.55 if kind == "alpha" else 1.1
    result = find_holes(from_points([[0.2, 0.3]], scale, kind, box=[1, 1]))
    n = len(result.points)
    assert n in (9, 16) and result.betti == n + 1 and "repeated" in result.warnings[0]
    assert np.array_equal(result.points[0], [0.2, 0.3])


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_hole_across_a_corner_has_its_size_and_centre(comm, dimension):
    points, centre = filling([1] * dimension, 4000, dimension), np.full(dimension, 0.02)
    points = points[np.linalg.norm((points - centre + 0.5) % 1 - 0.5, axis=1) > 0.2]
    points = points[np.linalg.norm(points - 0.5, axis=1) > 0.17]
    cloud = from_points(points, 0.13, box=[1] * dimension)
    result, alone = (find_holes(cloud, dimension - 1, comm=it) for it in (comm, comm_self()))
    assert result.betti == dimension + 1 and np.array_equal(result.labels, alone.labels)
    assert np.isinf(result.death).sum() == dimension and result.death[-1] < 0.25
    near = np.linalg.norm((result.centre - centre + 0.5) % 1 - 0.5, axis=1)
    if dimension == 3:  # the larger wall is listed; in the plane, the shorter loop is
        assert near.min() < 0.02 and 0.45 < result.size[near.argmin()] < 0.9
    else:
        assert 1.0 < result.size[-1] < 1.25


def test_a_slab_closes_up_along_two_axes():
    points = np.random.default_rng(0).random((2000, 3)) * [1, 1, 0.05]
    assert harmonic_clustering(from_points(points, box=[1, 1, np.inf])).betti == 2
    assert harmonic_clustering(from_points(points * [1, 1, 0], box=[1, 1, 3])).betti == 2


def test_a_point_on_the_far_side_repeats_that_on_the_near_one():
    result = find_holes(from_points(lattice(7, 7) / 10, 0.09, box=[0.6, 0.6]))
    assert result.betti == 2 and "13 points repeat" in result.warnings[0]
    assert (result.point_labels >= 0).all()


def test_voxels_fill_their_box():
    mask = np.ones((6, 8, 10), dtype=bool)
    mask[2:4, 2:4, 2:4] = mask[0, 6, 7] = False
    image = with_options(from_image(mask), "auto", None, box="3,4,20,90,90,60")
    loops, voids = find_holes(image), find_holes(image, 2)
    assert np.allclose(np.sort(loops.size), [3, 4, 20]) and voids.betti == 4
    assert np.allclose(voids.points[-1], [5, 2 * 3**0.5, 20])


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        ([1, 1], "3 dimensions"),
        ([1, 1, -1], "negative"),
        ([1, 1, 1, 10, 10, 170], "angles"),
        ("a", "numbers"),
    ],
)
def test_a_bad_box_is_refused(box, cause):
    with pytest.raises(InputError, match=cause):
        from_points(np.eye(3), box=box)


def test_a_loop_that_winds_in_place_of_a_rim_draws_a_warning():
    points = filling([2, 1], 3000, 2)
    apart = np.linalg.norm(points[:, None] - [[0.5, 0.5], [1.5, 0.5]], axis=2).min(axis=1)
    result = find_holes(from_points(points[apart > 0.22], 0.1, box=[2, 1]))
    assert result.betti == 3 and "1 of the loops wind" in result.warnings[0]

from itertools import product

import gudhi
import numpy as np
import pytest
import truth

from hcluster_mpi import InputError, Solver, distribute, harmonic_clustering
from hcluster_mpi.complexes.grids.cubical import from_image

pytestmark = pytest.mark.collective


def random_image(seed):
    rng = np.random.default_rng(seed)
    axes = seed % 4 + 1
    shape = rng.integers(1, [12, 8, 5, 3][axes - 1], axes)
    values = rng.random(shape)
    values.flat[rng.integers(values.size)] = 0
    return values, (rng.random(axes) < 0.5).tolist()


def dense_cubes(solid, periodic):
    """Cells in doubled coordinates, odd along their span, and a function for their boundaries."""
    sides = [2 * n + (not closed) for n, closed in zip(solid.shape, periodic, strict=True)]
    cells = {
        tuple(((2 * cube + step) % sides).tolist())
        for cube in np.argwhere(solid)
        for step in product(range(3), repeat=solid.ndim)
    }

    def corners(cell):
        ends = [sorted({x // 2, (x + 1) // 2}) for x in cell]
        return [np.ravel_multi_index(at, np.add(solid.shape, 1)) for at in product(*ends)]

    def of_degree(d):
        return sorted((cell for cell in cells if sum(x % 2 for x in cell) == d), key=corners)

    def boundary(d):
        row = {face: i for i, face in enumerate(of_degree(d - 1))}
        matrix = np.zeros((len(row), len(of_degree(d))))
        for j, cell in enumerate(of_degree(d)):
            for k, axis in enumerate(np.flatnonzero(np.mod(cell, 2))):
                for side in (-1, 1):
                    face = (*cell[:axis], (cell[axis] + side) % sides[axis], *cell[axis + 1 :])
                    matrix[row[face], j] += side * (-1) ** k
        return matrix

    return (lambda d: [corners(cell) for cell in of_degree(d)]), boundary


@pytest.mark.parametrize("seed", range(24))
def test_random_images_against_gudhi_and_a_dense_null_space(seed):
    values, periodic = random_image(seed)
    filtration = gudhi.PeriodicCubicalComplex(
        top_dimensional_cells=values, periodic_dimensions=periodic
    )
    filtration.compute_persistence(11)
    bettis = filtration.persistent_betti_numbers(0.65, 0.65)
    rows, boundary = dense_cubes(values <= 0.65, periodic)
    image = from_image(values, scale=0.65, periodic=periodic)
    for degree in range(values.ndim + 1):
        assert image.estimate_counts(degree, 1)[degree] == len(rows(degree))
        expected = truth.embedding(boundary(degree), boundary(degree + 1))
        for presolve in ["on", "off"]:
            result = harmonic_clustering(image, degree, solver=Solver(presolve))
            assert result.betti == bettis[degree]
            assert result.simplices.tolist() == rows(degree)
            truth.assert_same_embedding(result.embedding, expected)


@pytest.mark.parametrize("shape", [(1, 1, 1), (2, 1, 2), (2, 2, 2), (1, 5, 3)])
def test_a_three_torus_however_short_its_axes(shape):
    torus = from_image(np.ones(shape, dtype=bool), periodic=True)
    for degree, betti in enumerate([1, 3, 3, 1]):
        result = harmonic_clustering(torus, degree)
        assert (result.betti, result.n_simplices) == (betti, betti * np.prod(shape))
        assert np.ptp(result.points[result.simplices], axis=1).sum(axis=1).max() == degree


def test_weights_see_the_corners_of_each_cell():
    values, weights = np.random.default_rng(1).random((7, 8)), truth.weights_within(1)
    rows, boundary = dense_cubes(values <= 0.6, [True, False])
    expected = truth.embedding(boundary(1), boundary(2), weights(rows(1)))
    for presolve in ["on", "off"]:
        image = from_image(values, scale=0.6, periodic=[True, False])
        result = harmonic_clustering(image, weights=weights, solver=Solver(presolve))
        truth.assert_same_embedding(result.embedding, expected, weights(rows(1)))


def two_rings():
    """The distance from each pixel to the nearer of two circles."""
    x, y = np.indices((60, 30))
    return np.minimum(*(np.abs(np.hypot(x - centre, y - 15) - 9) for centre in (14, 45)))


@pytest.mark.parametrize(
    "values",
    [
        two_rings() < 2,
        np.where(two_rings() < 2, 0, 255).astype(np.uint8),
        np.where(two_rings() < 2, -7.0, np.inf),
        np.where(two_rings() < 2, -np.inf, 3),
        np.ma.masked_array(np.ones((60, 30)), two_rings() >= 2),
        (two_rings() > 2) + np.random.default_rng(0).normal(0, 0.1, (60, 30)),
    ],
    ids=["mask", "bytes", "inf", "-inf", "masked", "noisy"],
)
def test_each_ring_is_a_cluster_at_the_chosen_level(values):
    result = harmonic_clustering(from_image(values))
    assert result.betti == 2
    on_left = result.points[result.simplices[:, 0], 0] < 30
    sides = [set(result.labels[side].tolist()) - {-1} for side in (on_left, ~on_left)]
    assert sorted(map(sorted, sides)) == [[0], [1]]


def test_a_level_is_compared_in_the_precision_of_the_pixels():
    assert from_image(np.float32([0.1, 0.2]), scale=0.1).solid().tolist() == [True, False]
    assert from_image(np.uint8([0, 255]), scale=-0.5).solid().tolist() == [False, False]


@pytest.mark.parametrize(
    ("values", "options", "degree", "complaint"),
    [
        ([[np.inf, np.nan]], {}, 1, "empty"),
        ([[False]], {}, 1, "empty"),
        ([[1, 2], [3]], {}, 1, "same length"),
        ([["a"]], {}, 1, "real numbers"),
        ([[1, 2]], {"periodic": [0, 1]}, 1, "each of the 2 axes"),
        ([[1, 2]], {"scale": 0.5}, 1, "the lowest is 1"),
        ([[1, 2]], {"scale": 5}, 3, "no cells of degree 3"),
        (np.zeros((1,) * 30), {"scale": 5}, 1, "the grid takes"),
    ],
)
def test_bad_images_are_refused_on_all_ranks(values, options, degree, complaint):
    with pytest.raises(InputError, match=complaint):
        harmonic_clustering(lambda: from_image(values, **options), degree)


def test_a_rank_without_cells_has_boundaries_of_the_same_form(comm):
    """The form picks the linear solver, on which the ranks must agree."""
    chains = distribute(from_image(np.ones((1, 1), dtype=bool), periodic=True)).chains
    assert chains.sizes == [1, 2, 1]
    assert comm.allgather(chains.boundaries[1].indptr is None) == [False] * comm.size

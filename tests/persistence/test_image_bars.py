import gudhi
import numpy as np
import pytest

from hcluster_mpi import find_holes, from_image
from hcluster_mpi.complexes.grids.cubical import CubicalComplex
from hcluster_mpi.persistence.cubical import image_barcode
from hcluster_mpi.runtime.parallel import comm_self, on_root, share

pytestmark = pytest.mark.collective
images = pytest.mark.parametrize(
    "shape", [(30,), (14, 11), (1, 9), (2, 7), (6, 5, 7), (3, 4, 3, 4)]
)


def image(shape, periodic, seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 9, shape).astype(float) if seed else rng.random(shape)
    values[rng.random(shape) < 0.05 * seed] = np.inf
    axes = [periodic is True or (periodic == "first" and a == 0) for a in range(len(shape))]
    return values, [closed and n > 1 for closed, n in zip(axes, shape, strict=True)]


def gudhis_bars(values, axes, degree):
    cubes = gudhi.PeriodicCubicalComplex(top_dimensional_cells=values, periodic_dimensions=axes)
    cubes.compute_persistence(13)
    bars = cubes.persistence_intervals_in_dimension(degree).reshape(-1, 2)
    return bars[bars[:, 0] < np.inf]


def our_bars(comm, values, axes, degree):
    recipe = on_root(comm, lambda: from_image(values, periodic=axes))
    filtration = CubicalComplex.filtration(recipe, degree, comm)
    return share(comm, image_barcode(comm, recipe, filtration, degree)).of_degree(degree)


@images
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("periodic", [False, True, "first"])
def test_the_bars_of_an_image_are_gudhis(comm, shape, periodic, seed):
    values, axes = image(shape, periodic, seed)
    for degree in range(len(shape) + 1):
        found = our_bars(comm, values, axes, degree)
        assert sorted(found.tolist()) == sorted(gudhis_bars(values, axes, degree).tolist())


def test_a_closed_axis_of_one_cube_is_a_circle(comm):
    values = np.array([[1.0, 5, 2, 3]])
    bars = [our_bars(comm, values, [True, True], degree).tolist() for degree in range(3)]
    assert sorted(bars[1]) == [[1, np.inf], [2, 3], [5, np.inf]] and bars[2] == [[5, np.inf]]


@pytest.mark.parametrize("shape", [(14, 11), (6, 5, 7)])
@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize(("seed", "level"), [(0, 0.5), (0, 0.8), (0, 2), (1, 4), (2, 8)])
def test_the_holes_of_an_image_take_the_bars_alive_at_its_level(comm, shape, periodic, seed, level):
    values, axes = image(shape, periodic, seed)
    for degree in range(len(shape) + 1):
        bars = gudhis_bars(values, axes, degree)
        if len(alive := bars[(bars[:, 0] <= level) & (level < bars[:, 1])]):
            recipe = from_image(values, scale=level, periodic=axes)
            holes, alone = (find_holes(recipe, degree, comm=it) for it in (comm, comm_self()))
            assert sorted(zip(holes.birth, holes.death, strict=True)) == sorted(map(tuple, alive))
            assert np.array_equal(holes.death, alone.death)

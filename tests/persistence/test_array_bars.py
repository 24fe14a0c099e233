import gudhi
import numpy as np
import pytest

from hcluster_mpi import from_image
from hcluster_mpi.persistence.cubical import image_barcode


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("periodic", [False, True, "first"])
@pytest.mark.parametrize("shape", [(30,), (14, 11), (1, 9), (6, 5, 7), (3, 4, 3, 4)])
def test_the_bars_of_an_image_are_gudhis(shape, periodic, seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 9, shape).astype(float) if seed else rng.random(shape)
    values[rng.random(shape) < 0.05 * seed] = np.inf
    axes = [periodic is True or (periodic == "first" and a == 0) for a in range(len(shape))]
    axes = [closed and n > 1 for closed, n in zip(axes, shape, strict=True)]
    cubes = gudhi.PeriodicCubicalComplex(top_dimensional_cells=values, periodic_dimensions=axes)
    cubes.compute_persistence(13)
    for degree in range(len(shape) + 1):
        expected = cubes.persistence_intervals_in_dimension(degree).reshape(-1, 2)
        found = image_barcode(from_image(values, periodic=axes), degree).of_degree(degree)
        assert sorted(found.tolist()) == sorted(expected[expected[:, 0] < np.inf].tolist())

from math import factorial

import numpy as np
import pytest

from hcluster_mpi.geometry.volumes import simplex_volumes


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_volumes_agree_with_the_gram_determinant(degree):
    points = np.random.default_rng(degree).normal(size=(10 * (degree + 1), 5))
    cells = np.arange(len(points)).reshape(10, -1)
    sides = points[cells[:, 1:]] - points[cells[:, :1]]
    expected = np.sqrt(np.linalg.det(sides @ sides.transpose(0, 2, 1))) / factorial(degree)
    assert np.allclose(simplex_volumes(points, cells), expected)

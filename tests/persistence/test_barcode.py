from itertools import combinations

import gudhi
import numpy as np
import pytest

from hcluster_mpi import from_distances, harmonic_clustering
from hcluster_mpi.persistence.barcode import Barcode, persistence


def test_a_bar_is_only_as_long_as_the_horizon_shows():
    barcode = Barcode(np.array([[1, 9, np.inf], [1, 2, 7], [0, 0, np.inf]]), horizon=10)
    assert barcode.of_degree(1).tolist() == [[2, 7], [9, np.inf]]


@pytest.mark.parametrize("degree", [1, 2])
def test_a_sphere_has_a_bar_in_its_top_degree(degree):
    tree = gudhi.SimplexTree()
    for facet in combinations(range(degree + 2), degree + 1):
        tree.insert(facet, 1.0)
    assert persistence(tree, degree).tolist() == [[0, 1, np.inf], [degree, 1, np.inf]]


def test_a_simplex_is_there_at_its_own_scale():
    square = np.array([[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]], dtype=float)
    result = harmonic_clustering(from_distances(square, 1.0))
    assert result.simplices.tolist() == [[0, 1], [0, 3], [1, 2], [2, 3]]

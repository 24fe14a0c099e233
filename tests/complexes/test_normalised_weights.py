import numpy as np

from hcluster_mpi import distribute, from_boundaries
from hcluster_mpi.complexes.weights import normalised


def test_the_up_laplacian_has_a_unit_diagonal_whatever_the_coefficients(comm):
    faces = np.array([[2, 0], [-1, 3], [1, 1]])
    chains = distribute(from_boundaries([np.zeros((1, 3)), faces]), 1).chains
    rows = chains.cells(comm, 1)[0][:, 0]
    scaled = normalised(comm, chains, 1)[:, None] * faces[rows]
    assert np.allclose(np.diag(scaled @ scaled.T), 1)

import numpy as np
import pytest

from hcluster_mpi.linalg.blocks import orthonormalise


@pytest.mark.parametrize("gap", [1, 1e-3, 1e-6])
def test_nearly_dependent_columns_come_out_orthonormal(comm, gap):
    random = np.random.default_rng(0)
    block = random.normal(size=(50, 1)) + gap * random.normal(size=(50, 4))
    basis = orthonormalise(comm, block)
    assert np.abs(basis.T @ basis - np.eye(4)).max() < 1e-12
    assert np.abs(block - basis @ (basis.T @ block)).max() < 1e-12

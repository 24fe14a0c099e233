import numpy as np
import pytest
import truth

from hcluster_mpi import distribute
from hcluster_mpi.hodge.residual import Residual

pytestmark = pytest.mark.collective


def test_both_a_gradient_and_a_curl_are_far_from_harmonic(comm):
    facets = [[0, 1, 2], [1, 2, 3], [3, 4], [0, 4]]
    down, up = truth.boundaries(facets, 1)
    whole = np.hstack([down.T, up, truth.embedding(down, up)])
    chains = distribute(facets, 1).chains
    cells, signs = chains.cells(comm, 1)
    rows = [truth.simplices(facets, 1).index(tuple(cell)) for cell in cells.tolist()]
    found = Residual(comm, chains, None)(whole[rows] * signs[:, None])
    assert np.allclose(found, np.linalg.norm(np.vstack([down, up.T]) @ whole, axis=0))

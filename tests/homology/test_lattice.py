import numpy as np
import pytest

from hcluster_mpi import SolverError, distribute, from_boundaries
from hcluster_mpi.homology.cocycles import integer_cocycles
from hcluster_mpi.homology.lattice import LARGEST_COEFFICIENT, integer_kernel
from hcluster_mpi.runtime.sparse import SparseRows


@pytest.mark.parametrize("sign", [1, -1])
def test_a_coefficient_too_large_to_stay_exact_is_refused(sign):
    factors = np.array([1, sign * (LARGEST_COEFFICIENT + 1)])
    with pytest.raises(SolverError, match="too large"):
        integer_kernel(SparseRows(np.array([0, 2]), np.array([0, 1]), factors), 2)


def test_a_coboundary_that_no_matching_can_cancel_is_no_class(comm):
    # Only coefficients of 1 or -1 are matched, so both edges stay critical.
    chains = distribute(from_boundaries([np.array([[2, 0]])]), 1).chains
    cocycles = integer_cocycles(comm, chains)
    assert cocycles.betti == 1
    assert np.abs(cocycles.values.dense(1)).tolist() == [[0], [1]]

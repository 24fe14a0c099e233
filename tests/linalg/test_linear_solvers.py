import numpy as np
import pytest

from hcluster_mpi import SolverError
from hcluster_mpi.linalg.lifetime import owner, petsc


def test_iterations_that_run_out_are_an_error(comm):
    dense = 2 * np.eye(20) - np.eye(20, k=1) - np.eye(20, k=-1)
    rows, columns = np.nonzero(dense)
    indptr, right = np.searchsorted(rows, np.arange(21)), np.ones((20, 1))
    with petsc(comm, []), owner() as own:
        from petsc4py import PETSc

        from hcluster_mpi.linalg.linear_solvers import iterate, solve_block
        from hcluster_mpi.linalg.matrices import from_csr

        ksp = own(PETSc.KSP().create(comm))
        ksp.setOperators(own(from_csr(comm, dense.shape, indptr, columns, dense[rows, columns])))
        iterate(ksp)
        assert np.allclose(solve_block(comm, ksp, right)[0], np.linalg.solve(dense, right))
        ksp.setTolerances(max_it=2)
        with pytest.raises(SolverError, match="did not converge"):
            solve_block(comm, ksp, right)

"""MUMPS's workspace overflows in some runs only. A negative margin makes it do so in all."""

import numpy as np
import pytest
import truth
from mpi4py import MPI

from hcluster_mpi import Solver, SolverError, gallery, harmonic_clustering
from hcluster_mpi.linalg.lifetime import petsc

pytestmark = pytest.mark.collective


TOO_TIGHT = -95
# The presolve, the eigenvectors asked for, the linear solver, and the factorisations that takes.
PLACES = {
    "projection": ("on", 0, "cholesky", 1),
    "coarse level": ("on", 0, "two-level", 1),
    "kernel": ("off", 0, "cholesky", 1),
    "non-zero eigenvectors": ("on", 3, "cholesky", 2),
}


@pytest.fixture
def linalg(comm, monkeypatch):
    with petsc(comm, []):
        from petsc4py import PETSc

        import hcluster_mpi.hodge.harmonics  # noqa: F401 (it loads the solvers)
        from hcluster_mpi import linalg

    if comm.size == 1 or not PETSc.Sys.hasExternalPackage("mumps"):
        pytest.skip("MUMPS is used across ranks only")
    monkeypatch.setattr(linalg.two_level, "MOST_COARSE_COPIED", 0)
    return linalg


@pytest.mark.parametrize("place", PLACES)
def test_a_workspace_that_overflows_is_enlarged(place, linalg, monkeypatch):
    presolve, eigenvectors, choice, factorisations = PLACES[place]
    problem = gallery.example("plane")
    solver = Solver(presolve, "", eigenvectors)
    expected = harmonic_clustering(*problem, solver=solver, comm=MPI.COMM_SELF)
    statuses, attempt = [], linalg.mumps._try

    def recorded(ksp, margin):
        statuses.append(attempt(ksp, margin))
        return statuses[-1]

    monkeypatch.setattr(linalg.costs, "cheapest", lambda *_, **__: choice)
    monkeypatch.setattr(linalg.mumps, "_try", recorded)
    monkeypatch.setattr(linalg.mumps, "MARGINS", (TOO_TIGHT, *linalg.mumps.MARGINS))
    result = harmonic_clustering(*problem, solver=solver)
    assert statuses[0] < 0
    assert statuses.count(0) == factorisations
    truth.assert_same_embedding(result.embedding, expected.embedding)
    assert np.array_equal(result.labels, expected.labels)


@pytest.mark.parametrize("presolve", ["on", "off"])
def test_a_workspace_that_stays_too_small_is_named(presolve, linalg, monkeypatch):
    monkeypatch.setattr(linalg.costs, "cheapest", lambda *_, **__: "cholesky")
    monkeypatch.setattr(linalg.mumps, "MARGINS", (TOO_TIGHT,))
    with pytest.raises(SolverError, match="workspace is too small"):
        harmonic_clustering(*gallery.example("plane"), solver=Solver(presolve))

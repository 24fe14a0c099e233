"""Projection from the dual side, and with multigrid, against other ways to the same harmonics."""

import numpy as np
import pytest
import truth
from mpi4py import MPI
from scipy.spatial import Delaunay

from hcluster_mpi import Solver, from_facets, from_image, gallery, harmonic_clustering
from hcluster_mpi.linalg.lifetime import petsc

pytestmark = pytest.mark.collective


@pytest.fixture
def projected(comm, monkeypatch):
    """The graphs from whose side harmonics were projected."""
    with petsc(comm, []):
        from hcluster_mpi.hodge import voids

    graphs, project = [], voids.project
    monkeypatch.setattr(voids, "project", lambda *args: graphs.append(args[1]) or project(*args))
    return graphs


@pytest.fixture
def multigrid(projected, monkeypatch):
    monkeypatch.setattr("hcluster_mpi.linalg.costs.cheapest", lambda *_, **__: "multigrid")
    monkeypatch.setattr("hcluster_mpi.linalg.aggregation.MOST_FACTORISED", 20)


@pytest.mark.parametrize("decades", [None, 1, 6])
@pytest.mark.parametrize("place", ["in space", "nowhere", "tangled"])
@pytest.mark.parametrize("seed", range(2))
def test_voids_against_a_dense_null_space(seed, place, decades, projected):
    random = np.random.default_rng(seed)
    points = random.random((40, 3))
    facets = Delaunay(points).simplices
    facets = facets[random.random(len(facets)) < 0.85].tolist()
    given = {"in space": points, "nowhere": None, "tangled": points[::-1]}[place]
    weights = decades and truth.weights_within(decades)
    values = weights and weights(truth.simplices(facets, 2))
    result = harmonic_clustering(
        from_facets(facets, points=given), 2, weights=weights, solver=Solver("on")
    )
    assert result.betti > 1
    assert projected
    expected = truth.embedding(*truth.boundaries(facets, 2), values)
    truth.assert_same_embedding(result.embedding, expected, values, 1e-6 if decades == 6 else 1e-9)


@pytest.mark.usefixtures("multigrid")
@pytest.mark.parametrize(("degree", "periodic"), [(1, False), (1, True), (2, False)])
def test_voxels_have_the_kernel_of_the_full_laplacian(degree, periodic, projected):
    image = from_image(np.random.default_rng(0).random((7, 6, 8)) < 0.7, periodic=periodic)
    result = harmonic_clustering(image, degree, solver=Solver("on"))
    assert result.diagnostics["solver"] == "cg with aggregation"
    assert bool(projected) == (degree == 2)
    full = harmonic_clustering(image, degree, solver=Solver("off"), comm=MPI.COMM_SELF)
    assert full.betti > 0
    truth.assert_same_embedding(result.embedding, full.embedding)
    assert np.array_equal(result.labels, full.labels)


def test_classes_that_no_surface_carries_are_projected_from_cocycles(projected):
    solid = np.ones((5, 5, 5), dtype=bool)
    solid[1, 1, 1] = solid[3, 3, 3] = False
    result = harmonic_clustering(from_image(solid, periodic=True), 2, solver=Solver("on"))
    assert (result.betti, projected) == (4, [])


@pytest.mark.usefixtures("multigrid")
def test_options_for_the_linear_solver_reach_petscs_multigrid():
    plain = harmonic_clustering(*gallery.example("plane"))
    tuned = harmonic_clustering(*gallery.example("plane"), solver=Solver("on", "-ksp_max_it 99"))
    assert tuned.diagnostics["solver"] == "cg with gamg"
    assert np.array_equal(tuned.labels, plain.labels)

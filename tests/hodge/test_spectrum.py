from dataclasses import replace

import numpy as np
import pytest
import truth
from dense_spectrum import assert_lowest
from mpi4py import MPI
from scipy.stats import ortho_group
from sklearn.metrics import adjusted_rand_score

from hcluster_mpi import (
    InputError,
    Solver,
    SolverError,
    from_points,
    gallery,
    harmonic_clustering,
    load,
)
from hcluster_mpi.clustering.lines.subdivide import subdivide
from hcluster_mpi.linalg.lifetime import petsc

pytestmark = pytest.mark.collective


def cycle(n, first=0):
    return [[first + i, first + (i + 1) % n] for i in range(n)]


def grid_torus(n):
    """Its eigenvalues repeat 6 or 12 times."""
    squares = [
        [(i + a) % n * n + (j + b) % n for a, b in [(0, 0), (0, 1), (1, 1), (1, 0)]]
        for i in range(n)
        for j in range(n)
    ]
    return [triangle for a, b, c, d in squares for triangle in ([a, b, c], [a, c, d])]


def solved(complex, count, degree=1, options="", **more):
    return harmonic_clustering(complex, degree, solver=Solver("auto", options, count), **more)


def parts_of(result):
    spectrum = result.eigenvalues, result.eigenvectors
    return subdivide(result.labels, *spectrum, result.embedding, result.directions)


@pytest.fixture
def spectrum(comm):
    with petsc(comm, []):
        from hcluster_mpi.hodge import spectrum

    return spectrum


@pytest.fixture(params=["cholesky", "jacobi"])
def either_way(request, spectrum, monkeypatch):
    monkeypatch.setattr(spectrum.costs, "cheapest", lambda *_, **__: request.param)


@pytest.mark.parametrize("decades", [None, 2])
@pytest.mark.parametrize("seed", range(8))
def test_random_complexes_against_a_dense_spectrum(seed, decades):
    facets, weights = truth.random_facets(seed), decades and truth.weights_within(decades)
    for degree in range(min(max(map(len, facets)), 3)):
        assert_lowest(solved(facets, 1 + seed, degree, weights=weights), facets, 1 + seed, weights)


@pytest.mark.parametrize(("degree", "count"), [(0, 7), (1, 1), (1, 14), (2, 3)])
def test_repeated_eigenvalues_come_whole(degree, count, either_way):
    result = solved(grid_torus(10), count, degree)
    assert len(result.eigenvalues) > count
    assert_lowest(result, grid_torus(10), count)


@pytest.mark.parametrize("decades", [None, 1])
def test_beside_a_large_kernel(decades, either_way):
    skeleton, weights = (
        truth.simplices(grid_torus(10), 1),
        decades and truth.weights_within(decades),
    )
    result = solved(skeleton, 7, weights=weights)
    assert result.betti == 201
    assert_lowest(result, skeleton, 7, weights)


def test_a_gradient_and_a_curl_that_share_an_eigenvalue_are_parted(either_way):
    # On this band, these weights bring the lowest curl down to the lowest gradients.
    facets = [[i, (i + 1) % 60, (i + 2) % 60] for i in range(60)]
    gradient, curl = sum(2 - 2 * np.cos(step * np.pi / 30) for step in (1, 2)), 1.0

    def weights(cells):
        return np.full(len(cells), np.sqrt(curl / gradient) if len(cells[0]) == 3 else 1.0)

    result = solved(facets, 1, weights=weights)
    assert result.is_gradient.tolist() == [True, True, False]
    assert_lowest(result, facets, 1, weights)


@pytest.mark.parametrize(
    ("facets", "degree", "existing"),
    [([[7]], 0, 0), ([[1, 2]], 1, 1), ([[0, 1, 2, 3]], 1, 6), (cycle(90), 1, 89)],
)
def test_more_than_exist_gives_all(facets, degree, existing, comm, caplog):
    result = solved(facets, 10**9, degree)
    assert result.eigenvectors.shape == (result.n_simplices, existing)
    assert_lowest(result, facets, existing)
    assert comm.rank > 0 or f"only {existing} non-zero" in caplog.text


def test_an_eigenvalue_with_too_many_copies_is_left_out(spectrum, monkeypatch, comm, caplog):
    monkeypatch.setattr(spectrum, "MOST_EXTRA_COPIES", 5)
    star_with_a_tail = [*([0, leaf] for leaf in range(1, 150)), [149, 150]]
    assert_lowest(solved(star_with_a_tail, 3, 0), star_with_a_tail, 1)
    assert comm.rank > 0 or "number 2 repeats" in caplog.text


def test_tiny_eigenvalues_are_told_from_zero():
    expected = 4 * np.sin(np.pi / 5000 * np.array([1, 1, 2, 2])) ** 2
    np.testing.assert_allclose(solved(cycle(5000), 3).eigenvalues, expected, rtol=1e-6)


@pytest.mark.parametrize(
    "options",
    ["-eps_max_it 1 -eps_tol 1e-300", "-st_ksp_type cg -st_pc_type jacobi -st_ksp_rtol 0.1"],
)
def test_no_convergence_is_an_error(options):
    with pytest.raises(SolverError, match="did not converge"):
        harmonic_clustering(*gallery.example("plane"), solver=Solver("on", options, 20))


def test_a_spectrum_beyond_double_precision_is_an_error():
    with pytest.raises(SolverError, match="closer together"):
        solved(grid_torus(8), 2, weights=truth.weights_within(7))


@pytest.mark.parametrize("count", [-1, 2.5, "3"])
def test_the_count_is_a_whole_number(count):
    with pytest.raises(InputError, match="eigenvectors"):
        Solver(eigenvectors=count)


def test_too_many_for_the_memory_are_refused():
    with pytest.raises(InputError, match="ask for fewer; --max-memory GB"):
        solved(cycle(5000), 4000, max_memory=0.3)


@pytest.mark.parametrize("complex", [cycle(120), grid_torus(9), gallery.example("plane")[0]])
def test_eigenvectors_and_parts_are_the_same_on_any_ranks(complex, shared_folder):
    alone = solved(complex, 4, comm=MPI.COMM_SELF)
    harmonic_clustering(complex, solver=Solver("off", (), 4), output=shared_folder / "out.h5")
    stored = load(shared_folder / "out.h5")
    assert np.array_equal(stored.is_gradient, alone.is_gradient)
    assert np.allclose(stored.eigenvectors, alone.eigenvectors, atol=1e-7)
    assert np.array_equal(parts_of(stored), parts_of(alone))


def test_loops_fall_into_fair_arcs_however_their_edges_point():
    names = np.random.default_rng(0).permutation(200)
    result = solved(names[cycle(120) + cycle(80, 120)], 4)
    parts = parts_of(result)
    assert np.abs(np.bincount(parts) - np.repeat([40, 80 / 3], 3)).max() <= 2
    for part in range(6):
        edges = result.simplices[parts == part]
        assert len(np.unique(edges)) == len(edges) + 1  # a path


def test_parts_do_not_depend_on_the_basis_of_an_eigenspace():
    result = solved(grid_torus(9), 1)
    rotation = ortho_group.rvs(len(result.eigenvalues), random_state=0)
    rotated = replace(result, eigenvectors=result.eigenvectors @ rotation)
    assert parts_of(result).max() > result.labels.max()
    assert np.array_equal(parts_of(rotated), parts_of(result))


def test_parts_refine_the_clusters_and_survive_relabelling():
    points = gallery.plane(1)
    order = np.random.default_rng(0).permutation(len(points))
    plain, shuffled = (solved(from_points(x, 0.1), 5) for x in (points, points[order]))
    parts = parts_of(plain)
    assert np.array_equal(parts < 0, plain.labels < 0)
    pairs = np.unique(np.c_[parts, plain.labels][parts >= 0], axis=0)
    assert len(pairs) == parts.max() + 1
    assert np.bincount(pairs[:, 1]).min() >= 2
    back = np.lexsort(np.sort(order[shuffled.simplices], axis=1).T[::-1])
    assert adjusted_rand_score(parts_of(shuffled)[back], parts) == 1


def test_a_cluster_that_no_eigenvector_reaches_stays_whole():
    result = solved(cycle(100) + cycle(5, 100), 2)
    assert len(np.unique(parts_of(result)[result.labels == 1])) == 1

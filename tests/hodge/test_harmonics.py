from contextlib import suppress

import numpy as np
import pytest
import truth
from mpi4py import MPI

from hcluster_mpi import InputError, Solver, SolverError, from_points, gallery, harmonic_clustering
from hcluster_mpi.linalg.lifetime import petsc

pytestmark = pytest.mark.collective


PATHS = ["on", "off"]
ITERATIVE = "-st_ksp_type cg -st_pc_type jacobi -ksp_type cg -pc_type jacobi"
PROJECTIVE_PLANE = [
    *[[1, 2, 3], [1, 3, 4], [1, 4, 5], [1, 5, 6], [1, 2, 6]],
    *[[2, 3, 5], [3, 4, 6], [2, 4, 5], [3, 5, 6], [2, 4, 6]],
]


@pytest.fixture
def hodge(comm):
    """The solver's inner modules, for tests that narrow a limit."""
    with petsc(comm, []):
        import hcluster_mpi.hodge.harmonics

    return hcluster_mpi.hodge


def degrees_of(facets):
    return range(min(max(map(len, facets)), 4))


@pytest.mark.parametrize("decades", [None, 1, 6])
@pytest.mark.parametrize("seed", range(12))
def test_random_complexes_against_a_dense_null_space(seed, decades):
    facets = truth.random_facets(seed)
    weights = decades and truth.weights_within(decades)
    for degree in degrees_of(facets):
        cells = truth.simplices(facets, degree)
        values = weights and weights(cells)
        expected = truth.embedding(*truth.boundaries(facets, degree), values)
        for presolve in PATHS:
            result = harmonic_clustering(facets, degree, weights=weights, solver=Solver(presolve))
            assert result.simplices.tolist() == [list(cell) for cell in cells]
            assert result.presolve == (presolve == "on")
            tolerance = 1e-6 if decades == 6 else 1e-9
            truth.assert_same_embedding(result.embedding, expected, values, tolerance)


def test_weights_follow_the_papers_laplacian():
    facets, weights = truth.random_facets(3), truth.weights_within(1)
    below, cells, above = (weights(truth.simplices(facets, d)) for d in range(3))
    down, up = truth.boundaries(facets, 1)
    down, up = below[:, None] * down / cells, cells[:, None] * up / above
    values, vectors = np.linalg.eigh(down.T @ down + up @ up.T)
    expected = vectors[:, values < 1e-9] * cells[:, None]
    assert expected.shape[1] > 0
    found = harmonic_clustering(facets, weights=weights).embedding
    truth.assert_same_embedding(found, expected, cells)


@pytest.mark.parametrize("seed", range(12, 22))
def test_labels_depend_on_neither_ranks_nor_path_nor_inner_solver(seed):
    facets = truth.random_facets(seed)
    for degree in degrees_of(facets):
        alone = harmonic_clustering(facets, degree, comm=MPI.COMM_SELF)
        for solver in [Solver(path, options) for path in PATHS for options in ("", ITERATIVE)]:
            result = harmonic_clustering(facets, degree, solver=solver)
            assert np.array_equal(result.labels, alone.labels)


@pytest.mark.parametrize("name", gallery.EXAMPLES)
def test_examples_have_the_same_labels_everywhere(name):
    alone = harmonic_clustering(*gallery.example(name), comm=MPI.COMM_SELF)
    for presolve in ["on"] if name in ("wedge", "torus") else PATHS:
        result = harmonic_clustering(*gallery.example(name), solver=Solver(presolve))
        assert np.array_equal(result.labels, alone.labels)
        truth.assert_same_embedding(result.embedding, alone.embedding)


def test_relabelling_the_vertices_keeps_the_clusters():
    points = gallery.plane(1)
    order = np.random.default_rng(0).permutation(len(points))
    plain, shuffled = (harmonic_clustering(from_points(x, 0.1)) for x in (points, points[order]))
    back = np.sort(order[shuffled.simplices], axis=1)
    assert np.array_equal(shuffled.labels[np.lexsort(back.T[::-1])], plain.labels)


@pytest.mark.parametrize("presolve", PATHS)
@pytest.mark.parametrize(
    ("facets", "degree", "betti"),
    [
        ([[7]], 0, 1),
        ([[1, 2]], 1, 0),
        ([[1, 2, 3]], 2, 0),
        ([[1, 2], [2, 3], [1, 3]], 1, 1),
        ([[i] for i in range(150)], 0, 150),
        ([[i, j] for i in range(20) for j in range(i)], 1, 171),
        ([[i, (i + 1) % 5000] for i in range(5000)], 1, 1),
        ([[i, i + 1] for i in range(5000)], 1, 0),
        (PROJECTIVE_PLANE, 1, 0),
        (PROJECTIVE_PLANE, 2, 0),
        (truth.simplices([range(7)], 5), 5, 1),
    ],
)
def test_known_betti_numbers(facets, degree, betti, presolve):
    result = harmonic_clustering(facets, degree, solver=Solver(presolve))
    assert result.betti == betti
    assert result.residual < 1e-8


@pytest.mark.parametrize(
    ("presolve", "options"),
    [
        ("off", "-st_ksp_type cg -st_pc_type jacobi -st_ksp_max_it 3"),
        ("off", "-st_ksp_type preonly -st_pc_type jacobi"),
        ("off", "-st_type shift -eps_largest_magnitude"),
        ("on", "-ksp_type cg -pc_type jacobi -ksp_max_it 3"),
        ("on", "-ksp_type preonly -pc_type jacobi"),
    ],
)
def test_a_solve_that_does_not_converge_is_an_error(presolve, options):
    with pytest.raises(SolverError):
        harmonic_clustering(*gallery.example("plane"), solver=Solver(presolve, options))
    assert harmonic_clustering(*gallery.example("plane"), solver=Solver(presolve)).betti == 3


@pytest.mark.parametrize("options", ["-st_ksp_rtol 0.5", "-st_ksp_rtol 0.9", "-eps_tol 0.9"])
def test_a_sloppy_solve_never_gives_a_wrong_count(options):
    with suppress(SolverError):
        solver = Solver("off", f"{ITERATIVE} {options}")
        assert harmonic_clustering(*gallery.example("plane"), solver=solver).betti == 3


def test_petsc_options_override_the_choice():
    result = harmonic_clustering(*gallery.example("plane"), solver=Solver(options=ITERATIVE))
    assert (result.presolve, result.diagnostics["solver"]) == (False, "cg with jacobi")


def test_an_unknown_petsc_type_is_bad_input():
    with pytest.raises(InputError, match="nonsense"):
        harmonic_clustering(*gallery.example("plane"), solver=Solver("off", "-st_pc_type nonsense"))


@pytest.mark.parametrize("fault", ["growth", "check"])
def test_auto_falls_back_on_the_full_laplacian(fault, hodge, monkeypatch):
    if fault == "growth":
        monkeypatch.setattr("hcluster_mpi.homology.morse.ENTRIES_FLOOR", 1)
        monkeypatch.setattr("hcluster_mpi.homology.morse.ENTRIES_PER_CELL", 0)
    else:
        monkeypatch.setattr(hodge.harmonics, "project", lambda *args: (args[-1], {}))
    result = harmonic_clustering(*gallery.example("plane"))
    assert (result.betti, result.presolve) == (3, False)
    with pytest.raises(SolverError, match="--presolve"):
        harmonic_clustering(*gallery.example("plane"), solver=Solver("on"))


def test_too_many_cells_for_the_indices_are_refused(comm, hodge, monkeypatch):
    monkeypatch.setattr("hcluster_mpi.linalg.matrices.LARGEST_INDEX", 2000)
    with pytest.raises(InputError, match="64-bit"):
        harmonic_clustering(*gallery.example("plane"), solver=Solver("off"))
    monkeypatch.setattr("hcluster_mpi.complexes.cells.layout.MOST_LOCAL_CELLS", 100_000)
    with pytest.raises(InputError, match="more ranks"):
        harmonic_clustering(*gallery.example("wedge"))


@pytest.mark.parametrize("value", [0, -1, np.nan, np.inf])
def test_a_bad_weight_on_one_rank_is_an_error_on_all(value):
    def weights(cells):
        return np.where((cells == [0, 1]).all(axis=1), value, 1.0)

    with pytest.raises(InputError, match=r"cell \[0, 1\] has the weight"):
        harmonic_clustering(gallery.flat_torus(), weights=weights)


@pytest.mark.parametrize("presolve", ["on", "off"])
def test_hundreds_of_holes(presolve):
    edges = (np.argwhere(np.random.default_rng(0).random((30, 30)) < 0.6) + [0, 30]).tolist()
    result = harmonic_clustering(edges, solver=Solver(presolve))
    assert result.betti > 400
    truth.assert_same_embedding(result.embedding, truth.embedding(*truth.boundaries(edges, 1)))

import numpy as np
import pytest
import truth
from scipy import sparse

from hcluster_mpi import InputError, Solver, SolverError, harmonic_clustering
from hcluster_mpi.complexes.chain_complex import from_boundaries

pytestmark = pytest.mark.collective


def disguised(seed, real=False):
    """A sum of spheres, discs and torsion, in mixed bases: its boundaries and Betti numbers."""
    rng = np.random.default_rng(seed)
    bettis, ranks = rng.integers(0, 4, 4), [0, *rng.integers(1, 22, 3), 0]
    sizes = [ranks[d] + bettis[d] + ranks[d + 1] for d in range(4)]
    matrices = [np.zeros((0, sizes[0]))]
    for d in range(1, 4):
        matrices.append(np.zeros(sizes[d - 1 : d + 1]))
        pairs = np.arange(ranks[d])
        matrices[d][-1 - pairs, pairs] = rng.choice([1, 1, 1, -1, -1, 2, 3], ranks[d])
    matrices.append(np.zeros((sizes[3], 0)))
    for d, size in enumerate(sizes):
        for _ in range(size if size > 1 else 0):
            i, j = rng.choice(size, 2, replace=False)
            factor = rng.uniform(-1, 1) if real else rng.choice([-1, 1])
            matrices[d][:, i] += factor * matrices[d][:, j]
            matrices[d + 1][j] -= factor * matrices[d + 1][i]
    return matrices, bettis


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_general_coefficients_against_known_betti_numbers(seed, real):
    matrices, bettis = disguised(seed, real)
    form = [np.asarray, sparse.csr_matrix, sparse.coo_array][seed % 3]
    complex = from_boundaries([form(matrix) for matrix in matrices[1:4]])
    for degree, betti in enumerate(bettis):
        for presolve in ["auto" if real else "on", "off"]:
            result = harmonic_clustering(complex, degree, solver=Solver(presolve))
            assert (result.betti, result.complex) == (betti, "chain")
            assert result.simplices.tolist() == [[i] for i in range(matrices[degree].shape[1])]
            expected = truth.embedding(*matrices[degree : degree + 2])
            truth.assert_same_embedding(result.embedding, expected, tolerance=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_the_matrices_of_a_simplicial_complex_give_its_clusters(seed):
    facets = truth.random_facets(seed)
    direct = harmonic_clustering(facets)
    result = harmonic_clustering(from_boundaries(truth.boundaries(facets, 1)))
    truth.assert_same_embedding(result.embedding, direct.embedding)
    assert np.array_equal(result.labels, direct.labels)


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize(
    ("boundaries", "bettis"),
    [
        ([[[0, 0]], [[0], [0]]], [1, 2, 1]),
        ([[[0, 0]], [[2], [0]]], [1, 1, 0]),
        ([[[0]], [[2]], [[0]]], [1, 0, 0, 1]),
        ([np.zeros((1, 0)), np.zeros((0, 1))], [1, None, 1]),
    ],
    ids=["torus", "Klein bottle", "RP3", "sphere"],
)
def test_smallest_cell_structures(boundaries, bettis, presolve):
    for degree, betti in enumerate([*bettis, None, None]):
        problem = from_boundaries(boundaries), degree
        if betti is None:
            with pytest.raises(InputError, match=f"no cells of degree {degree}"):
                harmonic_clustering(*problem, solver=Solver(presolve))
        else:
            assert harmonic_clustering(*problem, solver=Solver(presolve)).betti == betti


@pytest.mark.parametrize("factors", [(1e-9, 1), (1, 1e-12), (1e9, 1e-9), (1000, 1)])
def test_the_units_of_a_matrix_do_not_matter(factors):
    (_, down, up, *_), _ = disguised(1)
    complex = from_boundaries([factors[0] * down, factors[1] * up])
    truth.assert_same_embedding(harmonic_clustering(complex).embedding, truth.embedding(down, up))


def test_weights_see_the_number_of_each_cell():
    (_, down, up, *_), _ = disguised(1)
    weights = truth.weights_within(1)
    values = weights(np.arange(len(up))[:, None])
    for presolve in ["on", "off"]:
        complex = from_boundaries([down, up])
        result = harmonic_clustering(complex, weights=weights, solver=Solver(presolve))
        truth.assert_same_embedding(result.embedding, truth.embedding(down, up, values), values)


def test_the_presolve_says_that_it_needs_integers():
    with pytest.raises(SolverError, match="integers"):
        harmonic_clustering(from_boundaries([[[0.5, 1]]]), solver=Solver("on"))


DOWN, UP = truth.boundaries([[0, 1, 2], [2, 3]], 1)


@pytest.mark.parametrize(
    ("boundaries", "complaint"),
    [
        ([DOWN, np.abs(UP)], r"B1 B2 must be zero, but has -?2 in row \d, column 0"),
        ([np.abs(DOWN), np.abs(UP)], "only modulo 2"),
        ([DOWN, UP + 1e-7], "double precision"),
        ([np.c_[DOWN, DOWN[:, 0]].T, np.r_[UP, [[0]]].T], "transpose"),
        ([DOWN, UP[1:]], "B1 has 4 columns but B2 has 3 rows"),
        ([DOWN * np.nan], "NaN"),
        ([DOWN * 1j], "real numbers"),
        (DOWN, "as a list"),
        (sparse.csr_matrix(DOWN), "as a list"),
        ([], "no boundary matrices"),
    ],
)
def test_what_is_no_chain_complex_is_refused(boundaries, complaint):
    with pytest.raises(InputError, match=complaint):
        from_boundaries(boundaries)


def test_the_callers_matrices_stay_as_they_were():
    matrix = sparse.csc_matrix(([1e-9, 0.0], [0, 1], [0, 2]))
    from_boundaries([matrix])
    assert matrix.data.tolist() == [1e-9, 0.0]

import numpy as np
import pytest
import truth
from scipy.linalg import null_space

import hcluster_mpi as hc
from hcluster_mpi.homology._echelon import Echelon, evaluate
from hcluster_mpi.homology.cocycles import integer_cocycles
from hcluster_mpi.homology.lattice import integer_kernel
from hcluster_mpi.linalg.lifetime import petsc
from hcluster_mpi.runtime.sparse import SparseRows

pytestmark = pytest.mark.collective


def sparse(table):
    rows, columns = np.nonzero(table)
    return SparseRows.summed(len(table), rows, columns, table[rows, columns])


def in_users_order(comm, chains, degree, block):
    cells, signs = chains.cells(comm, degree)
    cells, block = (np.vstack(comm.allgather(x)) for x in (cells, block * signs[:, None]))
    return block[np.lexsort(cells.T[::-1])]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_the_cocycles_are_a_basis_of_the_cohomology(comm, seed, degree):
    facets = [*truth.random_facets(seed), [600, 601, 602]]
    chains = hc.distribute(facets, degree).chains
    cocycles = integer_cocycles(comm, chains)
    found = in_users_order(comm, chains, degree, cocycles.values.dense(cocycles.betti))
    down, up = truth.boundaries(facets, degree)
    harmonics = truth.embedding(down, up)
    assert not (up.T @ found).any()
    assert found.shape == harmonics.shape
    assert cocycles.betti == 0 or np.linalg.matrix_rank(harmonics.T @ found) == cocycles.betti


def test_torsion_gives_no_cocycle_and_a_relation_gives_whole_numbers(comm):
    chains = hc.distribute(hc.from_boundaries([[[0, 0, 0]], [[2, 0], [3, 0], [0, 5]]])).chains
    cocycles = integer_cocycles(comm, chains)
    (found,) = in_users_order(comm, chains, 1, cocycles.values.dense(cocycles.betti)).T
    assert found.tolist() in ([3, -2, 0], [-3, 2, 0])


@pytest.mark.parametrize("weights", [None, truth.weights_within(1)])
@pytest.mark.parametrize(("seed", "degree"), [(1, 1), (2, 1), (3, 2)])
def test_a_projection_keeps_its_potential(comm, seed, degree, weights):
    facets = [*truth.random_facets(seed), [600, 601, 602]]
    built = hc.distribute(facets, degree, weights=weights)
    chains, own = built.chains, built.weights_of(comm, degree)
    cochains = np.random.default_rng(comm.rank).normal(size=(chains.layouts[degree].n_owned, 3))
    with petsc(comm, []):
        from hcluster_mpi.hodge.projection import split_off_coboundary

        found = split_off_coboundary(comm, chains, own, cochains)
    given, rest = (in_users_order(comm, chains, degree, x) for x in (cochains, found.rest))
    potential = in_users_order(comm, chains, degree - 1, found.potential)
    down = truth.boundaries(facets, degree)[0]
    squares = 1 if weights is None else weights(truth.simplices(facets, degree))[:, None] ** 2
    assert np.allclose(rest + down.T @ potential, given, atol=1e-9)
    assert np.allclose(down @ (rest / squares), 0, atol=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_the_integer_kernel_is_the_whole_lattice(seed):
    rng = np.random.default_rng(seed)
    equations = rng.integers(-3, 4, (rng.integers(1, 6), 7)) * (rng.random(7) < 0.8)
    basis = integer_kernel(sparse(equations), 7).dense(7)
    assert not (equations @ basis.T).any()
    assert len(basis) == null_space(equations).shape[1] == np.linalg.matrix_rank(basis)
    box = np.indices([5] * 7).reshape(7, -1) - 2
    factors = np.linalg.lstsq(basis.T, box[:, ~(equations @ box).any(axis=0)], rcond=None)[0]
    assert np.allclose(factors, np.rint(factors), atol=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_the_echelon_keeps_the_independent_rows_and_its_witness_tells_them(seed):
    rng = np.random.default_rng(seed)
    vectors = rng.integers(-2, 3, (12, 5)) @ (rng.integers(-2, 3, (5, 8)) * (rng.random(8) < 0.8))
    ranks = [0, *(np.linalg.matrix_rank(vectors[: k + 1]) for k in range(12))]
    span = Echelon(8)
    assert ((span.extend(sparse(vectors)) >= 0) == np.diff(ranks)).all()
    span.truncate(ranks[3])
    outside = [np.linalg.matrix_rank(np.vstack([vectors[:3], row])) > ranks[3] for row in vectors]
    assert (evaluate(sparse(vectors), span.witness(seed)) != 0).tolist() == outside

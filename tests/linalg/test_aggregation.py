import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from hcluster_mpi import SolverError
from hcluster_mpi.linalg.lifetime import owner, petsc

pytestmark = pytest.mark.collective


def lattice(side, dimension):
    points = np.indices([side] * dimension).reshape(dimension, -1).T
    return len(points), KDTree(points).query_pairs(1.1, output_type="ndarray")


GRAPHS = {
    "plane": lambda: lattice(60, 2),
    "block": lambda: lattice(14, 3),
    "path": lambda: lattice(3000, 1),
    "small": lambda: lattice(2, 1),
    "no edges": lambda: (900, np.empty((0, 2), dtype=int)),
    "pairs": lambda: (2000, np.arange(2000).reshape(-1, 2)),
    "star": lambda: (2000, np.c_[np.zeros(1999, dtype=int), 1:2000]),
    "scattered": lambda: (2000, np.random.default_rng(0).integers(0, 2000, (1500, 2))),
}


def solved(comm, n, edges, columns, decades=0):
    """The matrix, right sides, this rank's rows, their solution and the iterations."""
    random = np.random.default_rng(1)
    weights = 10 ** (decades * random.random(len(edges)))
    links = sparse.coo_matrix((weights, edges.T), (n, n)).tocsr()
    matrix = (sparse.csgraph.laplacian(links + links.T) + 1e-6 * sparse.identity(n)).tocsr()
    matrix.sort_indices()
    right = matrix @ random.normal(size=(n, columns))
    right[:, 1:2] = 0
    mine = slice(n * comm.rank // comm.size, n * (comm.rank + 1) // comm.size)
    rows = matrix[mine]
    with petsc(comm, []), owner() as own:
        from hcluster_mpi.linalg.aggregation import Multigrid
        from hcluster_mpi.linalg.normal_matrix import NormalMatrix

        spread = NormalMatrix.of_rows(comm, rows.indptr, rows.indices, rows.data.copy())
        solver = Multigrid(comm, own, spread, np.ones(rows.shape[0]))
        return matrix, right, mine, *solver.solve(right[mine], 1e-12)


@pytest.mark.parametrize("decades", [0, 3])
@pytest.mark.parametrize("name", GRAPHS)
def test_solutions_are_those_of_a_direct_solver(name, decades, comm):
    matrix, right, mine, solution, _ = solved(comm, *GRAPHS[name](), 6, decades)
    assert np.allclose(solution, spsolve(matrix.tocsc(), right)[mine], rtol=0, atol=1e-5)


@pytest.mark.parametrize(("side", "dimension"), [(40, 2), (200, 2), (12, 3), (36, 3)])
def test_iterations_do_not_grow_with_the_graph(side, dimension, comm):
    assert solved(comm, *lattice(side, dimension), 1)[-1] <= 30


def test_iterations_that_run_out_are_an_error(comm, monkeypatch):
    solved(comm, *lattice(2, 1), 1)  # starts PETSc
    monkeypatch.setattr("hcluster_mpi.linalg.aggregation.MOST_ITERATIONS", 2)
    with pytest.raises(SolverError, match="did not converge"):
        solved(comm, *lattice(40, 2), 1)

"""Other ways to the harmonics of degree 1, each tuned, and told the Betti number if it helps.

None of them uses hcluster. Edges are in lexicographic order, and bases are orthonormal.
"""

import numpy as np
from scipy import sparse

from hcluster_mpi.runtime.arrays import Floats, Ints


def gudhi_complex(points: Floats, complex: str, scale: float) -> tuple[Ints, Ints]:
    """Edges and triangles."""
    import gudhi

    if complex == "rips":
        tree = gudhi.RipsComplex(points=points, max_edge_length=scale).create_simplex_tree(2)
    else:
        tree = gudhi.AlphaComplex(points=points).create_simplex_tree(scale**2)
    levels: list[list[int]] = [[], [], [], []]
    for simplex, _ in tree.get_skeleton(2):
        levels[len(simplex)] += simplex
    edges = np.reshape(levels[2], (-1, 2))
    return edges[np.lexsort(edges.T[::-1])], np.reshape(levels[3], (-1, 3))


def _coboundary(faces: Ints, signs: list[float]) -> sparse.csr_matrix:
    indptr = np.arange(0, faces.size + 1, len(signs))
    shape = len(faces), faces.max() + 1
    return sparse.csr_matrix((np.tile(signs, len(faces)), faces.ravel(), indptr), shape)


def _positions(edges: Ints, tails: Ints, heads: Ints) -> Ints:
    n = edges.max() + 1
    return np.searchsorted(edges[:, 0] * n + edges[:, 1], tails * n + heads)


def laplacian(edges: Ints, triangles: Ints) -> sparse.csr_matrix:
    down = _coboundary(edges, [-1.0, 1.0])
    sides = _positions(edges, triangles[:, [0, 0, 1]], triangles[:, [1, 2, 2]])
    up = _coboundary(sides, [1.0, -1.0, 1.0])
    up.resize(len(triangles), len(edges))
    matrix = (down @ down.T + up.T @ up).tocsr()
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix


def shift_and_invert(matrix: sparse.csr_matrix, betti: int, package: str) -> Floats:
    """Krylov-Schur with a Cholesky factorisation: with MUMPS, the textbook recipe."""
    from petsc4py import PETSc
    from slepc4py import SLEPc

    csr = matrix.indptr.astype(PETSc.IntType), matrix.indices.astype(PETSc.IntType), matrix.data
    operator = PETSc.Mat().createAIJ(matrix.shape, csr=csr)
    operator.setOption(PETSc.Mat.Option.SPD, True)
    eps = SLEPc.EPS().create()
    eps.setOperators(operator)
    eps.setProblemType(SLEPc.EPS.ProblemType.HEP)
    eps.setTarget(-1e-8)  # so near zero that rounding brings out every copy in one run
    eps.setWhichEigenpairs(SLEPc.EPS.Which.TARGET_MAGNITUDE)
    eps.setDimensions(betti + 1)
    eps.getST().setType("sinvert")
    ksp = eps.getST().getKSP()
    ksp.setType("preonly")
    ksp.getPC().setType("cholesky")
    ksp.getPC().setFactorSolverType(package)
    eps.solve()
    vector, basis = operator.createVecRight(), []
    for i in range(eps.getConverged()):
        if eps.getEigenpair(i, vector).real < 1e-9:
            basis.append(vector.array.copy())
    return np.transpose(basis)


def lanczos(matrix: sparse.csr_matrix, betti: int) -> Floats:
    """SciPy's eigsh. Asked for no more than the kernel, it tends to miss copies of zero."""
    from scipy.sparse.linalg import eigsh

    start = np.random.default_rng(0).standard_normal(matrix.shape[0])
    values, vectors = eigsh(matrix, k=betti + 2, which="SM", v0=start, ncv=40)
    return vectors[:, values < 1e-9]


def ripser_and_lsqr(points: Floats, scale: float) -> Floats:
    """Ripser's cocycles of the sparse distance matrix, less their least-squares gradient."""
    from ripser import ripser
    from scipy.sparse.linalg import lsqr
    from scipy.spatial import cKDTree

    n, prime = len(points), 47
    edges = cKDTree(points).query_pairs(scale, output_type="ndarray")
    edges = edges[np.argsort(edges[:, 0] * n + edges[:, 1])]
    lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
    distances = sparse.coo_matrix((lengths, edges.T), (n, n))
    found = ripser(distances, distance_matrix=True, coeff=prime, do_cocycles=True)
    gradient = _coboundary(edges, [-1.0, 1.0])
    gradient = gradient @ sparse.diags(np.bincount(edges.ravel()) ** -0.5)
    basis = []
    for (_, death), cocycle in zip(found["dgms"][1], found["cocycles"][1], strict=True):
        if np.isinf(death):
            values = np.zeros(len(edges))
            places = _positions(edges, cocycle[:, 1], cocycle[:, 0])
            values[places] = (cocycle[:, 2] + prime // 2) % prime - prime // 2
            basis.append(values - gradient @ lsqr(gradient, values, atol=1e-10, btol=1e-10)[0])
    return np.linalg.qr(np.transpose(basis))[0]

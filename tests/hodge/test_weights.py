from functools import cache
from itertools import combinations
from math import factorial

import gudhi
import numpy as np
import pytest
import truth
from dense_spectrum import assert_lowest
from scipy.spatial.distance import cdist

from hcluster_mpi import (
    InputError,
    Solver,
    from_distances,
    from_edges,
    from_facets,
    from_points,
    gallery,
    harmonic_clustering,
)
from hcluster_mpi.complexes.chain_complex import from_boundaries
from hcluster_mpi.complexes.grids.cubical import from_image

pytestmark = pytest.mark.collective


LOOP = [[1, 2], [2, 3], [1, 3]]


def each(weight_of):
    return lambda cells: np.array([weight_of(tuple(cell)) for cell in cells], dtype=float)


def assert_weighted(complex, facets, degree, weights, expected):
    """ψ on both paths, and the spectrum, which also shows the weights of the degrees beside."""
    values = expected(truth.simplices(facets, degree))
    embedding = truth.embedding(*truth.boundaries(facets, degree), values)
    for solver in (Solver("on"), Solver("off", eigenvectors=3)):
        result = harmonic_clustering(complex, degree, weights=weights, solver=solver)
        truth.assert_same_embedding(result.embedding, embedding, values)
    assert_lowest(result, facets, 3, expected, tolerance=1e-5)
    assert result.settings["weights"] == str(weights)
    return result


def sphere_points(n=60):
    points = np.random.default_rng(0).standard_normal((n, 3))
    return points / np.linalg.norm(points, axis=1)[:, None] * np.linspace(0.95, 1.05, n)[:, None]


@pytest.fixture
def file_of(comm, tmp_path):
    """Each rank has a folder of its own, and only rank 0's gets the file."""

    def write(text, encoding="utf-8"):
        if comm.rank == 0:
            (tmp_path / "weights.csv").write_bytes(text.encode(encoding))
        return tmp_path / "weights.csv"

    return write


def rows_of(facets, degrees, weights):
    rng = np.random.default_rng(0)
    cells = [cell for degree in degrees for cell in truth.simplices(facets, degree)]
    rows = [[*rng.permutation(cell), weights([cell])[0]] for cell in cells]
    return "\n".join(rng.permutation([" ".join(map(str, row)) for row in rows]))


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize(("seed", "degree"), [(0, 0), (3, 1), (5, 1), (4, 2)])
def test_a_file_changes_the_embedding_over_six_orders(seed, degree, presolve, file_of):
    facets, weights = truth.random_facets(seed), truth.weights_within(6.2)
    values = weights(truth.simplices(facets, degree))
    path = file_of(rows_of(facets, range(4), weights))
    result = harmonic_clustering(facets, degree, weights=path, solver=Solver(presolve))
    assert result.betti > 0 and (degree == 0 or values.max() > 1e6 * values.min())
    expected = truth.embedding(*truth.boundaries(facets, degree), values)
    truth.assert_same_embedding(result.embedding, expected, values, 1e-6)


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_change_the_labels(unit, presolve):
    plain, scaled = (
        harmonic_clustering(
            from_points(gallery.plane(0, 400) * factor, 0.07 * factor),
            weights="volume",
            solver=Solver(presolve),
        )
        for factor in (1, unit)
    )
    assert plain.cluster_sizes and np.array_equal(scaled.labels, plain.labels)


def test_degrees_that_a_file_lacks_weigh_1(file_of, comm):
    facets, weights = truth.random_facets(3), truth.weights_within(1)
    path = comm.bcast(file_of(rows_of(facets, [1], weights)))
    expected = each(lambda cell: weights([cell])[0] if len(cell) == 2 else 1)
    for degree in (0, 1):
        assert_weighted(facets, facets, degree, path, expected)


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("seed", [3, 4])
def test_normalised(seed, degree):
    facets = truth.random_facets(seed)

    @cache
    def mass(cell):
        above = truth.simplices(facets, len(cell)) if len(cell) <= degree + 1 else []
        return sum(mass(coface) for coface in above if set(cell) < set(coface)) or 1

    assert_weighted(facets, facets, degree, "normalised", each(lambda cell: mass(cell) ** -0.5))


def test_normalised_gives_the_normalised_graph_laplacian():
    path = [[i, i + 1] for i in range(99)]
    result = harmonic_clustering(path, 0, weights="normalized", solver=Solver(eigenvectors=3))
    assert np.allclose(result.eigenvalues, 1 - np.cos(np.pi * np.arange(1, 4) / 99))


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_multiplicity(degree):
    facets = truth.random_facets(4)
    facets += facets[::3] + [facet[::-1] for facet in facets[::5]]
    expected = each(lambda cell: sum(set(cell) <= set(facet) for facet in facets))
    assert_weighted(facets, facets, degree, "multiplicity", expected)


def test_multiplicity_of_a_graph_with_repeated_edges():
    edges = [[0, 1], [1, 0], [1, 2], [0, 2], [2, 2], [2, 3], [3, 4], [4, 0], [3, 4], [3, 4]]
    facets = [[0, 1, 2], [2, 3], [3, 4], [0, 4]]
    expected = each(lambda cell: sum(set(cell) <= set(edge) for edge in edges) or 1)
    assert_weighted(from_edges(edges), facets, 1, "multiplicity", expected)
    with pytest.raises(InputError, match="cells of degree 2"):
        harmonic_clustering(from_edges(edges), 2, weights="multiplicity")


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("kind", ["alpha", "rips", "distances"])
def test_filtration_is_gudhis(kind, degree):
    points = sphere_points()
    if kind == "alpha":
        tree = gudhi.AlphaComplex(points=points, precision="exact").create_simplex_tree(0.75**2)
        values = {tuple(cell): value**0.5 for cell, value in tree.get_simplices()}
        complex = from_points(points, 0.75, complex="alpha")
    else:
        tree = gudhi.RipsComplex(points=points, max_edge_length=0.7).create_simplex_tree(3)
        values = {tuple(cell): value for cell, value in tree.get_simplices()}
        complex = from_points(points, 0.7, complex="rips")
    if kind == "distances":
        complex = from_distances(cdist(points, points), 0.7)
    mean = np.mean([value for cell, value in values.items() if len(cell) == 2])
    assert_weighted(complex, list(values), degree, "filtration", each(lambda c: values[c] or mean))


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_volume(degree):
    points, rng = sphere_points(14), np.random.default_rng(1)
    facets = [[i] for i in range(14)]
    facets += [rng.choice(14, size, replace=False).tolist() for size in [2, 3, 3, 3, 3, 4] * 8]

    def volume(cell):
        sides = points[list(cell[1:])] - points[cell[0]]
        return np.linalg.det(sides @ sides.T) ** 0.5 / factorial(len(sides))

    assert_weighted(from_facets(facets, points=points), facets, degree, "volume", each(volume))


@pytest.mark.parametrize("presolve", ["on", "off"])
def test_a_flat_triangle_matters_only_to_the_eigenvectors(presolve):
    points = np.array([[0, 0], [0.1, 0.3], [0.3, 0.9], [1, 0]])
    complex = from_facets([[0, 1, 2], [2, 3], [0, 3]], points=points)
    assert harmonic_clustering(complex, weights="volume", solver=Solver(presolve)).betti == 1
    with pytest.raises(InputError, match=r"\[0, 1, 2\] has the weight 0.*flat"):
        harmonic_clustering(complex, weights="volume", solver=Solver(presolve, eigenvectors=1))


@pytest.mark.parametrize("weights", ["volume", "filtration"])
def test_repeated_points_have_no_length(weights):
    complex = from_points(sphere_points(9)[[*range(9), 4]], 2, complex="rips")
    with pytest.raises(InputError, match=r"\[4, 9\] has the weight 0.*repeated points"):
        harmonic_clustering(complex, weights=weights)


@pytest.mark.parametrize(
    ("complex", "supported"),
    [
        (from_facets(LOOP), ["multiplicity", "file"]),
        (from_edges(list(combinations(range(3), 2))), ["multiplicity", "file"]),
        (from_points(sphere_points(), 0.5), ["filtration", "volume", "file"]),
        (from_distances(1 - np.eye(3), 1), ["filtration", "file"]),
        (from_image(np.pad([[1.0]], 1), scale=0.5), []),
        (from_boundaries([np.array([[1, 1], [-1, -1]])]), []),
    ],
)
def test_what_an_input_cannot_support_is_refused(complex, supported, file_of):
    plain, weighted = (harmonic_clustering(complex, weights=w) for w in (None, "normalised"))
    assert weighted.betti == plain.betti
    for name in sorted({"filtration", "volume", "multiplicity", "file"} - set(supported)):
        with pytest.raises(InputError, match=f"{name}.*'normalised'"):
            harmonic_clustering(complex, weights=file_of("0 1 1") if name == "file" else name)


@pytest.mark.parametrize("weights", ["lengths", "", [1, 2, 3], 2.0])
def test_unknown_weights_are_refused(weights):
    with pytest.raises(InputError, match="one of normalised, filtration"):
        harmonic_clustering(LOOP, weights=weights)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 1\n2 3 0\n1 3 1", "line 2: '0' in column 3 is not a valid weight"),
        ("1 2 -1\n2 3 1\n1 3 1", "line 1: '-1' in column 3 is not a valid weight"),
        ("1 2 1\n2 3 1\n1 3 nan", "line 3: 'nan'"),
        ("1 2 1\n2 3 1\n1 3 1e999", "line 3: '1e999'"),
        ("1,2,1\n2,3,\n1,3,1", r"no weight for 1 of the 3 cells of degree 1, such as \[2, 3\]"),
        ("0 1 1\n1 2 1\n0 2 1", "no weight for 2 of the 3"),
        ("1 2 1\n2 3 1\n1 3 1\n3 2 1", "line 4: this cell has a weight already, in line 2"),
        ("1 2 1\n2 2 1\n1 3 1", "line 2: a vertex stands twice"),
        ("1 2 1\n2 3.5 1\n1 3 1", "line 2: '3.5' in column 2 is not a vertex id"),
        ("a b 1\nb c 1\na c 1", "line 1: 'a' in column 1 is not a vertex id"),
        ("1 2\n2 3\n3 1", "no weights for the cells of degree 1"),
        ("1\n2\n3", "line 1: a row holds a cell's vertices and then"),
    ],
)
def test_a_bad_file_is_refused_on_all_ranks(text, message, file_of):
    with pytest.raises(InputError, match=f"weights.csv.*{message}"):
        harmonic_clustering(LOOP, weights=file_of(text))


@pytest.mark.parametrize(
    ("names", "text", "encoding"),
    [
        ([1, 2, 3], "source,target,weight\r\n2,1,1\r\n1,3,2\r\n2,3,2.5\r\n", "utf-16"),
        ([1, 2, 3], ",u,v,w\n0,1.0,2.0,1\n1,1.0,3.0,2\n2,2.0,3.0,2.5\n", "utf-8"),
        ([-5, 2**60, 2**60 + 1], "{0} {1} 1\n{0} {2} 2\n{1} {2} 2.5\n7 8 9", "utf-8"),
        (["Ann Li", "Bo", "Zoë"], "{0};{1};1\n{2};{0};2\n{1};{2};2,5", "cp1252"),
        (["a", "b", "c"], "My weights\na,b,weight\na,b,1\na,c,2\nb,c,2.5", "utf-8-sig"),
        (["a", "b", "c"], ",u,v,w\n0,a,b,1\n1,a,c,2\n2,b,c,2.5", "utf-8"),
        (["01", "1", "x"], "01 1 1\n01 x 2\n1 x 2.5", "utf-8"),
    ],
)
def test_files_as_people_save_them(names, text, encoding, file_of):
    path = file_of(text.format(*names), encoding)
    result = harmonic_clustering(list(combinations(names, 2)), weights=path)
    squares = np.array([1, 2, 2.5]) ** 2  # h is the loop itself, so ψ = w² / ‖w‖
    assert np.allclose(np.abs(result.embedding[:, 0]), squares / np.sqrt(squares.sum()))


@pytest.mark.parametrize(
    ("text", "message"),
    [("a b 1\nb x 1", "line 2: 'x'.*not a vertex"), ("a b 1\nb c 1", r"such as \['a', 'c'\]")],
)
def test_errors_speak_of_names(text, message, file_of):
    with pytest.raises(InputError, match=message):
        harmonic_clustering(list(combinations("abc", 2)), weights=file_of(text))

"""`find_holes` against dense linear algebra, GUDHI and the exact minimum basis."""

import numpy as np
import pytest
import truth

import hcluster_mpi as hc
from benchmarks import shapes
from benchmarks.minimum_basis import least_total_length
from hcluster_mpi import gallery
from hcluster_mpi.homology import loops
from hcluster_mpi.runtime.parallel import comm_self

pytestmark = pytest.mark.collective
RP2 = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5], [0, 1, 5]]
RP2 += [[1, 2, 4], [2, 3, 5], [1, 3, 4], [2, 4, 5], [1, 3, 5]]


def chains_of(result):
    dense = np.zeros((result.n_simplices, result.n_holes))
    dense[result.cycles.rows, result.cycles.owners] = result.cycles.coefficients
    return dense


def found(*arguments, **options):
    """The result, which must be that of one rank alone."""
    result = hc.find_holes(*arguments, **options)
    if result.ranks > 1:
        alone = hc.find_holes(*arguments, **options, comm=comm_self())
        assert np.array_equal(chains_of(result), chains_of(alone))
        assert np.array_equal(result.labels, alone.labels)
        assert np.array_equal(result.point_labels, alone.point_labels)
        assert np.allclose(result.strength, alone.strength, atol=1e-8)
    return result


def grid_surface(n, m, twisted=False):
    """A torus, or a Klein bottle."""

    def vertex(i, j):
        return i % n * m + (-j if twisted and i == n else j) % m

    squares = [(i, j) for i in range(n) for j in range(m)]
    return [
        [vertex(i, j), vertex(i + k, j + 1 - k), vertex(i + 1, j + 1)]
        for i, j in squares
        for k in (0, 1)
    ]


@pytest.fixture(params=["all roots", "spaced roots"])
def roots(request, monkeypatch):
    if request.param == "spaced roots":
        monkeypatch.setattr(loops, "ARCS_FOR_ALL_ROOTS", 0)
        monkeypatch.setattr(loops, "ARCS_AT_ONCE", 200_000)
    return request.param


@pytest.mark.parametrize("degree", [0, 1, 2, 3])
@pytest.mark.parametrize("seed", range(20))
def test_cycles_are_a_basis_and_fields_their_projections(seed, degree):
    facets = [*truth.random_facets(seed), [600, 601, 602, 603]]
    weights = truth.weights_within(1) if seed % 2 else None
    result = found(facets, degree, weights=weights)
    down, up = truth.boundaries(facets, degree)
    cycles, w = chains_of(result), None if weights is None else weights(result.simplices)
    scale = 1.0 if w is None else w[:, None]
    basis = truth.embedding(down, up, w) / scale
    assert result.betti == result.n_holes == basis.shape[1]
    assert not (down @ cycles).any()
    if not result.betti:
        assert (result.labels == -1).all()
        return
    periods = basis.T @ (scale * cycles)
    assert np.linalg.matrix_rank(periods, 1e-9) == result.betti
    fields = np.abs(basis @ periods) / np.linalg.norm(periods, axis=0)
    labelled = np.flatnonzero(result.labels >= 0)
    assert np.allclose(
        result.strength[labelled], fields[labelled, result.labels[labelled]], atol=1e-8
    )
    assert (result.labels[fields.max(axis=1) > 1e-5] >= 0).all()
    assert (np.diff(result.size) <= 0).all()
    if degree == 1:
        assert result.size.sum() == least_total_length(result.simplices, basis * scale)
    if degree > 1:  # no single coface makes a cycle smaller
        for sign in (1, -1):
            assert (np.abs(cycles[:, None] + sign * up[..., None]).sum(axis=0) >= result.size).all()


@pytest.mark.parametrize("name", ["plane", "rips", "genus", "distances"])
def test_loops_are_near_the_minimum_basis(name, roots):
    points = shapes.surface(2, 5).points[::3] if name == "genus" else gallery.plane(3, 500)
    given = {
        "plane": lambda: hc.from_points(points, 0.05),
        "rips": lambda: hc.from_points(points, 0.08, "rips"),
        "genus": lambda: hc.from_points(points, 0.45),
        "distances": lambda: hc.from_distances(
            np.linalg.norm(points - points[:, None], axis=2), 0.08
        ),
    }[name]()
    result, harmonics = found(given), hc.harmonic_clustering(given)
    lengths = np.linalg.norm(np.diff(points[result.simplices], axis=1)[:, 0], axis=1)
    assert np.allclose(lengths @ np.abs(chains_of(result)), result.size)
    assert np.linalg.matrix_rank(harmonics.embedding.T @ chains_of(result)) == harmonics.betti > 3
    least = least_total_length(result.simplices, harmonics.embedding, lengths)
    assert (
        least * (1 - 1e-7)
        < result.size.sum()
        < least * (1 + 1e-7 if roots == "all roots" else 1.05)
    )


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize(
    ("shape", "degree"),
    [((24, 19), 1), ((8, 9, 7), 1), ((8, 9, 7), 2), ((2, 1, 5), 1), ((2, 3, 5), 2), ((4,) * 4, 2)],
)
def test_grids_where_lengths_tie(shape, degree, periodic, roots):
    image = hc.from_image(
        np.random.default_rng(4).random(shape) < 0.55 + degree / 7, periodic=periodic
    )
    result, harmonics = found(image, degree), hc.harmonic_clustering(image, degree)
    assert np.array_equal(result.simplices, harmonics.simplices)
    assert result.betti == harmonics.betti
    assert rank(harmonics.embedding.T @ chains_of(result)) == result.betti
    assert (result.point_labels[~image.values] == -1).all()


def test_each_void_has_its_own_wall_even_if_the_outside_is_smaller():
    block = np.ones((9, 9, 14), dtype=bool)
    block[1:8, 1:8, 1:10] = False
    block[1:8:2, 1:6, 1:8] = True  # fins, which make the wall larger than the block's surface
    block[3:5, 3:6, 11:13] = False
    result = found(hc.from_image(block), 2)
    fins = np.pad(~block[..., :10], 1)
    wall = sum(np.count_nonzero(np.diff(fins, axis=axis)) for axis in range(3))
    assert result.size.tolist() == [wall, 2 * (2 * 3 + 2 * 2 + 3 * 2)]
    assert result.centre[1].tolist() == [4, 4.5, 12]


def test_bubbles_that_share_a_wall_and_one_within_another():
    cube = np.indices((2, 2, 2)).reshape(3, -1).T
    octahedron = [[a, b, c] for a in (0, 1) for b in (2, 3) for c in (4, 5)]
    corners = np.kron(np.eye(3), [[1], [-1]]) * [1, 1, 1]
    points = np.vstack([corners, 0.1 * corners - [0.4, 0, 0], cube[:1] + 9])
    facets = [*octahedron, [2, 3, 4], [2, 3, 5], *(np.array(octahedron) + 6).tolist()]
    result = found(hc.from_facets(facets, points=points), 2)
    assert np.diff(result.cycles.offsets).tolist() == [6, 6, 8]
    assert result.size == pytest.approx([2 * 3**0.5 + 2] * 2 + [0.04 * 3**0.5])


def rank(matrix):
    return np.linalg.matrix_rank(matrix, 1e-7) if matrix.size else 0


def gudhi_bars(filtration, degree, scale, root=False):
    filtration.compute_persistence(homology_coeff_field=13)
    bars = filtration.persistence_intervals_in_dimension(degree) ** (0.5 if root else 1)
    return sorted(bars[(bars[:, 0] <= scale) & (scale < bars[:, 1])].tolist())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("kind", "degree"), [(k, p) for k in ("alpha", "rips", "image") for p in (0, 1, 2)]
)
def test_bars_are_gudhis_and_cycles_die_with_them(kind, degree, seed):
    import gudhi

    rng = np.random.default_rng(seed)
    points = rng.random((40 if kind == "rips" else 300, 3))
    if kind == "image":
        values = rng.integers(0, 30, (7, 6, 8)).astype(float)
        scale, make = [2, 9, 22][degree], lambda t: hc.from_image(values, scale=t)
        expected = gudhi_bars(gudhi.CubicalComplex(top_dimensional_cells=values), degree, scale)
    elif kind == "alpha":
        scale, make = [0.05, 0.11, 0.16][degree], lambda t: hc.from_points(points, t)
        expected = gudhi_bars(
            gudhi.AlphaComplex(points=points).create_simplex_tree(), degree, scale, True
        )
    else:
        points = (points - 0.5) / np.linalg.norm(points - 0.5, axis=1, keepdims=True)
        scale, make = [0.4, 0.8, 1.6][degree], lambda t: hc.from_points(points, t, "rips")
        tree = gudhi.RipsComplex(points=points).create_simplex_tree(degree + 1)
        expected = gudhi_bars(tree, degree, scale)
    result = found(make(scale), degree)
    bars = np.column_stack([result.birth, result.death])
    assert len(expected) > 0
    assert np.allclose(sorted(bars.tolist()), expected)
    assert (bars[:-1, 1] - bars[:-1, 0] >= (bars[1:, 1] - bars[1:, 0]) * (1 - 1e-6)).all()
    if degree == 0:
        return
    # Just before its death, each cycle is no sum of boundaries and of smaller cycles; then it is.
    for hole in [hole for hole in (0, result.n_holes // 2) if np.isfinite(result.death[hole])]:
        ties = np.isclose(result.size, result.size[hole])
        for step, others in [
            (-1e-7, (result.size < result.size[hole]) & ~ties),
            (1e-7, (result.size < result.size[hole]) | ties),
        ]:
            later = hc.harmonic_clustering(make(max(scale, result.death[hole] + step)), degree)
            rows = {tuple(cell): row for row, cell in enumerate(later.simplices.tolist())}
            classes = later.embedding[
                [rows[tuple(cell)] for cell in result.simplices.tolist()]
            ].T @ chains_of(result)
            others[hole] = False
            smaller, with_it = (
                rank(classes[:, others]),
                rank(np.c_[classes[:, others], classes[:, hole]]),
            )
            assert (with_it > smaller) == (step < 0)


def test_a_small_deep_hole_comes_before_a_large_shallow_one_with_its_own_birth():
    image = np.zeros((7, 16))
    image[1:6, 1:6], image[2:5, 9:12], image[3, 10] = 4, 2, 9
    result = found(hc.from_image(image, scale=3))
    assert [(h["size"], h["birth"], h["death"], h["centre"]) for h in result.holes] == [
        (4, 0, 9, [3.5, 10.5]),
        (20, 0, 4, [3.5, 3.5]),
    ]


def test_rips_holes_take_the_bars_of_the_landmarks():
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 900)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    result = found(
        hc.from_points(np.vstack([0.6 * circle[:400] + [3, 0], circle[400:]]), complex="rips")
    )
    assert result.death == pytest.approx([3**0.5, 0.6 * 3**0.5], rel=0.03)
    assert np.allclose(result.centre, [[0, 0], [3, 0]], atol=0.02)


@pytest.mark.parametrize("presolve", ["auto", "off"])
def test_the_holes_after_the_top_ones_are_filled(presolve):
    image = np.zeros((14, 20))
    image[3:8, 3:8], image[4:8, 12:16], image[10, 2:18:3] = 9, 8, 5
    top = found(hc.from_image(image, scale=1), top=2, solver=hc.Solver(presolve))
    assert (top.betti, top.n_holes, top.size.tolist()) == (8, 2, [20, 16])
    filled = found(hc.from_image(image, scale=6))
    assert np.array_equal(top.simplices, filled.simplices)  # a pixel's edges were there already
    assert np.array_equal(top.labels, filled.labels)
    assert np.allclose(top.strength, filled.strength, atol=1e-8)


def test_more_holes_than_there_are():
    result = found(gallery.flat_torus(), top=5)
    assert result.n_holes == 2
    assert "has only 2" in result.warnings[0]
    for top in (0, -1, 1.5):
        with pytest.raises(hc.InputError, match="whole number"):
            hc.find_holes(gallery.flat_torus(), top=top)


def test_cells_that_no_field_reaches_have_no_hole():
    small, large = [[0, 1], [1, 2], [0, 2]], [[2, 3], *([i, i + 1] for i in range(3, 12)), [2, 12]]
    apart = [[20, 21], [21, 22], [22, 23], [20, 23]]
    useless = [[12, 20], [1, 30], [40, 41, 42], [0, 50, 51]]
    result = found(small + large + apart + useless)
    label = dict(zip(map(tuple, result.simplices.tolist()), result.labels.tolist(), strict=True))
    assert [{label[tuple(edge)] for edge in loop} for loop in (large, apart, small)] == [
        {0},
        {1},
        {2},
    ]
    assert result.unclustered == 8
    of_vertex = dict(zip(result.vertex_ids.tolist(), result.point_labels.tolist(), strict=True))
    assert [of_vertex[vertex] for vertex in (7, 21, 1, 30, 41)] == [0, 1, 2, -1, -1]
    assert result.holes[1]["vertices"] == [20, 21, 22, 23]


@pytest.mark.parametrize(
    ("facets", "degree", "sizes"),
    [
        (RP2, 1, []),
        (RP2, 2, []),
        (grid_surface(7, 4, twisted=True), 1, [7]),  # the loop of 4 edges is torsion
        (grid_surface(7, 4, twisted=True), 2, []),
        (grid_surface(7, 4), 1, [7, 4]),
        (grid_surface(7, 4), 2, [56]),
        ([[0, 1, 2], [3, 4], [5]], 0, [3, 2, 1]),
    ],
)
def test_torsion_and_orientation(facets, degree, sizes):
    assert found(facets, degree).size.tolist() == sizes


def test_chain_complexes_with_loops_parallel_edges_and_multiples():
    klein = found(hc.from_boundaries([[[0, 0]], [[2], [0]]]))
    assert (klein.cycles[0][0].tolist(), klein.labels.tolist()) == ([1], [-1, 0])
    assert found(hc.from_boundaries([[[-1, -1, 1], [1, 1, -1]]])).size.tolist() == [2, 2]
    assert found(hc.from_boundaries([[[2, 3]]])).cycles[0][1].tolist() == [3, -2]
    assert found(hc.from_boundaries([[[2, 0], [2, 0], [0, 0]]]), 0).n_holes == 2
    with pytest.raises(hc.InputError, match="whole numbers"):
        hc.find_holes(hc.from_boundaries([[[0.5, 1.0]]]))


def test_edges_of_no_length_and_repeated_points(roots):
    ring = np.exp(2j * np.pi * np.arange(12) / 12).repeat(3)
    points = np.column_stack([ring.real, ring.imag])
    for complex in ("rips", "alpha"):
        result = found(hc.from_points(points, 0.6, complex))
        assert result.size == pytest.approx([24 * np.sin(np.pi / 12)])
        assert (result.point_labels == 0).all()
    collapsed = found(hc.from_facets([[0, 1], [1, 2], [0, 2]], points=np.ones((3, 2))))
    assert (collapsed.size.tolist(), collapsed.centre.tolist()) == ([0], [[1, 1]])


@pytest.mark.parametrize(
    "shape",
    [
        lambda: shapes.sheet(12, 101),
        lambda: shapes.example("torus"),
        lambda: shapes.surface(3, 101),
        lambda: shapes.voids(4, 101),
    ],
)
def test_clusters_agree_with_the_geometry(shape):
    shape = shape()
    result = found(hc.from_points(shape.points, shape.scale, shape.complex), shape.degree)
    assert result.n_holes == shape.betti
    assert shapes.agreement(result.labels, shape.truth(shape.points[result.simplices])) > 0.95


@pytest.mark.parametrize(
    ("given", "degree", "options"),
    [
        (lambda: shapes.sheet(40, 1, n=8000).recipe(), 1, {}),
        (lambda: shapes.sheet(50, 2, n=9000).recipe(), 1, {"top": 40, "weights": "normalised"}),
        (lambda: shapes.mesh(17, 3), 1, {}),
        (lambda: hc.from_image(bubbles()), 2, {"top": 45}),
    ],
)
def test_holes_that_share_fields_get_nearly_the_same_cells(given, degree, options, monkeypatch):
    exact = hc.find_holes(given(), degree, **options)
    from hcluster_mpi.workflows import hole_labels

    monkeypatch.setattr(hole_labels, "MOST_VALUES_FOR_OWN_FIELDS", 0)
    shared = found(given(), degree, **options)
    assert ("colours" in exact.diagnostics, shared.diagnostics["colours"]) == (False, 16)
    same, energy = shared.labels == exact.labels, exact.strength**2
    assert energy[same].sum() > 0.97 * energy.sum()
    assert np.abs(shared.strength - exact.strength)[same].max() < 0.05 * exact.strength.max()


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("degree", [1, 2])
def test_cells_that_are_no_face_change_nothing(degree, share, monkeypatch):
    """Lone vertices, and lone edges in degree 2, are empty columns of the projection."""
    from hcluster_mpi.workflows import hole_labels

    if share:
        monkeypatch.setattr(hole_labels, "MOST_VALUES_FOR_OWN_FIELDS", 0)
    # The boundaries of 40 simplices, and three cofaces on one cell.
    corners = [list(range(5 * k, 5 * k + degree + 2)) for k in range(40)]
    facets = [np.delete(cell, i).tolist() for cell in corners for i in range(degree + 2)]
    facets += [[*range(300, 301 + degree), 310 + k] for k in range(3)]
    lone = [list(range(400 + 2 * k, 400 + 2 * k + degree)) for k in range(9)]
    plain, padded = (found(hc.from_facets(given), degree) for given in (facets, facets + lone))
    assert padded.n_holes == 40
    assert ("colours" in padded.diagnostics) == share
    assert np.array_equal(padded.labels, plain.labels)
    assert np.allclose(padded.strength, plain.strength, atol=1e-8)


def bubbles():
    block = np.ones((17, 17, 13), dtype=bool)
    block[2::4, 2::4, 2::4] = False
    block[2::8, 3::4, 2::4] = False
    return block


@pytest.mark.parametrize("weights", [None, "normalised", truth.weights_within(2)])
def test_the_dual_graph_gives_the_fields_of_the_full_laplacian(weights):
    image = hc.from_image(bubbles()[:9, :9, :5])
    for top in (None, 3):
        dual = found(image, 2, top=top, weights=weights)
        full = hc.find_holes(image, 2, top=top, weights=weights, solver=hc.Solver("off"))
        assert np.array_equal(dual.labels, full.labels)
        assert np.allclose(dual.strength, full.strength, atol=1e-8)


def test_a_crowded_network_keeps_a_field_for_each_hole_or_says_so(monkeypatch):
    hc.find_holes(gallery.flat_torus())  # starts PETSc, which the next module imports
    from hcluster_mpi.workflows import hole_labels

    hub = [[0, i] for i in range(1, 80)] + [[i, i + 1] for i in range(1, 79)] + [[0, 1, 2]]
    monkeypatch.setattr(hole_labels, "MOST_VALUES_FOR_OWN_FIELDS", 0)
    assert "colours" not in found(hub).diagnostics
    monkeypatch.setattr(hole_labels, "MOST_VALUES_IF_CROWDED", 0)
    assert "clusters are rough" in found(hub).warnings[0]


@pytest.mark.parametrize("shift", [0, 6])
def test_in_a_periodic_box_the_smallest_void_is_the_sum_of_the_others(shift):
    block = np.ones((8, 8, 8), dtype=bool)
    block[1:4, 1:4, 1:4] = block[4, 4, 1:3] = block[6, 6, 6] = False  # the first two share an edge
    result = found(hc.from_image(np.roll(block, shift, axis=0), periodic=True), 2)
    assert result.size[3:].tolist() == [54, 10]
    assert result.centre[3] == pytest.approx([(2.5 + shift) % 8, 2.5, 2.5])


def test_a_bar_that_never_ends_at_an_infinite_scale():
    square = [[0, 1, np.inf, 1], [1, 0, 1, np.inf], [np.inf, 1, 0, 1], [1, np.inf, 1, 0]]
    (hole,) = found(hc.from_distances(square, np.inf)).holes
    assert (hole["birth"], hole["death"], hole["vertices"]) == (1, np.inf, [0, 1, 2, 3])


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_order_does_not_depend_on_the_unit(unit):
    points = np.array([[0, 0], [1, 0], [0, 1], [-3, 0], [0, -3]]) * unit
    edges = [[0, 1], [1, 2], [0, 2], [0, 3], [3, 4], [0, 4]]
    sizes = found(hc.from_facets(edges, points=points)).size / unit
    assert sizes == pytest.approx(np.array([3, 1]) * (2 + 2**0.5))
    with pytest.raises(hc.InputError, match="overflow"), np.errstate(all="ignore"):
        hc.find_holes(hc.from_facets(edges, points=points / unit * 1e200))


def test_tightening_may_find_loops_that_the_spaced_roots_missed(monkeypatch):
    monkeypatch.setattr(loops, "ARCS_FOR_ALL_ROOTS", 0)
    monkeypatch.setattr(loops, "SPACING", 3)
    image = hc.from_image(np.random.default_rng(0).random((40, 40)) < 0.7)
    assert found(image).n_holes == hc.harmonic_clustering(image).betti

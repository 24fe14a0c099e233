import gudhi
import numpy as np
import pytest

from hcluster_mpi.complexes.meshes.polygons import triangulate


def betti_of(facets):
    tree = gudhi.SimplexTree()
    for group in facets:
        for facet in group:
            tree.insert(facet)
    tree.compute_persistence(homology_coeff_field=251, persistence_dim_max=True)
    return [*tree.betti_numbers(), 0, 0][:3]


def cellular_betti(polygons):
    """From the boundary matrices of the polygons themselves, without cutting them."""
    sides = [list(zip(polygon, np.roll(polygon, -1), strict=True)) for polygon in polygons]
    edges = sorted({tuple(sorted(side)) for boundary in sides for side in boundary})
    vertices = sorted({vertex for edge in edges for vertex in edge})
    b1 = np.array([[int(v == b) - int(v == a) for a, b in edges] for v in vertices])
    b2 = np.zeros((len(edges), len(polygons)))
    for column, boundary in enumerate(sides):
        for a, b in boundary:
            b2[edges.index((min(a, b), max(a, b))), column] += 1 if a < b else -1
    r1, r2 = np.linalg.matrix_rank(b1), np.linalg.matrix_rank(b2)
    return [len(vertices) - r1, len(edges) - r1 - r2, len(polygons) - r2]


def cut(polygons):
    points = np.random.default_rng(0).random((9, 3))
    return triangulate(np.concatenate(polygons), np.array(list(map(len, polygons))), points)


@pytest.mark.parametrize("seed", range(60))
def test_random_polygons_keep_their_homology(seed):
    rng = np.random.default_rng(seed)
    polygons = {}
    for _ in range(rng.integers(1, 12)):
        polygon = rng.choice(8, rng.integers(3, 7), replace=seed % 2)
        if (polygon != np.roll(polygon, 1)).all():
            polygons[frozenset(polygon)] = polygon
    polygons = [*polygons.values(), np.array([0, 1, 2, 8])]
    assert betti_of(cut(polygons)[0]) == cellular_betti(polygons)


def test_only_a_clash_adds_a_vertex():
    assert len(cut([[0, 1, 2, 3], [1, 2, 4, 5]])[1]) == 9
    facets, points = cut([[0, 1, 2, 3], [0, 2]])
    assert betti_of(facets) == [1, 1, 0]
    assert np.allclose(points[9:], [points[:4].mean(axis=0)])


def test_repeated_faces_and_corners_count_once():
    facets, _ = cut([[0, 1, 2, 3], [2, 1, 0, 3], [4, 4, 5, 6], [7, 7, 7]])
    assert sorted(row for group in facets for row in group.tolist()) == [
        [0, 1, 2],
        [0, 2, 3],
        [4, 5, 6],
        [7],
    ]


def test_off_torus_of_coloured_quads(load):
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    grid = [(i, j) for i in range(3) for j in range(3)]
    quads = [" ".join(str((i + a) % 3 * 3 + (j + b) % 3) for a, b in steps) for i, j in grid]
    text = "OFF9 9 18\n" + "".join(f"{i} {j} 0\n" for i, j in grid)
    mesh = load(text + "".join(f"4 {quad} 0.5 0.5 1\n" for quad in quads))
    assert betti_of(mesh.facets) == [1, 2, 1]
    assert mesh.points[:9, :2].tolist() == list(map(list, grid))

"""Solids are cut into simplices, and vertices welded, without a change of topology."""

from itertools import combinations, permutations, product

import gudhi
import numpy as np
import pytest

from hcluster_mpi.complexes.meshes.polygons import triangulate
from hcluster_mpi.complexes.meshes.polyhedra import corner_pairs, tetrahedralise
from hcluster_mpi.complexes.meshes.weld import distinct_points, welded_rows

CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
SIDES = [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
NO_QUADS = np.empty((0, 4), dtype=np.int64)


def betti_of(facets):
    tree = gudhi.SimplexTree()
    for table in facets:
        for facet in table.tolist():
            tree.insert(sorted(set(facet)))
    tree.compute_persistence(homology_coeff_field=251, persistence_dim_max=True)
    return [*tree.betti_numbers(), 0, 0, 0][:4]


def betti_of_voxels(filled):
    cubical = gudhi.CubicalComplex(top_dimensional_cells=np.where(filled, 0.0, 1.0))
    cubical.compute_persistence()
    return cubical.persistent_betti_numbers(0, 0)


def six_tetrahedra(cube):
    corner = {tuple(place): vertex for place, vertex in zip(CUBE, cube, strict=True)}
    paths = [np.cumsum([(0, 0, 0), *steps], axis=0) for steps in permutations(np.eye(3, dtype=int))]
    return [[corner[tuple(place)] for place in path] for path in paths]


def voxel_mesh(rng, filled, ways):
    """Each voxel is filled in its own way, and the vertices are numbered at random."""
    shape = np.add(filled.shape, 1)
    numbers = rng.permutation(shape.prod()).reshape(shape)
    points = list(np.argwhere(numbers >= 0)[np.argsort(numbers.ravel())].astype(float))
    cells = {4: [], 5: [], 6: [], 8: []}
    for place in np.argwhere(filled):
        cube = numbers[tuple((place + CUBE).T)]
        match ways[tuple(place)]:
            case "cube":
                cells[8].append(cube)
            case "wedges":
                cells[6] += [cube[[0, 1, 2, 4, 5, 6]], cube[[0, 2, 3, 4, 6, 7]]]
            case "collapsed":
                cells[8] += [cube[[0, 1, 2, 2, 4, 5, 6, 6]], cube[[0, 2, 3, 3, 4, 6, 7, 7]]]
            case "pyramids":
                cells[5] += [[*cube[side], len(points)] for side in SIDES]
                points.append(place + 0.5)
            case "tetrahedra":
                cells[4] += six_tetrahedra(cube)
    tables = {size: np.array(rows, dtype=int).reshape(-1, size) for size, rows in cells.items()}
    return tables.pop(4), [table for table in tables.values() if len(table)], np.array(points)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("tetrahedra", [[], ["tetrahedra"]])
@pytest.mark.parametrize("layers", [1, 3])  # with 3, a square may lie on the ends of two wedges
def test_mixed_solids_keep_homology_and_volume(seed, tetrahedra, layers):
    rng = np.random.default_rng(seed)
    filled = rng.random((4, 4, 3)) < rng.uniform(0.3, 0.9)
    fillings = ["cube", "wedges", "collapsed", "pyramids", *tetrahedra]
    ways = np.broadcast_to(rng.choice(fillings, (4, 4, layers)), filled.shape)
    simplices, solids, points = voxel_mesh(rng, filled, ways)
    facets, cut_points = tetrahedralise(solids, NO_QUADS, [simplices], points)
    facets.append(simplices)
    assert betti_of(facets) == betti_of_voxels(filled)
    corners = cut_points[np.concatenate([table for table in facets if table.shape[1] == 4])]
    volume = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 6
    assert volume == pytest.approx(filled.sum())
    assert tetrahedra or layers > 1 or len(cut_points) == len(points)


def test_boundary_quads_add_nothing_to_their_cube():
    cube = np.random.default_rng(0).permutation(8)
    facets, _ = tetrahedralise([cube[None]], cube[SIDES][:, ::-1], [], np.zeros((8, 3)))
    assert betti_of(facets) == [1, 0, 0, 0]


@pytest.mark.parametrize("ends", [(0, 2), (1, 3), (0, 6), (1, 7)])
def test_a_strut_between_far_corners_stays_a_loop(ends):
    strut = np.array([ends])
    facets, _ = tetrahedralise([np.arange(8)[None]], NO_QUADS, [strut], CUBE * 1.0)
    assert betti_of([*facets, strut]) == [1, 1, 0, 0]


def test_a_diagonal_avoids_the_edges_of_solids():
    tetrahedron = np.array([[0, 2, 5, 6]])
    taken = corner_pairs([tetrahedron])
    facets, _ = triangulate(np.arange(5), np.array([5]), np.zeros((7, 3)), taken)
    assert betti_of([*facets, tetrahedron]) == [1, 1, 0, 0]


@pytest.mark.parametrize("unit", [1e-20, 1.0, 1e20])
def test_welding_bridges_round_off_and_nothing_more(unit):
    angles = np.array([0, 1, 2, 3, 2 * np.pi, 1e-9])
    points = unit * np.vstack([np.column_stack([np.cos(angles), np.sin(angles)]), [1e30, 0]])
    places, numbers = distinct_points(points)
    assert numbers.tolist() == [0, 1, 2, 3, 0, 4, 5]
    assert np.array_equal(places, np.delete(points, 4, axis=0))


def test_welding_agrees_with_comparing_all_pairs():
    rng = np.random.default_rng(0)
    points = rng.choice(list(product([-0.0, 0.0, 1.0], repeat=3)), 40)
    used, expected = rng.random(40) < 0.7, np.arange(40)
    for first, second in combinations(np.flatnonzero(used), 2):
        if (points[first] == points[second]).all():
            expected[second] = expected[first]
    assert welded_rows(points, used).tolist() == expected.tolist()

"""`find_holes` and one peer on one input: ``python -m benchmarks.hole_peers PEER``.

Prints the seconds and the total length of the loops of both, once the peer's are checked.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.spatial import Delaunay

import hcluster_mpi as hc
from hcluster_mpi.complexes.base import Complex
from hcluster_mpi.runtime.arrays import Floats, Ints

from . import shapes

T = TypeVar("T")
Outcome = tuple[Complex, float, list[Ints]]  # the input, seconds, and each loop's oriented edges
REPEATS = 3


def fastest(work: Callable[[], T]) -> tuple[float, T]:
    runs = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        found = work()
        runs.append(time.perf_counter() - began)
    return min(runs), found


def gmsh() -> Outcome:
    """A block with 9 bores. Meshing is not timed."""
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.025)
    occ, mesh = gmsh.model.occ, gmsh.model.mesh
    places = [(0.2 + 0.3 * i, 0.2 + 0.3 * j) for i in range(3) for j in range(3)]
    bores = [(3, occ.addCylinder(x, y, -1, 0, 0, 3, 0.04 + x * y / 12)) for x, y in places]
    solid = occ.cut([(3, occ.addBox(0, 0, 0, 1, 1, 0.5))], bores)[0]
    occ.synchronize()
    domain = gmsh.model.addPhysicalGroup(3, [tag for _, tag in solid])
    mesh.generate(3)
    tags, coordinates, _ = mesh.getNodes()
    points = np.zeros((int(tags.max()), 3))
    points[tags.astype(int) - 1] = coordinates.reshape(-1, 3)
    tetrahedra = mesh.getElementsByType(4)[1].astype(int).reshape(-1, 4) - 1
    mesh.addHomologyRequest("Homology", [domain], [], [1])
    seconds, groups = fastest(mesh.computeHomology)
    entities = [gmsh.model.getEntitiesForPhysicalGroup(*group)[0] for group in groups]
    loops = [mesh.getElementsByType(1, tag)[1].astype(int).reshape(-1, 2) - 1 for tag in entities]
    return hc.from_facets(tetrahedra, points=points), seconds, loops


def igraph() -> Outcome:
    """Roads: the shorter edges of a Delaunay triangulation, less some. igraph counts edges."""
    import igraph

    random = np.random.default_rng(0)
    points = random.random((4000, 2))
    edges = np.unique(
        np.sort(Delaunay(points).simplices[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2)), axis=0
    )
    lengths = np.linalg.norm(np.diff(points[edges], axis=1)[:, 0], axis=1)
    edges = edges[np.argsort(lengths * random.uniform(0.5, 1.5, len(edges)))[:5600]]
    seconds, cycles = fastest(igraph.Graph(edges.tolist()).minimum_cycle_basis)
    return hc.from_facets(edges), seconds, [_walk(edges[list(cycle)]) for cycle in cycles]


def homcloud() -> Outcome:
    """A sheet with 20 holes: the alpha barcode, and the optimal 1-cycle of the 20 longest bars."""
    import homcloud.interface as homcloud

    shape = shapes.sheet(20, seed=200)
    names = list(map(str, range(len(shape.points))))

    def cycles() -> list[list[list[str]]]:
        options = {"save_boundary_map": True, "vertex_symbols": names}
        pairs = homcloud.PDList.from_alpha_filtration(shape.points, **options)[1].pairs()
        longest = sorted(pairs, key=lambda pair: -pair.lifetime())[: shape.betti]
        return [pair.optimal_1_cycle().path_symbols() for pair in longest]

    seconds, paths = fastest(cycles)
    return hc.from_points(shape.points), seconds, [_walk(np.array(p).astype(int)) for p in paths]


def _walk(edges: Ints) -> Ints:
    """The edges of a simple loop, each turned to go on from the one before."""
    left, walk = [tuple(edge) for edge in edges[1:].tolist()], [tuple(edges[0].tolist())]
    while left:
        left.remove(edge := next(edge for edge in left if walk[-1][1] in edge))
        walk.append(edge if edge[0] == walk[-1][1] else edge[::-1])
    return np.array(walk)


def checked_length(given: Complex, loops: list[Ints], points: Floats | None) -> float:
    """They must be closed, lie in the complex, and be a basis of its homology."""
    harmonics = hc.gather_embedding(hc.harmonic_basis(hc.distribute(given)))
    row_of = {edge: row for row, edge in enumerate(map(tuple, harmonics.simplices.tolist()))}
    classes = []
    for loop in loops:
        assert sorted(loop[:, 0]) == sorted(loop[:, 1]), "the peer's loop is not closed"
        rows = [row_of[edge] for edge in map(tuple, np.sort(loop).tolist())]
        classes.append(np.sign(loop[:, 1] - loop[:, 0]) @ harmonics.embedding[rows])
    assert np.linalg.matrix_rank(np.array(classes), 1e-8) == len(loops) == harmonics.betti
    edges = np.vstack(loops)
    if points is None:
        return float(len(edges))
    return float(np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1).sum())


def main(name: str) -> None:
    try:
        given, theirs, loops = {"gmsh": gmsh, "igraph": igraph, "homcloud": homcloud}[name]()
    except (ImportError, OSError) as error:
        print(json.dumps({"missing": str(error)}))
        return
    ours, holes = fastest(lambda: hc.find_holes(given))
    lengths = checked_length(given, loops, holes.points), float(holes.size.sum())
    facts = {"edges": holes.n_simplices, "betti": holes.betti}
    print(json.dumps(facts | {"seconds": [theirs, ours], "lengths": lengths}))


if __name__ == "__main__":
    main(sys.argv[1])

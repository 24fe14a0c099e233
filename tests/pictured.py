"""Small results of every kind, for the tests of pictures and exports."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from hcluster_mpi import Clustering, Solver, from_points, gallery, harmonic_clustering
from hcluster_mpi.complexes.chain_complex import from_boundaries
from hcluster_mpi.complexes.grids.cubical import from_image
from hcluster_mpi.workflows.spectral import spectral_clustering

AWKWARD_NAMES = [
    "</script><script>window.ran = 1</script>",
    '<img src="x" onerror="window.ran = 1">',
    "<a href='other.html'>b</a> &amp; c",
    "=1+1",
    '-2,"x"',
    r"$\unknown{$",
    "Zoë 名\n@SUM(A1)",
]
TWO_LOOPS = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5], [5, 6]]


def made(simplices, labels, embedding=None, **fields):
    """A result that no solver made."""
    simplices, labels = np.asarray(simplices), np.asarray(labels)
    lines = np.eye(labels.max() + 1)
    if embedding is None:
        embedding = np.vstack([lines, np.ones(len(lines))])[labels]
    facts = {"degree": simplices.shape[1] - 1, "complex": "simplicial", "directions": lines}
    facts |= {"residual": 0.0, "presolve": False, "ranks": 1, "clear_lines": len(lines)}
    return Clustering(simplices=simplices, labels=labels, embedding=embedding, **facts | fields)


def circles(dimension):
    angles = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(dimension, 2)))[0]
    return np.vstack([circle, circle + [3, 0]]) @ turn.T


def sphere(degree):
    return harmonic_clustering(list(combinations(range(degree + 2), degree + 1)), degree)


def hollow(dimension):
    mask = np.ones((3,) * dimension, dtype=bool)
    mask[(1,) * dimension] = False
    return from_image(mask)


def many_loops(count):
    edges = (3 * np.arange(count)[:, None, None] + [[0, 1], [0, 2], [1, 2]]).reshape(-1, 2)
    return made(edges, np.arange(count).repeat(3))


def labelled_points():
    labels = np.repeat([0, 1], 30)
    bars = np.array([[0, 0, np.inf], [1, 0.1, 1], [1, 0.1, 0.9], [0, 0, 0.5], [2, 1, 1.1]])
    return made(
        np.arange(60)[:, None], labels, point_labels=labels, points=circles(2), barcode=bars
    )


KINDS = {
    "everything": lambda: harmonic_clustering(
        from_points(circles(2)), solver=Solver(eigenvectors=4)
    ),
    "space": lambda: harmonic_clustering(from_points(circles(3), scale=0.15)),
    "seven dimensions": lambda: harmonic_clustering(from_points(circles(7), scale=0.3)),
    "a line": lambda: made([[0, 1], [1, 2]], [-1, -1], points=np.array([[0.0], [1], [3]])),
    "one vertex": lambda: made([[0]], [0], points=np.zeros((1, 3))),
    "vertices": lambda: harmonic_clustering([[0, 1], [2, 3], [3, 4], [10**12, 5]], 0),
    "names": lambda: replace(harmonic_clustering(TWO_LOOPS), vertex_names=AWKWARD_NAMES),
    "no hole": lambda: harmonic_clustering([[0, 1, 2]]),
    "flat torus": lambda: harmonic_clustering(gallery.flat_torus()),
    "many loops": lambda: many_loops(200),
    "triangles": lambda: sphere(2),
    "tetrahedra": lambda: sphere(3),
    "degree 5": lambda: sphere(5),
    "squares": lambda: harmonic_clustering(hollow(3), 2),
    "pixels": lambda: harmonic_clustering(hollow(2), 2),
    "voxels": lambda: harmonic_clustering(hollow(3), 3),
    "chain": lambda: harmonic_clustering(from_boundaries([np.zeros((1, 3)), [[2], [0], [0]]])),
    "spectral": lambda: spectral_clustering(TWO_LOOPS, 2),
    "points": labelled_points,
}


@cache
def result_of(kind):
    return KINDS[kind]()

"""The ways to find lines, compared by their agreement with the true clusters."""

from collections.abc import Iterator

import numpy as np

from hcluster_mpi import gallery
from hcluster_mpi.clustering.lines.assign import assign
from hcluster_mpi.clustering.lines.methods import METHODS
from hcluster_mpi.clustering.lines.picked import Lines
from hcluster_mpi.results.clustering import Clustering
from hcluster_mpi.runtime.arrays import Floats, Ints

from .measure import table
from .shapes import agreement, solved_example, surface


def methods() -> None:
    header = ["Shape", "β", "True clusters", *METHODS, "lines fitted to the truth"]
    table("Agreement with the true clusters (clusters found)", header, _rows())


def _rows() -> Iterator[list[object]]:
    scores: list[list[float]] = []
    for name, (result, truth) in _cases():
        embedding, cells = result.embedding, []
        scores.append([])
        for method in [*(method() for method in METHODS.values()), _fitted(embedding, truth)]:
            labels, directions = assign(embedding, method.find_lines(embedding))
            scores[-1].append(agreement(labels, truth))
            cells.append(f"{scores[-1][-1]:.3f} ({len(directions)})")
        yield [name, result.betti, int(truth.max()) + 1, *cells]
    yield ["mean", "", "", *(f"{score:.3f}" for score in np.mean(scores, axis=0))]


def _cases() -> Iterator[tuple[str, tuple[Clustering, Ints]]]:
    for name in gallery.EXAMPLES:
        yield name, solved_example(name)
    for genus in range(3, 10):
        shape = surface(genus)
        result, truth = shape.solve(shape.points, shape.scale)
        if result.betti != shape.betti:
            raise SystemExit(f"the surface of genus {genus} has betti {result.betti}")
        yield f"genus {genus}", (result, truth)


def _fitted(embedding: Floats, truth: Ints) -> Lines:
    """The principal axis of each true cluster: what someone who knows the answer would pick."""
    clusters = (embedding[truth == cluster] for cluster in range(truth.max() + 1))
    return Lines([np.linalg.eigh(rows.T @ rows)[1][:, -1] for rows in clusters])

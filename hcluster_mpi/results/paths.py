"""Paths, clustered by how they pass the holes."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import Floats, Ints
from .base import Result, sizes_of
from .facts import Facts
from .notebook import html_summary
from .text import counted, of_complex
from .text_table import first_rows
from .with_holes import AroundHoles

MOST_HOLES = 8  # with a column in the printed table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Paths(AroundHoles):
    """Paths on a complex, in the order in which they first appear. Made by `cluster_paths`.

    Attributes
    ----------
    path_labels : (paths,) array
        Each path's cluster, from 0 by falling size; -1 marks a path that is in no cluster.
    path_embedding : (paths, betti) array
        The sum of ψ along each path.
    path_turns : (paths, k) array
        The same in another basis: how far each path goes around each listed hole, in turns.
    path_names : list of str or None
        The tracks' names, where they have some.
    simplices, embedding : (N, 2) and (N, betti) arrays
        The edges and ψ, as in a `Clustering`.
    offsets, steps : (paths + 1,) and (m,) arrays
        Path i has the steps from ``offsets[i]`` to ``offsets[i + 1]``, with its gaps joined. A step
        along row r of ``simplices`` is r, and one against it is -1 - r. See `walk`.
    holes : list of dict
        The table, a row for each hole. ``cycles``, ``size`` and ``centre`` are as in `Holes`.
    labels : (N,) array
        The last cluster that uses each edge, or -1.

    Examples
    --------
    Two paths that pass a hole on opposite sides differ by one turn.

    >>> from hcluster_mpi import cluster_paths
    >>> result = cluster_paths([[0, 1], [1, 2], [2, 3], [0, 3]], [[0, 1, 2], [0, 3, 2]])
    >>> round(float(np.ptp(result.path_turns)), 6), result.walk(1).tolist()
    (1.0, [0, 3, 2])
    """

    embedding: Floats
    path_embedding: Floats
    path_turns: Floats
    path_labels: Ints
    path_names: list[str] | None = None
    offsets: Ints
    steps: Ints

    @property
    def n_paths(self) -> int:
        return len(self.path_labels)

    @property
    def path_cluster_sizes(self) -> list[int]:
        return sizes_of(self.path_labels)

    @property
    def cluster_turns(self) -> Floats:
        """The mean turns of each cluster's paths around each hole."""
        sums = np.zeros((self.path_labels.max() + 2, self.path_turns.shape[1]))
        np.add.at(sums, self.path_labels + 1, self.path_turns)
        return np.asarray(sums[1:] / np.c_[self.path_cluster_sizes])

    def walk(self, path: int) -> Ints:
        """The vertices that a path visits; none if it stays at one."""
        path = range(self.n_paths)[path]
        steps = self.steps[self.offsets[path] : self.offsets[path + 1]]
        ends = along(self.simplices, steps)
        return np.append(ends[:1, 0], ends[:, 1])

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it."""
        return super().summary() | {
            "n_paths": self.n_paths,
            "path_cluster_sizes": self.path_cluster_sizes,
            "cluster_turns": self.cluster_turns.tolist(),
        }

    def __repr__(self) -> str:
        sizes, listed = self.path_cluster_sizes, self.n_holes
        unclustered = self.n_paths - sum(sizes)
        lines = [
            of_complex(Result.summary(self)),
            f"holes        {self.betti:,} of degree 1"
            + f", and the paths are compared around {listed:,} of them" * (listed < self.betti),
            f"paths        {sum(sizes):,} in {counted(len(sizes), 'cluster')}"
            + f", and {unclustered:,} unclustered" * bool(unclustered),
        ]
        if not listed:
            return "\n".join(lines)
        turns = self.cluster_turns[:, :MOST_HOLES].round(2) + 0.0
        rows = [
            {"cluster": cluster, "paths": size} | {f"hole {i}": it for i, it in enumerate(row)}
            for cluster, (size, row) in enumerate(zip(sizes, turns.tolist(), strict=True))
        ]
        if rows:
            lines += ["", "How many times each cluster's paths go around each hole, on average:"]
            lines += first_rows(rows)
        return "\n".join([*lines, "", *first_rows(self.holes, self.metric == "haversine")])

    def _repr_html_(self) -> str:
        return html_summary(repr(self), self.path_labels)


def along(edges: Ints, steps: Ints) -> Ints:
    """The tail and the head of each step."""
    ends = edges[np.where(steps < 0, ~steps, steps)]
    return np.where(steps[:, None] < 0, ends[:, ::-1], ends)

"""The result of a run."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..runtime.arrays import Bools, Floats, Ints
from .notebook import html_summary
from .text import diagnosis


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Clustering:
    """Clusters of the cells of one degree. Arrays are named like the result file's datasets.

    Attributes
    ----------
    simplices : (N, p + 1) array
        Vertex ids, ascending in each row; the rows are in lexicographic order.
    embedding : (N, betti) array
        The harmonic embedding ψ.
    labels : (N,) array
        The cluster of each row, from 0 by falling size; -1 is unclustered.
    directions : (k, betti) array
        A unit vector on each cluster's line.
    points : (n, d) array or None
        The input's coordinates.
    vertex_names : list of str or None
        The names that the ids stand for.
    barcode : (m, 3) array or None
        Degree, birth and death of each bar, the longest first, if the scale was chosen.
    confidence : (N,) array or None
        From 0 to 1: how surely each row belongs to its cluster.
    eigenvalues, eigenvectors, is_gradient : (m,), (N, m) and (m,) arrays, or None
        The lowest non-zero eigenpairs, if asked for; those that are no gradient are curl.
    sublabels : (N,) array or None
        The clusters, subdivided by those eigenvectors; -1 is unclustered.
    point_labels : (n,) array or None
        A cluster for each point, from `label_points`.
    clear_lines : int
        How many clusters stand out: they hold a third of the embedding along their line.
    residual : float
        The largest norm of a boundary or coboundary of a basis vector.
    """

    simplices: Ints
    embedding: Floats
    labels: Ints
    directions: Floats
    points: Floats | None = None
    vertex_names: list[str] | None = None
    barcode: Floats | None = None
    confidence: Floats | None = None
    eigenvalues: Floats | None = None
    eigenvectors: Floats | None = None
    is_gradient: Bools | None = None
    sublabels: Ints | None = None
    point_labels: Ints | None = None

    degree: int
    complex: str
    scale: float | None = None
    residual: float
    presolve: bool
    ranks: int
    clear_lines: int = 0
    seconds: dict[str, float] = field(default_factory=dict)
    peak_memory_mb: list[float] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    diagnostics: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)

    @property
    def betti(self) -> int:
        return int(self.embedding.shape[1])

    @property
    def n_simplices(self) -> int:
        return len(self.simplices)

    @property
    def cluster_sizes(self) -> list[int]:
        return _sizes(self.labels)

    @property
    def unclustered(self) -> int:
        return int(np.count_nonzero(self.labels < 0))

    @property
    def is_harmonic(self) -> bool:
        """False for labels of points, and for graph spectral clustering."""
        return self.point_labels is None and self.settings.get("method") != "spectral"

    def summary(self) -> dict[str, Any]:
        """The figures of the run, as ``--json`` prints them."""
        figures = {name: getattr(self, name) for name in _SUMMARY}
        if self.eigenvalues is not None and self.is_gradient is not None:
            figures["eigenvalues"] = self.eigenvalues.tolist()
            figures["is_gradient"] = self.is_gradient.tolist()
        if self.sublabels is not None:
            figures["subcluster_sizes"] = _sizes(self.sublabels)
        if self.point_labels is not None:
            figures["point_cluster_sizes"] = _sizes(self.point_labels)
        return figures

    def __repr__(self) -> str:
        return diagnosis(self.summary(), self.is_harmonic)

    def _repr_html_(self) -> str:
        return html_summary(repr(self), self.labels)


_SUMMARY = (
    *("degree", "betti", "n_simplices", "cluster_sizes", "unclustered", "residual", "ranks"),
    *("clear_lines", "complex", "scale", "presolve", "peak_memory_mb", "seconds", "diagnostics"),
)


def _sizes(labels: Ints) -> list[int]:
    return [int(size) for size in np.bincount(labels + 1)[1:]]

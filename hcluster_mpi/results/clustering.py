"""The results of harmonic clustering, of graph spectral clustering and of `label_points`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..runtime.arrays import Bools, Floats, Ints
from . import text
from .base import Result, sizes_of
from .facts import Facts


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Clustering(Result):
    """Clusters of the cells of one degree. Arrays are named like the result file's datasets.

    Each kind of clustering is a subclass, which the constructor picks from its keywords. An
    attribute that does not apply to a kind is None.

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
        The lowest non-zero eigenpairs, if asked for. Each is either a gradient or a curl.
    sublabels : (N,) array or None
        The clusters, subdivided by those eigenvectors; -1 is unclustered.
    point_labels : (n,) array or None
        A cluster for each point, from `label_points`.
    clear_lines : int
        How many clusters stand out: they hold a third of the embedding along their line.
    residual : float
        The largest norm of a boundary or coboundary of a basis vector.
    warnings : list of str
        What the run warned of.
    betti, n_simplices, unclustered : int
        The numbers of holes, of cells, and of cells in no cluster.
    cluster_sizes : list of int
        The number of cells in each cluster.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> two_loops = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5]]
    >>> result = harmonic_clustering(two_loops)
    >>> result.simplices[result.labels == 1].tolist()
    [[0, 1], [0, 2], [1, 2]]
    """

    embedding: Floats
    directions: Floats
    presolve: bool
    clear_lines: int = 0
    confidence: Floats | None = None
    eigenvalues: Floats | None = None
    eigenvectors: Floats | None = None
    is_gradient: Bools | None = None
    sublabels: Ints | None = None
    point_labels: Ints | None = None

    @classmethod
    def _class_for(cls, values: Mapping[str, object]) -> type[Result]:
        return _kind_of(values) if cls is Clustering and values else cls

    @property
    def betti(self) -> int:
        return int(self.embedding.shape[1])

    @property
    def is_harmonic(self) -> bool:
        """False for labels of points, and for graph spectral clustering."""
        return _kind_of(vars(self)) is LineClustering

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it."""
        summary = super().summary() | {"clear_lines": self.clear_lines, "presolve": self.presolve}
        if self.eigenvalues is not None and self.is_gradient is not None:
            summary["eigenvalues"] = self.eigenvalues.tolist()
            summary["is_gradient"] = self.is_gradient.tolist()
        if self.sublabels is not None:
            summary["subcluster_sizes"] = sizes_of(self.sublabels)
        if self.point_labels is not None:
            summary["point_cluster_sizes"] = sizes_of(self.point_labels)
        return summary

    def __repr__(self) -> str:
        return text.of_lines(self.summary())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LineClustering(Clustering):
    """Cells, by the lines of their harmonic embedding: the paper's method."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpectralClustering(Clustering):
    """Vertices, by the lowest eigenvectors of their graph."""

    def __repr__(self) -> str:
        return text.of_spectral(self.summary())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PointClustering(Clustering):
    """Points, by the classes that they belong to. ``embedding`` has a column for each class."""

    point_labels: Ints = field()

    def __repr__(self) -> str:
        return text.of_points(self.summary())


def _kind_of(values: Mapping[str, object]) -> type[Clustering]:
    if values.get("point_labels") is not None:
        return PointClustering
    settings = values.get("settings")
    spectral = isinstance(settings, dict) and settings.get("method") == "spectral"
    return SpectralClustering if spectral else LineClustering

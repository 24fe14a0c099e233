"""Harmonic clustering in the manner of scikit-learn."""

from typing import Any

from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin

from ..geometry.coordinates import as_points
from ..runtime.parallel import Comm
from .label_points import label_points


class HarmonicClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Label points by the holes that they go around, as `label_points` does.

    Parameters
    ----------
    n_clusters : int, optional
        Found from the data if not given.
    comm : mpi4py communicator, optional
        Ranks that all call `fit` together. By default this process works alone, so that
        searches over parameters may run side by side.

    Attributes
    ----------
    labels_ : (n,) array
        The cluster of each point, from 0 by falling size.
    result_ : Clustering
        The whole result, for `plot`, `export` or `save`.
    n_features_in_ : int

    Examples
    --------
    >>> import numpy as np
    >>> angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    >>> circle = np.column_stack([np.cos(angles), np.sin(angles)])
    >>> model = HarmonicClustering().fit(np.vstack([circle, 0.7 * circle + [2, 0]]))
    >>> np.bincount(model.labels_).tolist()
    [60, 60]
    """

    def __init__(self, n_clusters: int | None = None, *, comm: Comm | None = None) -> None:
        self.n_clusters = n_clusters
        self.comm = comm

    def fit(self, X: ArrayLike, y: Any = None) -> "HarmonicClustering":
        """Cluster the rows of ``X``; ``y`` is ignored."""
        from mpi4py import MPI

        comm = MPI.COMM_SELF if self.comm is None else self.comm
        self.result_ = label_points(lambda: as_points(X), self.n_clusters, comm=comm)
        assert self.result_.points is not None
        self.labels_ = self.result_.point_labels
        self.n_features_in_ = self.result_.points.shape[1]
        return self

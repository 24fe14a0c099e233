"""Harmonic clustering in the manner of scikit-learn."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse
from sklearn.base import BaseEstimator, ClusterMixin

from ..geometry.coordinates import as_points
from ..runtime.arrays import mask_of
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, comm_self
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
        The number of columns that `fit` was given.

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

    def fit(self, X: ArrayLike, y: object = None) -> "HarmonicClustering":
        """Cluster the rows of ``X``.

        Parameters
        ----------
        X : (n, d) array
            The coordinates of the points.
        y : None
            Ignored, as by all of scikit-learn's clusterers.

        Returns
        -------
        HarmonicClustering
            This estimator, with ``labels_`` set.

        Raises
        ------
        InputError
            If ``X`` is no table of finite numbers, or ``n_clusters`` cannot be used.
        SolverError
            If the solver reached no answer that passes its checks.
        """
        comm = comm_self() if self.comm is None else self.comm
        self.result_ = label_points(lambda: _checked_points(X), self.n_clusters, comm=comm)
        self.labels_ = self.result_.point_labels
        self.n_features_in_ = np.shape(X)[1]
        return self


class InputTypeError(InputError, TypeError):
    """An entry is no number at all, for which scikit-learn expects a TypeError."""


def _checked_points(X: ArrayLike) -> object:
    """Refuse what is no table of numbers, in words that scikit-learn looks for."""
    if issparse(X) and np.shape(X)[0] != np.shape(X)[-1]:
        raise InputError(
            "sparse input is supported only as a square of distances; pass X.toarray()"
        )
    if issparse(X) or hasattr(X, "columns") or mask_of(X) is not None:
        return X
    try:
        return as_points(X)
    except InputError as error:
        if isinstance(error.__cause__, ValueError):  # ragged rows, or text
            raise
        table = np.asarray(X)
        if np.iscomplexobj(table):
            reason = "Complex data not supported"
        elif isinstance(error.__cause__, TypeError):
            raise InputTypeError(str(error)) from error.__cause__
        elif table.ndim != 2 or len(table) == 0:
            raise
        elif table.size == 0:
            reason = f"0 feature(s) (shape={table.shape}) while a minimum of 1 is required."
        else:
            reason = "NaN and inf are not supported"
        raise InputError(f"{error}. {reason}") from None

"""Labelling points, top to bottom."""

from numbers import Integral
from typing import Any

from ..clustering.points.classes import long_lived
from ..clustering.points.landmarks import choose_landmarks
from ..clustering.points.outcome import labelled
from ..geometry.spaces import as_space
from ..io.atomic import PathLike
from ..results.clustering import Clustering
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.memory import memory_limit
from ..runtime.parallel import Comm, from_root, on_root
from .class_flows import solve_classes
from .job import Job


def label_points(
    points: Any,
    clusters: int | None = None,
    *,
    comm: Comm | None = None,
    output: PathLike | None = None,
    max_memory: float | None = None,
    everywhere: bool = True,
) -> Clustering:
    """Cluster points by the components, loops and voids that they belong to. Collective.

    Parameters
    ----------
    points
        An (n, d) array; or what `read`, `from_points` or `from_distances` returns, if it has
        coordinates or distances; or a function that returns one of these.
        Only rank 0's is looked at.
    clusters : int, optional
        How many clusters to make; by default, as many as the classes set apart.
    comm, output, max_memory, everywhere
        As for `harmonic_clustering`.

    Returns
    -------
    Clustering
        ``point_labels`` has a cluster for each row, from 0 by falling size. ``embedding`` tells,
        from 0 to 1, how much each row belongs to each of ``diagnostics["classes"]``.

    Examples
    --------
    >>> import numpy as np
    >>> angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    >>> circle = np.column_stack([np.cos(angles), np.sin(angles)])
    >>> result = label_points(np.vstack([circle, circle[::2] / 2 + [1.6, 0]]))
    >>> np.bincount(result.point_labels).tolist()
    [60, 30]
    """
    with all_or_none(comm) as comm, memory_limit(max_memory):
        clusters = from_root(comm, lambda: _checked(clusters))
        job = Job(comm, output)
        space: Any
        landmarks: Any
        with job.stage("read", "reading"):
            space, coordinates = on_root(comm, lambda: as_space(points)) or (None, None)
        with job.stage("scale", "finding the long-lived classes"):
            landmarks = on_root(comm, lambda: choose_landmarks(space, clusters or 1))
            classes = from_root(comm, lambda: long_lived(landmarks.filtration))
        flows = solve_classes(job, landmarks, classes)
        with job.stage("cluster", "clustering the points"):
            facts = {"points": coordinates, "ranks": comm.size}
            result = on_root(
                comm, lambda: labelled(space, landmarks, classes, flows, clusters, **facts)
            )
        return job.finish(result, everywhere)


def _checked(clusters: Any) -> int | None:
    if clusters is None:
        return None
    if not isinstance(clusters, Integral) or int(clusters) < 1:
        raise InputError(
            f"the number of clusters must be an integer of at least 1, not {clusters!r}"
        )
    return int(clusters)

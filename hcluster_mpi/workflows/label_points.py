"""Labelling points, top to bottom."""

from dataclasses import replace
from numbers import Integral

from ..clustering.points.constants import MOST_LANDMARKS
from ..clustering.points.landmarks import choose_landmarks
from ..clustering.points.outcome import labelled
from ..complexes.base import Complex
from ..complexes.clouds.cloud import PointCloud
from ..complexes.clouds.distances import DistanceRips
from ..complexes.clouds.neighbour_graph import NeighbourGraph
from ..complexes.clouds.points import from_points
from ..complexes.grids.cubical import CubicalComplex
from ..geometry.box import Box
from ..geometry.coordinates import as_points
from ..geometry.spaces import Space, denoised, diffused, in_box, of_coordinates, of_distances
from ..io.atomic import PathLike
from ..io.gate import recognised
from ..results.clustering import Clustering
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, from_root, on_root
from .job import Output, start_job
from .point_fields import point_fields


def label_points(
    points: object,
    clusters: int | None = None,
    *,
    comm: Comm | None = None,
    output: PathLike | None = None,
    max_memory: float | None = None,
    everywhere: bool = True,
    force: bool = False,
) -> Clustering:
    """Cluster points by the components, loops and voids that they belong to. Collective.

    Parameters
    ----------
    points
        A table of coordinates or distances, as for `harmonic_clustering`, but that integers are
        coordinates too; or what `read`, `from_points` or `from_distances` returns; or a function
        that returns one of these. Only rank 0's is looked at. `from_points` sets a metric or a
        periodic box.
    clusters : int, optional
        How many clusters to make; by default, as many as the classes set apart.
    comm, output, max_memory, everywhere, force
        As for `harmonic_clustering`.

    Returns
    -------
    Clustering
        ``point_labels`` has a cluster for each row, from 0 by falling size. ``embedding`` tells,
        from 0 to 1, how much each row belongs to each of ``diagnostics["classes"]``.
        ``confidence`` is low where clusters meet.

    Raises
    ------
    InputError
        If the input is no cloud of points, or ``clusters`` cannot be used.
    SolverError
        If the solver reached no answer that passes its checks.

    Examples
    --------
    >>> import numpy as np
    >>> angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    >>> circle = np.column_stack([np.cos(angles), np.sin(angles)])
    >>> result = label_points(np.vstack([circle, circle[::2] / 2 + [1.6, 0]]))
    >>> np.bincount(result.point_labels).tolist()
    [60, 30]
    """
    with start_job(comm, Output(output, force, everywhere), max_memory) as job:
        wanted = from_root(job.comm, lambda: _checked(clusters))
        recipe = job.read_with(lambda: _settled(recognised(points, points=True)))
        given = job.read_with(lambda: _as_space(recipe.value))
        with job.stage("build", "finding the neighbours"):
            landmarks = on_root(job.comm, lambda: choose_landmarks(given.value[0], wanted or 1))
        fields = point_fields(job, landmarks)
        with job.stage("cluster", "clustering the points"):
            result = on_root(
                job.comm,
                lambda: labelled(*given.value, landmarks.value, fields.value, wanted),
            )
        return job.finish(result.part(lambda it: replace(it, input=recipe.value.describe())))


def _settled(given: Complex) -> Complex:
    """Degrees go on the globe. A box is not repeated, since each row gets one label."""
    return given.settled() if isinstance(given, PointCloud) and given.box is None else given


def _as_space(given: Complex) -> tuple[Space, Floats | None]:
    """The space of what the user gave, and its own coordinates."""
    if isinstance(given, CubicalComplex):
        raise InputError(
            "labels for points need a cloud, and this is an image; `hcluster run` clusters its "
            "cells, or save the coordinates of the pixels that matter as a table"
        )
    if isinstance(given, DistanceRips):
        return of_distances(given.matrix), None
    if isinstance(given, NeighbourGraph):
        return of_distances(given.full_matrix(copies=5)), None
    source = given.source()
    if source.points is None:
        raise InputError(
            f"labels for points need coordinates or distances, and this {source.complex} "
            "complex has neither; `hcluster run` clusters its cells"
        )
    points = as_points(source.points)
    return _of_cloud(given if isinstance(given, PointCloud) else from_points(points)), points


def _of_cloud(cloud: PointCloud) -> Space:
    if cloud.box is not None:
        return in_box(cloud.points, Box(cloud.box))
    space = of_coordinates(cloud.embedded)
    if cloud.metric == "diffusion":
        return diffused(space, MOST_LANDMARKS)
    return space if cloud.keeps_metric else denoised(space)


def _checked(clusters: object) -> int | None:
    if clusters is None:
        return None
    if not isinstance(clusters, Integral) or int(clusters) < 1:
        raise InputError(
            f"the number of clusters must be an integer of at least 1, not {clusters!r}"
        )
    return int(clusters)

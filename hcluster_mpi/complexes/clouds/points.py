"""The choice of a complex on a point cloud."""

from dataclasses import replace

from numpy.typing import ArrayLike

from ...geometry.box import as_box
from ...geometry.coordinates import as_points
from ...runtime.errors import InputError
from ..base import as_scale
from .alpha import AlphaComplex
from .cloud import DEGREES
from .cloud import PointCloud as PointCloud
from .rips import RipsComplex

MOST_ALPHA_DIMENSIONS = 3  # above, the Delaunay triangulation outgrows a Rips complex


METRICS = ("auto", "euclidean", "cosine", "correlation", "diffusion", "haversine")


def from_points(
    points: ArrayLike,
    scale: float | str = "auto",
    complex: str = "auto",
    *,
    box: ArrayLike | None = None,
    metric: str = "auto",
) -> PointCloud:
    """The alpha or Rips complex of a point cloud.

    Parameters
    ----------
    points : (n, d) array
        A row of coordinates for each point.
    scale : float or "auto"
        The radius of an alpha complex, or the longest edge of a Rips complex. "auto" chooses
        one from persistent homology.
    complex : {"auto", "alpha", "rips"}
        "auto" takes alpha in up to 3 dimensions, and Rips above.
    box : array, optional
        A periodic box: a length for each axis, in space perhaps followed by the angles alpha, beta
        and gamma in degrees; or its vectors as rows. An axis of length 0 or ``inf`` is open.
    metric : {"auto", "euclidean", "cosine", "correlation", "diffusion", "haversine"}
        "auto" is Euclidean unless, with an automatic scale, noise in many dimensions hides the
        holes. "haversine" takes rows of longitude and latitude in degrees, and measures in metres.

    Returns
    -------
    Complex
        A recipe to pass to `find_holes` or another function, which builds the cells.

    Raises
    ------
    InputError
        If the points are no table of finite numbers, or the scale, box or metric does not suit
        them.

    Examples
    --------
    >>> from_points([[0, 0], [1, 0], [0, 1]])
    <alpha complex of 3 points in 2 dimensions>
    """
    cloud = RipsComplex(as_points(points), as_scale(scale))
    return with_complex(
        with_metric(cloud if box is None else with_box(cloud, box), metric), complex
    )


def from_degrees(points: ArrayLike) -> PointCloud:
    """Of columns named like longitude and latitude: on the globe, unless a scale is given."""
    return replace(from_points(points), metric=DEGREES)


def with_box(cloud: PointCloud, box: ArrayLike | None) -> PointCloud:
    found = None if box is None else as_box(box, cloud.points.shape[1])
    if found and cloud.metric not in (None, DEGREES):
        raise InputError(
            f"the {cloud.metric} distance takes no box; drop --metric to keep the periodic box, "
            "or give --box none to ignore it"
        )
    metric = None if found and cloud.metric == DEGREES else cloud.metric
    return replace(cloud, box=found.vectors if found else None, metric=metric)


def with_metric(cloud: PointCloud, metric: str) -> PointCloud:
    if metric not in METRICS:
        raise InputError(f"the metric is one of {', '.join(METRICS)}, not {metric!r}")
    if metric == "auto":
        return cloud
    named = replace(cloud, metric=None if metric == "euclidean" else metric, keeps_metric=True)
    return with_box(named, cloud.box)


def with_complex(cloud: PointCloud, complex: str) -> PointCloud:
    if complex not in ("auto", "alpha", "rips"):
        raise InputError(f"the complex on points is auto, alpha or rips, not {complex!r}")
    dimension = (cloud.view.coordinates if cloud.view else cloud.points).shape[1]
    if complex == "rips" or (complex == "auto" and dimension > MOST_ALPHA_DIMENSIONS):
        return RipsComplex(**cloud.shared_fields())
    return AlphaComplex(**cloud.shared_fields(), is_asked_for=complex == "alpha")

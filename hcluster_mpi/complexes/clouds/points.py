"""The choice of a complex on a point cloud."""

from numpy.typing import ArrayLike

from ...geometry.coordinates import as_points
from ...runtime.errors import InputError
from ..base import as_scale
from .alpha import AlphaComplex
from .cloud import PointCloud as PointCloud
from .rips import RipsComplex

MOST_ALPHA_DIMENSIONS = 3  # above, the Delaunay triangulation outgrows a Rips complex


def from_points(
    points: ArrayLike, scale: float | str = "auto", complex: str = "auto"
) -> PointCloud:
    """The alpha or Rips complex of a point cloud.

    Parameters
    ----------
    points : (n, d) array
    scale : float or "auto"
        The radius of an alpha complex, or the longest edge of a Rips complex. "auto" chooses
        one from persistent homology.
    complex : {"auto", "alpha", "rips"}
        "auto" takes alpha in up to 3 dimensions, and Rips above.

    Examples
    --------
    >>> from_points([[0, 0], [1, 0], [0, 1]])
    <alpha complex of 3 points in 2 dimensions>
    """
    if complex not in ("auto", "alpha", "rips"):
        raise InputError(f"the complex on points is auto, alpha or rips, not {complex!r}")
    coordinates = as_points(points)
    if complex == "auto":
        complex = "alpha" if coordinates.shape[1] <= MOST_ALPHA_DIMENSIONS else "rips"
    return (AlphaComplex if complex == "alpha" else RipsComplex)(coordinates, as_scale(scale))

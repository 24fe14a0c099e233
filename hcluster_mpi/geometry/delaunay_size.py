"""How large a Delaunay triangulation will be. Along a curve in space, it is quadratic."""

from math import factorial

import numpy as np

from ..runtime.arrays import Floats
from . import has_cgal

FIRST_SAMPLE, LAST_SAMPLE = 128, 2048
TAME_GROWTH = 2.6  # of the tetrahedra when the points double; curves have 4
MOST_TRIED = 500_000  # tetrahedra, which take about a second
USUAL_IN_SPACE = 100  # tetrahedra for a point, at most; a smooth surface has 10 to 30


def usual_size(n: int, dimension: int) -> float:
    """The simplices of points in general position: 6 for each in the plane, 29 in space."""
    dimension = min(dimension, n, 100)
    return float(min(0.7 * n * 2.0**dimension * factorial(dimension), 2.0 ** min(n, 1000)))


def excessive_size(points: Floats, radius: float = np.inf) -> float | None:
    """The simplices of a cloud in space that has far more than usual, by samples that double.

    With CGAL, only those up to a radius count.
    """
    n = len(points)
    if points.shape[1] != 3 or n * n / 2 < MOST_TRIED:
        return None
    drawn = np.random.default_rng(0).choice(n, min(n, LAST_SAMPLE), replace=False)
    size, count = FIRST_SAMPLE, _tetrahedra(points[drawn[:FIRST_SAMPLE]], radius)
    while True:
        size, before = 2 * size, count
        count = _tetrahedra(points[drawn[:size]], radius)
        if (growth := count / max(before, 1)) < TAME_GROWTH:
            return None
        if 2 * size > len(drawn) or growth * count > MOST_TRIED:
            break
    whole = count * (n / size) ** np.log2(min(growth, 4))
    return 4 * float(whole) if whole > max(MOST_TRIED, USUAL_IN_SPACE * n) else None


def _tetrahedra(points: Floats, radius: float) -> int:
    points = np.unique(points, axis=0)
    if has_cgal():
        from ._delaunay import Region

        unit = np.abs(points).max() or 1.0
        region = Region(points / unit, 0, len(points))
        if radius == np.inf or region.complete(np.empty(0, dtype=np.int32)) < 0:
            return region.n_cells
        return int(np.count_nonzero(region.take_levels()[-1][1] <= (radius / unit) ** 2))
    from scipy.spatial import Delaunay, QhullError

    try:
        return len(Delaunay(points - points.mean(axis=0)).simplices)
    except QhullError:  # too few points, or flat ones
        return 0

"""From a vector field at the vertices to its integrals over edges or triangles."""

import numpy as np

from ..geometry.box import Box
from ..geometry.globe import RADIUS, Globe, in_space, tangents
from ..geometry.nearest import nearest
from ..runtime.arrays import Floats, Ints
from ..runtime.log import log
from .base import Ambient

SAME_PLACE = 1e-5  # of the extent, which covers coordinates that were saved with six digits


def integrals(points: Floats, ambient: Ambient, vectors: Floats, cells: Ints) -> Floats:
    """The circulation along each edge, or the flux through each triangle in space.

    They are found by the trapezoidal rule, which is exact for a linear field.
    """
    vectors = _widened(vectors, points.shape[1])
    if isinstance(ambient, Globe):
        points, vectors = in_space(points), tangents(points, vectors)
    sides = [points[corner] - points[cells[:, 0]] for corner in cells.T[1:]]
    sides = list(map(ambient.shortest, sides)) if isinstance(ambient, Box) else sides
    measures = sides[0] if len(sides) == 1 else np.cross(*sides) / 2
    if isinstance(ambient, Globe):  # a tangent's product with the chord is the arc's sine
        arcs = 2 * np.arcsin((np.linalg.norm(measures, axis=1) / 2 / RADIUS).clip(max=0.999))
        measures = measures / np.sinc(arcs / np.pi)[:, None]
    sums = sum(np.einsum("ij,ij->i", vectors[corner], measures) for corner in cells.T)
    return np.asarray(sums / cells.shape[1])


def nearest_samples(
    name: str, points: Floats, ambient: Ambient, places: Floats, cells: Ints
) -> Ints:
    """For each point, the nearest of the places at which a field is given."""
    places = _widened(places, points.shape[1])
    if np.array_equal(places, points):
        return np.arange(len(points))
    if isinstance(ambient, Globe):
        points, places = in_space(points), in_space(places)
    elif isinstance(ambient, Box):
        points, places = ambient.wrapped(points), ambient.wrapped(places)
    gaps, rows = nearest(points, places)
    gaps = gaps[np.unique(cells), 0]
    if far := np.count_nonzero(gaps > SAME_PLACE * np.ptp(points, axis=0).max()):
        log.warning(
            f"{name}: {far:,} vertices have no vector at their place, and take the "
            f"nearest, up to {gaps.max():.3g} away"
        )
    return rows[:, 0]


def _widened(rows: Floats, width: int) -> Floats:
    """Mesh files give a plane a third axis."""
    return np.pad(rows[:, :width], [(0, 0), (0, max(width - rows.shape[1], 0))])

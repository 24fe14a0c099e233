"""Cuts polygons into triangles without changing the topology of their mesh."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints, offsets_of


def triangulate(
    corners: Ints, sizes: Ints, points: Floats, taken: Sequence[Ints] = ()
) -> tuple[list[Ints], Floats]:
    """Cut polygons into triangles.

    A polygon becomes a fan of diagonals. A diagonal that is also another edge would glue together
    parts of the mesh that do not meet, so such a polygon is cut around new vertices instead.

    Parameters
    ----------
    corners
        The vertices of all polygons, each in order around its boundary.
    sizes
        The number of corners of each polygon, at least 1.
    points
        The vertices' coordinates.
    taken
        Arrays of the edges that other cells of the mesh have.

    Returns
    -------
    facets
        Arrays of triangles, and of the edges and vertices that were given as faces.
    points
        The coordinates, followed by those of any new vertices.
    """
    groups = _by_size(corners.astype(np.int64), sizes)
    facets = [group for group in groups if group.shape[1] <= 3]
    polygons = [distinct_polygons(group) for group in groups if group.shape[1] > 3]
    if not polygons:
        return facets, points
    blocks, n_points = [points], len(points)
    for group, clashes in zip(
        polygons, _clashes(polygons, [*facets, *taken], n_points), strict=True
    ):
        pinched = (np.diff(np.sort(group), axis=1) == 0).any(axis=1)
        facets.append(_fan(group[~clashes & ~pinched]))
        for cut, chosen in ((_cone, clashes & ~pinched), (_collar, pinched)):
            triangles, added = cut(group[chosen], points, n_points)
            facets.append(triangles)
            blocks.append(added)
            n_points += len(added)
    return [group for group in facets if len(group)], np.concatenate(blocks)


def _by_size(corners: Ints, sizes: Ints) -> list[Ints]:
    """One array of polygons for each size. A corner given twice in a row counts once."""
    offsets = offsets_of(sizes)
    following = np.roll(corners, -1)
    following[offsets[1:] - 1] = corners[offsets[:-1]]
    keep = corners != following
    keep[offsets[:-1]] |= ~np.logical_or.reduceat(keep, offsets[:-1])
    corners, sizes = corners[keep], np.add.reduceat(keep, offsets[:-1], dtype=np.int64)
    firsts = offsets_of(sizes)[:-1]
    return [corners[firsts[sizes == size, None] + np.arange(size)] for size in np.unique(sizes)]


def from_lowest(polygons: Ints) -> Ints:
    """Each polygon from its lowest vertex, in the same direction."""
    size = polygons.shape[1]
    turned = (polygons.argmin(axis=1)[:, None] + np.arange(size)) % size
    return np.take_along_axis(polygons, turned, axis=1)


def in_standard_order(polygons: Ints) -> Ints:
    """Each polygon from its lowest vertex towards the lower of that vertex's neighbours."""
    polygons = from_lowest(polygons)
    backwards = polygons[:, 1] > polygons[:, -1]
    polygons[backwards, 1:] = polygons[backwards, :0:-1]
    return polygons


def edge_keys(ends: Ints, other_ends: Ints, n_points: int) -> Ints:
    """A number for each edge, whatever its direction."""
    return np.asarray(np.minimum(ends, other_ends) * n_points + np.maximum(ends, other_ends))


def distinct_polygons(polygons: Ints) -> Ints:
    """Each polygon once, `in_standard_order`."""
    polygons = in_standard_order(polygons)
    polygons = polygons[np.lexsort(polygons.T[::-1])]
    distinct: Ints = polygons[np.append(True, (polygons[1:] != polygons[:-1]).any(axis=1))]
    return distinct


def _clashes(polygons: list[Ints], others: list[Ints], n_points: int) -> list[Bools]:
    """For each polygon, whether a diagonal of its fan is a side or a diagonal elsewhere."""
    keys = partial(edge_keys, n_points=n_points)
    diagonals = [keys(group[:, :1], group[:, 2:-1]) for group in polygons]
    sides = [keys(group, np.roll(group, -1, axis=1)) for group in polygons + others]
    edges = np.sort(np.concatenate([group.ravel() for group in diagonals + sides]))
    return [
        (np.searchsorted(edges, group, "right") - np.searchsorted(edges, group) > 1).any(axis=1)
        for group in diagonals
    ]


def _triangles(*corners: Ints) -> Ints:
    triangles: Ints = np.stack(np.broadcast_arrays(*corners), axis=-1)
    return triangles.reshape(-1, 3)


def _fan(polygons: Ints) -> Ints:
    return _triangles(polygons[:, :1], polygons[:, 1:-1], polygons[:, 2:])


def _cone(polygons: Ints, points: Floats, first_new: int) -> tuple[Ints, Floats]:
    """Join each side to a new vertex at the centre."""
    centres = first_new + np.arange(len(polygons))[:, None]
    triangles = _triangles(polygons, np.roll(polygons, -1, axis=1), centres)
    return triangles, points[polygons].mean(axis=1)


def _collar(polygons: Ints, points: Floats, first_new: int) -> tuple[Ints, Floats]:
    """Line the boundary with a ring of new vertices.

    Where the boundary passes a vertex twice, two spokes of a cone would be the same edge.
    """
    ring = first_new + np.arange(polygons.size).reshape(polygons.shape)
    ahead, ring_ahead = np.roll(polygons, -1, axis=1), np.roll(ring, -1, axis=1)
    triangles = [_triangles(polygons, ahead, ring), _triangles(ahead, ring, ring_ahead), _fan(ring)]
    inside = (points[polygons] + points[ahead] + points[polygons].mean(axis=1, keepdims=True)) / 3
    return np.concatenate(triangles), inside.reshape(-1, points.shape[1])

"""From the turns of a complex's vertices to an angle for every point, and for new points."""

import numpy as np
from numpy.typing import ArrayLike

from ..complexes.base import Complex, Source
from ..complexes.clouds.cloud import PointCloud
from ..complexes.clouds.metric import MetricComplex
from ..geometry.box import Box
from ..geometry.coordinates import as_points
from ..geometry.nearest import nearest
from ..results.holes import Holes
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError

NEIGHBOURS = 5  # whose angles a point outside the complex averages


def evened(turns: Floats, walk: Ints, lengths: Floats) -> Floats:
    """Turns from a loop's first vertex, made to grow in step with the length along it.

    A harmonic form is weak where the points are dense, and this takes that away.
    """
    along = turns[np.append(walk, walk[0])]
    knots = np.append(0, np.cumsum((np.diff(along) + 0.5) % 1 - 0.5))
    if abs(knots[-1] - 1) > 1e-6 or not lengths.sum():  # steps of half a turn or more
        return turns
    knots = np.maximum.accumulate(knots.clip(0, 1))
    shares = np.append(0, np.cumsum(lengths)) / lengths.sum()
    is_new = np.diff(knots, prepend=-1) > 1e-6
    return np.interp(turns, np.append(knots[is_new], 1), np.append(shares[is_new], 1))


def on_all_points(recipe: Complex, source: Source, known: Floats) -> Floats:
    """Fill the NaNs of each column of angles from the nearest points that have one."""
    view = recipe.view if isinstance(recipe, PointCloud) else None
    space = view.space if view and view.space is not None else source.coordinates
    space = view.coordinates if view and view.space is None else space
    patterns, columns = np.unique(
        np.packbits(np.isnan(known), axis=0).T, axis=0, return_inverse=True
    )
    for pattern in range(len(patterns)):
        block = known[:, chosen := np.flatnonzero(columns.ravel() == pattern)]
        if not (missing := np.isnan(block[:, 0])).any():
            continue
        if space is not None:
            where = source if space is source.points or view is None else Source(source.complex)
            block[missing] = _averaged(where, space[missing], space[~missing], block[~missing])
        elif isinstance(recipe, MetricComplex):
            rows = np.flatnonzero(~missing)
            for point in np.flatnonzero(missing).tolist():
                if np.isfinite(lengths := recipe.distances(point, rows)).any():
                    block[point] = block[rows[lengths.argmin()]]
        known[:, chosen] = block
    return known


def angles_at(result: Holes, points: ArrayLike) -> Floats:
    """The angles of new points around the loops of a result. Serial.

    Each is the circular mean of those of its five nearest input points, in the result's metric.

    Parameters
    ----------
    result : Holes
        From ``find_holes(..., angles=True)`` on an input with coordinates, or loaded.
    points : (m, d) array
        With the columns of the input.

    Returns
    -------
    (m, k) array
        In radians, from 0 to 2π, with a column for each listed loop.

    Raises
    ------
    InputError
        If the result has no angles or no coordinates, or the points have other columns.

    Examples
    --------
    >>> from hcluster_mpi import find_holes
    >>> turn = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    >>> result = find_holes(np.c_[np.cos(turn), np.sin(turn)], angles=True)
    >>> east, west = angles_at(result, [[1.1, 0], [-0.9, 0]])[:, 0]
    >>> round(float(abs(east - west)), 2)
    3.14
    """
    if not isinstance(result, Holes) or result.angles is None or result.points is None:
        raise InputError(
            "new points need a result of `holes --angles` on an input with coordinates"
        )
    if (new := as_points(points)).shape[1] != result.points.shape[1]:
        raise InputError(
            f"the input had {result.points.shape[1]} columns, and these have {new.shape[1]}"
        )
    source = Source(result.complex, box=result.box, metric=result.metric)
    return _averaged(source, new, result.points, result.angles)


def _averaged(source: Source, points: Floats, among: Floats, angles: Floats) -> Floats:
    if isinstance(ambient := source.ambient, Box):
        among, owners = ambient.with_images(ambient.wrapped(among))
        points, angles = ambient.wrapped(points), angles[owners]
    elif ambient is not None:
        none = np.empty((0, 1), dtype=np.int64)
        points, among = (ambient.whole_cells(it, none)[0] for it in (points, among))
    rows = nearest(points, among, min(NEIGHBOURS, len(among)))[1]
    arrows = np.exp(1j * angles)
    return np.asarray(np.angle(sum(arrows[column] for column in rows.T)) % (2 * np.pi))

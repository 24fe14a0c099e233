"""Removing specks from an image, and smoothing it. Both go through it a slab at a time."""

from collections.abc import Callable, Iterator
from functools import partial
from math import prod

import numpy as np

from ...runtime.arrays import AnyArray, Bools
from .grid import Grid
from .slabs import Cubes, planes
from .stored import runs

LARGEST_SPECK = 4  # cubes; faults that fall side by side by chance are seldom more
REACH = 3  # of a Gaussian, in deviations


def despeckled(cubes: Cubes, grid: Grid, least: float, fills_gaps: bool) -> tuple[Cubes, int]:
    """The image in which specks take their neighbours' values, and how many cubes have changed.

    A speck stands ``least`` or more above or below all cubes around it. With ``fills_gaps``, a
    missing cube among cubes that are there is one too.
    """
    mend = partial(_mended, least=least, fills_gaps=fills_gaps)
    changes = []
    for low, slab in _filtered(cubes, grid, LARGEST_SPECK + 2, mend):
        first, *others = changed = np.nonzero(slab != planes(cubes, low, low + len(slab)))
        changes.append(((first + low, *others), slab[changed]))
    if not (count := sum(len(values) for _, values in changes)):
        return cubes, 0
    whole = np.array(planes(cubes, 0, max(cubes.shape)))
    for places, values in changes:
        whole[places] = values
    return whole.transpose(np.argsort(grid.order)), count


def smoothed(
    cubes: Cubes, grid: Grid, width: int, stride: int, blank: float | None = None
) -> AnyArray:
    """By a Gaussian of this deviation, at every ``stride``-th cube.

    Missing cubes stay as they are, and so do those of the value ``blank``.
    """
    slabs = _filtered(cubes, grid, REACH * width, partial(_blurred, width=width, blank=blank))
    across = (slice(None, None, stride),) * (cubes.ndim - 1)
    kept = [slab[(slice(-low % stride, None, stride), *across)].copy() for low, slab in slabs]
    return np.transpose(np.concatenate(kept), np.argsort(grid.order))


def _filtered(
    cubes: Cubes, grid: Grid, halo: int, apply: Callable[[AnyArray], AnyArray]
) -> Iterator[tuple[int, AnyArray]]:
    """Each slab's first plane and its values, from a function that looks ``halo`` cubes far."""
    length, closed = max(cubes.shape), [grid.periodic[axis] for axis in grid.order]
    for low, high in runs(length, prod(cubes.shape) // length):
        start, stop = low - halo, high + halo
        if not closed[0]:
            start, stop = max(start, 0), min(stop, length)
        turns = range(start // length * length, stop, length)
        parts = [planes(cubes, max(start - at, 0), min(stop - at, length)) for at in turns]
        widths = [0, *(halo * it for it in closed[1:])]
        slab = np.pad(np.concatenate(parts), np.c_[widths, widths], "wrap")
        inner = (slice(it, -it or None) for it in widths[1:])
        values = apply(slab.astype(np.result_type(slab.dtype, np.float32), copy=False))
        yield low, values[(slice(low - start, high - start), *inner)]


def _blurred(slab: AnyArray, width: int, blank: float | None) -> AnyArray:
    from scipy.ndimage import gaussian_filter

    blur = partial(gaussian_filter, sigma=width, truncate=REACH)
    if (there := np.isfinite(slab) & (slab != (np.inf if blank is None else blank))).all():
        return np.asarray(blur(slab))
    sums, weights = blur(np.where(there, slab, 0)), blur(there.astype(slab.dtype))
    return np.asarray(np.divide(sums, weights, out=slab.copy(), where=there))


def _mended(slab: AnyArray, least: float, fills_gaps: bool) -> AnyArray:
    for _ in range(2 * fills_gaps):
        slab = np.where(slab == np.inf, _median(slab), slab)
    usual = _median(slab)
    with np.errstate(invalid="ignore", over="ignore"):
        for sign in (1, -1):
            if (odd := (sign * (slab - usual) > least) & np.isfinite(slab)).any():
                slab = sign * _without_peaks(sign * slab, odd, least)
    return slab


def _median(slab: AnyArray) -> AnyArray:
    """Of three along each axis in turn."""
    for axis in np.flatnonzero(np.array(slab.shape) > 2):
        rows = np.moveaxis(slab, axis, 0)
        a, b, c = rows[:-2], rows[1:-1], rows[2:]
        middle = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
        slab = np.moveaxis(np.concatenate([middle[:1], middle, middle[-1:]]), 0, axis)
    return slab


def _without_peaks(slab: AnyArray, odd: Bools, least: float) -> AnyArray:
    """A small group of odd cubes is a speck if it rises more than its neighbours differ.

    A thin line is a large group, and a corner or a bridge has a neighbour as high as itself.
    """
    from scipy.ndimage import label

    groups, count = label(odd, np.ones((3,) * slab.ndim))
    places, of_places = np.argwhere(odd), groups[odd]
    is_small = np.bincount(of_places)[of_places] <= LARGEST_SPECK
    places, of_places = places[is_small], of_places[is_small]
    top, bottom = np.full(count + 1, -np.inf), np.full(count + 1, np.inf)
    for step in np.ndindex((3,) * slab.ndim):
        beside = tuple((places + step - 1).clip(0, np.array(slab.shape) - 1).T)
        counts = ~odd[beside] & np.isfinite(slab[beside])
        np.maximum.at(top, of_places[counts], slab[beside][counts])
        np.minimum.at(bottom, of_places[counts], slab[beside][counts])
    top, bottom = top[of_places], bottom[of_places]
    is_speck = (slab[tuple(places.T)] - top > np.maximum(least, top - bottom)) & (top >= bottom)
    slab[tuple(places[is_speck].T)] = top[is_speck]
    return slab

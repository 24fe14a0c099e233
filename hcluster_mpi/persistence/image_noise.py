"""How noisy an image is, measured so that its objects and its lighting hardly count."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

import numpy as np

from ..complexes.grids.slabs import Cubes, planes
from ..runtime.arrays import AnyArray, Floats

MOST_CUBES, MOST_SAMPLES = 2**24, 2**13  # that are read, and compared at each distance
# Even among crowded objects, a tenth of all neighbours lie on one ground.
QUANTILES, OF_NORMAL = (0.1, 0.5), np.array([0.1257, 0.6745])  # of a difference's size
DIFFERENCES = np.array([[1, -1, 0] / np.sqrt(2), [1, -2, 1] / np.sqrt(6)])
LIGHT = 6  # what changes only over more than this part of a side is lighting
MOST_LEVELS = 8  # of a drawing


@dataclass(frozen=True)
class Noise:
    fine: float  # the deviation from cube to cube
    whole: float  # that at the distance where it is greatest
    step: float  # between the values that the image can have
    is_drawn: bool  # in a few flat tones, so that it has no noise
    padding: float | None  # the value of a blank surround, which says nothing of the noise


def noise_of(cubes: Cubes) -> Noise:
    """From first and second differences, which are normal for any normal noise.

    Objects and slopes raise each quantile of each in another way, so the least estimate counts.
    """
    length = max(cubes.shape)
    run = min(length, max(MOST_CUBES * length // prod(cubes.shape), 3))
    block = planes(cubes, (length - run) // 2, (length + run) // 2)
    levels = np.unique(block.flat[:: max(block.size // 2**18, 1) | 1]).astype(float)
    levels = levels[np.isfinite(levels)]
    step = float(np.diff(levels).min()) if len(levels) > 1 else 0.0
    rng = np.random.default_rng(0)
    samples = list(_triples(block, rng))
    near = np.hstack([np.empty((3, 0)), *(triples for lag, triples in samples if lag == 1)])
    padding, fine, whole = _padding(near, float(block.flat[0])), 0.0, 0.0
    for lag, triples in samples:
        if (
            kept := triples.compress(
                ~np.isin(triples, [] if padding is None else padding).any(axis=0), axis=1
            )
        ).size:
            # Rounding hides noise below a step, and would make a quantile 0.
            sizes = np.abs(DIFFERENCES @ (kept + step * rng.uniform(-0.5, 0.5, kept.shape)))
            found = float((np.quantile(sizes, QUANTILES, axis=1).T / OF_NORMAL).min())
            fine, whole = max(fine, found * (lag == 1)), max(whole, found)
    lone = np.count_nonzero((near[0] != near[1]) & (near[1] != near[2]))
    is_drawn = len(levels) <= MOST_LEVELS and lone <= near.shape[1] / 1000
    return Noise(fine, whole, step, is_drawn, padding)


def _padding(near: Floats, corner: float) -> float | None:
    """The corner's value, if that fills a region, and much of the image beside it is noisy."""
    blank = (near == corner).sum(axis=0)
    a, b, c = near.compress(blank == 0, axis=1)
    turns = np.count_nonzero((b - a) * (c - b) < 0)  # at two thirds of the cubes of white noise
    is_region = np.count_nonzero(blank == 3) > np.count_nonzero(blank % 3)
    return corner if is_region and len(a) > len(blank) / 5 and turns > len(a) / 4 else None


def _triples(block: AnyArray, rng: np.random.Generator) -> Iterator[tuple[int, Floats]]:
    """For each axis and distance, three rows of values that lie so far apart, none missing."""
    for axis in np.flatnonzero(np.array(block.shape) > 2):
        rows = np.moveaxis(block, axis, 0)
        most = max(len(rows) // LIGHT, 1)
        for lag in np.unique(np.geomspace(1, most, most.bit_length() + 1).round().astype(int)):
            shape = (len(rows) - 2 * lag, *rows.shape[1:])
            size = prod(shape)
            drawn = np.arange(size) if size <= MOST_SAMPLES else rng.choice(size, MOST_SAMPLES)
            first, *others = np.unravel_index(drawn, shape)
            triples = np.array([rows[(first + i * lag, *others)] for i in range(3)], dtype=float)
            yield int(lag), triples.compress(np.isfinite(triples).all(axis=0), axis=1)

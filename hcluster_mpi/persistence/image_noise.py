"""How noisy an image is, measured so that its objects and its lighting hardly count."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from ..complexes.grids.slabs import Cubes, planes
from ..runtime.arrays import AnyArray, Floats

MOST_CUBES, MOST_SAMPLES = 2**24, 2**12  # that are read, and compared at each distance
LEAST_SAMPLES = 30  # for a quantile of a tenth
# Even among crowded objects, a tenth of all neighbours lie on one ground.
QUANTILES, OF_NORMAL = np.array([0.1, 0.5]), np.array([0.1257, 0.6745])  # of a difference's size
DIFFERENCES = np.array([[1, -1, 0, 0], [1, -2, 1, 0], [1, -3, 3, -1]]) / np.sqrt([[2], [6], [20]])
LIGHT = 6  # what changes only over more than this part of a side is lighting
CURVED = DIFFERENCES[:2] * [[1], [3]]  # with that weight, a vignette is 2 or 3 deviations deep
MOST_LEVELS = 8  # of a drawing


@dataclass(frozen=True, eq=False)
class Noise:
    samples: list[tuple[int, Floats]]  # a distance, and four rows of values that lie so far apart
    step: float  # between the values that the image can have
    is_drawn: bool  # in a few flat tones, so that it has no noise
    padding: float | None  # the value of a blank surround, which says nothing of the noise

    @cached_property
    def fine(self) -> float:
        """The deviation from cube to cube."""
        return max((_deviation(it) for lag, it in self.samples if lag == 1), default=0.0)

    @cached_property
    def with_light(self) -> float:
        """As `whole`, but curved light counts, which smoothing would make a hole of."""
        return max((_deviation(it, CURVED) for _, it in self.samples), default=0.0)

    @cached_property
    def whole(self) -> float:
        """The deviation at the distance where it is greatest."""
        return max((_deviation(it) for _, it in self.samples), default=0.0)

    def beyond(self, level: float, sign: int) -> float:
        """The same among the values above a level; with the sign -1, below its negative."""
        if np.mean([np.mean(sign * it >= level) for _, it in self.samples] or 1) > 1 / 2:
            return 0.0  # these are the ground, and the objects among them are no noise
        parts = (it.compress((sign * it >= level).all(axis=0), axis=1) for _, it in self.samples)
        return max((_deviation(it) for it in parts if it.shape[1] >= LEAST_SAMPLES), default=0.0)


def _deviation(values: Floats, differences: Floats = DIFFERENCES) -> float:
    """From differences of three orders, which are normal for any normal noise.

    Objects and slopes raise each quantile of each in another way, so the least estimate counts.
    """
    sizes = np.sort(np.abs(differences @ values))
    return float((sizes[:, (QUANTILES * values.shape[1]).astype(int)] / OF_NORMAL).min())


def noise_of(cubes: Cubes) -> Noise:
    length = max(cubes.shape)
    run = min(length, max(MOST_CUBES * length // prod(cubes.shape), 3))
    block = planes(cubes, (length - run) // 2, (length + run) // 2)
    levels = np.unique(block.flat[:: max(block.size // 2**18, 1) | 1]).astype(float)
    levels = levels[np.isfinite(levels)]
    step = float(np.diff(levels).min()) if len(levels) > 1 else 0.0
    rng = np.random.default_rng(0)
    samples = list(_runs(block, rng))
    near = np.hstack([np.empty((3, 0)), *(it[:3] for lag, it in samples if lag == 1)])
    if (padding := _padding(near, float(block.flat[0]))) is not None:
        samples = [(lag, it.compress((it != padding).all(axis=0), axis=1)) for lag, it in samples]
    # Rounding hides noise below a step, and would make a quantile 0.
    samples = [
        (lag, it + step * rng.uniform(-0.5, 0.5, it.shape)) for lag, it in samples if it.size
    ]
    lone = np.count_nonzero((near[0] != near[1]) & (near[1] != near[2]))
    is_drawn = len(levels) <= MOST_LEVELS and lone <= near.shape[1] / 1000
    return Noise(samples, step, is_drawn, padding)


def _padding(near: Floats, corner: float) -> float | None:
    """The corner's value, if that fills a region, and much of the image beside it is noisy."""
    blank = (near == corner).sum(axis=0)
    a, b, c = near.compress(blank == 0, axis=1)
    turns = np.count_nonzero((b - a) * (c - b) < 0)  # at two thirds of the cubes of white noise
    is_region = np.count_nonzero(blank == 3) > np.count_nonzero(blank % 3)
    return corner if is_region and len(a) > len(blank) / 5 and turns > len(a) / 4 else None


def _runs(block: AnyArray, rng: np.random.Generator) -> Iterator[tuple[int, Floats]]:
    """For each axis and distance, four rows of values that lie so far apart, none missing."""
    for axis in np.flatnonzero(np.array(block.shape) > 3):
        rows = np.moveaxis(block, axis, 0)
        most = max(len(rows) // LIGHT, 1)
        for lag in np.unique(np.geomspace(1, most, most.bit_length() + 1).round().astype(int)):
            shape = (len(rows) - 3 * lag, *rows.shape[1:])
            size = prod(shape)
            drawn = np.arange(size) if size <= MOST_SAMPLES else rng.choice(size, MOST_SAMPLES)
            first, *others = np.unravel_index(drawn, shape)
            values = np.array([rows[(first + i * lag, *others)] for i in range(4)], dtype=float)
            yield int(lag), values.compress(np.isfinite(values).all(axis=0), axis=1)

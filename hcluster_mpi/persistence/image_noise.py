"""How noisy an image is, measured so that its objects and its lighting hardly count."""

from dataclasses import dataclass
from math import prod

import numpy as np

from ..complexes.grids.slabs import Cubes, planes
from ..runtime.arrays import AnyArray, Floats

MOST_CUBES, MOST_SAMPLES = 2**24, 2**14  # that are read, and compared at each distance
# Even among crowded objects, a tenth of all triples lie on one ground. The second number is that
# quantile of the size of a normal variable.
QUIET, QUIET_OF_NORMAL = 0.1, 0.1257
LIGHT = 6  # what changes only over more than this part of a side is lighting
MOST_LEVELS = 8  # of a drawing


@dataclass(frozen=True)
class Noise:
    fine: float  # the deviation from cube to cube
    whole: float  # that at the distance where it is greatest
    step: float  # between the values that the image can have
    is_drawn: bool  # in a few flat tones, so that it has no noise


def noise_of(cubes: Cubes) -> Noise:
    """From second differences, which are normal for any normal noise, and 0 on a slope."""
    length = max(cubes.shape)
    run = min(length, max(MOST_CUBES * length // prod(cubes.shape), 3))
    block = planes(cubes, (length - run) // 2, (length + run) // 2)
    levels = np.unique(block.flat[:: max(block.size // 2**18, 1) | 1]).astype(float)
    levels = levels[np.isfinite(levels)]
    step = float(np.diff(levels).min()) if len(levels) > 1 else 0.0
    rng = np.random.default_rng(0)
    fine, whole, is_flat = 0.0, 0.0, True
    for axis, side in enumerate(block.shape):
        most = max(side // LIGHT, 1)
        for lag in (
            np.unique(np.geomspace(1, most, most.bit_length() + 1).round()) if side > 2 else []
        ):
            a, b, c = triples = _triples(block, axis, int(lag), rng)
            if not len(a):
                continue
            # Rounding hides noise below a step, and would make the quantile 0.
            bends = np.array([1, -2, 1]) @ (triples + step * rng.uniform(-0.5, 0.5, triples.shape))
            found = float(np.quantile(np.abs(bends), QUIET)) / QUIET_OF_NORMAL / 6**0.5
            whole = max(whole, found)
            if lag == 1:
                fine = max(fine, found)
                is_flat &= np.count_nonzero((a != b) & (b != c)) <= len(a) / 1000
    return Noise(fine, whole, step, is_flat and len(levels) <= MOST_LEVELS)


def _triples(block: AnyArray, axis: int, lag: int, rng: np.random.Generator) -> Floats:
    """Three rows of values that lie ``lag`` apart along an axis, none missing."""
    rows = np.moveaxis(block, axis, 0)
    shape = (len(rows) - 2 * lag, *rows.shape[1:])
    size = prod(shape)
    drawn = np.arange(size) if size <= MOST_SAMPLES else rng.integers(size, size=MOST_SAMPLES)
    first, *others = np.unravel_index(drawn, shape)
    triples = np.array([rows[(first + i * lag, *others)] for i in range(3)], dtype=float)
    return triples.compress(np.isfinite(triples).all(axis=0), axis=1)

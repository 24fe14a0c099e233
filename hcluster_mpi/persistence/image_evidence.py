"""How unlikely each bar of an image is as noise. docs/significance.md has the calibration.

The null model is a stationary normal field of any spectrum, with a texture whose bars' lengths
have a tail no heavier than an exponential one. In such a tail, the gap below the k-th longest
bar, times k, is exponential with the same mean for all k (Rényi, 1953).
"""

import numpy as np

from ..runtime.arrays import Floats
from .image_noise import LIGHT, Noise
from .significance import CERTAIN

WINDOW = 20  # gaps give the tail's mean to about a quarter, and still follow its changes
SLICES = 8  # of the range of levels, for noise and texture that change with brightness
MARGIN = 2  # on the mean of a tail that is carried on from the bulk of the bars
SADDLE = 0.5  # deviations by which the level where noise joins up may lie beyond its mean


def evidence_of(bars: Floats, degree: int, noise: Noise, is_smoothed: bool) -> Floats:
    """For the births and deaths of one degree.

    A bar must lie beyond the tail of all bars, and of those at its brightness. It must
    also be too deep for the field, or be one of many that are too much alike for a tail.
    """
    found = np.full(len(bars), CERTAIN)
    finite = np.flatnonzero(np.isfinite(bars[:, 1]))
    if noise.is_drawn or not len(finite):
        return found
    order = finite[np.argsort(bars[finite, 0] - bars[finite, 1], kind="stable")]
    births, deaths = bars[order].T
    lengths = deaths - births
    apart, alike = _beyond_tail(lengths, noise.step)
    sign = 1 if degree else -1
    deviations = np.full(len(order), noise.with_light if is_smoothed else noise.whole)
    grounds, tops = (births, deaths) if degree else (-deaths, -births)
    for level in np.linspace(grounds.min(), tops.max(), SLICES, endpoint=False)[1:]:
        if (apart[peers := np.flatnonzero(grounds >= level)] > 0).any():
            apart[peers] = np.minimum(apart[peers], _beyond_tail(lengths[peers], noise.step)[0])
            if is_smoothed:  # then a texture has too few bars left to show as a tail
                deviations[peers] = np.maximum(deviations[peers], noise.beyond(level, sign))
    with np.errstate(divide="ignore", over="ignore"):
        squares = (lengths / deviations - SADDLE).clip(min=0) ** 2
    # Student's tail, since a smooth field has only so many patches to take its deviation from.
    patches = LIGHT**2 + len(order)
    deep = patches / 2 * np.log10(1 + squares / patches) - np.log10(len(order))
    found[order] = np.maximum(alike, np.minimum(apart, deep)).clip(0, CERTAIN)
    return found


def _beyond_tail(lengths: Floats, step: float) -> tuple[Floats, Floats]:
    """For falling lengths: that each is beyond the tail, and that it is so among its like."""
    apart, alike = _by_gaps(lengths, step)
    if (tenth := len(lengths) // 10) >= WINDOW:  # holes of all depths, as of stars, leave no gap
        mean = (lengths[tenth] - lengths[5 * tenth] + step) / np.log(5) + 1e-9 * lengths[0]
        far = (lengths - lengths[tenth]) / (MARGIN * mean * np.log(10)) - np.log10(tenth)
        apart = np.maximum(apart, far)
    return apart, alike


def _by_gaps(lengths: Floats, step: float) -> tuple[Floats, Floats]:
    """For falling lengths, the best gap below each: by the gaps under it, and by those over too."""
    n, tiny = len(lengths), 1e-9 * lengths[0]
    ranks, gaps = np.arange(1.0, n + 1), lengths - np.append(lengths[1:], 0)
    sums = np.cumsum(ranks * gaps)
    sure = ranks * (gaps - step).clip(min=0)  # rounding alone makes gaps of a step
    under = np.append(sums, np.full(WINDOW, sums[-1]))[WINDOW:] - sums
    by_under = WINDOW * np.log10(1 + sure / np.maximum(under, WINDOW * step / 2 + tiny))
    over = np.append(0, sums[:-1])
    by_over = (ranks - 1) * np.log10(1 + sure / np.maximum(over, ranks * step / 2 + tiny))
    if n > 2 * WINDOW:  # these are a whole tail, and its last gaps have too few under them
        by_under[-WINDOW:] = by_over[-WINDOW:]
    trials = np.log10(ranks * (ranks + 1))  # shares of the risk that sum to 1

    def best_below(found: Floats) -> Floats:
        return np.maximum.accumulate((found - trials)[::-1])[::-1]

    return best_below(by_under), best_below(np.minimum(by_under, by_over))

"""How unlikely each bar is as noise. docs/significance.md has the model and its calibration.

The null model is an independent sample of a density that is smooth at the scale of the hole. Under
it, a bar's *life*, the logarithm of its death over its birth, does not depend on the density.
Over the usual life, it hardly depends on the dimension either (after Bobrowski and Skraba, 2023).
"""

import numpy as np

from ..runtime.arrays import Bools, Floats, Ints
from .barcode import Barcode

# A significance is -log10 of a bound on the chance that noise gives any such bar.
SIGNIFICANT, CERTAIN = 2.5, 99.0
# Of noise, one bar in 10^((z / a)^b) lives z times as long as usual. Fitted to simulations.
TAIL_OF_LOOPS, TAIL_OF_VOIDS, TAIL_OF_CLIQUES = (1.45, 1.7), (1.0, 0.87), (1.5, 2.0)
# The most that the usual life can be: that of loops in the plane, and of voids in space.
USUAL_OF_LOOPS, USUAL_OF_VOIDS = 0.35, 0.11
# Of that, in an alpha complex. The long bars of a thin sheet in space are those of a plane, however
# short its others are.
LEAST_USUAL = 0.85
PRIOR_BARS = 3  # of that life, beside those that were seen
SURE_GAP = 2.5  # between two merges of components
LEAST_STRIPS = 3
STEPS = 8  # into which a factor of 2 is cut


def significance(barcode: Barcode, degree: int) -> Floats:
    """For each of ``barcode.of_degree(degree)``."""
    if degree not in barcode.judged:
        barcode.judged[degree] = _judged(barcode, degree)
    return barcode.judged[degree]


def _judged(barcode: Barcode, degree: int) -> Floats:
    if barcode.evidence is not None:
        return barcode.evidence.compress(barcode.bars[:, 0] == degree).take(barcode.order(degree))
    births, deaths = barcode.of_degree(degree).T
    ends = np.minimum(deaths, barcode.horizon)
    assert barcode.of_lengths, "the bars of an image come with their evidence"
    if degree and len(ends):
        found = _of_lives(barcode, degree, np.maximum(births, barcode.floor), ends)
    else:
        found = _of_gaps(ends - births, np.isinf(deaths) & (degree == 0))
    doubt = np.log10(2.0**barcode.tries * (1 + barcode.n_strays))
    np.clip(found - doubt, 0, CERTAIN, out=found)
    found[np.isinf(deaths) & (barcode.is_whole or degree == 0)] = CERTAIN
    return found


def _of_lives(barcode: Barcode, degree: int, births: Floats, ends: Floats) -> Floats:
    starts = np.maximum(births, 1e-150 * ends)
    with np.errstate(divide="ignore"):
        lives = np.log(ends / starts).clip(min=0) / barcode.power
    a, b = (
        TAIL_OF_CLIQUES if barcode.of_cliques else TAIL_OF_LOOPS if degree == 1 else TAIL_OF_VOIDS
    )
    n = np.count_nonzero(barcode.bars[:, 0] == 0)  # few points cannot give a long life
    most = (USUAL_OF_LOOPS if degree == 1 else USUAL_OF_VOIDS) * n / (n + PRIOR_BARS)
    least = 0 if barcode.of_cliques else LEAST_USUAL * most
    born, dying = _Ranges(starts), _Ranges(ends)
    # Bonferroni's correction, in which each range of scales has an equal share of the risk.
    rivals = dying.sums(np.ones(len(ends)))
    trials = np.log10(rivals * (1 / rivals).sum())
    found, is_noise = (lives / (a * most)) ** b - trials, np.zeros(len(lives), dtype=bool)
    while not np.array_equal(is_noise, is_noise := found < SIGNIFICANT):
        # Weighted by the lives themselves, so that slivers do not count.
        noise = lives * is_noise
        usual = (born.sums(noise**2) + PRIOR_BARS * most**2) / (
            born.sums(noise) + PRIOR_BARS * most
        )
        np.maximum(found, (lives / (a * usual.clip(least, most))) ** b - trials, out=found)
    found[_strips(barcode, births, ends, np.flatnonzero(~is_noise))] = 0
    # A bar as large as a real hole is known to be worth a look, so it has only its own rivals.
    peers = np.flatnonzero((dying.sums(1.0 * (found >= SIGNIFICANT), 1) > 0) & is_noise)
    found[peers] += trials[peers] - np.log10(dying.sums(1.0 * is_noise)[peers])
    return np.asarray(found)


class _Ranges:
    """Sums over the bars that are born, or die, within about a factor of 2 of each."""

    def __init__(self, scales: Floats) -> None:
        self._steps = np.floor(STEPS * np.log2(scales / scales.min())).astype(np.int64)

    def sums(self, values: Floats, reach: int = STEPS) -> Floats:
        totals = np.convolve(np.bincount(self._steps, values), np.ones(2 * reach + 1))
        return np.asarray(totals[reach:].take(self._steps), dtype=float)


def _strips(barcode: Barcode, births: Floats, ends: Floats, long: Ints) -> Ints:
    """Of the long bars, those between the closed lines of a scan.

    Such a bar dies as its line merges with the next. By chance, few holes die just at a merge.
    """
    merges = np.sort(barcode.merges[barcode.merges > births[long].min(initial=np.inf)])
    strips, free = [], 0
    for bar in long[np.argsort(ends[long])].tolist() if len(merges) >= LEAST_STRIPS else []:
        free = max(free, int(np.searchsorted(merges, ends[bar] - 2 * births[bar])))
        if free < len(merges) and 2 * births[bar] < merges[free] <= ends[bar] * (1 + 1e-6):
            strips.append(bar)
            free += 1
    late_merges = np.count_nonzero(merges > 2 * births[long].max(initial=0))
    is_scan = len(strips) >= max(LEAST_STRIPS, 2 / 3 * max(len(long), late_merges))
    return np.array(strips * is_scan, dtype=np.int64)


def _of_gaps(lengths: Floats, is_endless: Bools) -> Floats:
    """By the widest gap below each of the falling lengths.

    The null model is a tail that falls as a power. Many groups of a few points each are repeated
    measurements, so they count only where no gap leaves fewer and larger groups.
    """
    found, finite = np.zeros(len(lengths)), lengths[~is_endless]
    if not len(finite):
        return found
    least = max(float(np.median(finite)), 1e-300)
    ratios = finite / np.maximum(np.append(finite[1:], 0), least)
    gaps = SIGNIFICANT * np.log(ratios.clip(min=1)) / np.log(SURE_GAP)
    few = int(len(lengths) ** 0.5)
    gaps[few if (gaps[:few] >= SIGNIFICANT).any() else max(few, len(lengths) // 6) :] = 0
    found[~is_endless] = np.maximum.accumulate(gaps[::-1])[::-1]
    return found

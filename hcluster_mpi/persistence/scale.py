"""Reading a barcode as the eye does: which bars stand out, and where they stand alone."""

from dataclasses import dataclass

import numpy as np

from ..runtime._sorting import rising_order
from ..runtime.arrays import Bools, Floats, Ints
from .barcode import Barcode

LEAST_LIFE = 1.5  # death over birth; a shorter life is noise however long the bar
LONG_LIFE = 2.5
LEAST_GAP, SURE_GAP = 1.4, 2.5  # the shortest long bar over the longest short one
# Of a gap, in units of the gaps among the short bars. In clouds without holes, chance sets one bar
# apart, or several that die young, much more often than several that live long.
LEAST_SURPRISE, LEAST_SURPRISE_OF_SEVERAL_LONG_LIVES = 9.0, 7.0
NOISE_SAMPLE = 20
MARGIN = 1.15  # above the last short bar, where a larger scale is costly


@dataclass(frozen=True, eq=False)
class Choice:
    scale: float
    betti: int | None  # at that scale, if known
    long_bars: Floats  # births and deaths of the classes that stand out
    n_kept: int  # of those, how many live at that scale
    barcode: Barcode


def choose(barcode: Barcode, degree: int, frugal: bool) -> Choice:
    """A scale with the most long bars and, among those, the fewest short ones."""
    bars = barcode.of_degree(degree)
    long = stand_out(barcode, degree)
    start = _start(barcode, bars, long, degree, frugal)
    # One long bar outweighs all short ones.
    lows, merit = _sums_of_living(bars, np.where(long, len(bars) + 1, -1), start)
    highs = np.append(lows[1:], _end(barcode, bars, lows[-1]))
    best = np.flatnonzero(merit == merit.max())
    widths = np.log(highs[best] / lows[best]) if barcode.of_lengths else highs[best] - lows[best]
    first = best[np.argmax(widths >= widths.max() / 2)] if long.any() else best[0]
    low, high = float(lows[first]), float(highs[first])
    middle = np.sqrt(low) * np.sqrt(high) if barcode.of_lengths else (low + high) / 2
    scale = rounded(min(middle, MARGIN * low) if frugal else middle, low, high)
    alive = alive_at(bars, scale)
    return Choice(scale, int(alive.sum()), bars[long], int(alive[long].sum()), barcode)


def stand_out(barcode: Barcode, degree: int) -> Bools:
    """Which of ``barcode.of_degree(degree)`` are long: all above the last wide gap in length."""
    births, deaths = barcode.of_degree(degree).T
    ends = np.minimum(deaths, barcode.horizon)
    lengths = ends - births
    lasting = ends >= LEAST_LIFE * births if barcode.of_lengths else lengths > 0
    long = np.zeros(len(lengths), dtype=bool)
    if degree == 0:
        long |= np.isinf(deaths)
    candidates = np.flatnonzero(lasting & ~long)
    rest = ~long
    if len(candidates):
        # What is born after the longest bar has died is no rival.
        rest &= lasting | (births < deaths[candidates[0]])
    order = np.flatnonzero(rest)
    leading = len(order) if lasting[order].all() else int(np.argmin(lasting[order]))
    long_lives = barcode.of_lengths & (ends >= LONG_LIFE * births)
    count = _last_wide_gap(lengths[order], long_lives[order], leading, _resolution(barcode, degree))
    long[order[:count]] = True
    if degree and barcode.of_lengths:
        long |= _outlive_the_rest(births, ends, _resolution(barcode, degree))
    return long


def _outlive_the_rest(births: Floats, ends: Floats, resolution: float) -> Bools:
    """Bars far above the others in death over birth. Among strays, mere noise can be longer."""
    lives = np.where(ends - births >= SURE_GAP * resolution, ends / np.maximum(births, 1e-300), 1)
    falling = np.sort(lives)[::-1]
    gaps = np.flatnonzero(falling[:-1] >= SURE_GAP * np.maximum(falling[1:], LEAST_LIFE))
    return lives >= (falling[gaps[-1]] if len(gaps) else np.inf)


def _last_wide_gap(lengths: Floats, long_lives: Bools, most: int, resolution: float) -> int:
    """How many of the falling lengths, ``most`` at most, come before a gap that is no chance."""
    below = np.maximum(np.append(lengths[1:], 0), resolution)
    gaps, found, widest = lengths - below, 0, 0.0
    for count in (np.flatnonzero((lengths >= LEAST_GAP * below)[:most]) + 1).tolist():
        ratio = lengths[count - 1] / below[count - 1] if below[count - 1] else np.inf
        # In an exponential tail, the i-th gap times i has the same mean for every i.
        after = gaps[count : count + NOISE_SAMPLE]
        usual = (after * np.arange(1, len(after) + 1))[after > 0]
        surprise = (count - found) ** 0.5 * gaps[count - 1] / usual.mean() if len(usual) > 4 else 0
        together = count - found > 1 and long_lives[found:count].all()
        needed = LEAST_SURPRISE_OF_SEVERAL_LONG_LIVES if together else LEAST_SURPRISE
        # Below a wider gap, one more bar is as likely to be the luckiest of the noise.
        needed *= 1 if ratio > widest else 3
        if ratio >= SURE_GAP or surprise >= needed:
            found, widest = count, max(widest, ratio)
    return found


def _resolution(barcode: Barcode, degree: int) -> float:
    """The length of a bar that the mere spacing of the points gives."""
    if not barcode.of_lengths:
        return barcode.cover
    merges = _merges(barcode)
    return float(np.median(merges)) * (1.0 if degree == 0 else 0.5) if len(merges) else 0.0


def _merges(barcode: Barcode) -> Floats:
    deaths = barcode.bars[barcode.bars[:, 0] == 0, 2]
    return np.compress(np.isfinite(deaths), deaths)


def _start(barcode: Barcode, bars: Floats, long: Bools, degree: int, frugal: bool) -> float:
    """The least scale that may be chosen."""
    if barcode.of_lengths:
        merges = _merges(barcode)
        # Below this the complex is dust, which has no holes for want of cells.
        start = float(np.quantile(merges, 0.95 if degree else 0.5)) if len(merges) else 1.0
        if degree and not len(bars):
            # Beyond the horizon, cliques multiply and holes are unknown.
            start = float(
                np.clip(barcode.horizon / MARGIN, start, 2 * start) if frugal else 2 * start
            )
        start = max(start, float(np.median(bars[:, 0]))) if len(bars) > NOISE_SAMPLE else start
        # Strays merge late, perhaps after the long bars have died.
        if degree and (births := bars[long & (bars[:, 0] > 0), 0]).size:
            start = min(start, float(births.min()))
    else:
        start = float(barcode.bars[:, 1].min())
    return start


def _end(barcode: Barcode, bars: Floats, last: float) -> float:
    """The greatest scale that may be chosen, where no bar starts or ends after the ``last``."""
    end = max(barcode.horizon, last)
    if barcode.of_lengths and (end == last or not np.isinf(bars[:, 1]).any()):
        return last * MARGIN**2
    return end


def _sums_of_living(bars: Floats, weights: Ints, start: float) -> tuple[Floats, Ints]:
    """The start and the later scales where a bar starts or ends; the weight that is alive there."""
    later = np.isfinite(bars) & (bars > start)
    scales = np.append(start, bars[later])
    steps = np.append(weights[alive_at(bars, start)].sum(), np.c_[weights, -weights][later])
    order = rising_order(scales)
    scales = scales.take(order)
    is_last = np.append(scales[1:] > scales[:-1], True)
    return scales[is_last], np.cumsum(steps.take(order))[is_last]


def alive_at(bars: Floats, scale: float) -> Bools:
    return (bars[:, 0] <= scale) & (scale < bars[:, 1])


def rounded(scale: float, low: float, high: float) -> float:
    """The scale with few digits, so that the printed one gives the same complex."""
    for digits in range(3, 17):
        if low < (short := float(f"{scale:.{digits}g}")) < high:
            return short
    return float(scale)

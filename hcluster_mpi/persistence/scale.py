"""The scale at which the bars that are wanted stand alone."""

from dataclasses import dataclass

import numpy as np

from ..results.hole_text import FIRST_CANDIDATE
from ..runtime._sorting import rising_order
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.log import log
from .barcode import Barcode
from .significance import SIGNIFICANT, significance

NOISE_SAMPLE = 20
MARGIN = 1.15  # above the last short bar, where a larger scale is costly


@dataclass(frozen=True, eq=False)
class Choice:
    scale: float
    betti: int | None  # at that scale, if known
    long_bars: Floats  # births and deaths of the classes that are wanted and have no scale yet
    n_kept: int  # the first so many live at this scale
    barcode: Barcode


@dataclass(frozen=True)
class Wanted:
    """The significant bars; or the first ``top``: the longest of those, and then the likeliest."""

    top: int | None = None
    at_least_one: bool = False


def choose(barcode: Barcode, degree: int, frugal: bool, wanted: Wanted = Wanted()) -> Choice:
    found = significance(barcode, degree)
    long, top = found >= SIGNIFICANT, wanted.top
    if top is None and wanted.at_least_one and len(found) and not long.any():
        log.warning(FIRST_CANDIDATE)
        top = 1
    if top is not None:
        long[:] = False
        long[np.argsort(-np.minimum(found, SIGNIFICANT), kind="stable")[:top]] = True
    return _for_bars(barcode, degree, frugal, long)


def choose_next(choice: Choice, degree: int, frugal: bool) -> Choice | None:
    """For the wanted bars that do not live at the scale of a choice."""
    if not 0 < choice.n_kept < len(choice.long_bars):
        return None
    rest = find_bars(choice.long_bars[choice.n_kept :], choice.barcode.of_degree(degree)) >= 0
    return _for_bars(choice.barcode, degree, frugal, rest)


def find_bars(among: Floats, bars: Floats) -> Ints:
    """The row of each bar, or -1."""
    known, wanted = (np.ascontiguousarray(it).view(complex)[:, 0] for it in (among, bars))
    if not len(known):
        return np.full(len(bars), -1)
    order = np.argsort(known)
    rows = order[np.searchsorted(known[order], wanted).clip(max=len(known) - 1)]
    return np.where(known[rows] == wanted, rows, -1)


def _for_bars(barcode: Barcode, degree: int, frugal: bool, long: Bools) -> Choice:
    """A scale with the most long bars and, among those, the fewest short ones."""
    bars = barcode.of_degree(degree)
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
    kept_first = np.vstack([bars[long & alive], bars[long & ~alive]])
    return Choice(scale, int(alive.sum()), kept_first, int(alive[long].sum()), barcode)


def _start(barcode: Barcode, bars: Floats, long: Bools, degree: int, frugal: bool) -> float:
    """The least scale that may be chosen."""
    if barcode.of_lengths:
        merges = barcode.merges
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
        elif long.any():
            start = min(start, 0.9 * float(bars[long, 1].min()))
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

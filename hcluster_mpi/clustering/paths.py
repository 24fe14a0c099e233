"""Clusters of paths, from their turns around the holes.

Paths with the same ends differ by whole turns, and ends that lie apart add fractions. So turns
have a scale of their own, which tells how many clusters there are.
"""

import numpy as np

from ..runtime.arrays import Floats, Ints
from ..runtime.log import log
from .kmeans import bisect, by_falling_size, k_means, tie_breakers

# Around any one hole, in turns: a cluster's standard deviation, and its farthest path.
MOST_SPREAD, MOST_REACH = 0.15, 0.6
RARE, FEW, FEW_OF_ALL = 0.1, 2, 0.005  # strays are rare beside the largest cluster, and few
DIGITS = 6  # the solver's errors lie below them


def label_paths(turns: Floats, clusters: int | None) -> Ints:
    """From 0 by falling size. Unless their number is given, strays get -1."""
    rows = turns.round(DIGITS)
    if not rows.shape[1]:
        log.warning("the complex has no hole to go around, so all paths are in one cluster")
        return np.zeros(len(rows), dtype=np.int64)
    if clusters is None:
        labels = _divided(rows)
        sizes = np.bincount(labels)
        are_strays = (sizes < RARE * sizes.max()) & (sizes <= _few(len(rows)))
        return by_falling_size(np.where(are_strays[labels], -1, labels))
    labels = bisect(rows, clusters)
    if (count := int(labels.max()) + 1) < clusters:
        log.warning(f"the paths differ too little for {clusters} clusters, so they get {count}")
    elif count > 1:
        tried = k_means(rows, count, labels), k_means(rows, count)
        labels = min(tried, key=lambda it: round(_scatter(rows, it), DIGITS))
    return by_falling_size(labels)


def _divided(rows: Floats) -> Ints:
    """Cut clusters until each is narrow around every hole."""
    rows = rows * tie_breakers(len(rows))[:, None]
    labels, count, waiting = np.zeros(len(rows), dtype=np.int64), 0, [np.arange(len(rows))]
    while waiting:
        members = waiting.pop()
        if len(members) > 1 and (parts := _cut(rows[members])) is not None:
            waiting += [members[parts == part] for part in np.unique(parts)]
        else:
            labels[members], count = count, count + 1
    return labels


def _cut(rows: Floats) -> Ints | None:
    """The parts of a cluster, by the first rule that applies; None if it is narrow."""
    spreads, medians = rows.std(axis=0), np.median(rows, axis=0)
    values = rows[:, spreads.argmax()]  # the turns around the hole that spreads them most
    ordered, is_wide = np.sort(values), spreads.max() > MOST_SPREAD
    if is_wide and (gaps := np.diff(ordered)).max() > 2 * MOST_SPREAD:
        return _beyond(values, ordered[gaps.argmax()])
    if (senses := _by_sense(rows, medians, values)) is not None:
        return senses
    if is_wide:
        return _beyond(values, _two_means_bound(ordered))
    return _without_outliers(rows - medians)


def _by_sense(rows: Floats, medians: Floats, values: Floats) -> Ints | None:
    """-1, 0 or 1 for each path, if most turn little and some turn either way.

    Paths of all lengths, as buoys have, leave no gap between the two sides of a hole.
    """
    most = np.abs(rows[:, np.abs(medians) < MOST_SPREAD]).max(axis=1, initial=0)
    senses: Ints = np.sign(values).astype(np.int64) * (most > MOST_SPREAD)
    right, neither, left = np.bincount(senses + 1, minlength=3)
    turn_both_ways = values.min() < -MOST_SPREAD and values.max() > MOST_SPREAD
    are_minorities = _few(len(rows)) < min(right, left) <= max(right, left) < neither
    return senses if turn_both_ways and are_minorities else None


def _two_means_bound(ordered: Floats) -> float:
    """The last value of the lower part, in the cut that leaves the least sum of squares."""
    below = np.arange(1, len(ordered))
    gains = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * (len(ordered) - below))
    return float(ordered[gains.argmax()])


def _without_outliers(offsets: Floats) -> Ints | None:
    """Cut at the widest gap between the median and the farthest path, if that is too far."""
    row, hole = np.unravel_index(np.abs(offsets).argmax(), offsets.shape)
    if abs(offsets[row, hole]) <= MOST_REACH:
        return None
    values = offsets[:, hole] * np.sign(offsets[row, hole])
    side = np.sort(np.append(values[values > 0], 0))
    return _beyond(values, side[np.diff(side).argmax()])


def _few(n_paths: int) -> float:
    return FEW + FEW_OF_ALL * n_paths


def _beyond(values: Floats, bound: float) -> Ints:
    return (values > bound).astype(np.int64)


def _scatter(rows: Floats, labels: Ints) -> float:
    """The sum of squares within the clusters."""
    sums = np.column_stack([np.bincount(labels, column) for column in rows.T])
    return float((rows**2).sum() - (sums**2 / np.bincount(labels).clip(1)[:, None]).sum())

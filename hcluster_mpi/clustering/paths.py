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
        are_strays = (sizes < RARE * sizes.max()) & (sizes <= FEW + FEW_OF_ALL * len(rows))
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
    """At a clear gap; or by the sense; or where two means leave least; or behind some strays."""
    spreads = rows.std(axis=0)
    values = rows[:, spreads.argmax()]
    ordered, is_wide = np.sort(values), spreads.max() > MOST_SPREAD
    if is_wide and (gaps := np.diff(ordered)).max() > 2 * MOST_SPREAD:
        return _beyond(values, ordered[gaps.argmax()])
    # Paths of all lengths, as buoys have, leave no gap between the two sides of a hole.
    middles = np.median(rows, axis=0)
    most = np.abs(rows[:, np.abs(middles) < MOST_SPREAD]).max(axis=1, initial=0)
    senses = np.sign(values).astype(np.int64) * (most > MOST_SPREAD)
    right, neither, left = np.bincount(senses + 1, minlength=3)
    few = FEW + FEW_OF_ALL * len(rows)
    if (
        few < min(right, left) <= max(right, left) < neither
        and ordered[0] < -MOST_SPREAD < MOST_SPREAD < ordered[-1]
    ):
        return np.asarray(senses)
    if is_wide:
        below = np.arange(1, len(values))
        gains = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * (len(values) - below))
        return _beyond(values, ordered[gains.argmax()])
    offsets = rows - middles
    row, hole = np.unravel_index(np.abs(offsets).argmax(), offsets.shape)
    if abs(offsets[row, hole]) <= MOST_REACH:
        return None
    values = offsets[:, hole] * np.sign(offsets[row, hole])
    side = np.sort(np.append(values[values > 0], 0))
    return _beyond(values, side[np.diff(side).argmax()])


def _beyond(values: Floats, bound: float) -> Ints:
    return (values > bound).astype(np.int64)


def _scatter(rows: Floats, labels: Ints) -> float:
    sums = np.column_stack([np.bincount(labels, column) for column in rows.T])
    return float((rows**2).sum() - (sums**2 / np.bincount(labels).clip(1)[:, None]).sum())

"""Centring faint lines on the ridges that they lie on.

A faint mode is often a bump on a broad ridge, and the few rows in its cone decide where. All the
rows that are nearer to it than to any other line place it better.
"""

import math

import numpy as np

from ...runtime.arrays import Floats
from ._pulls import add_pulls
from .mean_shift import CONE_ANGLE, Cloud
from .modes import CLEAR_SHARE, PROMINENCE, shares_of
from .projective import BLOCK, TIE, row_blocks
from .sample import Sampled

_MOST_ROWS = 1 << 16
_STEPS = 40
# Squared cosines: rows pull from up to 60 degrees, and are looked at from a little further.
_PULLING, _WATCHED = 0.25, 0.15


def centred(lines: Floats, rows: Sampled) -> Floats:
    """The lines, with each faint one centred, unless that takes it off its ridge."""
    before = shares_of(rows.cloud.cones(lines), rows.moments)
    faint = before < CLEAR_SHARE
    if not faint.any():
        return lines
    cloud, drawn = rows.draw(_MOST_ROWS)
    watched = _nearest(cloud, lines[faint]) > _WATCHED
    masses = cloud.masses[watched]
    del cloud  # with many holes, each copy is as large as the embedding
    cloud = Cloud(rows.cloud.units[drawn[watched]], masses)
    rivals = _nearest(cloud, lines[~faint])
    moved = lines[faint]
    for _ in range(_STEPS):
        moved = _step(moved, cloud, rivals)
    on_ridge = shares_of(rows.cloud.cones(moved), rows.moments) * PROMINENCE > before[faint]
    # Nor may its cone meet that of a line that stays, for rows on two lines are on neither.
    staying = np.vstack([lines[~faint], lines[faint][~on_ridge]])
    on_ridge &= np.abs(moved @ staying.T).max(axis=1, initial=0) < math.cos(2 * CONE_ANGLE)
    lines = lines.copy()
    lines[np.flatnonzero(faint)[on_ridge]] = moved[on_ridge]
    return lines


def _nearest(cloud: Cloud, lines: Floats) -> Floats:
    """Each row's squared cosine with the line nearest to it."""
    squares = np.empty(len(cloud))
    for block in row_blocks(cloud.units, len(lines)):
        squares[block] = ((lines @ cloud.units[block].T) ** 2).max(axis=0, initial=0)
    return squares


def _step(lines: Floats, cloud: Cloud, rivals: Floats) -> Floats:
    """Each line moved to the mean of its rows, which count by their lead over the next line."""
    means: Floats = TIE * cloud.masses.min(initial=1) * lines  # so that a line without rows stays
    size = max(1, BLOCK // 16 // len(lines))
    for start in range(0, len(cloud), size):
        block = slice(start, start + size)
        units = cloud.units[block]
        add_pulls(units @ lines.T, units, cloud.masses[block], rivals[block], _PULLING, means)
    means /= np.linalg.norm(means, axis=1, keepdims=True)
    return means

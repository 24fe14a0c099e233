"""Which modes of the density are lines.

A mode is judged by its share: the part of the second moment along its direction that comes from
its own cone. Unlike a mass, that means the same whatever the weights.
"""

import math

import numpy as np

from ...runtime.arrays import Floats, Ints
from .mean_shift import CONE_ANGLE, Mode
from .moments import Moments
from .projective import ON_LINE, TIE, falling_order, row_blocks
from .rows import Rows

# Rows spread evenly over a plane put a quarter into any cone. A clear line holds well over that.
CLEAR_SHARE = 1 / 3
_FAINT_SHARE = 0.05
_FAINT_MEMBERS = 8
# A density that falls by less than this factor has no valley there.
PROMINENCE = 1.5


def least_share(betti: int) -> float:
    """The share below which no mode is a line: above what evenly spread rows give any cone."""
    return min(CLEAR_SHARE, max(_FAINT_SHARE, math.sin(CONE_ANGLE) ** (betti - 2)))


def directions_of(modes: list[Mode], betti: int) -> Floats:
    """The directions of the modes, as the rows of a matrix."""
    return np.array([mode.direction for mode in modes]).reshape(-1, betti)


def lines_among(modes: list[Mode], moments: Moments, n_rows: int) -> Floats:
    """The directions of the clear modes, and of the faint ones that show another harmonic."""
    betti = moments.betti
    modes = [modes[i] for i in falling_order(np.array([mode.height for mode in modes]))]
    directions = directions_of(modes, betti)
    claimed = np.zeros(n_rows, dtype=bool)
    clear, faint = [], []
    for number, total in enumerate(moments.along(directions)):
        # A row counts for its densest mode only, so the shoulder of a peak is no second line.
        own = ~claimed[modes[number].members]
        size, share = np.count_nonzero(own), modes[number].moments @ own / total + TIE
        # Every row lies on some line. Alone, it is a cluster only if it is a whole harmonic.
        if share >= (CLEAR_SHARE if size > 1 else 1):
            clear.append(number)
        elif share >= least_share(betti) and size >= _FAINT_MEMBERS and own.all():
            faint.append(number)
        else:
            continue
        claimed[modes[number].members] = True
    return np.vstack([directions[clear], _independent(directions[faint], directions[clear])])


def densest_of(modes: list[Mode], betti: int) -> Floats:
    """The directions of the highest modes that show different harmonics."""
    modes = [mode for mode in modes if len(mode.members) >= _FAINT_MEMBERS]
    order = falling_order(np.array([mode.height for mode in modes]))
    return _independent(directions_of(modes, betti)[order], np.empty((0, betti)))


def shares_of(modes: list[Mode], moments: Moments) -> Floats:
    """The part of the second moment along each direction that its cone holds."""
    held = np.array([mode.moments.sum() for mode in modes])
    shares: Floats = held / moments.along(directions_of(modes, moments.betti)) + TIE
    return shares


def distinct_clusters(modes: list[Mode], moments: Moments) -> Floats:
    """The directions of the cones that are clusters, less those inside a denser one."""
    sizes = np.array([len(mode.members) for mode in modes])
    needed = np.select([sizes < 2, sizes < _FAINT_MEMBERS], [1, CLEAR_SHARE], _FAINT_SHARE)
    modes = [modes[i] for i in np.flatnonzero(shares_of(modes, moments) >= needed)]
    order = falling_order(np.array([mode.height for mode in modes]))
    directions = directions_of(modes, moments.betti)[order]
    repeated = np.tril(np.abs(directions @ directions.T) >= ON_LINE, -1).any(axis=1)
    distinct: Floats = directions[~repeated]
    return distinct


def count_clear(rows: Rows, labels: Ints, directions: Floats) -> int:
    """How many clusters hold a clear share of the second moment along their line."""
    sums = np.zeros((2, len(directions)))
    for block in row_blocks(rows.values):
        kept = np.flatnonzero(labels[block] >= 0)
        members, lines = rows.values[block].take(kept, axis=0), labels[block][kept]
        held = np.einsum("ij,ij->i", members, directions.take(lines, axis=0)) ** 2
        # Only the cone counts, so that a looser assignment makes no line look clearer.
        inside = held >= (ON_LINE - TIE) ** 2 * np.einsum("ij,ij->i", members, members)
        sums[0] += np.bincount(lines, held * inside, len(directions))
        sums[1] += np.bincount(lines, inside, len(directions))
    moments, sizes = rows.total(sums)
    shares = moments / Moments.of(rows).along(directions)
    needed = np.where(sizes > 1, CLEAR_SHARE, 1)
    return int(np.count_nonzero(shares + TIE >= needed))


def _independent(candidates: Floats, known: Floats) -> Floats:
    """Each candidate in turn that lies mostly outside the span of the lines before it."""
    if len(candidates) == 0:
        return candidates
    axes = _span(known)
    outside = candidates - (candidates @ axes.T) @ axes
    basis = np.empty((min(outside.shape), outside.shape[1]))
    kept: list[int] = []
    for number, rest in enumerate(outside):
        found = basis[: len(kept)]
        rest = rest - (found @ rest) @ found
        if rest @ rest > 0.5 + TIE:
            basis[len(kept)] = rest / math.sqrt(rest @ rest)
            kept.append(number)
    return candidates[kept]


def _span(lines: Floats) -> Floats:
    """Orthonormal rows that span the lines, but for what leaves them by less than a cone."""
    few = len(lines) < lines.shape[1]
    spreads, axes = np.linalg.eigh(lines @ lines.T if few else lines.T @ lines)
    wide = spreads >= math.sin(CONE_ANGLE) ** 2
    span: Floats = (axes[:, wide] / np.sqrt(spreads[wide])).T @ lines if few else axes[:, wide].T
    return span

"""Finding the points of projective space near a centre without looking at all of them.

Points are sorted by their nearest pivot, then by their angle from it. By the triangle inequality,
those near a centre lie in one thin shell around each pivot, and most of these shells are empty.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Floats, Ints
from .projective import BLOCK

Singles = NDArray[np.float32]

_SLACK = 0.01  # radians; far above the error of an angle from a cosine in single precision
_APART = 4.0  # between the keys of two pivots: more than two right angles


@dataclass(frozen=True, eq=False)
class Shells:
    pivots: Singles
    order: Ints
    keys: Floats  # rising: the pivot's number times _APART, plus the angle from it

    @classmethod
    def of(cls, units: Singles, count: int) -> "Shells":
        pivots = units[:: math.ceil(len(units) / count)].copy()
        keys, step = np.empty(len(units)), max(1, BLOCK // 4 // len(pivots))
        for start in range(0, len(units), step):
            cosines = np.abs(units[start : start + step] @ pivots.T)
            nearest = cosines.argmax(axis=1)
            angles = _angles(cosines[np.arange(len(nearest)), nearest])
            keys[start : start + step] = _APART * nearest + angles
        order = np.argsort(keys)
        return cls(pivots, order, keys[order])

    def spans(self, centre: Singles, cosine: float) -> Ints:
        """Starts and ends of runs of ``order`` that hold every point within an angle."""
        angles, reach = _angles(np.abs(self.pivots @ centre)), math.acos(cosine) + _SLACK
        # A point is no further from its own pivot than from the centre's.
        possible = np.flatnonzero(angles <= angles.min() + 2 * reach)
        middles = _APART * possible + angles[possible]
        spans = np.searchsorted(self.keys, middles[:, None] + [-reach, reach])
        filled: Ints = spans[spans[:, 0] < spans[:, 1]]
        return filled


def _angles(cosines: Singles) -> Floats:
    angles: Floats = np.arccos(np.minimum(cosines, 1), dtype=np.float64)
    return angles

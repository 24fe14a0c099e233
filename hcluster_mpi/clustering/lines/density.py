"""Lines as the modes of the embedding's density on projective space."""

import math
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats
from .centring import centred
from .mean_shift import CONE_ANGLE, Cloud, Mode, perturbed
from .modes import densest_of, directions_of, least_share, lines_among
from .projective import ON_LINE, TIE
from .sample import Sampled, SamplingMethod

_SEEDS_AT_ONCE = 256


@dataclass(frozen=True)
class Density(SamplingMethod):
    """Find lines by density maximisation on projective space.

    Rows count by their squared norm. A mode of their density is a line if its 0.98 cone holds a
    third of the second moment along it. Where many harmonics mix, a fainter mode is one too, if
    it points mostly away from the lines already found. Where no mode stands out, the densest
    are taken all the same, and the result counts none of them as clear. Lines that are not clear
    are then centred among the rows nearest to them.

    Examples
    --------
    >>> Density().find_lines(np.array([[3.0, 4.0], [6.0, 8.0], [4.0, -3.0]])).round(3)
    array([[ 0.6,  0.8],
           [ 0.8, -0.6]])
    """

    def _lines(self, rows: Sampled) -> Floats:
        return centred(self._modes(rows), rows)

    def _modes(self, rows: Sampled) -> Floats:
        sample, drawn = rows.sample(128)
        along = rows.along[drawn]

        # The sample only proposes, and generously: the whole cloud decides.
        def modes(share: float) -> list[Mode]:
            return rows.cloud.modes_from(_rough_modes(sample, along, share * along))

        lines = lines_among(modes(0.7 * least_share(rows.betti)), rows.moments, len(rows.cloud))
        return lines if len(lines) else densest_of(modes(0), rows.betti)


def _rough_modes(cloud: Cloud, along: Floats, needed: Floats) -> Floats:
    """Run mean shift from each row in turn, except where an earlier run began or ended.

    `along` is the second moment of the whole embedding along each row, and `needed` the mass
    that a row's cone must hold for mean shift to start there.
    """
    betti = cloud.units.shape[1]
    modes = []
    unseen = np.ones(len(needed), dtype=bool)
    in_a_mode = np.zeros(len(needed), dtype=bool)
    while unseen.any():
        # Few at a time when beta is small, for then a few runs see every row.
        seeds = np.flatnonzero(unseen)[: min(_SEEDS_AT_ONCE, 2 * betti)]
        for seed, nearby in zip(seeds, cloud.nearby(cloud.units[seeds]), strict=True):
            if not unseen[seed]:
                continue
            unseen[seed] = False
            if len(nearby) == 1 and cloud.masses[seed] < (1 - TIE) * along[seed]:
                continue
            start, units = cloud.units[seed], cloud.units.take(nearby, axis=0)
            cosines = np.abs(units @ start)
            unseen[nearby[cosines > math.cos(CONE_ANGLE / 2)]] = False
            if cloud.masses[nearby] @ (cosines >= ON_LINE) < needed[seed]:
                continue
            mode = cloud.nearest_mode(perturbed(start, nearby, units), nearby, tolerance=1e-4)
            unseen[mode.members] = False
            # Runs that end in the same cone have found the same mode.
            if not in_a_mode[mode.members].all():
                in_a_mode[mode.members] = True
                modes.append(mode)
    return directions_of(modes, betti)

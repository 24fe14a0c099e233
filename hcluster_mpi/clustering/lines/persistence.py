"""Lines as the persistent modes of the density on projective space."""

import math
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats
from .mean_shift import perturbed
from .modes import PROMINENCE, least_share, lines_among, shares_of
from .projective import TIE, falling_order
from .sample import Sampled, SamplingMethod


@dataclass(frozen=True)
class Persistence(SamplingMethod):
    """Find lines by the persistent homology of the density's level sets, with GUDHI's ToMATo.

    The density is that of `Density`. As the level falls, each mode starts a component, which dies
    when it meets that of a higher mode. A mode that is 1.5 times as high as the level of its
    death is kept, and then judged as `Density` judges a mode.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> two_loops = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5]]
    >>> harmonic_clustering(two_loops, method=Persistence()).cluster_sizes
    [4, 3]
    """

    def _lines(self, rows: Sampled) -> Floats:
        from gudhi.clustering.tomato import Tomato

        sample, _ = rows.sample(32)
        least = least_share(rows.betti)
        cones = sample.cones(sample.units)
        heights = np.array([cone.height for cone in cones])
        order = falling_order(heights)
        # Equal heights go by their order, not by the solver's error.
        levels = np.empty(len(sample))
        levels[order] = np.log(np.sort(heights)[::-1]) - 1e-12 * np.arange(len(sample))
        tomato = Tomato("manual", "manual", merge_threshold=math.log(PROMINENCE) + TIE)
        labels = tomato.fit([cone.members for cone in cones], weights=levels).labels_
        peaks = [
            cones[row] for row in order[np.sort(np.unique(labels[order], return_index=True)[1])]
        ]
        # A stray row is a peak too: spare it mean shift over all rows.
        starts = [
            perturbed(peak.direction, peak.members, sample.units[peak.members])
            for peak, share in zip(peaks, shares_of(peaks, rows.moments), strict=True)
            if share >= least / 2
        ]
        modes = rows.cloud.modes_from(np.reshape(starts, (-1, rows.betti)))
        return lines_among(modes, rows.moments, len(rows.cloud))

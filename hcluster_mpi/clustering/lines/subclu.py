"""Lines as density-connected clusters, after Kailing, Kriegel and Kröger's SUBCLU.

SUBCLU runs DBSCAN from single coordinates up to larger sets of them, and drops on the way what is
not dense, since a row that is sparse in a subspace is sparse in all that contain it. Scaled to
length 1, the rows on a line are close in every coordinate, so only clusters that reach the full
space are lines, and only those do not depend on the basis. The subspaces in between, 2**beta of
them, would drop more rows but change no cluster, and are skipped.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints, offsets_of
from .mean_shift import CONE_ANGLE, Cloud
from .modes import least_share, lines_among
from .projective import TIE, falling_order
from .sample import Sampled, SamplingMethod

_REACH = CONE_ANGLE / 2


@dataclass(frozen=True)
class Subclu(SamplingMethod):
    """Find lines by SUBCLU on the rows' directions, with scikit-learn's DBSCAN.

    A row is dense if half a cone around it holds half of what a line's cone must hold. Dense rows
    within half a cone of each other are one cluster, whose mean is then judged as `Density`
    judges a mode.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> two_loops = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5]]
    >>> harmonic_clustering(two_loops, method=Subclu()).cluster_sizes
    [4, 3]
    """

    def _lines(self, rows: Sampled) -> Floats:
        sample, drawn = rows.sample(32)
        needed = (least_share(rows.betti) / 2 - TIE) * rows.along[drawn]
        candidates = np.flatnonzero(_dense_on_every_axis(sample, needed))
        around = sample.neighbours(sample.units[candidates], math.cos(_REACH))
        masses = np.array([sample.masses[near].sum() for near, _ in around])
        dense = masses >= needed[candidates]
        if not dense.any():
            return np.empty((0, rows.betti))
        cores = candidates[dense][falling_order(masses[dense])]
        core = Cloud(sample.units[cores], sample.masses[cores])
        cones = rows.cloud.cones(_means(core, _connect(core)))
        return lines_among(cones, rows.moments, len(rows.cloud))


def _dense_on_every_axis(cloud: Cloud, needed: Floats) -> Bools:
    """Which rows have the needed mass within reach in each single coordinate."""
    dense = np.ones(len(cloud), dtype=bool)
    for coordinate in np.abs(cloud.units.T):
        order = np.argsort(coordinate)
        below = np.concatenate([[0], np.cumsum(cloud.masses[order])])
        low, high = np.searchsorted(coordinate[order], [coordinate - _REACH, coordinate + _REACH])
        # A difference of long sums is inexact, and must not drop a light row that is dense.
        dense &= below[high] - below[low] + TIE * below[high] >= needed
    return dense


def _connect(core: Cloud) -> Ints:
    """The cluster of each dense row."""
    from scipy.sparse import csr_matrix
    from sklearn.cluster import DBSCAN

    near = [rows for rows, _ in core.neighbours(core.units, math.cos(_REACH))]
    offsets = offsets_of(np.array([len(rows) for rows in near]))
    steps = csr_matrix((np.ones(offsets[-1]), np.concatenate(near), offsets), (len(core),) * 2)
    return np.asarray(DBSCAN(eps=1, min_samples=1, metric="precomputed").fit_predict(steps))


def _means(core: Cloud, labels: Ints) -> Floats:
    """The mean direction of each cluster, with its rows turned to the side of its first."""
    firsts = core.units[np.unique(labels, return_index=True)[1]]
    pulls = core.masses * np.einsum("ij,ij->i", core.units, firsts[labels])
    means = np.zeros_like(firsts)
    np.add.at(means, labels, pulls[:, None] * core.units)
    means /= np.linalg.norm(means, axis=1, keepdims=True)
    return means

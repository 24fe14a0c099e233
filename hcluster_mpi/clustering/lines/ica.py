"""Lines as the columns of the mixing matrix of an independent component analysis."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.log import log
from .mean_shift import perturbed
from .modes import distinct_clusters
from .projective import FLOOR, TIE
from .sample import Sampled, SamplingMethod

_SLOW_BETTI = 500


@dataclass(frozen=True)
class ICA(SamplingMethod):
    """Find lines by independent component analysis, with scikit-learn's FastICA.

    There are beta components, and each whose cone holds a cluster is a line. They are
    uncorrelated, so without weights the lines are orthogonal.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> two_loops = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5]]
    >>> harmonic_clustering(two_loops, method=ICA()).cluster_sizes
    [4, 3]
    """

    def _lines(self, rows: Sampled) -> Floats:
        if rows.betti > _SLOW_BETTI:
            log.warning(
                "independent component analysis of %d harmonics takes minutes to hours; "
                "the density method is far faster",
                rows.betti,
            )
        sample, drawn = rows.draw(max(1 << 15, 32 * rows.betti))
        moments = np.eye(rows.betti) if rows.moments.matrix is None else rows.moments.matrix
        # Whitened here, and not centred: the sign of a row is only its cell's orientation.
        spreads, axes = np.linalg.eigh(moments)
        spanned = spreads > FLOOR**2 * spreads[-1]
        scales, axes = np.sqrt(spreads[spanned]), axes[:, spanned]
        white = sample.units @ (axes / scales)
        # The fourth power of a sampled row must be the sum of those that it stands for.
        white *= (sample.masses * rows.masses[drawn])[:, None] ** 0.25
        mixing = (_components(white) * scales) @ axes.T
        mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)
        return distinct_clusters(rows.cloud.cones(mixing), rows.moments)


def _components(white: Floats) -> Floats:
    """The orthonormal axes along which the rows have the greatest fourth moments."""
    from sklearn.decomposition import FastICA
    from sklearn.exceptions import ConvergenceWarning

    analysis = FastICA(whiten=False, fun=_kurtosis, w_init=_start(white), tol=1e-9, max_iter=200)
    with warnings.catch_warnings():
        # Axes that still drift have no line to settle on, and their cones are judged afterwards.
        warnings.simplefilter("ignore", ConvergenceWarning)
        return np.asarray(analysis.fit(white).components_)


def _kurtosis(sources: Floats) -> tuple[Floats, Floats]:
    # Without Newton's term every step ascends. With it, FastICA wanders where there are no
    # lines, and rounding error, which differs from basis to basis, decides where it ends.
    return sources * sources * sources, np.zeros(len(sources))


def _start(white: Floats) -> Floats:
    """Axes from the rows themselves, each the longest beside those before, so no basis matters."""
    axes = np.zeros((white.shape[1], white.shape[1]))
    left = np.einsum("ij,ij->i", white, white)
    units = white / np.sqrt(left)[:, None]
    for number in range(len(axes)):
        longest = int(np.argmax(left >= left.max() - TIE * abs(left.max())))
        axis = perturbed(units[longest], np.arange(len(units)) + number, units)
        axis -= (axes @ axis) @ axes
        axes[number] = axis / np.linalg.norm(axis)
        left -= (white @ axes[number]) ** 2
    return axes

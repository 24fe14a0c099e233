"""Subdividing the harmonic clusters by the lowest non-zero eigenvectors."""

import numpy as np

from ...runtime.arrays import Floats, Ints, offsets_of
from ...runtime.errors import InputError
from ..kmeans import bisect, by_falling_size, k_means

REPEATS_WITHIN = 2e-6  # relative; wide enough for every eigenspace that the solver keeps whole
FAINT = 1e-3  # where the eigenvectors vary by less than this beside ψ, there is nothing to cut by


def subdivide(
    labels: Ints, eigenvalues: Floats, eigenvectors: Floats, embedding: Floats, directions: Floats
) -> Ints:
    """Cut each cluster into stretches on which the eigenvectors are alike.

    A cell's row of eigenvectors changes sign with its orientation, and grows with its extent
    along the flow around the hole. So does its harmonic coordinate, and the ratio of the two
    says where the cell lies. k-means cuts a cluster by that: in two at least, and in one part
    more than the number of eigenvectors that live on it.

    Parameters
    ----------
    labels : ndarray of shape (N,)
    eigenvalues, eigenvectors : ndarray of shapes (m,) and (N, m)
        Rising, with repeated eigenvalues whole.
    embedding, directions : ndarray of shapes (N, beta) and (k, beta)

    Returns
    -------
    ndarray of shape (N,)
        The parts of all clusters, numbered from 0 by falling size; -1 is unclustered.

    Examples
    --------
    Four edges of a loop, of which the last runs backwards:

    >>> flow, wave = np.array([[1, 1, 1, -1.0]]).T / 2, np.array([[1, 1, -1, 1.0]]).T / 2
    >>> subdivide(np.zeros(4, int), np.array([2.0]), wave, flow, np.eye(1)).tolist()
    [0, 0, 1, 1]
    """
    if eigenvectors.shape != (len(labels), len(eigenvalues)) or len(embedding) != len(labels):
        raise InputError("give a row of the embedding and of the eigenvectors for each label")
    if len(eigenvalues) == 0 or labels.max(initial=-1) < 0:
        return by_falling_size(labels)
    shares = _shares(labels, eigenvalues, eigenvectors)
    damping = np.sqrt(eigenvalues[0] / eigenvalues)  # the smoothest count most
    order, bounds = np.argsort(labels, kind="stable"), offsets_of(np.bincount(labels + 1))
    sublabels, used = np.full(len(labels), -1, dtype=np.int64), 0
    for cluster in np.unique(labels[labels >= 0]):
        rows = order[bounds[cluster + 1] : bounds[cluster + 2]]
        places = _places(embedding[rows] @ directions[cluster], eigenvectors[rows] * damping)
        # Symmetry gives shares of exactly a half, which rounding errors must not decide.
        parts = _cut(places, max(2, 1 + int(shares[cluster] + 0.501)))
        sublabels[rows] = used + parts
        used += parts.max() + 1
    return by_falling_size(sublabels)


def _shares(labels: Ints, eigenvalues: Floats, eigenvectors: Floats) -> Floats:
    """How many eigenvectors live on each cluster: each eigenspace is shared out by its mass."""
    shares = np.zeros(labels.max() + 1)
    steps = 1 + np.flatnonzero(eigenvalues[1:] > eigenvalues[:-1] * (1 + REPEATS_WITHIN))
    for space in np.split(eigenvectors, steps, axis=1):
        masses = np.bincount(labels + 1, np.einsum("ij,ij->i", space, space))
        shares += space.shape[1] * masses[1:] / max(masses[1:].sum(), FAINT * masses.sum())
    return shares


def _places(along: Floats, waves: Floats) -> Floats:
    """The ratios waves / along, bent onto a sphere so that small denominators give no outliers."""
    joint = np.column_stack([along, waves])
    joint *= (np.where(along < 0, -1, 1) / np.linalg.norm(joint, axis=1))[:, None]
    return joint


def _cut(places: Floats, parts: int) -> Ints:
    if np.sqrt(places.var(axis=0).sum()) < FAINT:
        return np.zeros(len(places), dtype=np.int64)
    start = bisect(places, parts)  # unlike a random start, it ignores the order of the rows
    return k_means(places, int(start.max()) + 1, start)

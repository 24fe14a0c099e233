"""How likely each point is under each group near it, if that goes on as a smooth shape."""

import numpy as np

from ...geometry.frames import local_coordinates, principal_axes
from ...runtime.arrays import Bools, Floats, Ints
from .constants import AXES, FEWEST, NEIGHBOURS
from .graph import Graph


def log_densities(graph: Graph, labels: Ints, is_free: Bools, share: float = 1 / 3) -> Floats:
    """A column for each group; -inf where it is not among the neighbours' neighbours.

    A point that is not free has its own group alone.
    A fit takes at most a share of its group: a quadratic follows only a third of a loop.
    """
    links, own = graph.sparse(np.ones(graph.near.shape)), np.eye(labels.max() + 1)[labels]
    is_near = links @ (links @ own) > 0
    is_open = (is_near.sum(axis=1) > 1) & graph.is_thin & is_free
    found = np.where((own > 0) & ~is_open[:, None], 0.0, -np.inf)
    for group in range(own.shape[1]):
        members = np.flatnonzero((labels == group) & ~graph.is_stray)
        points = np.flatnonzero(is_near[:, group] & is_open)
        if len(members) < FEWEST:  # too few to fit, so they stay as they are
            found[labels == group, group] = np.inf
        elif len(points):
            lengths = graph.matrix[np.ix_(points, members)].astype(np.float32)
            lengths[points[:, None] == members] = np.inf  # no point vouches for itself
            count = int(np.clip(share * (len(members) - 1), FEWEST - 1, NEIGHBOURS))
            nearest = members[np.argpartition(lengths, count - 1, axis=1)[:, :count]]
            found[points, group] = _of_first(graph.matrix, np.column_stack([points, nearest]))
    is_fixed = np.isposinf(found)
    return np.where(is_fixed.any(axis=1, keepdims=True), np.where(is_fixed, 0.0, -np.inf), found)


def _of_first(matrix: Floats, sets: Ints) -> Floats:
    """The density of each set's other points at its first.

    Their second principal coordinate is a quadratic in the first, and the later ones in both, each
    with noise. That describes a curve, a surface and a blob alike.
    """
    count = sets.shape[1] - 1
    weights = np.broadcast_to(np.arange(count + 1) > 0, sets.shape) * 1.0
    variances, along = principal_axes(local_coordinates(matrix, sets, FEWEST), weights)
    size = np.sqrt(variances[:, 0])
    along = (along - along[:, 1:].mean(axis=1, keepdims=True)) / size[:, None, None]
    along = np.pad(along, [(0, 0), (0, 0), (0, max(0, 3 - along.shape[2]))])[:, :, :AXES]
    u, v = along[:, :, 0], along[:, :, 1]
    terms = np.stack([np.ones_like(u), u, u * u, v, v * v, u * v], axis=2)
    return np.asarray(
        np.log(count)
        + _predicted(terms[:, :, :1], along[:, :, :1], size)
        + _predicted(terms[:, :, :3], along[:, :, 1:2], size)
        + _predicted(terms, along[:, :, 2:], size)
    )


def _predicted(terms: Floats, values: Floats, size: Floats) -> Floats:
    """The log density of the first row's values, by regression on the others: Student's t."""
    known, n_terms = terms[:, 1:].transpose(0, 2, 1), terms.shape[2]
    inverse = np.linalg.inv(known @ terms[:, 1:] + 1e-6 * np.eye(n_terms))
    errors = (values - terms @ (inverse @ (known @ values[:, 1:]))) * size[:, None, None]
    leverage = (terms[:, :1] @ inverse @ terms[:, :1].transpose(0, 2, 1))[:, 0]
    variances = (errors[:, 1:] ** 2).sum(axis=1) / (terms.shape[1] - 1 - n_terms)
    # A shape without noise is taken to be a hundredth as thick as it is long.
    variances = (variances + (size[:, None] / 100) ** 2) * (1 + leverage)
    tails = (FEWEST + 1) * np.log1p(errors[:, 0] ** 2 / variances / FEWEST)
    return np.asarray(-(np.log(variances) + tails).sum(axis=1) / 2)

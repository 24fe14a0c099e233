"""A triangulated torus, laid flat: its two harmonic forms are the differentials of coordinates."""

import numpy as np

from ..runtime.arrays import Floats, Ints
from .potential import tree_potential

TOLERANCE = 1e-4


def cut_open(edges: Ints, embedding: Floats) -> tuple[Floats, Ints, Ints] | None:
    """Points in the unit square, the edges between them, and the vertex that each point is.

    None unless the counts are those of a torus and the periods of ψ form a lattice.
    """
    n = int(edges.max()) + 1
    if embedding.shape[1] != 2 or len(edges) != 3 * n:
        return None
    places, is_reached = tree_potential(n, edges, embedding, root=0)
    if not is_reached.all():
        return None
    lattice = _lattice(places[edges[:, 0]] + embedding - places[edges[:, 1]])
    if lattice is None:
        return None
    places, steps = places @ np.linalg.inv(lattice), embedding @ np.linalg.inv(lattice)
    # Where ψ vanishes on many edges, this is some other complex with two holes.
    if np.quantile(np.linalg.norm(steps, axis=1), 0.1) < 0.02 / np.sqrt(n):
        return None
    tails = places[edges[:, 0]]
    tails -= np.floor(tails + steps / 2 + TOLERANCE)
    ends = np.stack([tails, tails + steps], axis=1).reshape(-1, 2)
    vertices = edges.ravel().astype(np.int64)
    sheets = np.rint(ends - places[vertices] % 1).astype(np.int64)
    sheets -= sheets.min()
    keys = np.ravel_multi_index((vertices, *sheets.T), (n, *sheets.max(axis=0) + 1))
    _, first, corners = np.unique(keys, return_index=True, return_inverse=True)
    return ends[first], corners.reshape(-1, 2), vertices[first]


def _lattice(periods: Floats) -> Floats | None:
    """The two shortest independent periods, if all others are whole combinations of them."""
    lengths = np.linalg.norm(periods, axis=1)
    order = np.argsort(lengths, kind="stable")
    periods = periods[order[lengths[order] > TOLERANCE * lengths.max()]]
    if not len(periods):
        return None
    areas = abs(periods @ [periods[0, 1], -periods[0, 0]])
    if areas.max() < TOLERANCE * (periods[0] ** 2).sum():
        return None
    basis: Floats = periods[[0, int(np.argmax(areas > TOLERANCE * areas.max()))]]
    multiples = periods @ np.linalg.inv(basis)
    return basis if abs(multiples - np.rint(multiples)).max() < 100 * TOLERANCE else None

"""A basis of the embedding that depends on the complex alone."""

import numpy as np

from .projective import BLOCK
from .rows import Rows


def standardise_basis(rows: Rows) -> None:
    """Rotate the columns, in place, to the basis that fixed probe vectors single out.

    Every solve ends in a basis of its own. In this one, coordinates, pictures and lines picked
    by hand carry over between runs.
    """
    n, betti = rows.values.shape
    if betti == 0:
        return
    step = max(betti, BLOCK // betti)
    blocks = [rows.values[start : start + step] for start in range(0, n, step)]
    bits = np.random.PCG64(0)
    bits.advance(rows.first * betti)
    random, seen = np.random.Generator(bits), np.zeros((betti, betti))
    for block in blocks:
        seen += block.T @ (random.random(block.shape) - 0.5)
    rotation, triangle = np.linalg.qr(rows.total(seen))
    rotation *= np.where(np.diag(triangle) < 0, -1, 1)
    for block in blocks:
        block[:] = block @ rotation

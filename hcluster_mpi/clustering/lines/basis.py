"""A basis of the embedding that depends on the complex alone."""

import numpy as np

from ...runtime.arrays import Floats
from .projective import BLOCK


def standardise_basis(embedding: Floats) -> None:
    """Rotate the columns, in place, to the basis that fixed probe vectors single out.

    Every solve ends in a basis of its own. In this one, coordinates, pictures and lines picked
    by hand carry over between runs.
    """
    n, betti = embedding.shape
    if betti == 0:
        return
    step = max(betti, BLOCK // betti)
    blocks = [embedding[start : start + step] for start in range(0, n, step)]
    random = np.random.Generator(np.random.PCG64(0))
    seen = sum(block.T @ (random.random(block.shape) - 0.5) for block in blocks)
    rotation, triangle = np.linalg.qr(seen)
    rotation *= np.where(np.diag(triangle) < 0, -1, 1)
    for block in blocks:
        block[:] = block @ rotation

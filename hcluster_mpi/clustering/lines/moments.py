"""The second moments of an embedding, against which every cone is measured."""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats
from .rows import Rows


@dataclass(frozen=True)
class Moments:
    """The matrix of second moments. None stands for the identity, which it is without weights."""

    betti: int
    matrix: Floats | None

    @classmethod
    def of(cls, rows: Rows) -> "Moments":
        embedding, betti = rows.values, rows.betti
        # Only the identity keeps a random vector, and asking is beta times cheaper than forming it.
        probe = np.random.default_rng(0).normal(size=betti)
        if np.allclose(rows.total((embedding @ probe) @ embedding), probe, rtol=0, atol=1e-10):
            return cls(betti, None)
        return cls(betti, rows.total(embedding.T @ embedding))

    def along(self, units: Floats) -> Floats:
        """The second moment along each unit vector."""
        if self.matrix is None:
            return np.ones(len(units))
        along: Floats = np.einsum("ij,ij->i", units @ self.matrix, units)
        return along

"""How far vectors are from being harmonic, against the full distributed boundary matrices.

Vectors are x = W h, orthonormal in the plain sense. With weights, each equation is divided by
the root mean square of its weights, so that the measure does not depend on their units.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..homology import _products
from ..linalg.blocks import column_norms
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, total


class Residual:
    def __init__(self, comm: Comm, chains: Chains, weights: Floats | None) -> None:
        self.comm, self.chains, self.weights = comm, chains, weights
        self._row_scale: Floats | None = None
        if weights is not None and chains.degree > 0:
            counts = self._sum_over_cofaces(np.ones(len(weights)))
            self._row_scale = np.sqrt(
                counts / np.maximum(self._sum_over_cofaces(weights**-2), 1e-300)
            )

    def __call__(self, block: Floats) -> Floats:
        """The larger of ‖B_p h‖ and ‖B_{p+1}ᵀ W² h‖, for each column."""
        down = self.norms_of(self.boundary(block)) if self.chains.degree > 0 else 0.0
        return np.maximum(down, self._coboundary_norms(block))

    def boundary(self, block: Floats) -> Floats:
        """The owned rows of B_p h."""
        p = self.chains.degree
        faces = self.chains.layouts[p - 1]
        local = np.zeros((faces.n_local, block.shape[1]))
        chains = block if self.weights is None else block / self.weights[:, None]
        _products.add_boundary(self.chains.boundaries[p], chains, local)
        return faces.add_to_owners(self.comm, local)

    def norms_of(self, boundary: Floats) -> Floats:
        scale = self._row_scale
        return column_norms(self.comm, boundary if scale is None else boundary * scale[:, None])

    def _coboundary_norms(self, block: Floats) -> Floats:
        p, weights = self.chains.degree, self.weights
        cells = self.chains.layouts[p]
        if weights is not None:
            block, weights = block * weights[:, None], cells.with_ghosts(self.comm, weights)
        local = cells.with_ghosts(self.comm, block)
        squares = _products.coboundary_squares(self.chains.boundaries[p + 1], local, weights)
        norms: Floats = np.sqrt(total(self.comm, squares))
        return norms

    def _sum_over_cofaces(self, values: Floats) -> Floats:
        """For each owned (p-1)-cell, the sum of the values of the p-cells that it bounds."""
        p = self.chains.degree
        indptr, faces, _ = self.chains.boundaries[p].as_csr()
        layout = self.chains.layouts[p - 1]
        sums = np.bincount(faces, np.repeat(values, np.diff(indptr)), layout.n_local)
        return layout.add_to_owners(self.comm, sums.astype(np.float64))

"""The weights as the solvers need them."""

import numpy as np

from ..complexes.cells.distributed import DistributedComplex
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm

# Weights further apart than this ratio are *wide*. They slow down iterations, and blur the
# spectrum of L_p near zero.
WIDEST_RATIO = 30.0


def laplacian_weights(comm: Comm, complex: DistributedComplex) -> dict[int, Floats]:
    """Those of the degrees p - 1 to p + 1, or none without weights. Collective."""
    p = complex.chains.degree
    by_degree = {d: complex.weights_of(comm, d) for d in range(max(p - 1, 0), p + 2)}
    return {d: weights for d, weights in by_degree.items() if weights is not None}


def ratio_of(comm: Comm, *weights: Floats) -> float:
    """The largest weight of all ranks over the smallest, or 1 without weights. Collective."""
    if not weights:
        return 1.0
    own = min(it.min(initial=np.inf) for it in weights), max(it.max(initial=0) for it in weights)
    least, most = np.transpose(comm.allgather(own))
    return float(most.max() / least.min())

"""Periods: the values of cochains on cycles."""

import numpy as np

from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, total
from ..runtime.sparse import SparseRows


def periods_of(comm: Comm, cycles: SparseRows, basis: Floats, weights: Floats | None) -> Floats:
    """The value of each column, times the weights, on each cycle. Collective."""
    factors = cycles.values * (1.0 if weights is None else weights[cycles.columns])
    periods = np.zeros((len(cycles), basis.shape[1]))
    for cycle in np.flatnonzero(cycles.counts).tolist():
        span = slice(cycles.indptr[cycle], cycles.indptr[cycle + 1])
        periods[cycle] = factors[span] @ basis[cycles.columns[span]]
    return total(comm, periods)

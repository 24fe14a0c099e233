"""Choosing cycles whose classes are independent."""

import numpy as np

from ..runtime.arrays import Ints
from ..runtime.parallel import Comm, broadcast, on_root, total
from ..runtime.sparse import SparseRows
from ._echelon import Echelon, evaluate
from .cocycles import Cocycles
from .tables import row_sums


class Basis:
    """Cycles so far, each a row over the owned cells. All methods are collective."""

    def __init__(self, comm: Comm, cocycles: Cocycles) -> None:
        self.comm, self.cocycles, self.cycles = comm, cocycles, SparseRows.stacked([])
        self._span = on_root(comm, lambda: Echelon(cocycles.betti))

    @property
    def is_complete(self) -> bool:
        return len(self.cycles) == self.cocycles.betti

    def independent(self, candidates: SparseRows) -> Ints:
        """Those that a greedy pass would add, from the first to the last."""
        classes = self.cocycles.classes(self.comm, candidates)

        def tried() -> Ints:
            pivots = self._span.value.extend(classes.value)
            self._span.value.truncate(len(self.cycles))
            return np.flatnonzero(pivots >= 0)

        return broadcast(self.comm, on_root(self.comm, tried))

    def extend(self, candidates: SparseRows) -> None:
        classes = self.cocycles.classes(self.comm, candidates)
        pivots = on_root(self.comm, lambda: self._span.value.extend(classes.value))
        added = np.flatnonzero(broadcast(self.comm, pivots) >= 0)
        self.cycles = SparseRows.stacked([self.cycles, candidates.take(added)])

    def labels(self) -> Ints:
        """A random cocycle modulo a prime, which vanishes just on the span of the cycles so far."""
        form = on_root(self.comm, lambda: self._span.value.witness(len(self.cycles)))
        return evaluate(self.cocycles.values, broadcast(self.comm, form))


def costs_of(comm: Comm, cycles: SparseRows, costs: Ints) -> Ints:
    """The cost of each cycle, from those of the owned cells. Collective."""
    return total(comm, local_costs(cycles, costs))


def local_costs(cycles: SparseRows, costs: Ints) -> Ints:
    return row_sums(cycles, np.abs(cycles.values) * costs[cycles.columns])

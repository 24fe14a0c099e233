"""Integer cocycles, from the Morse matching. They tell the class of any cycle."""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, OnRoot, all_rows, gather_rows, on_root, share
from ..runtime.sparse import SparseRows, broadcast_rows
from ._echelon import Echelon, evaluate
from .lattice import integer_kernel
from .morse import Reduction, check_not_overgrown, reduce
from .reduced import coboundaries_of_critical
from .tables import rows_by_key


@dataclass(frozen=True, eq=False)
class Cocycles:
    """A basis of the rational cohomology, of integer cocycles. It varies with the ranks.

    The *class* of a cycle is the vector of their values on it. It is zero just if the cycle, or
    a multiple of it, is a boundary.
    """

    values: SparseRows  # a row for each owned p-cell, and a column for each cocycle
    betti: int

    def classes(self, comm: Comm, cycles: SparseRows) -> OnRoot[SparseRows]:
        """Of cycles, each a row over the owned cells; all ranks have as many. Collective."""
        entries = gather_rows(comm, cycles.times(self.values).entries())
        return entries.part(lambda table: SparseRows.summed(len(cycles), *table.T))

    def vanishing_on(self, comm: Comm, filled: SparseRows) -> "Cocycles":
        """Those that stay cocycles when some independent cycles become boundaries. Collective."""
        if not len(filled):
            return self
        classes = self.classes(comm, filled)
        kernel = on_root(comm, lambda: integer_kernel(classes.value, self.betti))
        combinations = broadcast_rows(comm, kernel)
        return Cocycles(self.values.times(combinations.transposed(self.betti)), len(combinations))

    def dense(self) -> Floats:
        return self.values.dense(self.betti)


def integer_cocycles(comm: Comm, chains: Chains) -> Cocycles:
    """Collective. Raises SolverError, on every rank, where the matching cannot give them."""
    reduction = reduce(comm, chains)
    critical = all_rows(comm, reduction.first + reduction.critical)
    relations = gather_rows(comm, _relations(reduction, critical))
    trivial = coboundaries_of_critical(comm, reduction)
    check_not_overgrown(comm, reduction)
    basis = on_root(comm, lambda: _critical_cocycles(relations.value, trivial, critical))
    combinations = broadcast_rows(comm, basis).transposed(len(critical))
    betti = share(comm, basis.part(len))
    lift = SparseRows(*reduction.at.sparse_lift(critical, combinations, betti))
    if any(comm.allgather(bool(np.abs(lift.values).max(initial=0) > 2**31))):
        raise SolverError("the integer cocycles have coefficients too large to be exact")
    return Cocycles(lift, betti)


def _relations(reduction: Reduction, critical: Ints) -> Ints:
    """The distinct equations of a cocycle on the critical cells, as name, unknown and factor.

    An equation's name is a hash of it, and so the same on all ranks.
    """
    _, indptr, cells, factors = reduction.at.coboundary()
    equations = SparseRows(indptr, np.searchsorted(critical, cells), factors.astype(np.int64))
    hashes = evaluate(equations, Echelon(len(critical)).witness(0))
    names, firsts = np.unique(hashes, return_index=True)
    entries = equations.take(firsts).entries()
    entries[:, 0] = names[entries[:, 0]]
    return entries


def _critical_cocycles(relations: Ints, trivial: SparseRows, critical: Ints) -> SparseRows:
    """A class has just one cocycle that is zero on the pivots of the coboundaries."""
    coboundaries = SparseRows(
        trivial.indptr, np.searchsorted(critical, trivial.columns), trivial.values
    )
    pivots = Echelon(len(critical)).extend(coboundaries)
    pinned = pivots[pivots >= 0]
    equations = [
        SparseRows(np.arange(len(pinned) + 1), pinned, np.ones_like(pinned)),
        rows_by_key(np.unique(relations, axis=0)),
    ]
    return integer_kernel(SparseRows.stacked(equations), len(critical))

"""The integer solutions of a small sparse system, exactly."""

from collections import defaultdict

import numpy as np

from ..runtime.errors import SolverError
from ..runtime.sparse import SparseRows
from .tables import rows_by_key

LARGEST_COEFFICIENT = 2**24  # so that products with the lift, and their sums, stay exact

Vector = dict[int, int]


def integer_kernel(equations: SparseRows, n: int) -> SparseRows:
    """A row for each vector of a basis of the lattice on which all equations vanish.

    Each equation costs one vector of the basis so far, after Euclid's algorithm has made it
    vanish on the others. Where there is a choice, the vector of the last unknown goes.
    """
    involved = np.unique(equations.columns)
    basis = {unknown: {unknown: 1} for unknown in involved.tolist()}
    holders = {unknown: {unknown} for unknown in basis}  # the vectors that have each unknown
    bounds, entries = equations.indptr.tolist(), equations.entries()[:, 1:].tolist()
    for row in np.argsort(equations.counts, kind="stable").tolist():
        sums = defaultdict[int, int](int)
        for unknown, factor in entries[bounds[row] : bounds[row + 1]]:
            for name in holders[unknown]:
                sums[name] += factor * basis[name][unknown]
        _eliminate(basis, holders, {name: value for name, value in sums.items() if value})
    table = [(name, *entry) for name, vector in basis.items() for entry in vector.items()]
    if any(abs(value) > LARGEST_COEFFICIENT for *_, value in table):
        raise SolverError("the integer classes have coefficients too large to be exact")
    free = np.setdiff1d(np.arange(n), involved)
    whole = np.vstack([np.array(table, np.int64).reshape(-1, 3), np.c_[free, free, 0 * free + 1]])
    return rows_by_key(whole)


def _eliminate(basis: dict[int, Vector], holders: dict[int, set[int]], sums: Vector) -> None:
    while sums:
        pivot = min(sums, key=lambda name: (abs(sums[name]), len(basis[name]), -name))
        if len(sums) == 1:
            for unknown in basis.pop(pivot):
                holders[unknown].discard(pivot)
            return
        for name in [name for name in sums if name != pivot]:
            factor, sums[name] = divmod(sums[name], sums[pivot])
            vector = basis[name]
            for unknown, value in basis[pivot].items():
                vector[unknown] = vector.get(unknown, 0) - factor * value
                holders[unknown].add(name)
                if not vector[unknown]:
                    del vector[unknown]
                    holders[unknown].discard(name)
            if not sums[name]:
                del sums[name]

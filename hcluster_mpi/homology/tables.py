"""Two idioms for sparse rows of integers."""

import numpy as np

from ..runtime.arrays import Ints, offsets_of
from ..runtime.sparse import SparseRows


def rows_by_key(entries: Ints) -> SparseRows:
    """From a table of key, column and value: a row for each distinct key, in rising order."""
    keys, rows = np.unique(entries[:, 0], return_inverse=True)
    return SparseRows.summed(len(keys), rows, entries[:, 1], entries[:, 2])


def row_sums(rows: SparseRows, terms: Ints) -> Ints:
    """Of a term for each entry. The running sum may wrap around, which its differences undo."""
    return np.diff(offsets_of(terms)[rows.indptr])

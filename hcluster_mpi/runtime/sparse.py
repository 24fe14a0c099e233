"""Sparse rows of integers. SciPy's matrices take longer to load than most jobs take to run."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from .arrays import Floats, Ints, offsets_of, ranges
from .parallel import Comm, OnRoot, broadcast


@dataclass(frozen=True, eq=False)
class SparseRows:
    """CSR in 64 bits, with ascending columns in each row and no stored zero."""

    indptr: Ints
    columns: Ints
    values: Ints

    @classmethod
    def summed(cls, n_rows: int, rows: Ints, columns: Ints, values: Ints) -> "SparseRows":
        """From entries in any order. Those in one place add up."""
        order = np.lexsort((columns, rows))
        rows, columns = rows[order], columns[order].astype(np.int64)
        new = np.ones(len(rows), dtype=bool)
        new[1:] = (rows[1:] != rows[:-1]) | (columns[1:] != columns[:-1])
        firsts = np.flatnonzero(new)
        sums = np.add.reduceat(values[order].astype(np.int64), firsts) if len(rows) else firsts
        kept = firsts[sums != 0]
        indptr = offsets_of(np.bincount(rows[kept], minlength=n_rows))
        return cls(indptr, columns[kept], sums[sums != 0])

    @classmethod
    def stacked(cls, parts: Sequence["SparseRows"]) -> "SparseRows":
        none = np.empty(0, dtype=np.int64)
        return cls(
            offsets_of(np.concatenate([none, *(part.counts for part in parts)])),
            np.concatenate([none, *(part.columns for part in parts)]),
            np.concatenate([none, *(part.values for part in parts)]),
        )

    def __len__(self) -> int:
        return len(self.indptr) - 1

    @property
    def counts(self) -> Ints:
        return np.diff(self.indptr)

    @property
    def rows(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(len(self)), self.counts)

    def entries(self) -> Ints:
        """A table of row, column and value."""
        return np.column_stack([self.rows, self.columns, self.values])

    def take(self, rows: Ints) -> "SparseRows":
        counts = self.indptr[rows + 1] - self.indptr[rows]
        places = ranges(self.indptr[rows], counts)
        return SparseRows(offsets_of(counts), self.columns[places], self.values[places])

    def transposed(self, n_columns: int) -> "SparseRows":
        order = np.argsort(self.columns, kind="stable")
        indptr = offsets_of(np.bincount(self.columns, minlength=n_columns))
        return SparseRows(indptr, self.rows[order], self.values[order])

    def times(self, other: "SparseRows") -> "SparseRows":
        terms = other.take(self.columns)
        rows, factors = self.rows[terms.rows], self.values[terms.rows]
        return SparseRows.summed(len(self), rows, terms.columns, factors * terms.values)

    def dense(self, n_columns: int) -> Floats:
        table = np.zeros((len(self), n_columns))
        table[self.rows, self.columns] = self.values
        return table


def broadcast_rows(comm: Comm, rows: OnRoot[SparseRows]) -> SparseRows:
    parts = (rows.part(attrgetter(name)) for name in ("indptr", "columns", "values"))
    return SparseRows(*(broadcast(comm, part) for part in parts))

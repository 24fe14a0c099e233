"""The reduction of some columns of a boundary matrix, whose other columns are elsewhere.

A column's pivot is its last row. The pair is final if no earlier column, here or elsewhere, can
come to have that row; then both leave the matrix. Any other column is deferred, with all final rows
eliminated from it, and its rows are *open* from then on, as shared rows are from the start. This is
the chunk algorithm of Bauer, Kerber and Reininghaus (2014), with regions for chunks.
"""

import numpy as np

from ..runtime._sorting import rising_order

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..homology._modular cimport inverse, negative, plus, residue, times

ctypedef pair[double, int32_t] Row  # in the order of the filtration

cdef struct Entry:
    int64_t column, row, coefficient

cdef struct Term:
    int32_t row
    uint64_t coefficient


cdef object as_table(vector[Entry]& entries):
    if entries.empty():
        return np.empty((0, 3), dtype=np.int64)
    return np.array(<int64_t[: entries.size(), :3]> <int64_t*> entries.data())


cdef class ColumnReduction:
    """``owners`` has the column of each row's final pair, or -1. ``deferred`` has entries of column,
    row and coefficient. Pairs that are alive at ``level`` are deferred too, unless ``is_whole``.
    """

    cdef const int32_t[::1] faces
    cdef const int64_t[::1] indptr, coefficients
    cdef const double[::1] row_values, column_values
    cdef const uint8_t[::1] is_dropped
    cdef uint8_t[::1] is_open
    cdef int32_t[::1] owner, reduced_at
    cdef Py_ssize_t width
    cdef double level
    cdef bint is_whole
    cdef vector[Term] reduced  # without their pivots, whose coefficients are 1
    cdef vector[int64_t] reduced_starts
    cdef uint64_t[::1] work
    cdef vector[uint8_t] is_queued
    cdef priority_queue[Row] pending
    cdef readonly object owners, deferred

    def __init__(
        self, indptr, faces, coefficients, row_values, column_values,
        is_shared, is_dropped, is_cleared, double level, bint is_whole,
    ):
        """Without ``indptr``, each column has one face for each coefficient."""
        self.indptr, self.faces, self.coefficients = indptr, faces, coefficients
        self.width = len(coefficients) if indptr is None else 0
        self.row_values, self.column_values = row_values, column_values
        self.is_open, self.is_dropped = is_shared.astype(np.uint8), is_dropped.view(np.uint8)
        self.level, self.is_whole = level, is_whole
        self.owner = self.owners = np.full(len(row_values), -1, dtype=np.int32)
        self.reduced_at = np.zeros(len(row_values), dtype=np.int32)
        self.work = np.zeros(len(row_values), dtype=np.uint64)
        self.is_queued.assign(len(row_values), 0)
        self.reduced_starts.push_back(0)
        left = self.take_apparent_pairs(is_cleared.view(np.uint8))
        cdef const int32_t[::1] rising = left.take(rising_order(column_values.take(left)))
        cdef vector[Entry] deferred
        cdef Py_ssize_t i
        for i in range(rising.shape[0]):
            self.reduce(rising[i], deferred)
        self.deferred = as_table(deferred)

    def eliminate(self, const int64_t[:, ::1] entries):
        """Of chains, given chain after chain like ``deferred``: the entries that the final pairs
        leave, and the multiples that were taken of the columns alive at the level, by their rows.
        """
        cdef vector[Entry] left, taken
        cdef Py_ssize_t i
        for i in range(entries.shape[0]):
            self.add(entries[i, 1], residue(entries[i, 2]))
            if i + 1 == entries.shape[0] or entries[i + 1, 0] != entries[i, 0]:
                self.drain(entries[i, 0], left, &taken)
        return as_table(left), as_table(taken)

    cdef inline int64_t start(self, Py_ssize_t column) noexcept:
        return column * self.width if self.width else self.indptr[column]

    cdef inline bint is_alive(self, int32_t row, int32_t column) noexcept:
        return self.row_values[row] <= self.level < self.column_values[column]

    cdef inline bint is_final(self, int32_t row, int32_t column) noexcept:
        return self.is_whole or not (self.is_open[row] or self.is_alive(row, column))

    cdef object take_apparent_pairs(self, const uint8_t[::1] is_cleared):
        """Those of a column's last row whose first column it is. Gives the other columns."""
        cdef Py_ssize_t n = is_cleared.shape[0], column, k, count = 0
        cdef int32_t[::1] first = np.full(self.owner.shape[0], -1, dtype=np.int32)
        cdef int32_t[::1] last = np.full(n, -1, dtype=np.int32)
        cdef int32_t row
        cdef Row latest
        for column in range(n):
            if is_cleared[column]:
                continue
            latest.second = -1
            for k in range(self.start(column), self.start(column + 1)):
                row = self.faces[k]
                if self.is_dropped[row]:
                    continue
                if latest.second < 0 or latest < Row(self.row_values[row], row):
                    latest = Row(self.row_values[row], row)
                if first[row] < 0 or self.column_values[column] < self.column_values[first[row]]:
                    first[row] = column
            last[column] = latest.second
        for column in range(n):
            row = last[column]
            if row >= 0 and first[row] == column and self.is_final(row, column):
                self.owner[row] = column
            elif row >= 0:
                last[count] = column
                count += 1
        return np.asarray(last)[:count]

    cdef int reduce(self, int32_t column, vector[Entry]& deferred) except -1:
        cdef int32_t row
        cdef uint64_t scale
        cdef size_t k, before = deferred.size()
        self.add_column(column, -1, 1)
        while True:
            if self.pending.empty():
                return 0
            row = self.pending.top().second
            if self.work[row] and self.owner[row] < 0:
                break
            self.cancel(row, self.pop())
        if not self.is_final(row, column):
            self.drain(column, deferred, NULL)
            for k in range(before, deferred.size()):
                self.is_open[deferred[k].row] = 1
            return 0
        self.owner[row], self.reduced_at[row] = column, self.reduced_starts.size()
        scale = inverse(self.pop())
        while not self.pending.empty():
            row = self.pending.top().second
            if self.work[row]:
                self.reduced.push_back(Term(row, times(scale, self.work[row])))
            self.pop()
        self.reduced_starts.push_back(self.reduced.size())
        return 0

    cdef int drain(self, int64_t column, vector[Entry]& left, vector[Entry]* taken) except -1:
        cdef int32_t row
        cdef uint64_t value
        while not self.pending.empty():
            row = self.pending.top().second
            value = self.pop()
            if value and self.owner[row] < 0:
                left.push_back(Entry(column, row, value))
            elif value:
                if taken != NULL and self.is_alive(row, self.owner[row]):
                    taken.push_back(Entry(column, row, value))
                self.cancel(row, value)
        return 0

    cdef int cancel(self, int32_t row, uint64_t value) except -1:
        """Add the multiple of a row's column that cancels a value in that row."""
        cdef int64_t k, at = self.reduced_at[row]
        if value and at:
            for k in range(self.reduced_starts[at - 1], self.reduced_starts[at]):
                self.add(self.reduced[k].row, times(negative(value), self.reduced[k].coefficient))
        elif value:
            self.add_column(self.owner[row], row, negative(value))
        return 0

    cdef int add_column(self, int32_t column, int32_t pivot, uint64_t factor) except -1:
        """With a pivot, scaled so that it has the coefficient ``factor``, and without it."""
        cdef int64_t k, start = self.start(column), end = self.start(column + 1)
        cdef int64_t shift = start if self.width else 0
        for k in range(start, end):
            if self.faces[k] == pivot:
                factor = times(factor, inverse(residue(self.coefficients[k - shift])))
        for k in range(start, end):
            if self.faces[k] != pivot:
                self.add(self.faces[k], times(factor, residue(self.coefficients[k - shift])))
        return 0

    cdef inline int add(self, int32_t row, uint64_t value) except -1:
        if self.is_dropped[row]:
            return 0
        self.work[row] = plus(self.work[row], value)
        if not self.is_queued[row]:
            self.is_queued[row] = 1
            self.pending.push(Row(self.row_values[row], row))
        return 0

    cdef inline uint64_t pop(self) noexcept:
        cdef int32_t row = self.pending.top().second
        cdef uint64_t value = self.work[row]
        self.pending.pop()
        self.work[row], self.is_queued[row] = 0, 0
        return value

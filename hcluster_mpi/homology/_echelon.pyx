"""The span of sparse integer vectors, in echelon form modulo a large prime."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ._modular cimport MERSENNE, inverse, negative, plus, residue, times


cdef class Echelon:
    """Each kept vector has a 1 in its pivot, which is its last column and no other's pivot."""

    cdef vector[int64_t] starts, columns, pivots, row_of
    cdef vector[uint64_t] values, work
    cdef vector[uint8_t] queued
    cdef priority_queue[int64_t] pending
    cdef Py_ssize_t steps

    def __init__(self, Py_ssize_t n_columns):
        self.starts.push_back(0)
        self.row_of.assign(n_columns, -1)
        self.work.assign(n_columns, 0)
        self.queued.assign(n_columns, 0)

    @property
    def rank(self):
        return self.pivots.size()

    def extend(self, vectors):
        """Keep each row that is independent of those before. Gives its pivot, or else -1."""
        cdef const int64_t[::1] indptr = vectors.indptr, columns = vectors.columns
        cdef const int64_t[::1] values = vectors.values
        cdef int64_t[::1] found = np.full(indptr.shape[0] - 1, -1, dtype=np.int64)
        cdef const int64_t[::1] form = None
        cdef Py_ssize_t row, k, wasted = 0
        cdef uint64_t value
        for row in range(found.shape[0]):
            if self.pivots.size() == self.row_of.size():
                break
            # Once dependent rows have cost more than a witness does, one tells them at a glance.
            if wasted > <Py_ssize_t>(self.columns.size() + self.row_of.size()) + 10_000:
                form, wasted = self.witness(0), 0
            if form is not None:
                value = 0
                for k in range(indptr[row], indptr[row + 1]):
                    value = plus(value, times(residue(values[k]), form[columns[k]]))
                if value == 0:
                    continue
            self.steps = 0
            for k in range(indptr[row], indptr[row + 1]):
                self.add(columns[k], residue(values[k]))
            found[row] = self.reduce()
            wasted += self.steps * (found[row] < 0)
        return np.asarray(found)

    def truncate(self, size_t rank):
        """Forget all but the first vectors that were kept."""
        while self.pivots.size() > rank:
            self.row_of[self.pivots.back()] = -1
            self.pivots.pop_back()
            self.starts.pop_back()
        self.columns.resize(self.starts.back())
        self.values.resize(self.starts.back())

    def witness(self, seed):
        """A random linear form that is zero on the span, and so on almost nothing else."""
        drawn = np.random.default_rng(seed).integers(1, MERSENNE, self.row_of.size())
        cdef int64_t[::1] form = drawn
        cdef Py_ssize_t column, k, row
        cdef uint64_t rest
        for column in range(form.shape[0]):
            if (row := self.row_of[column]) >= 0:
                rest = 0
                for k in range(self.starts[row], self.starts[row + 1]):
                    rest = plus(rest, times(self.values[k], form[self.columns[k]]))
                form[column] = negative(rest)
        return drawn

    cdef int add(self, int64_t column, uint64_t value) except -1:
        self.work[column] = plus(self.work[column], value)
        self.steps += 1
        if not self.queued[column]:
            self.queued[column] = 1
            self.pending.push(column)
        return 0

    cdef int64_t reduce(self) except -2:
        cdef int64_t pivot = -1, column, row, k
        cdef uint64_t value, scale = 0
        while not self.pending.empty():
            column = self.pending.top()
            self.pending.pop()
            value, row = self.work[column], self.row_of[column]
            self.work[column], self.queued[column] = 0, 0
            if value == 0:
                continue
            if pivot >= 0:
                self.columns.push_back(column)
                self.values.push_back(times(value, scale))
            elif row < 0:
                pivot, scale = column, inverse(value)
            else:
                for k in range(self.starts[row], self.starts[row + 1]):
                    self.add(self.columns[k], times(negative(value), self.values[k]))
        if pivot >= 0:
            self.row_of[pivot] = self.pivots.size()
            self.pivots.push_back(pivot)
            self.starts.push_back(self.columns.size())
        return pivot


def evaluate(vectors, const int64_t[::1] form):
    """A linear form on each row, modulo the prime."""
    cdef const int64_t[::1] indptr = vectors.indptr, columns = vectors.columns
    cdef const int64_t[::1] values = vectors.values
    cdef int64_t[::1] sums = np.zeros(indptr.shape[0] - 1, dtype=np.int64)
    cdef Py_ssize_t row, k
    for row in range(sums.shape[0]):
        for k in range(indptr[row], indptr[row + 1]):
            sums[row] = plus(sums[row], times(residue(values[k]), form[columns[k]]))
    return np.asarray(sums)

"""Persistent cohomology of one degree, on arrays, after Bauer's Ripser (2021).

Cells are known by their places in the filtration. Columns are coboundaries, reduced from the last
cell to the first; the pivot is the first coface. Most pivots are free at once, and those columns
are never stored.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, coefficients_of, faces_of, rows_of, width_of
from ..homology._modular cimport inverse, negative, plus, residue, times

cdef struct Term:
    int32_t coface, coefficient


cdef class Reduction:
    """The cycles count as cofaces after all others, so a column ends with its cocycle's values."""

    cdef vector[int64_t] starts, reduced_at, reduced_starts
    cdef vector[Term] terms
    cdef vector[int32_t] owner, reduced_cofaces
    cdef vector[uint64_t] reduced_values, work
    cdef vector[uint8_t] is_queued
    cdef priority_queue[int32_t] pending
    cdef Py_ssize_t n_cofaces
    cdef readonly object pivots

    def __init__(
        self, boundary, const int32_t[::1] cell_places, const int32_t[::1] coface_order, cleared, cycles
    ):
        """``cleared`` is by place, and marks the cells that end a class of the degree below."""
        cdef const uint8_t[::1] skipped = cleared.view(np.uint8)
        cdef Py_ssize_t n = cell_places.shape[0], cell, size = coface_order.shape[0] + len(cycles)
        cdef int32_t[::1] pivots = np.full(n, -1, dtype=np.int32)
        cdef int32_t first
        self.n_cofaces = coface_order.shape[0]
        self.transpose(boundary, cell_places, coface_order, skipped, cycles)
        self.owner.assign(size, -1)
        self.work.assign(size, 0)
        self.is_queued.assign(size, 0)
        self.reduced_at.assign(n, -1)
        self.reduced_starts.push_back(0)
        for cell in range(n - 1, -1, -1):
            if self.starts[cell] < self.starts[cell + 1]:
                first = self.terms[self.starts[cell]].coface
                pivots[cell] = first if self.owner[first] < 0 else self.reduce(cell)
                if pivots[cell] >= 0:
                    self.owner[pivots[cell]] = cell
        self.pivots = np.asarray(pivots)

    def values_on_cycles(self, const int64_t[::1] cells):
        """Rows of a place in ``cells``, a cycle, and the value of that cell's cocycle on it."""
        cdef vector[int64_t] found
        cdef Py_ssize_t row
        cdef int32_t coface
        for row in range(cells.shape[0]):
            self.add_column(cells[row], 1)
            while not self.pending.empty():
                coface = self.pop()
                if coface >= self.n_cofaces and self.work[coface]:
                    found.push_back(row)
                    found.push_back(coface - self.n_cofaces)
                    found.push_back(self.work[coface])
                self.work[coface] = 0
        return np.array(found, dtype=np.int64).reshape(-1, 3)

    cdef int transpose(
        self, boundary, const int32_t[::1] places, const int32_t[::1] order,
        const uint8_t[::1] skipped, cycles,
    ) except -1:
        cdef Rows rows = rows_of(boundary)
        cdef const int64_t[::1] indptr = cycles.indptr, columns = cycles.columns
        cdef const int64_t[::1] values = cycles.values
        cdef Py_ssize_t place, i, cell
        cdef const int32_t* faces
        self.starts.assign(places.shape[0] + 2, 0)
        for place in range(rows.n):
            for i in range(width_of(&rows, place)):
                self.starts[places[faces_of(&rows, place)[i]] + 2] += 1
        for i in range(columns.shape[0]):
            self.starts[places[columns[i]] + 2] += 1
        for i in range(places.shape[0]):
            self.starts[i + 2] = self.starts[i + 1] + (0 if skipped[i] else self.starts[i + 2])
        self.terms.resize(self.starts.back())
        for place in range(rows.n):
            faces = faces_of(&rows, order[place])
            for i in range(width_of(&rows, order[place])):
                cell = places[faces[i]]
                if not skipped[cell]:
                    self.append(cell, Term(place, <int32_t>coefficients_of(&rows, order[place])[i]))
        for place in range(indptr.shape[0] - 1):
            for i in range(indptr[place], indptr[place + 1]):
                if not skipped[places[columns[i]]]:
                    self.append(places[columns[i]], Term(rows.n + place, values[i]))
        return 0

    cdef inline void append(self, Py_ssize_t cell, Term term) noexcept:
        self.terms[self.starts[cell + 1]] = term
        self.starts[cell + 1] += 1

    cdef int32_t reduce(self, Py_ssize_t cell) except -2:
        cdef int32_t pivot = -1, coface, other
        cdef uint64_t value, scale = 0
        self.add_column(cell, 1)
        while not self.pending.empty():
            coface = -self.pending.top()
            value, other = self.work[coface], self.owner[coface]
            if value and pivot < 0 and other >= 0:
                if self.reduced_at[other] < 0:
                    value = times(value, inverse(residue(self.terms[self.starts[other]].coefficient)))
                self.add_column(other, negative(value))
                continue
            self.work[self.pop()] = 0
            if value:
                if pivot < 0:
                    pivot, scale = coface, inverse(value)
                self.reduced_cofaces.push_back(coface)
                self.reduced_values.push_back(times(value, scale))
        self.reduced_at[cell] = self.reduced_starts.size() - 1
        self.reduced_starts.push_back(self.reduced_cofaces.size())
        return pivot

    cdef int add_column(self, Py_ssize_t cell, uint64_t factor) except -1:
        cdef int64_t k, at = self.reduced_at[cell]
        if at < 0:
            for k in range(self.starts[cell], self.starts[cell + 1]):
                self.add(self.terms[k].coface, times(factor, residue(self.terms[k].coefficient)))
        else:
            for k in range(self.reduced_starts[at], self.reduced_starts[at + 1]):
                self.add(self.reduced_cofaces[k], times(factor, self.reduced_values[k]))
        return 0

    cdef inline int add(self, int32_t coface, uint64_t value) except -1:
        self.work[coface] = plus(self.work[coface], value)
        if not self.is_queued[coface]:
            self.is_queued[coface] = 1
            self.pending.push(-coface)
        return 0

    cdef inline int32_t pop(self) noexcept:
        cdef int32_t coface = -self.pending.top()
        self.pending.pop()
        self.is_queued[coface] = 0
        return coface

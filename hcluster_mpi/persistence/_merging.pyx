"""Union-find with the elder rule, on a piece of a graph that goes on elsewhere."""

import numpy as np

from ..runtime._sorting import rising_order

from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, faces_of, rows_of, width_of
from ..geometry._find cimport find


cdef class Merging:
    """A component is *open* if it has a shared node, so that it may be older than it seems.

    A closed component ends for good when it meets an older one. Where the younger is open, the
    edge is deferred, as a row of the edge and the eldest node on each side.
    """

    cdef const double[::1] births
    cdef const int32_t[:, ::1] ends
    cdef int32_t[::1] parents
    cdef uint8_t[::1] is_open
    cdef int32_t young, old
    cdef readonly object bars, merges, deferred, survivors

    def __init__(self, births, ends, const double[::1] values, shared):
        if max(len(births), len(ends)) >= 2**31:
            raise MemoryError("more than 2^31 nodes or edges on one rank")
        self.births, self.ends = births, ends
        self.parents = np.arange(len(births), dtype=np.int32)
        is_open = np.zeros(len(births), dtype=np.uint8)
        is_open[shared] = 1
        self.is_open, self.merges = is_open, np.zeros(len(ends), dtype=bool)
        cdef uint8_t[::1] merges = self.merges.view(np.uint8)
        cdef int32_t[::1] waiting = np.empty(len(ends), dtype=np.int32)
        cdef Py_ssize_t edge, i, n_waiting = 0, n_bars = 0
        cdef vector[int32_t] deferred
        # A node that is joined as it appears has no bar, and its edge needs no sorting.
        for edge in range(values.shape[0]):
            if not self.joins_two(edge):
                continue
            if self.births[self.young] == values[edge] and not self.is_open[self.young]:
                self.parents[self.young], merges[edge] = self.old, 1
            else:
                waiting[n_waiting] = edge
                n_waiting += 1
        later = np.asarray(waiting)[:n_waiting]
        waiting = later.take(rising_order(np.asarray(values).take(later)))
        self.ends = ends.take(waiting, axis=0)
        cdef double[:, ::1] bars = np.empty((min(n_waiting, len(births)), 2))
        for i in range(n_waiting):
            if not self.joins_two(i):
                continue
            edge, self.parents[self.young] = waiting[i], self.old
            if self.is_open[self.young]:
                self.is_open[self.old] = 1
                deferred.push_back(edge)
                deferred.push_back(self.young)
                deferred.push_back(self.old)
            else:
                merges[edge] = 1
                bars[n_bars, 0], bars[n_bars, 1] = self.births[self.young], values[edge]
                n_bars += bars[n_bars, 0] < bars[n_bars, 1]
        self.bars = np.asarray(bars)[:n_bars]
        self.deferred = np.array(deferred, dtype=np.int64).reshape(-1, 3)
        roots = np.flatnonzero(np.asarray(self.parents) == np.arange(len(births), dtype=np.int32))
        self.survivors = roots[is_open[roots] == 0]

    cdef inline bint joins_two(self, Py_ssize_t edge) noexcept:
        """Sets ``young`` and ``old``. Of two of one age, the open one counts as older."""
        cdef int32_t a = find(&self.parents[0], self.ends[edge, 0])
        cdef int32_t b = find(&self.parents[0], self.ends[edge, 1])
        if a == b:
            return False
        cdef bint is_older = self.births[a] < self.births[b]
        if self.births[a] == self.births[b]:
            is_older = a < b if self.is_open[a] == self.is_open[b] else self.is_open[a]
        self.young, self.old = (b if is_older else a), (a if is_older else b)
        return True


def sides_of(boundary, Py_ssize_t n_faces):
    """The two cells at each face. The number of cells stands in for one that is not there."""
    cdef Rows rows = rows_of(boundary)
    cdef int32_t[:, ::1] sides = np.full((n_faces, 2), rows.n, dtype=np.int32)
    cdef Py_ssize_t cell, i, face
    for cell in range(rows.n):
        for i in range(width_of(&rows, cell)):
            face = faces_of(&rows, cell)[i]
            sides[face, <int>(sides[face, 0] != rows.n)] = cell
    return np.asarray(sides)

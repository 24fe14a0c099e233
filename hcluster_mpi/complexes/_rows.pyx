"""Tables of simplices: sorting them, and reading them from GUDHI."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy
from libcpp.vector cimport vector


def unique_rows(table):
    """The distinct rows in lexicographic order, and the place of each given row among them."""
    if len(table) >= 2**31:
        raise MemoryError("more than 2^31 faces on one rank")
    cdef const int32_t[:, ::1] rows = np.ascontiguousarray(table, dtype=np.int32)
    cdef Py_ssize_t n = rows.shape[0], width = rows.shape[1], i, column, count = 0
    if n == 0:
        return np.asarray(rows).copy(), np.empty(0, dtype=np.int32)
    cdef int32_t low = np.min(table), high = np.max(table), row, previous = -1
    cdef int32_t[::1] order = np.arange(n, dtype=np.int32)
    cdef int32_t[::1] spare = np.empty(n, dtype=np.int32)
    cdef vector[int32_t] starts
    cdef bint differs
    # A radix sort whose digits are vertices: linear, and no key that could overflow.
    for column in range(width - 1, -1, -1):
        starts.assign(<int64_t>high - low + 2, 0)
        for i in range(n):
            starts[rows[i, column] - low + 1] += 1
        for i in range(1, <Py_ssize_t>starts.size()):
            starts[i] += starts[i - 1]
        for i in range(n):
            row = order[i]
            spare[starts[rows[row, column] - low]] = row
            starts[rows[row, column] - low] += 1
        order, spare = spare, order
    for i in range(n):
        row = order[i]
        differs = previous < 0
        if not differs:
            for column in range(width):
                differs |= rows[row, column] != rows[previous, column]
        order[count] = row
        count += differs
        spare[row] = count - 1
        previous = row
    return np.asarray(rows).take(np.asarray(order[:count]), axis=0), np.asarray(spare)


def find_faces(const int32_t[:, ::1] simplices, const int32_t[:, ::1] faces):
    """Column i has the row of the face without vertex i. ``faces`` is sorted.

    The entry for a face that is not among them means nothing.
    """
    cdef Py_ssize_t width = faces.shape[1], n = faces.shape[0], row, lacking, i, low, high, middle
    cdef int32_t[:, ::1] found = np.empty((simplices.shape[0], width + 1), dtype=np.int32)
    cdef vector[int32_t] starts = vector[int32_t](faces[n - 1, 0] + 2 if n else 1)
    cdef const int32_t* vertices
    for row in range(n):
        starts[faces[row, 0] + 1] += 1
    for i in range(1, <Py_ssize_t>starts.size()):
        starts[i] += starts[i - 1]
    for row in range(simplices.shape[0]):
        vertices = &simplices[row, 0]
        for lacking in range(width + 1):
            if vertices[lacking == 0] + 1 >= <Py_ssize_t>starts.size():
                continue
            low, high = starts[vertices[lacking == 0]], starts[vertices[lacking == 0] + 1] - 1
            while low < high:
                middle, i = (low + high) // 2, 1
                while i < width - 1 and faces[middle, i] == vertices[i + (i >= lacking)]:
                    i += 1
                if faces[middle, i] < vertices[i + (i >= lacking)]:
                    low = middle + 1
                else:
                    high = middle
            found[row, lacking] = low
    return np.asarray(found)


cdef class _Unpacker:
    # A node is a count, that many (int32 vertex, double value), then that many nodes.
    cdef const uint8_t[::1] data
    cdef Py_ssize_t at, top
    cdef vector[int32_t] path
    cdef vector[int64_t] counts
    cdef vector[int32_t*] rows
    cdef vector[double*] values

    cdef int node(self, Py_ssize_t depth) except -1:
        cdef int32_t count, i
        cdef Py_ssize_t members = self.at + 4
        if members > self.data.shape[0]:
            raise ValueError("not a simplex tree")
        memcpy(&count, &self.data[self.at], 4)
        self.at = members + 12 * <Py_ssize_t>count
        if count < 0 or self.at > self.data.shape[0]:
            raise ValueError("not a simplex tree")
        for i in range(count):
            if depth <= self.top:
                if not self.rows.empty():
                    memcpy(&self.path[depth], &self.data[members], 4)
                    memcpy(self.values[depth] + self.counts[depth], &self.data[members + 4], 8)
                    memcpy(
                        self.rows[depth] + self.counts[depth] * (depth + 1),
                        self.path.data(),
                        4 * (depth + 1),
                    )
                self.counts[depth] += 1
            members += 12
            self.node(depth + 1)
        return 0

    cdef int walk(self) except -1:
        self.at = 0
        self.counts.assign(self.top + 1, 0)
        self.node(0)
        if self.at != self.data.shape[0]:
            raise ValueError("not a simplex tree")
        return 0


def unpack_simplex_tree(const uint8_t[::1] data, int top):
    """For each degree up to top, the (simplices, values) of a serialised SimplexTree."""
    cdef _Unpacker unpacker = _Unpacker()
    cdef int32_t[:, ::1] rows
    cdef double[::1] values
    unpacker.data, unpacker.top = data, top
    unpacker.path.resize(top + 1)
    unpacker.walk()
    levels = []
    for degree in range(top + 1):
        count = unpacker.counts[degree]
        levels.append((np.empty((count, degree + 1), dtype=np.int32), np.empty(count)))
        rows, values = levels[degree]
        unpacker.rows.push_back(&rows[0, 0])
        unpacker.values.push_back(&values[0])
    unpacker.walk()
    return levels

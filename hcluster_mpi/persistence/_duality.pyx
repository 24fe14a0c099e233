"""The bars of the degree below the top, from the components of the dual graph."""

import numpy as np

from ..runtime._sorting import rising_order

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, faces_of, rows_of, width_of
from ..geometry._find cimport find


def dual_bars(boundary, const double[::1] face_values, const double[::1] cell_values):
    """Births and deaths, of a filtration that ends as a ball, whose top cells these are.

    Backwards in time, a void appears with its last cell, and ends where it joins an older one or
    the outside. Most cells are joined as they appear, and those need no sorting.
    """
    cdef Rows rows = rows_of(boundary)
    cdef Py_ssize_t n = rows.n, cell, i, face
    cdef int32_t[:, ::1] sides = np.full((face_values.shape[0], 2), n, dtype=np.int32)
    cdef int32_t[::1] parents = np.arange(n + 1, dtype=np.int32)
    cdef const double[::1] values = np.append(cell_values, INFINITY)
    cdef vector[int64_t] waiting
    cdef vector[double] bars
    cdef int32_t young, old
    for cell in range(n):
        for i in range(width_of(&rows, cell)):
            face = faces_of(&rows, cell)[i]
            sides[face, <int>(sides[face, 0] != n)] = cell
    for face in range(sides.shape[0]):
        young, old = find(&parents[0], sides[face, 0]), find(&parents[0], sides[face, 1])
        if values[young] > values[old]:
            young, old = old, young
        if young != old:
            if values[young] == face_values[face]:
                parents[young] = old
            else:
                waiting.push_back(face)
    if waiting.empty():
        return np.empty((0, 2))
    later = np.asarray(<int64_t[: waiting.size()]> waiting.data())
    cdef const int64_t[::1] falling = later[rising_order(-np.asarray(face_values)[later])]
    for i in range(falling.shape[0]):
        face = falling[i]
        young, old = find(&parents[0], sides[face, 0]), find(&parents[0], sides[face, 1])
        if values[young] > values[old]:
            young, old = old, young
        if young != old:
            parents[young] = old
            bars.push_back(face_values[face])
            bars.push_back(values[young])
    return np.array(<double[: bars.size()]> bars.data()).reshape(-1, 2) if bars.size() else np.empty((0, 2))

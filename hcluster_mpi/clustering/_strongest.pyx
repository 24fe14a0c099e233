"""The loops over cells and fields of holes.py."""

import numpy as np

from libc.math cimport fabs, pow
from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, faces_of, rows_of, width_of


def add_energies(boundary, const double[:, ::1] fields, double[:, ::1] out):
    """To each face, the squares of the fields on the cells that have it."""
    cdef Rows rows = rows_of(boundary)
    cdef Py_ssize_t cell, i, k
    cdef double* target
    for cell in range(rows.n):
        for i in range(width_of(&rows, cell)):
            target = &out[faces_of(&rows, cell)[i], 0]
            for k in range(fields.shape[1]):
                target[k] += fields[cell, k] * fields[cell, k]


def strongest(boundary, const double[:, ::1] fields, const double[:, ::1] amplitudes, crossing, double tie):
    """For each cell, the field with the largest geometric mean of amplitudes on its faces, or -1.

    Of the fields that cross that one, the largest on the cell itself then wins. The first field
    within ``tie`` of the best counts as the best.
    """
    cdef Rows rows = rows_of(boundary)
    cdef const uint8_t[:, ::1] crosses = crossing.view(np.uint8)
    cdef Py_ssize_t n = fields.shape[1], cell, i, k, width, winner
    cdef int64_t[::1] labels = np.full(rows.n, -1, dtype=np.int64)
    cdef vector[double] scores = vector[double](n)
    cdef const double* source
    cdef double best
    for cell in range(rows.n):
        width = width_of(&rows, cell)
        for k in range(n):
            scores[k] = 1 if width else fabs(fields[cell, k]) * (fabs(fields[cell, k]) > 10 * tie)
        for i in range(width):
            source = &amplitudes[faces_of(&rows, cell)[i], 0]
            for k in range(n):
                scores[k] *= source[k]
        best = 0
        for k in range(n):
            best = max(best, scores[k])
        if best == 0:
            continue
        best, winner = pow(pow(best, 1.0 / max(width, 1)) - tie, max(width, 1)), 0
        while scores[winner] < best:
            winner += 1
        best = 0
        for k in range(n):
            if crosses[winner, k]:
                best = max(best, fabs(fields[cell, k]))
        k = 0
        while not (crosses[winner, k] and fabs(fields[cell, k]) >= best - tie):
            k += 1
        labels[cell] = k
    return np.asarray(labels)

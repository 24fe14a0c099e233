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
    cdef Py_ssize_t n = fields.shape[1], cell, k, width, winner
    cdef int64_t[::1] labels = np.full(rows.n, -1, dtype=np.int64)
    cdef vector[double] scores = vector[double](n)
    cdef double best
    for cell in range(rows.n):
        width = multiply_faces(&rows, cell, amplitudes, scores.data())
        for k in range(0 if width else n):  # a cell without faces has only itself
            scores[k] = fabs(fields[cell, k]) * (fabs(fields[cell, k]) > 10 * tie)
        if (winner := first_of_best(scores.data(), n, max(width, 1), tie)) < 0:
            continue
        best = 0
        for k in range(n):
            if crosses[winner, k]:
                best = max(best, fabs(fields[cell, k]))
        k = 0
        while not (crosses[winner, k] and fabs(fields[cell, k]) >= best - tie):
            k += 1
        labels[cell] = k
    return np.asarray(labels)


def two_strongest(boundary, const double[:, ::1] amplitudes, double tie):
    """For each cell, the two fields with the largest such means, or -1; and those means."""
    cdef Rows rows = rows_of(boundary)
    cdef Py_ssize_t n = amplitudes.shape[1], cell, k, width, place
    cdef int32_t[:, ::1] fields = np.full((rows.n, 2), -1, dtype=np.int32)
    cdef double[:, ::1] means = np.zeros((rows.n, 2))
    cdef vector[double] scores = vector[double](n)
    for cell in range(rows.n):
        width = multiply_faces(&rows, cell, amplitudes, scores.data())
        for place in range(2 if width else 0):
            if (k := first_of_best(scores.data(), n, width, tie)) >= 0:
                fields[cell, place], means[cell, place] = k, pow(scores[k], 1.0 / width)
                scores[k] = 0
    return np.asarray(fields), np.asarray(means)


cdef inline Py_ssize_t multiply_faces(
    const Rows* rows, Py_ssize_t cell, const double[:, ::1] amplitudes, double* products
) noexcept:
    cdef Py_ssize_t i, k, width = width_of(rows, cell)
    cdef const double* source
    for k in range(amplitudes.shape[1]):
        products[k] = 1
    for i in range(width):
        source = &amplitudes[faces_of(rows, cell)[i], 0]
        for k in range(amplitudes.shape[1]):
            products[k] *= source[k]
    return width


cdef inline Py_ssize_t first_of_best(
    const double* products, Py_ssize_t n, Py_ssize_t width, double tie
) noexcept:
    cdef double best = 0
    cdef Py_ssize_t k
    for k in range(n):
        best = max(best, products[k])
    if best == 0:
        return -1
    best, k = min(pow(pow(best, 1.0 / width) - tie, width), best), 0
    while products[k] < best:
        k += 1
    return k

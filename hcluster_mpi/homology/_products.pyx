"""Boundary matrices times blocks of vectors, without assembling them."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, coefficients_of, faces_of, rows_of, width_of


def add_boundary(boundary, const double[:, ::1] chains, double[:, ::1] out):
    """out += B chains"""
    cdef Rows rows = rows_of(boundary)
    cdef Py_ssize_t cell, i, k
    cdef double coefficient
    cdef double* target
    for cell in range(rows.n):
        for i in range(width_of(&rows, cell)):
            coefficient, target = coefficients_of(&rows, cell)[i], &out[faces_of(&rows, cell)[i], 0]
            for k in range(chains.shape[1]):
                target[k] += coefficient * chains[cell, k]


def subtract_coboundary(boundary, const double[:, ::1] cochains, double[:, ::1] out):
    """out -= Bᵀ cochains"""
    cdef Rows rows = rows_of(boundary)
    cdef Py_ssize_t cell, i, k
    cdef double coefficient
    cdef const double* source
    for cell in range(rows.n):
        for i in range(width_of(&rows, cell)):
            coefficient = coefficients_of(&rows, cell)[i]
            source = &cochains[faces_of(&rows, cell)[i], 0]
            for k in range(out.shape[1]):
                out[cell, k] -= coefficient * source[k]


cdef inline void two_squares(
    const Rows* rows, Py_ssize_t width, const double* values, Py_ssize_t stride,
    Py_ssize_t second, double* out,
) noexcept nogil:
    """Two columns at a time and a constant width keep everything in registers."""
    cdef Py_ssize_t cell, i
    cdef double a, b, squares_a = 0, squares_b = 0
    cdef const double* row
    for cell in range(rows.n):
        a = b = 0
        for i in range(width):
            row = values + rows.faces[cell * width + i] * stride
            a += rows.coefficients[i] * row[0]
            b += rows.coefficients[i] * row[second]
        squares_a += a * a
        squares_b += b * b
    out[0], out[second] = squares_a, squares_b


def coboundary_squares(boundary, const double[:, ::1] cochains, const double[::1] weights):
    """The squared norm of each column of Bᵀ cochains.

    With weights, each row is first divided by the root mean square of its faces' weights.
    """
    cdef Rows rows = rows_of(boundary)
    cdef Py_ssize_t columns = cochains.shape[1], cell, i, k, width
    cdef double[::1] squares = np.zeros(columns)
    cdef vector[double] sums = vector[double](columns)
    cdef const int32_t* faces
    cdef const double* coefficients
    cdef const double* values = &cochains[0, 0]
    cdef double scale = 1, square
    cdef bint weighted = weights is not None
    if columns <= 4 and not weighted and rows.indptr == NULL and rows.width in (3, 4):
        for k in range(0, columns, 2):
            i = min(k + 1, columns - 1) - k
            if rows.width == 3:
                two_squares(&rows, 3, values + k, columns, i, &squares[k])
            else:
                two_squares(&rows, 4, values + k, columns, i, &squares[k])
        return np.asarray(squares)
    for cell in range(rows.n):
        faces, coefficients = faces_of(&rows, cell), coefficients_of(&rows, cell)
        width = width_of(&rows, cell)
        if weighted and width:
            square = 0
            for i in range(width):
                square += weights[faces[i]] * weights[faces[i]]
            scale = width / square
        for i in range(width):
            for k in range(columns):
                sums[k] += coefficients[i] * values[faces[i] * columns + k]
        for k in range(columns):
            squares[k] += scale * sums[k] * sums[k]
            sums[k] = 0
    return np.asarray(squares)


def gram(const int64_t[::1] indptr, const int64_t[::1] columns, const double[::1] values, n):
    """AᵀA, dense, of a CSR matrix with n columns."""
    cdef double[:, ::1] product = np.zeros((n, n))
    cdef Py_ssize_t row, i, j
    for row in range(indptr.shape[0] - 1):
        for i in range(indptr[row], indptr[row + 1]):
            for j in range(indptr[row], indptr[row + 1]):
                product[columns[i], columns[j]] += values[i] * values[j]
    return np.asarray(product)


def pivots_modulo(matrix, int64_t prime):
    """The first independent columns of an integer matrix over Z/prime, for a prime below 2^31."""
    cdef int64_t[:, ::1] a = np.ascontiguousarray(np.mod(matrix.astype(np.int64), prime))
    cdef Py_ssize_t n = a.shape[0], m = a.shape[1], rank = 0, column, row, k
    cdef int64_t inverse, factor
    cdef vector[Py_ssize_t] support
    pivots = []
    for column in range(m):
        row = rank
        while row < n and a[row, column] == 0:
            row += 1
        if row == n:
            continue
        support.clear()
        for k in range(column, m):
            a[row, k], a[rank, k] = a[rank, k], a[row, k]
            if a[rank, k]:
                support.push_back(k)
        inverse = pow(<object>a[rank, column], -1, <object>prime)
        for row in range(rank + 1, n):
            if a[row, column]:
                factor = prime - a[row, column] * inverse % prime
                for k in support:
                    a[row, k] = (a[row, k] + factor * a[rank, k]) % prime
        rank += 1
        pivots.append(column)
    return np.array(pivots, dtype=np.int64)

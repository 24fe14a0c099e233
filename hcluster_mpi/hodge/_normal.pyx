"""The rows of B S Bᵀ for a diagonal S, straight from one rank's boundary."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, coefficients_of, faces_of, rows_of, width_of


cdef class NormalRows:
    cdef Rows cells
    cdef object boundary
    cdef const double[::1] scaling
    cdef int64_t[::1] starts
    cdef int32_t[::1] cofaces

    def __init__(self, boundary, Py_ssize_t n_faces, scaling):
        self.boundary, self.cells, self.scaling = boundary, rows_of(boundary), scaling
        cdef const int32_t[::1] faces = boundary.faces
        cdef int64_t[::1] starts = np.zeros(n_faces + 2, dtype=np.int64)
        cdef Py_ssize_t cell, i, face
        for i in range(faces.shape[0]):
            starts[faces[i] + 2] += 1
        for i in range(n_faces):
            starts[i + 2] += starts[i + 1]
        self.starts, self.cofaces = starts, np.empty(faces.shape[0], dtype=np.int32)
        for cell in range(self.cells.n):
            for i in range(width_of(&self.cells, cell)):
                face = faces_of(&self.cells, cell)[i]
                self.cofaces[starts[face + 1]] = cell
                starts[face + 1] += 1

    def rows(
        self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t n_columns,
        const int64_t[::1] extra_indptr, const int64_t[::1] extra_columns, const double[::1] extra,
    ):
        """Some rows plus extra entries, as CSR in local numbers, always with the diagonal."""
        cdef Py_ssize_t row, k, i, cell, width, at = 0, most = last - first + extra.shape[0]
        for k in range(self.starts[first], self.starts[last]):
            most += width_of(&self.cells, self.cofaces[k]) - 1
        cdef int64_t[::1] indptr = np.zeros(last - first + 1, dtype=np.int64)
        cdef int32_t[::1] columns = np.empty(most + 1, dtype=np.int32)
        cdef double[::1] values = np.empty(most)
        cdef vector[double] sums = vector[double](n_columns, 0)
        cdef vector[int32_t] seen_in = vector[int32_t](n_columns, -1)
        cdef const int32_t* faces
        cdef const double* coefficients
        cdef double factor
        cdef int32_t column
        cdef bint scaled = self.scaling is not None
        for row in range(first, last):
            columns[at], seen_in[row] = row, row
            at += 1
            for k in range(self.starts[row], self.starts[row + 1]):
                cell = self.cofaces[k]
                faces, coefficients = faces_of(&self.cells, cell), coefficients_of(&self.cells, cell)
                width, factor = width_of(&self.cells, cell), 0
                for i in range(width):
                    factor += coefficients[i] * (faces[i] == row)
                if scaled:
                    factor *= self.scaling[cell]
                for i in range(width):
                    column = columns[at] = faces[i]
                    at += seen_in[column] != row
                    seen_in[column] = row
                    sums[column] += factor * coefficients[i]
            for k in range(extra_indptr[row - first], extra_indptr[row - first + 1]):
                column = columns[at] = extra_columns[k]
                at += seen_in[column] != row
                seen_in[column] = row
                sums[column] += extra[k]
            for k in range(indptr[row - first], at):
                values[k], sums[columns[k]] = sums[columns[k]], 0
            indptr[row - first + 1] = at
        return np.asarray(indptr), np.asarray(columns)[:at], np.asarray(values)[:at]

"""A range of points' share of an alpha filtration, from CGAL. Built only where CGAL is there."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector


cdef extern from "_alpha.hpp" namespace "hcluster" nogil:
    cdef cppclass Level:
        vector[int32_t] vertices
        vector[double] squares

    cdef cppclass AlphaStar:
        vector[Level] levels
        AlphaStar(const double*, int64_t, int, int32_t, int32_t) except +
        vector[int32_t] hull() except +
        int64_t complete(const vector[int32_t]&) except +


cdef class Region:
    """Of distinct points in the plane or in space, in ``spatial_order``, those of a range."""

    cdef AlphaStar* star
    cdef const double[:, ::1] points
    cdef int32_t first, last

    def __cinit__(self, const double[:, ::1] points, int32_t first, int32_t last):
        self.points, self.first, self.last = points, first, last
        self.star = new AlphaStar(&points[0, 0], points.shape[0], points.shape[1], first, last)

    def __dealloc__(self):
        del self.star

    def hull(self):
        return np.array(self.star.hull(), dtype=np.int32)

    def complete(self, hulls):
        """Take the hulls of all ranges. Gives the size of the halo, or -1 for flat points."""
        return self.star.complete(hulls.tolist())

    def take_level(self, int degree):
        """The simplices whose first vertex is in the range, and their squared radii."""
        cdef Level* level = &self.star.levels[degree - 1]
        if level.squares.empty():
            return np.empty((0, degree + 1), dtype=np.int32), np.empty(0)
        rows = np.asarray(<int32_t[: level.vertices.size()]> level.vertices.data())
        squares = np.asarray(<double[: level.squares.size()]> level.squares.data())
        start, end = np.searchsorted(rows[:: degree + 1], np.array([self.first, self.last], np.int32))
        found = rows.reshape(-1, degree + 1)[start:end].copy(), squares[start:end].copy()
        vector[int32_t]().swap(level.vertices)
        vector[double]().swap(level.squares)
        return found

"""A range of points' share of an alpha filtration, from CGAL. Built only where CGAL is there."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector


cdef extern from "_alpha.hpp" namespace "hcluster" nogil:
    cdef cppclass Level:
        vector[int32_t] vertices, faces
        vector[double] squares

    cdef cppclass AlphaStar:
        vector[Level] levels
        int rounds
        AlphaStar(const double*, int64_t, int, int32_t, int32_t, int32_t) except +
        int64_t n_cells()
        vector[int32_t] hull() except +
        int64_t complete(const vector[int32_t]&) except +


cdef class Region:
    """Of distinct points in the plane or in space, in ``spatial_order``, those of a range."""

    cdef AlphaStar* star
    cdef const double[:, ::1] points
    cdef int32_t first, last

    def __cinit__(self, const double[:, ::1] points, int32_t first, int32_t last, n_guards=0):
        self.points, self.first, self.last = points, first, last
        self.star = new AlphaStar(
            &points[0, 0], points.shape[0], points.shape[1], first, last, n_guards
        )

    def __dealloc__(self):
        del self.star

    @property
    def n_cells(self):
        """Of the top degree, among the range's own points."""
        return self.star.n_cells()

    def hull(self):
        return np.array(self.star.hull(), dtype=np.int32)

    def complete(self, hulls):
        """Take the hulls of all ranges. Gives the size of the halo, or -1 for flat points."""
        return self.star.complete(hulls.tolist())

    @property
    def rounds(self):
        return self.star.rounds

    def take_levels(self):
        """From the edges up: the simplices whose first vertex is in the range, their squared
        radii, and their faces, counted from the first such simplex of the degree below."""
        cdef Level* level
        cdef Py_ssize_t width, n, start, end, start_below = self.first
        levels, bounds = [], np.array([self.first, self.last], np.int32)
        for width in range(2, self.star.levels.size() + 2):
            level = &self.star.levels[width - 2]
            if (n := level.squares.size()) == 0:
                none = np.empty((0, width), dtype=np.int32)
                levels.append((none, np.empty(0), none))
                continue
            rows = np.asarray(<int32_t[:n, :width]> level.vertices.data())
            start, end = np.searchsorted(rows[:, 0], bounds)
            rows = rows[start:end].copy()
            vector[int32_t]().swap(level.vertices)
            squares = np.array((<double[:n]> level.squares.data())[start:end])
            vector[double]().swap(level.squares)
            if width == 2:
                faces = np.column_stack([rows[:, 1], rows[:, 0]])
            else:
                faces = np.array((<int32_t[:n, :width]> level.faces.data())[start:end])
                vector[int32_t]().swap(level.faces)
            faces -= np.int32(start_below)
            levels.append((rows, squares, faces))
            start_below = start
        return levels

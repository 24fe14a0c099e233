"""A k-d tree that is only an order of the points.

The same order partitions the vertices, and searching it gives each vertex's neighbours already
sorted, for any range of vertices: what a rank needs, and general libraries do not offer.
"""

import numpy as np

from libc.math cimport INFINITY, nextafter, sqrt
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport nth_element
from libcpp.utility cimport pair
from libcpp.vector cimport vector

cdef enum:
    LEAF = 16

ctypedef pair[double, int32_t] Key


cdef void split(
    const double* points, Py_ssize_t dim, Key* keys, Py_ssize_t n, const Key* first, const Key* last
) noexcept:
    if n <= LEAF or keys >= last or keys + n <= first:
        return
    cdef Py_ssize_t axis, widest = 0, i, half = (n + LEAF - 1) // LEAF // 2 * LEAF
    cdef Py_ssize_t step = 1 + n // 64  # a sample shows the widest axis well enough
    cdef double low, high, width = -1
    for axis in range(dim):
        low, high, i = INFINITY, -INFINITY, 0
        while i < n:
            low = min(low, points[keys[i].second * dim + axis])
            high = max(high, points[keys[i].second * dim + axis])
            i += step
        if high - low > width:
            widest, width = axis, high - low
    for i in range(n):
        keys[i].first = points[keys[i].second * dim + widest]
    nth_element(keys, keys + half, keys + n)
    split(points, dim, keys, half, first, last)
    split(points, dim, keys + half, n - half, first, last)


def spatial_order(const double[:, ::1] points, Py_ssize_t first=0, last=None):
    """The order of recursive bisection at the median of the widest axis, or a range of it."""
    cdef Py_ssize_t n = points.shape[0], end = n if last is None else last, i
    cdef vector[Key] keys = vector[Key](n)
    cdef int32_t[::1] order = np.empty(end - first, dtype=np.int32)
    for i in range(n):
        keys[i].second = i
    split(&points[0, 0], points.shape[1], keys.data(), n, keys.data() + first, keys.data() + end)
    for i in range(first, end):
        order[i - first] = keys[i].second
    return np.asarray(order)


def distances_from(const double[:, ::1] points, Py_ssize_t point, among):
    """From one point to the rows ``among``, or to all if that is None."""
    cdef bint everyone = among is None
    cdef const int64_t[::1] rows = np.asarray([] if everyone else among, dtype=np.int64)
    cdef Py_ssize_t n = points.shape[0] if everyone else rows.shape[0], i, row, axis
    cdef double[::1] lengths = np.empty(n)
    cdef double square, step
    for i in range(n):
        row, square = i if everyone else rows[i], 0
        for axis in range(points.shape[1]):
            step = points[row, axis] - points[point, axis]
            square += step * step
        lengths[i] = sqrt(square)
    return np.asarray(lengths)


cdef double largest_square_within(double radius) noexcept:
    """Comparing squares with this is the same as comparing rounded distances with the radius."""
    cdef double square = radius * radius
    if square == INFINITY:
        return square
    while sqrt(square) > radius:
        square = nextafter(square, 0)
    while sqrt(nextafter(square, INFINITY)) <= radius:
        square = nextafter(square, INFINITY)
    return square


cdef class PointTree:
    """Search in points that are already in ``spatial_order``."""

    cdef Py_ssize_t n, dim, n_leaves
    cdef double[:, :, ::1] leaves  # leaf, axis, point: distances to a leaf vectorise
    cdef double[:, :, ::1] boxes  # node, low or high, axis; nodes in preorder
    cdef vector[int32_t] near

    def __init__(self, points):
        self.n, self.dim = points.shape
        self.n_leaves = (self.n + LEAF - 1) // LEAF
        padded = np.pad(points, ((0, self.n_leaves * LEAF - self.n), (0, 0)), mode="edge")
        self.leaves = np.ascontiguousarray(padded.reshape(-1, LEAF, self.dim).transpose(0, 2, 1))
        self.boxes = np.empty((2 * self.n_leaves, 2, self.dim))
        self.enclose(0, 0, self.n_leaves)

    cdef void enclose(self, Py_ssize_t node, Py_ssize_t first, Py_ssize_t count) noexcept:
        cdef Py_ssize_t half = count // 2, left = node + 1, right = node + 2 * half, axis, k
        cdef double low, high
        if count > 1:
            self.enclose(left, first, half)
            self.enclose(right, first + half, count - half)
        for axis in range(self.dim):
            if count > 1:
                low = min(self.boxes[left, 0, axis], self.boxes[right, 0, axis])
                high = max(self.boxes[left, 1, axis], self.boxes[right, 1, axis])
            else:
                low, high = INFINITY, -INFINITY
                for k in range(LEAF):
                    low = min(low, self.leaves[first, axis, k])
                    high = max(high, self.leaves[first, axis, k])
            self.boxes[node, 0, axis], self.boxes[node, 1, axis] = low, high

    cdef Py_ssize_t node_of(self, Py_ssize_t leaf) noexcept:
        cdef Py_ssize_t node = 0, count = self.n_leaves, half
        while count > 1:
            half = count // 2
            if leaf < half:
                node, count = node + 1, half
            else:
                node, leaf, count = node + 2 * half, leaf - half, count - half
        return node

    cdef int find_near(
        self, Py_ssize_t node, Py_ssize_t first, Py_ssize_t count,
        Py_ssize_t home, Py_ssize_t leaf, double square,
    ) except -1:
        """Append, in order, the leaves from ``leaf`` on whose boxes reach the box ``home``."""
        cdef Py_ssize_t axis, half = count // 2
        cdef double gap, distance = 0
        if first + count <= leaf:
            return 0
        for axis in range(self.dim):
            gap = max(
                self.boxes[node, 0, axis] - self.boxes[home, 1, axis],
                self.boxes[home, 0, axis] - self.boxes[node, 1, axis],
                0.0,
            )
            distance += gap * gap
        if distance > square:
            return 0
        if count == 1:
            self.near.push_back(first)
            return 0
        self.find_near(node + 1, first, half, home, leaf, square)
        return self.find_near(node + 2 * half, first + half, count - half, home, leaf, square)

    def higher_neighbours(self, Py_ssize_t first, Py_ssize_t last, double radius):
        """For each point of a range, the count of later points within the radius; and those."""
        cdef double square = largest_square_within(radius), x
        cdef int64_t[::1] counts = np.empty(last - first, dtype=np.int64)
        found = np.empty(1024, dtype=np.int32)
        cdef int32_t[::1] out = found
        cdef double distances[LEAF]
        cdef const double* coordinates
        cdef Py_ssize_t point, leaf = -1, other, axis, k, at = 0, began, lowest
        for point in range(first, last):
            if point // LEAF != leaf:
                leaf = point // LEAF
                self.near.clear()
                self.find_near(0, 0, self.n_leaves, self.node_of(leaf), leaf, square)
            if at + LEAF * <Py_ssize_t>self.near.size() >= out.shape[0]:
                found = np.empty(2 * (at + LEAF * self.near.size()), dtype=np.int32)
                found[:at] = out[:at]
                out = found
            began = at
            for other in self.near:
                for k in range(LEAF):
                    distances[k] = 0
                for axis in range(self.dim):
                    x, coordinates = self.leaves[leaf, axis, point % LEAF], &self.leaves[other, axis, 0]
                    for k in range(LEAF):
                        distances[k] += (x - coordinates[k]) * (x - coordinates[k])
                lowest = point % LEAF + 1 if other == leaf else 0
                for k in range(lowest, min(<Py_ssize_t>LEAF, self.n - other * LEAF)):
                    out[at] = other * LEAF + k
                    at += distances[k] <= square
            counts[point - first] = at - began
        return np.asarray(counts), found[:at]

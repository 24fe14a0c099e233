"""Colouring holes so that those of one colour lie far apart."""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector


def far_apart(neighbours, vertices, Py_ssize_t n_vertices, Py_ssize_t fewest, Py_ssize_t most):
    """Each hole in turn takes the colour whose nearest hole is furthest.

    ``neighbours`` has the distances between adjacent holes, and ``vertices`` those of each cycle.
    Cycles that touch get different colours, for which there may be up to ``most``, 64 at most.
    """
    cdef const int64_t[::1] starts = neighbours.indptr, others = neighbours.columns
    cdef const int64_t[::1] lengths = neighbours.values
    cdef const int64_t[::1] firsts = vertices.indptr, on_cycle = vertices.columns
    cdef Py_ssize_t n = starts.shape[0] - 1, count = fewest, hole, colour, best, k, near
    cdef int64_t[::1] colours = np.empty(n, dtype=np.int64)
    cdef int64_t[:, ::1] gaps = np.full((most, n), INT64_MAX, dtype=np.int64)
    cdef vector[uint64_t] seen = vector[uint64_t](n_vertices)
    cdef vector[int64_t] uses = vector[int64_t](most)
    cdef priority_queue[pair[int64_t, int64_t]] queue
    cdef uint64_t taken
    cdef int64_t gap
    for hole in range(n):
        taken, best = 0, -1
        for k in range(firsts[hole], firsts[hole + 1]):
            taken |= seen[on_cycle[k]]
        if count < most and taken == (<uint64_t>1 << count) - 1:
            count += 1
        elif taken == <uint64_t>-1 >> (64 - count):
            taken = 0
        for colour in range(count):
            if not taken >> colour & 1 and (
                best < 0
                or gaps[colour, hole] > gaps[best, hole]
                or (gaps[colour, hole] == gaps[best, hole] and uses[colour] < uses[best])
            ):
                best = colour
        colours[hole], gaps[best, hole] = best, 0
        uses[best] += 1
        for k in range(firsts[hole], firsts[hole + 1]):
            seen[on_cycle[k]] |= <uint64_t>1 << best
        queue.push(pair[int64_t, int64_t](0, hole))
        while not queue.empty():
            gap, near = -queue.top().first, queue.top().second
            queue.pop()
            for k in range(starts[near], starts[near + 1] if gap == gaps[best, near] else 0):
                if gap + lengths[k] < gaps[best, others[k]]:
                    gaps[best, others[k]] = gap + lengths[k]
                    queue.push(pair[int64_t, int64_t](-gap - lengths[k], others[k]))
    return np.asarray(colours)

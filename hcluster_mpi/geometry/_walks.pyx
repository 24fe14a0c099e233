"""Tracks on a graph: their nearest vertices, and the shortest ways between those."""

import numpy as np

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector


cdef inline double square(const double *a, const double *b, Py_ssize_t d) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(d):
        total += (a[k] - b[k]) * (a[k] - b[k])
    return total


def descend(const double[:, ::1] places, const int64_t[::1] offsets, const int64_t[::1] firsts,
            const double[:, ::1] points, const int32_t[:, ::1] near, const double[:, ::1] reach):
    """Each place's nearest point, or -1 where that is not certain.

    A search starts at the point before it in its track, and goes on to nearer ones among the
    ``near``. No point that is more than twice as far from the last as the place is can be nearer.
    """
    cdef int32_t[::1] found = np.empty(places.shape[0], dtype=np.int32)
    cdef Py_ssize_t track, i, k, d = points.shape[1], width = near.shape[1]
    cdef int32_t at, best
    cdef double least, other, bound
    cdef bint is_certain
    for track in range(offsets.shape[0] - 1):
        at = firsts[track]
        for i in range(offsets[track], offsets[track + 1]):
            best, least = at, square(&places[i, 0], &points[at, 0], d)
            while True:
                bound, is_certain = 2 * sqrt(least), False
                for k in range(width):
                    if reach[at, k] > bound:
                        is_certain = True
                        break
                    other = square(&places[i, 0], &points[near[at, k], 0], d)
                    if other < least:
                        best, least = near[at, k], other
                if best == at or is_certain:
                    break
                at = best
            at = best
            found[i] = at if is_certain else -1
    return np.asarray(found)


cdef inline uint64_t slot_of(uint64_t key, int bits) noexcept nogil:
    return (key * <uint64_t>0x9E3779B97F4A7C15) >> (64 - bits)


def distinct_moves(const int32_t[::1] vertices, const int64_t[::1] offsets):
    """The distinct pairs of successive vertices, and which of them leads to each visit, or -1."""
    cdef int32_t[::1] moves = np.full(vertices.shape[0], -1, dtype=np.int32)
    cdef vector[uint64_t] keys
    cdef int bits = 10
    cdef vector[int32_t] table = vector[int32_t](1 << bits, -1)
    cdef Py_ssize_t path, i
    cdef size_t k
    cdef uint64_t key, slot
    for path in range(offsets.shape[0] - 1):
        for i in range(offsets[path] + 1, offsets[path + 1]):
            if vertices[i] == vertices[i - 1]:
                continue
            key = <uint64_t>vertices[i - 1] << 32 | <uint64_t>vertices[i]
            slot = slot_of(key, bits)
            while table[slot] >= 0 and keys[table[slot]] != key:
                slot = (slot + 1) & (table.size() - 1)
            if table[slot] < 0:
                table[slot] = keys.size()
                keys.push_back(key)
            moves[i] = table[slot]
            if 3 * keys.size() > table.size():
                bits += 1
                table.assign(<size_t>1 << bits, -1)
                for k in range(keys.size()):
                    slot = slot_of(keys[k], bits)
                    while table[slot] >= 0:
                        slot = (slot + 1) & (table.size() - 1)
                    table[slot] = k
    cdef int32_t[:, ::1] pairs = np.empty((keys.size(), 2), dtype=np.int32)
    for k in range(keys.size()):
        pairs[k, 0], pairs[k, 1] = keys[k] >> 32, <int32_t>(keys[k] & <uint64_t>0xFFFFFFFF)
    return np.asarray(pairs), np.asarray(moves)


def shortest_ways(const int64_t[::1] starts, const int32_t[::1] heads, const int32_t[::1] steps,
                  const double[::1] lengths, const int32_t[:, ::1] pairs):
    """For pairs that are sorted by their first vertex: offsets, and the steps of each way.

    The graph is CSR, with a step and a length for each arc. Neighbours are joined by their edge,
    and others by one search of Dijkstra's for each first vertex. A way that does not exist is empty.
    """
    cdef Py_ssize_t n = starts.shape[0] - 1, first = 0, last, i, arc, left, size
    cdef int64_t[::1] offsets = np.zeros(pairs.shape[0] + 1, dtype=np.int64)
    cdef vector[double] distance = vector[double](n, INFINITY)
    cdef vector[int32_t] before = vector[int32_t](n), by = vector[int32_t](n), seen, ways
    cdef vector[int64_t] direct = vector[int64_t](n, -1)
    cdef vector[uint8_t] is_wanted = vector[uint8_t](n, 0)
    cdef priority_queue[pair[double, int32_t]] queue
    cdef int32_t source, vertex, head
    cdef double far
    while first < pairs.shape[0]:
        source, last, left = pairs[first, 0], first, 0
        for arc in range(starts[source], starts[source + 1]):
            direct[heads[arc]] = arc
        while last < pairs.shape[0] and pairs[last, 0] == source:
            if direct[pairs[last, 1]] < 0:
                is_wanted[pairs[last, 1]], left = 1, left + 1
            last += 1
        distance[source] = 0
        seen.push_back(source)
        queue.push(pair[double, int32_t](0, source))
        while left and not queue.empty():
            far, vertex = -queue.top().first, queue.top().second
            queue.pop()
            if far > distance[vertex]:
                continue
            left -= is_wanted[vertex]
            for arc in range(starts[vertex], starts[vertex + 1]):
                head = heads[arc]
                if far + lengths[arc] < distance[head]:
                    if distance[head] == INFINITY:
                        seen.push_back(head)
                    distance[head], before[head], by[head] = far + lengths[arc], vertex, steps[arc]
                    queue.push(pair[double, int32_t](-distance[head], head))
        for i in range(first, last):
            vertex, size = pairs[i, 1], ways.size()
            is_wanted[vertex] = 0
            if direct[vertex] >= 0:
                ways.push_back(steps[direct[vertex]])
            elif distance[vertex] < INFINITY:
                while vertex != source:
                    ways.push_back(by[vertex])
                    vertex = before[vertex]
                left = ways.size() - 1
                while size < left:
                    ways[size], ways[left] = ways[left], ways[size]
                    size, left = size + 1, left - 1
            offsets[i + 1] = ways.size()
        for arc in range(starts[source], starts[source + 1]):
            direct[heads[arc]] = -1
        for vertex in seen:
            distance[vertex] = INFINITY
        seen.clear()
        queue = priority_queue[pair[double, int32_t]]()
        first = last
    cdef int32_t[::1] joined = np.empty(ways.size(), dtype=np.int32)
    for i in range(joined.shape[0]):
        joined[i] = ways[i]
    return np.asarray(offsets), np.asarray(joined)


def chained(const int32_t[::1] moves, const int64_t[::1] offsets, const int64_t[::1] starts,
            const int64_t[::1] ends, const int32_t[::1] ways):
    """How many steps each path has, and all steps, where a move is ``ways[start:end]``."""
    cdef int64_t[::1] counts = np.zeros(offsets.shape[0] - 1, dtype=np.int64)
    cdef Py_ssize_t path, i, k, done = 0
    for path in range(counts.shape[0]):
        for i in range(offsets[path], offsets[path + 1]):
            if moves[i] >= 0:
                counts[path] += ends[moves[i]] - starts[moves[i]]
    cdef int32_t[::1] steps = np.empty(np.sum(counts), dtype=np.int32)
    for i in range(moves.shape[0]):
        if moves[i] >= 0:
            for k in range(starts[moves[i]], ends[moves[i]]):
                steps[done] = ways[k]
                done += 1
    return np.asarray(counts), np.asarray(steps)


def sums_along(const int64_t[::1] offsets, const int32_t[::1] steps, const double[:, ::1] forms):
    """Of each column over each path. The step ~r runs against row r."""
    cdef double[:, ::1] sums = np.zeros((offsets.shape[0] - 1, forms.shape[1]))
    cdef Py_ssize_t path, i, k, row
    cdef double sign
    for path in range(sums.shape[0]):
        for i in range(offsets[path], offsets[path + 1]):
            row, sign = steps[i] ^ (steps[i] >> 31), 1 + 2 * (steps[i] >> 31)
            for k in range(forms.shape[1]):
                sums[path, k] += sign * forms[row, k]
    return np.asarray(sums)


def largest_on_edges(const int64_t[::1] offsets, const int32_t[::1] steps,
                     const int64_t[::1] labels, Py_ssize_t n_edges):
    """The largest label of the paths that use each edge, or -1."""
    cdef int64_t[::1] largest = np.full(n_edges, -1, dtype=np.int64)
    cdef Py_ssize_t path, i, row
    for path in range(labels.shape[0]):
        for i in range(offsets[path], offsets[path + 1]):
            row = steps[i] ^ (steps[i] >> 31)
            largest[row] = max(largest[row], labels[path])
    return np.asarray(largest)

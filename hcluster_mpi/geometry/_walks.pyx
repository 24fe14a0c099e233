"""Tracks on a graph: their nearest vertices, and the shortest ways between those."""

import numpy as np

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector


cdef extern from *:
    void prefetch "__builtin_prefetch" (const void *) noexcept nogil

cdef enum:
    AHEAD = 16  # visits, whose scattered entries are fetched while earlier ones are worked on


cdef inline double square(const double *a, const double *b, Py_ssize_t d) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(d):
        total += (a[k] - b[k]) * (a[k] - b[k])
    return total


cdef inline uint64_t mixed(uint64_t key) noexcept nogil:
    return key * <uint64_t>0x9E3779B97F4A7C15  # 2^64 over the golden ratio


def descend(const double[:, ::1] places, const int64_t[::1] offsets, const int64_t[::1] firsts,
            const double[:, ::1] points, const int32_t[:, ::1] near, const float[:, ::1] reach,
            double spacing):
    """Each place's nearest point, the first among equals; or -1 where that is not certain.

    A search starts at the last answer in the place's cell of a grid, or else in its track, and goes
    on to nearer points among the ``near``. None can be nearer that is more than twice as far from
    the present one as the place is; ``reach`` has those distances, in units of the grid's spacing.
    """
    cdef int32_t[::1] found = np.empty(places.shape[0], dtype=np.int32)
    cdef Py_ssize_t track, i, k, n = places.shape[0], d = points.shape[1], width = near.shape[1]
    cdef int bits = min(int(8 * points.shape[0]).bit_length(), 30)
    cdef vector[int32_t] answers = vector[int32_t](<size_t>1 << bits, 0)
    cdef int32_t at, best, candidate
    cdef uint64_t cell
    cdef double least, other, bound, density = 1 / spacing
    cdef bint is_certain
    for i in range(n):  # until its answer is known, a place has its cell there
        cell = 0
        for k in range(d):
            cell = mixed(cell + <uint64_t><int64_t>((places[i, k] - points[0, k]) * density))
        found[i] = cell >> (64 - bits)
    for track in range(offsets.shape[0] - 1):
        best = firsts[track]
        for i in range(offsets[track], offsets[track + 1]):
            if i + AHEAD < n:
                prefetch(&answers[found[i + AHEAD]])
                at = answers[found[i + AHEAD // 2]]
                prefetch(&points[at, 0])
                prefetch(&near[at, 0])
                prefetch(&reach[at, 0])
            cell = found[i]
            at = answers[cell]
            least = square(&places[i, 0], &points[at, 0], d)
            if least > 36 * spacing * spacing:
                at, least = best, square(&places[i, 0], &points[best, 0], d)
            while True:
                best, bound, is_certain = at, 2.00001 * sqrt(least) * density, False
                for k in range(width):
                    if reach[at, k] > bound:
                        is_certain = True
                        break
                    candidate = near[at, k]
                    other = square(&places[i, 0], &points[candidate, 0], d)
                    if other < least or (other == least and candidate < best):
                        best, least = candidate, other
                if best == at or is_certain:
                    break
                at = best
            answers[cell], found[i] = best, best if is_certain else -1
    return np.asarray(found)


cdef struct Slot:
    int32_t tail, head, move


cdef inline size_t slot_of(int32_t tail, int32_t head, int bits) noexcept nogil:
    return mixed(<uint64_t>tail << 32 | <uint64_t>head) >> (64 - bits)


cdef inline Slot *find(vector[Slot] &table, int32_t tail, int32_t head, int bits) noexcept nogil:
    cdef size_t at = slot_of(tail, head, bits)
    while table[at].move >= 0 and (table[at].tail != tail or table[at].head != head):
        at = (at + 1) & (table.size() - 1)
    return &table[at]


def distinct_moves(int32_t[::1] visits, const int64_t[::1] offsets):
    """The distinct pairs of successive vertices. Each visit becomes the pair that led to it, or -1."""
    cdef int bits = 10
    cdef int32_t tail, head, count = 0
    cdef Slot old, free = Slot(0, 0, -1)
    cdef Slot *slot
    cdef vector[Slot] smaller, table = vector[Slot](1 << bits, free)
    cdef Py_ssize_t path, i
    for path in range(offsets.shape[0] - 1):
        head, visits[offsets[path]] = visits[offsets[path]], -1
        for i in range(offsets[path] + 1, offsets[path + 1]):
            if i + AHEAD < visits.shape[0]:
                prefetch(&table[slot_of(visits[i + AHEAD - 1], visits[i + AHEAD], bits)])
            tail, head = head, visits[i]
            if tail == head:
                visits[i] = -1
                continue
            slot = find(table, tail, head, bits)
            if slot.move < 0:
                slot[0], count = Slot(tail, head, count), count + 1
            visits[i] = slot.move
            if 2 * <size_t>count > table.size():
                bits += 1
                smaller.swap(table)
                table.assign(<size_t>1 << bits, free)
                for old in smaller:
                    if old.move >= 0:
                        find(table, old.tail, old.head, bits)[0] = old
    cdef int32_t[:, ::1] pairs = np.empty((count, 2), dtype=np.int32)
    for old in table:
        if old.move >= 0:
            pairs[old.move, 0], pairs[old.move, 1] = old.tail, old.head
    return np.asarray(pairs)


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
            const int32_t[::1] sizes, const int32_t[::1] ways):
    """How many steps each path has, all steps, and how many moves took several."""
    cdef int64_t[::1] counts = np.zeros(offsets.shape[0] - 1, dtype=np.int64)
    cdef Py_ssize_t path, i, k, n = moves.shape[0], done = 0, gaps = 0
    for path in range(counts.shape[0]):
        for i in range(offsets[path], offsets[path + 1]):
            if moves[i] >= 0:
                counts[path] += sizes[moves[i]]
                gaps += sizes[moves[i]] > 1
    cdef int32_t[::1] steps = np.empty(np.sum(counts), dtype=np.int32)
    for i in range(n):
        if i + 2 * AHEAD < n and moves[i + 2 * AHEAD] >= 0 and moves[i + AHEAD] >= 0:
            prefetch(&starts[moves[i + 2 * AHEAD]])
            prefetch(&sizes[moves[i + 2 * AHEAD]])
            prefetch(&ways[starts[moves[i + AHEAD]]])
        if moves[i] >= 0:
            for k in range(sizes[moves[i]]):
                steps[done + k] = ways[starts[moves[i]] + k]
            done += sizes[moves[i]]
    return np.asarray(counts), np.asarray(steps), gaps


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

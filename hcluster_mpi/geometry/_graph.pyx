"""Walks over a graph's CSR pattern."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector


def adjacency(const int32_t[::1] tails, const int32_t[::1] heads, Py_ssize_t n):
    """The CSR pattern of the undirected graph with these edges."""
    cdef int64_t[::1] starts = np.zeros(n + 2, dtype=np.int64)
    cdef int32_t[::1] neighbours = np.empty(2 * tails.shape[0], dtype=np.int32)
    cdef Py_ssize_t i
    for i in range(tails.shape[0]):
        starts[tails[i] + 2] += 1
        starts[heads[i] + 2] += 1
    for i in range(n):
        starts[i + 2] += starts[i + 1]
    for i in range(tails.shape[0]):
        neighbours[starts[tails[i] + 1]] = heads[i]
        starts[tails[i] + 1] += 1
        neighbours[starts[heads[i] + 1]] = tails[i]
        starts[heads[i] + 1] += 1
    return np.asarray(starts[: n + 1]), np.asarray(neighbours)


def breadth_first(const int64_t[::1] starts, const int32_t[::1] neighbours):
    """Search each component from a far end: (order, sizes of all levels, greatest depth)."""
    cdef Py_ssize_t n = starts.shape[0] - 1, done = 0, seed, head, tail, level_end, k, depth = 0
    cdef Py_ssize_t n_levels
    cdef int32_t[::1] order = np.empty(n, dtype=np.int32)
    cdef vector[uint8_t] visits = vector[uint8_t](n, 0)
    cdef vector[int64_t] levels
    cdef int32_t root, vertex, other
    cdef uint8_t search
    for seed in range(n):
        if visits[seed]:
            continue
        root, n_levels = seed, levels.size()
        for search in range(1, 3):  # the first search only finds the far end
            levels.resize(n_levels)
            order[done], visits[root] = root, search
            head, tail = done, done + 1
            while head < tail:
                level_end = tail
                levels.push_back(tail - head)
                while head < level_end:
                    vertex = order[head]
                    head += 1
                    for k in range(starts[vertex], starts[vertex + 1]):
                        other = neighbours[k]
                        if visits[other] == search - 1:
                            visits[other], order[tail] = search, other
                            tail += 1
            root = order[tail - 1]
        done = tail
        depth = max(depth, <Py_ssize_t>levels.size() - n_levels)
    sizes = np.array(<int64_t[:levels.size()]>levels.data()) if n else np.zeros(1, np.int64)
    return np.asarray(order), sizes, depth


def aggregates(const int64_t[::1] starts, const int32_t[::1] neighbours):
    """Group each vertex with its neighbours, greedily: (the group of each, the count of groups)."""
    cdef Py_ssize_t n = starts.shape[0] - 1, vertex, k, free, count = 0
    cdef int32_t[::1] group = np.full(n, -1, dtype=np.int32)
    for vertex in range(n):
        if group[vertex] >= 0:
            continue
        free = 0
        for k in range(starts[vertex], starts[vertex + 1]):
            free += group[neighbours[k]] < 0
        if 2 * free >= starts[vertex + 1] - starts[vertex]:
            group[vertex] = count
            for k in range(starts[vertex], starts[vertex + 1]):
                if group[neighbours[k]] < 0:
                    group[neighbours[k]] = count
            count += 1
    seeded = np.array(group)
    cdef const int32_t[::1] first = seeded
    for vertex in range(n):  # the rest join a neighbour, of which they have many in groups
        k = starts[vertex]
        while group[vertex] < 0:
            group[vertex] = first[neighbours[k]]
            k += 1
    return np.asarray(group), count
